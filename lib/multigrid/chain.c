/* The storage of a chain, and the finest chain of a hierarchy: the caller's
 * matrix, with each row divided by the sum of its weights.  Each block packs
 * its links from a start that is known beforehand, so the blocks are made
 * independently. */
#include "multigrid/chain_rows.h"

#include <inttypes.h>

int cordes_chain_blocks(int64_t n, bool alone)
{
    /* Blocks cost iterations, so they double when n grows eightfold. */
    int blocks = 1;
    for (int64_t least = alone ? 1 << 21 : 1 << 16;
         n >= least && blocks < CORDES_CHAIN_BLOCKS; least *= 8)
        blocks *= 2;
    return blocks;
}

static void free_rows(cordes_chain *chain)
{
    free(chain->row);
    free(chain->fill);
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

int cordes_chain_reserve_rows(cordes_context *ctx, cordes_chain *chain,
                              int64_t n, bool finest)
{
    chain->n = n;
    if (chain->row_capacity && n <= chain->row_capacity)
        return CORDES_OK;
    const int64_t size = finest ? n : n + n / 8;
    free_rows(chain);
    chain->row = CORDES_NEW(ctx, cordes_chain_row, size);
    chain->fill = CORDES_NEW(ctx, float, size);
    chain->scale = finest ? CORDES_NEW(ctx, double, size) : NULL;
    chain->leak = finest ? NULL : CORDES_NEW(ctx, double, size);
    chain->total = CORDES_NEW(ctx, double, size);
    chain->excess = CORDES_ZEROS(ctx, double, size);
    chain->inverse = CORDES_NEW(ctx, double, size);
    chain->fixed = CORDES_ZEROS(ctx, bool, size);
    const bool made = chain->row && chain->fill &&
                      (chain->scale || chain->leak) && chain->total &&
                      chain->excess && chain->inverse && chain->fixed;
    chain->row_capacity = made ? size : 0;
    return made ? CORDES_OK : CORDES_ERROR_MEMORY;
}

int cordes_chain_reserve_links(cordes_context *ctx, cordes_chain *chain,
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

/* Look up the weights that come back along a row's links, and estimate the fill
 * that eliminating the earlier rows would bring.  The iterations grow with the
 * square root of a diffusion's fill but in proportion to a drift's, which
 * therefore counts for more.  Links to other blocks are dropped too. */
static void look_back_block(void *data, int block)
{
    const cordes_chain copy = *(const cordes_chain *)data, *chain = &copy;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    for (int64_t i = cordes_chain_block_start(chain, block); i < end; i++) {
        cordes_chain_row *row = chain->row + i;
        const cordes_link *link = chain->link + row->start;
        float *back = chain->back + row->start, fill = 0;
        back[0] = 0;
        for (int k = link[0].offset ? 0 : 2; k < row->lower; k += k ? 1 : 2) {
            const int64_t j = i + link[k].offset;
            const cordes_link *reverse = cordes_chain_reverse(chain, i, k);
            back[k] = reverse ? reverse->weight : 0;
            const float others = chain->row[j].upper - back[k];
            const float drift = CORDES_MAX(link[k].weight - 2 * back[k], 0);
            if (others > 0)
                fill += (link[k].weight + 30 * drift) *
                        (others / (float)chain->total[j]);
        }
        for (int k = row->inner; k < row->count; k++) {
            const cordes_link *reverse = cordes_chain_reverse(chain, i, k);
            back[k] = reverse ? reverse->weight : 0;
            fill += 0.25F * link[k].weight;
        }
        chain->fill[i] = fill;
    }
}

void cordes_chain_complete(cordes_chain *chain, const cordes_chain_cursor *at)
{
    chain->distance = chain->cyclic_distance = 0;
    for (int block = 0; block < chain->blocks; block++) {
        chain->distance = CORDES_MAX(chain->distance, at[block].distance);
        chain->cyclic_distance =
            CORDES_MAX(chain->cyclic_distance, at[block].cyclic_distance);
    }
    cordes_chain_each_block(chain, look_back_block, chain);
}

typedef struct {
    const cordes_chain *chain;
    const cordes_m_matrix *A;
    cordes_chain_cursor at[CORDES_CHAIN_BLOCKS];
} job;

/* Weights that a float cannot hold beside the row's others are dropped. */
static void copy_block(void *data, int block)
{
    job *work = data;
    const cordes_m_matrix matrix = *work->A, *A = &matrix;
    const cordes_chain copy = *work->chain, *chain = &copy;
    cordes_chain_cursor at = cordes_chain_begin(chain, block, 0);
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
        cordes_chain_end_row(chain, &at, i, count, NULL);
        cordes_chain_sum_row(chain, i);
    }
    work->at[block] = at;
}

int cordes_chain_set_weights(cordes_context *ctx, cordes_chain *chain,
                             const cordes_m_matrix *A, bool alone)
{
    int status = CORDES_OK;
    job work = {.chain = chain, .A = A};
    if (A->n > INT32_MAX)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "a chain of %" PRId64 " states is too large for one process", A->n);
    chain->blocks = cordes_chain_blocks(A->n, alone);
    CORDES_TRY(cordes_chain_reserve_rows(ctx, chain, A->n, true));
    CORDES_TRY(cordes_chain_reserve_links(ctx, chain, A->n * (A->stride + 2)));
    cordes_chain_each_block(chain, copy_block, &work);
    cordes_chain_complete(chain, work.at);
done:
    return status;
}
