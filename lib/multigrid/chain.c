/* The matrices of the aggregation hierarchy.
 *
 * The finest is the caller's, with each row divided by the sum of its weights.
 * The others are Galerkin products P' A P with a piecewise constant P.  Those
 * are chains again: the weight from one aggregate to another is the sum of
 * those between their members, and a link to a row that is fixed or in no
 * aggregate adds to the excess.  Each block packs its links from a start that
 * is known beforehand, so the blocks are made independently. */
#include "multigrid/chain.h"

#include <inttypes.h>

enum { BLOCK_ROWS = 32768 }; /* at least, if there are several blocks */

static void free_rows(cordes_chain *chain)
{
    free(chain->row);
    free(chain->scale);
    free(chain->total);
    free(chain->leak);
    free(chain->excess);
    free(chain->inverse);
    free(chain->fixed);
}

void cordes_chain_clear(cordes_chain *chain)
{
    free_rows(chain);
    free(chain->link);
    free(chain->back);
    *chain = (cordes_chain){0};
}

static int reserve_rows(cordes_context *ctx, cordes_chain *chain, int64_t n,
                        bool finest)
{
    chain->n = n;
    chain->blocks = 1;
    while (chain->blocks < CORDES_CHAIN_BLOCKS &&
           n / chain->blocks >= 2 * BLOCK_ROWS)
        chain->blocks *= 2;
    if (chain->row_capacity && n <= chain->row_capacity)
        return CORDES_OK;
    const int64_t size = finest ? n : n + n / 8;
    free_rows(chain);
    chain->row = CORDES_NEW(ctx, cordes_chain_row, size);
    chain->scale = finest ? CORDES_NEW(ctx, double, size) : NULL;
    chain->leak = finest ? NULL : CORDES_NEW(ctx, double, size);
    chain->total = CORDES_NEW(ctx, double, size);
    chain->excess = CORDES_ZEROS(ctx, double, size);
    chain->inverse = CORDES_NEW(ctx, double, size);
    chain->fixed = CORDES_ZEROS(ctx, bool, size);
    const bool made = chain->row && (chain->scale || chain->leak) &&
                      chain->total && chain->excess && chain->inverse &&
                      chain->fixed;
    chain->row_capacity = made ? size : 0;
    return made ? CORDES_OK : CORDES_ERROR_MEMORY;
}

static int reserve_links(cordes_context *ctx, cordes_chain *chain,
                         int64_t count)
{
    if (count <= chain->link_capacity)
        return CORDES_OK;
    const int64_t size = count + count / 8;
    free(chain->link);
    free(chain->back);
    chain->link = CORDES_NEW(ctx, cordes_link, size);
    chain->back = CORDES_NEW(ctx, float, size);
    chain->link_capacity = chain->link && chain->back ? size : 0;
    return chain->link_capacity ? CORDES_OK : CORDES_ERROR_MEMORY;
}

/* The state of one block while its rows are made. */
typedef struct {
    int64_t first, end; /* its rows */
    int64_t next;       /* the start of the next row's links */
    int64_t distance, cyclic_distance, loose;
} cursor;

static cursor begin_block(const cordes_chain *chain, int block, int64_t start)
{
    return (cursor){.first = cordes_chain_block_start(chain, block),
                    .end = cordes_chain_block_start(chain, block + 1),
                    .next = start};
}

/* For the links (i, j) with j < i, look up the weights (j, i), and estimate the
 * fill that eliminating j would bring.  A link to another block is dropped
 * too, but only along a surface, so it counts for less. */
CORDES_INLINE void look_back(const cordes_chain *chain, int64_t i)
{
    cordes_chain_row *row = chain->row + i;
    const cordes_link *link = chain->link + row->start;
    float fill = 0;
    for (int k = 0; k < row->lower; k += k ? 1 : 2) {
        float back = 0, others = 0;
        const int32_t offset = link[k].offset;
        if (offset) {
            const cordes_chain_row *above = row + offset;
            const cordes_link *its = chain->link + above->start;
            *(k ? &others : &back) = its[1].weight;
            for (int l = above->lower; l < above->inner; l++) {
                if (its[l].offset == -offset)
                    back = its[l].weight;
                else
                    others += its[l].weight;
            }
            if (others > 0)
                fill +=
                    link[k].weight * (others / (float)chain->total[i + offset]);
        }
        chain->back[row->start + k] = back;
    }
    for (int k = row->inner; k < row->count; k++)
        fill += 0.1F * link[k].weight;
    row->fill = fill;
}

/* Make row i of the links in places 2 .. count from the cursor, in any order.
 */
CORDES_INLINE void finish_row(const cordes_chain *chain, cursor *at, int64_t i,
                              int count)
{
    cordes_link *link = chain->link + at->next;
    link[0] = link[1] = (cordes_link){0, 0};
    int lower = 2, inner = 2, end = 2;
    double total = 0;
    for (int k = 2; k < count; k++) {
        const cordes_link next = link[k];
        const int64_t j = i + next.offset, d = llabs(j - i);
        total += next.weight;
        if (d > at->cyclic_distance) {
            at->distance = CORDES_MAX(at->distance, d);
            at->cyclic_distance =
                CORDES_MAX(at->cyclic_distance, CORDES_MIN(d, chain->n - d));
        }
        if (j < at->first || j >= at->end) {
            link[end++] = next;
        } else if (d == 1) {
            link[j > i] = next;
        } else {
            link[end++] = link[inner];
            if (j < i) {
                link[inner++] = link[lower];
                link[lower++] = next;
            } else {
                link[inner++] = next;
            }
        }
    }
    chain->row[i] = (cordes_chain_row){at->next, lower, inner, end, 0};
    chain->total[i] = total;
    at->next += end;
    look_back(chain, i);
}

typedef struct {
    cordes_chain *chain;
    const cordes_m_matrix *A;
    const cordes_chain *fine;
    const cordes_aggregates *aggregates;
    bool fresh;
    cursor at[CORDES_CHAIN_BLOCKS];
} job;

static void gather_distances(const job *work)
{
    cordes_chain *chain = work->chain;
    chain->distance = chain->cyclic_distance = 0;
    for (int block = 0; block < chain->blocks; block++) {
        const cursor *at = work->at + block;
        chain->distance = CORDES_MAX(chain->distance, at->distance);
        chain->cyclic_distance =
            CORDES_MAX(chain->cyclic_distance, at->cyclic_distance);
    }
}

/* Weights that a float cannot hold beside the row's others are dropped. */
static void copy_block(void *data, int block)
{
    job *work = data;
    const cordes_m_matrix *A = work->A;
    const cordes_chain *chain = work->chain;
    cursor at = begin_block(chain, block, 0);
    at.next = at.first * (A->stride + 2);
    for (int64_t i = at.first; i < at.end; i++) {
        const double *weight = A->weight + i * A->stride;
        const int64_t *column = A->column + i * A->stride;
        cordes_link *link = chain->link + at.next;
        const int given = A->count[i];
        double total = 0;
        for (int k = 0; k < given; k++)
            total += weight[k];
        const double scale = total > 1e-150 ? 1 / total : 1;
        int count = 2;
        for (int k = 0; k < given; k++)
            if (scale * weight[k] > 1e-30)
                link[count++] = (cordes_link){(int32_t)(column[k] - i),
                                              (float)(scale * weight[k])};
        chain->scale[i] = scale;
        finish_row(chain, &at, i, count);
    }
    work->at[block] = at;
}

int cordes_chain_set_weights(cordes_context *ctx, cordes_chain *chain,
                             const cordes_m_matrix *A)
{
    int status = CORDES_OK;
    job work = {.chain = chain, .A = A};
    if (A->n > INT32_MAX)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "a chain of %" PRId64 " states is too large for one process", A->n);
    CORDES_TRY(reserve_rows(ctx, chain, A->n, true));
    CORDES_TRY(reserve_links(ctx, chain, A->n * (A->stride + 2)));
    cordes_chain_each_block(chain, copy_block, &work);
    gather_distances(&work);
done:
    return status;
}

enum { HINTS = 256 };

static unsigned hash(int32_t offset)
{
    return (uint32_t)offset * UINT32_C(2654435761) >> 24;
}

/* Add a weight to a row with links in places 2 .. count, and return the new
 * count.  hint[] is the last place of an offset with each hash, perhaps in an
 * earlier row; only a collision within this row needs a search. */
CORDES_INLINE int add_link(cordes_link *link, int count, int *hint,
                           int32_t offset, float weight)
{
    const unsigned key = hash(offset);
    int k = hint[key];
    if (k < 2 || k >= count) {
        k = count;
    } else if (link[k].offset != offset) {
        k = hash(link[k].offset) == key ? 2 : count;
        while (k < count && link[k].offset != offset)
            k++;
    }
    hint[key] = k;
    if (k < count) {
        link[k].weight += weight;
        return count;
    }
    link[k] = (cordes_link){offset, weight};
    return count + 1;
}

static void coarsen_block(void *data, int block)
{
    job *work = data;
    const cordes_chain *fine = work->fine, *coarse = work->chain;
    const cordes_aggregates *aggregates = work->aggregates;
    cursor at = work->at[block];
    int hint[HINTS] = {0};
    for (int64_t a = at.first; a < at.end; a++) {
        double leak = 0, inside = 0, total = 0;
        bool fixed = true;
        int count = 2;
        for (int64_t m = aggregates->start[a]; m < aggregates->start[a + 1];
             m++) {
            const int64_t i = aggregates->member[m];
            const cordes_link *link = fine->link + fine->row[i].start;
            const bool live = !fine->fixed[i];
            const int links = fine->row[i].count;
            fixed = fixed && !live;
            total += fine->total[i];
            for (int k = 0; k < links; k++) {
                const int64_t j = i + link[k].offset, to = aggregates->of[j];
                const float weight = link[k].weight;
                if (to == a)
                    inside += weight;
                if (!live)
                    continue;
                if (to < 0 || fine->fixed[j])
                    leak += weight;
                else if (to != a)
                    count = add_link(coarse->link + at.next, count, hint,
                                     (int32_t)(to - a), weight);
            }
        }
        if (work->fresh)
            aggregates->cohesion[a] = total > 0 ? (float)(inside / total) : 0;
        at.loose += inside < 0.5 * aggregates->cohesion[a] * total;
        coarse->leak[a] = leak;
        coarse->fixed[a] = fixed;
        finish_row(coarse, &at, a, count);
    }
    work->at[block] = at;
}

int cordes_chain_coarsen(cordes_context *ctx, const cordes_chain *fine,
                         const cordes_aggregates *aggregates, bool fresh,
                         cordes_chain *coarse, int64_t *loose)
{
    int status = CORDES_OK;
    job work = {.chain = coarse,
                .fine = fine,
                .aggregates = aggregates,
                .fresh = fresh};
    CORDES_TRY(reserve_rows(ctx, coarse, aggregates->count, false));
    int64_t bound = 0;
    for (int block = 0; block < coarse->blocks; block++) {
        const cursor at = work.at[block] = begin_block(coarse, block, bound);
        bound += 2 * (at.end - at.first);
        for (int64_t m = aggregates->start[at.first];
             m < aggregates->start[at.end]; m++)
            bound += fine->row[aggregates->member[m]].count;
    }
    CORDES_TRY(reserve_links(ctx, coarse, bound));
    cordes_chain_each_block(coarse, coarsen_block, &work);
    gather_distances(&work);
    *loose = 0;
    for (int block = 0; block < coarse->blocks; block++)
        *loose += work.at[block].loose;
done:
    return status;
}

static void coarsen_excess_block(void *data, int block)
{
    const job *work = data;
    const cordes_chain *fine = work->fine, *coarse = work->chain;
    const int32_t *start = work->aggregates->start;
    const cursor at = begin_block(coarse, block, 0);
    for (int64_t a = at.first; a < at.end; a++) {
        double excess = coarse->leak[a];
        for (int64_t m = start[a]; m < start[a + 1]; m++) {
            const int64_t i = work->aggregates->member[m];
            excess += fine->fixed[i] ? 0 : fine->excess[i];
        }
        coarse->excess[a] = excess;
    }
}

void cordes_chain_coarsen_excess(const cordes_chain *fine,
                                 const cordes_aggregates *aggregates,
                                 cordes_chain *coarse)
{
    job work = {.chain = coarse, .fine = fine, .aggregates = aggregates};
    cordes_chain_each_block(coarse, coarsen_excess_block, &work);
}
