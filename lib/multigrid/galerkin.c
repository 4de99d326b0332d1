/* The coarse chains of the aggregation hierarchy.
 *
 * The Galerkin product P' A P with a piecewise constant P is a chain again: the
 * weight from one aggregate to another is the sum of those between their
 * members, and a link to a row that is fixed or in no aggregate adds to the
 * excess.  It has the right drift and excess.  But its diffusion is too large,
 * by a factor that is the aggregates' length in that direction, as the whole
 * difference between two aggregates falls on the links between them.  No one
 * factor on the correction, as Braess uses, can suit both.
 *
 * So the symmetric part min(w_ab, w_ba) of each pair of weights is divided by
 * that length, which is taken to be an aggregate's size over the number of its
 * members that are linked to the other.  On a regular grid this gives the
 * differences of the coarse grid.  Links that are much weaker than those inside
 * the aggregates do carry the whole difference, and are left as they are. */
#include "multigrid/chain_rows.h"

typedef struct {
    const cordes_chain *fine, *coarse;
    const cordes_aggregates *aggregates;
    bool fresh;
    cordes_chain_cursor at[CORDES_CHAIN_BLOCKS];
    int64_t loose[CORDES_CHAIN_BLOCKS];
} job;

enum { HINTS = 256 };

static unsigned hash(int32_t offset)
{
    return (uint32_t)offset * UINT32_C(2654435761) >> 24;
}

/* The place of an offset among the links 2 .. count of a row, or count if it is
 * new.  hint[] is the last place of an offset with each hash, perhaps in an
 * earlier row; only a collision within this row needs a search. */
CORDES_INLINE int find(const cordes_link *link, int count, int *hint,
                       int32_t offset)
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
    return hint[key] = k;
}

/* The row of an aggregate, while its members are added. */
typedef struct {
    cordes_link *link;
    /* For each link, the members that have it, plus the last one's rank over
     * RANKS. */
    float *sources;
    int count, live; /* the links, and the members that are not fixed */
    double leak;
    float inside, total; /* the weights, with those of fixed members */
} sum;

#define RANKS 16.0F

CORDES_INLINE void add_member(const cordes_chain *fine, const int32_t *of,
                              int64_t i, int *hint, sum *row)
{
    const cordes_link *link = fine->link + fine->row[i].start;
    const int count = fine->row[i].count;
    const int32_t a = of[i];
    const bool live = !fine->fixed[i];
    const float rank = (float)row->live / RANKS;
    row->live += live;
    row->total += (float)fine->total[i];
    for (int k = 0; k < count; k++) {
        const int64_t j = i + link[k].offset;
        const float weight = link[k].weight;
        if (of[j] == a)
            row->inside += weight;
        if (!live)
            continue;
        if (of[j] < 0 || fine->fixed[j]) {
            row->leak += weight;
        } else if (of[j] != a) {
            const int place = find(row->link, row->count, hint, of[j] - a);
            if (place == row->count) {
                row->link[row->count++] = (cordes_link){of[j] - a, weight};
                row->sources[place] = 1 + rank;
            } else {
                const float whole = (float)(int)row->sources[place];
                row->link[place].weight += weight;
                if (whole + rank != row->sources[place])
                    row->sources[place] = whole + 1 + rank;
            }
        }
    }
}

/* Form P' A P, and leave each link's length in `back`. */
CORDES_SIMD
static void multiply_block(void *data, int block)
{
    job *work = data;
    const cordes_chain fine = *work->fine, coarse = *work->coarse;
    const cordes_aggregates groups = *work->aggregates;
    cordes_chain_cursor at = work->at[block];
    int hint[HINTS] = {0};
    int64_t loose = 0;
    for (int64_t a = at.first; a < at.end; a++) {
        float *length = coarse.back + at.next;
        sum row = {
            .link = coarse.link + at.next, .sources = length, .count = 2};
        for (int32_t m = groups.start[a]; m < groups.start[a + 1]; m++)
            add_member(&fine, groups.of, groups.member[m], hint, &row);
        for (int k = 2; k < row.count; k++) {
            const float ratio = (float)row.live / (float)(int)row.sources[k];
            const float strong = 4 * ratio * row.link[k].weight;
            const float share = strong < row.inside ? strong / row.inside : 1;
            length[k] = 1 + share * (CORDES_MIN(ratio, 4) - 1);
        }
        if (work->fresh)
            groups.cohesion[a] = row.total > 0 ? row.inside / row.total : 0;
        loose += row.inside < 0.75F * groups.cohesion[a] * row.total;
        coarse.leak[a] = row.leak;
        coarse.fixed[a] = row.live == 0;
        cordes_chain_end_row(&coarse, &at, a, row.count, length);
    }
    work->at[block] = at;
    work->loose[block] = loose;
}

/* The later row of a pair changes both weights, and no other row reads them. */
static void shorten_block(void *data, int block)
{
    const cordes_chain copy = *((const job *)data)->coarse, *chain = &copy;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    for (int64_t a = cordes_chain_block_start(chain, block); a < end; a++) {
        const cordes_chain_row *row = chain->row + a;
        cordes_link *link = chain->link + row->start;
        for (int k = 0; k < row->count; k++) {
            cordes_link *reverse =
                link[k].offset < 0 ? cordes_chain_reverse(chain, a, k) : NULL;
            if (!reverse)
                continue;
            const float lengths = chain->back[row->start + k] +
                                  chain->back[reverse - chain->link];
            const float surplus =
                (1 - 2 / lengths) * CORDES_MIN(link[k].weight, reverse->weight);
            link[k].weight -= surplus;
            reverse->weight -= surplus;
        }
    }
}

static void sum_block(void *data, int block)
{
    const cordes_chain *chain = ((const job *)data)->coarse;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    for (int64_t a = cordes_chain_block_start(chain, block); a < end; a++)
        cordes_chain_sum_row(chain, a);
}

int cordes_chain_coarsen(cordes_context *ctx, const cordes_chain *fine,
                         const cordes_aggregates *aggregates, bool fresh,
                         cordes_chain *coarse, int64_t *loose)
{
    int status = CORDES_OK;
    job work = {.coarse = coarse,
                .fine = fine,
                .aggregates = aggregates,
                .fresh = fresh};
    coarse->blocks = cordes_chain_blocks(aggregates->count, false);
    CORDES_TRY(
        cordes_chain_reserve_rows(ctx, coarse, aggregates->count, false));
    int64_t bound = 0;
    for (int block = 0; block < coarse->blocks; block++) {
        const cordes_chain_cursor at = work.at[block] =
            cordes_chain_begin(coarse, block, bound);
        bound += 2 * (at.end - at.first);
        for (int64_t m = aggregates->start[at.first];
             m < aggregates->start[at.end]; m++)
            bound += fine->row[aggregates->member[m]].count;
    }
    CORDES_TRY(cordes_chain_reserve_links(ctx, coarse, bound));
    cordes_chain_each_block(coarse, multiply_block, &work);
    cordes_chain_each_block(coarse, shorten_block, &work);
    cordes_chain_each_block(coarse, sum_block, &work);
    cordes_chain_complete(coarse, work.at);
    *loose = 0;
    for (int block = 0; block < coarse->blocks; block++)
        *loose += work.loose[block];
done:
    return status;
}

static void coarsen_excess_block(void *data, int block)
{
    const job *work = data;
    const cordes_chain *fine = work->fine, *coarse = work->coarse;
    const int32_t *start = work->aggregates->start;
    const cordes_chain_cursor at = cordes_chain_begin(coarse, block, 0);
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
    job work = {.coarse = coarse, .fine = fine, .aggregates = aggregates};
    cordes_chain_each_block(coarse, coarsen_excess_block, &work);
}
