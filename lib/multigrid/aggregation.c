/* Setting up the aggregation preconditioner.
 *
 * A matrix with a narrow band is factorised exactly.  Otherwise each level is
 * smoothed by an incomplete factorisation M = A + F.  A step shrinks the error
 * by the factor max_i (F 1)_i / (F 1 + A 1)_i or better, so where no row's
 * dropped fill is large beside its excess, as in a short time step, M is
 * enough.  If not, the rows are grouped into aggregates, which are the rows of
 * the next level, until one level is dominant in that sense or cheap to
 * factorise.
 *
 * An update redoes as little as it can.  New excesses change only pivots.  New
 * weights or fixed rows also change the Galerkin products.  The aggregates of a
 * level are found again, with all those below, only when many have lost their
 * cohesion, or when rows that were left out have ceased to be dominant. */
#include "multigrid/hierarchy.h"

#include <math.h>

enum {
    NARROW = 16, /* a band this wide is always eliminated */
    WIDE = 48,   /* and one this wide, if the alternative is several levels */
    TINY = 64,   /* so is a matrix of this order */
    FEW = 32     /* rows that the Krylov method can see to by itself */
};

/* Limits, as multiples of a row's excess. */
enum {
    FILL_ALONE = 30,    /* on its fill, if the finest level is the only one */
    FILL_COARSE = 1,    /* on its fill, if a coarse level is the last */
    LEFT_OUT = 2,       /* on its weights, if it is to be in no aggregate */
    STILL_LEFT_OUT = 20 /* the same, until the aggregates are found again */
};

int cordes_aggregation_create(cordes_context *ctx, int64_t n,
                              cordes_aggregation **result)
{
    *result = CORDES_ZEROS(ctx, cordes_aggregation, 1);
    if (!*result)
        return CORDES_ERROR_MEMORY;
    (*result)->n = n;
    return CORDES_OK;
}

void cordes_aggregation_free(cordes_aggregation *multilevel)
{
    if (!multilevel)
        return;
    for (int l = 0; l < CORDES_CHAIN_LEVELS; l++) {
        cordes_chain_clear(&multilevel->level[l].chain);
        cordes_aggregates_clear(&multilevel->level[l].aggregates);
        free(multilevel->level[l].vectors);
    }
    cordes_band_clear(&multilevel->band);
    free(multilevel->count);
    free(multilevel->column);
    free(multilevel->weight);
    free(multilevel);
}

typedef struct {
    const cordes_chain *chain;
    const cordes_m_matrix *A;
    struct {
        bool excess, fixed; /* some have changed */
        int64_t weak;       /* the rows whose fill is too large */
    } of[CORDES_CHAIN_BLOCKS];
} diagonal_job;

static bool is_weak(const cordes_chain *chain, int64_t i, double ratio)
{
    return !chain->fixed[i] && chain->fill[i] > ratio * chain->excess[i];
}

static void copy_diagonal_block(void *data, int block)
{
    diagonal_job *work = data;
    const cordes_chain chain = *work->chain;
    const cordes_m_matrix A = *work->A;
    const int64_t end = cordes_chain_block_start(&chain, block + 1);
    bool new_excess = false, new_fixed = false;
    int64_t weak = 0;
    for (int64_t i = cordes_chain_block_start(&chain, block); i < end; i++) {
        /* A fixed row has no excess of its own, and stays in its aggregate. */
        const bool fixed = A.fixed[i];
        const double excess = fixed ? 0 : chain.scale[i] * A.excess[i];
        new_excess |= excess != chain.excess[i];
        new_fixed |= fixed != chain.fixed[i];
        chain.excess[i] = excess;
        chain.fixed[i] = fixed;
        weak += is_weak(&chain, i, FILL_ALONE);
    }
    work->of[block].excess = new_excess;
    work->of[block].fixed = new_fixed;
    work->of[block].weak = weak;
}

static bool is_dominant(const cordes_chain *chain)
{
    for (int64_t i = 0; i < chain->n; i++)
        if (is_weak(chain, i, FILL_COARSE))
            return false;
    return true;
}

/* Whether many rows that are in no aggregate now need one. */
static bool has_orphans(const cordes_chain_level *level)
{
    const cordes_chain *chain = &level->chain;
    int64_t orphans = 0;
    for (int64_t i = 0; i < chain->n; i++)
        orphans += level->aggregates.of[i] < 0 && !chain->fixed[i] &&
                   chain->total[i] > STILL_LEFT_OUT * chain->excess[i];
    return orphans > CORDES_MIN(FEW, chain->n / 256);
}

/* Bring level l + 1 up to date. */
static int descend(cordes_context *ctx, cordes_aggregation *m, int l)
{
    int status = CORDES_OK;
    cordes_chain_level *fine = m->level + l, *coarse = fine + 1;
    cordes_aggregates *aggregates = &fine->aggregates;
    int64_t loose = 0;
    bool stale = m->aggregated <= l || has_orphans(fine);
    if (!stale && m->current <= l + 1) {
        CORDES_TRY(cordes_chain_coarsen(ctx, &fine->chain, aggregates, false,
                                        &coarse->chain, &loose));
        m->current = l + 2;
        stale = loose > aggregates->count / 100;
    }
    if (stale) {
        CORDES_TRY(
            cordes_aggregates_find(ctx, &fine->chain, LEFT_OUT, aggregates));
        CORDES_TRY(cordes_chain_coarsen(ctx, &fine->chain, aggregates, true,
                                        &coarse->chain, &loose));
        m->aggregated = l + 1;
        m->current = l + 2;
    }
    cordes_chain_coarsen_excess(&fine->chain, aggregates, &coarse->chain);
    CORDES_TRY(CORDES_RESERVE(ctx, coarse->vectors, coarse->capacity,
                              CORDES_KCYCLE_VECTORS * coarse->chain.n));
done:
    return status;
}

static int factorise_last(cordes_context *ctx, cordes_aggregation *m,
                          const cordes_chain *chain)
{
    int status = CORDES_OK;
    const int64_t n = chain->n;
    int64_t stride = 0;
    for (int64_t i = 0; i < n; i++)
        stride = CORDES_MAX(stride, chain->row[i].count);
    CORDES_TRY(CORDES_RESERVE(ctx, m->count, m->count_capacity, n));
    CORDES_TRY(CORDES_RESERVE(ctx, m->column, m->column_capacity, n * stride));
    CORDES_TRY(CORDES_RESERVE(ctx, m->weight, m->weight_capacity, n * stride));
    for (int64_t i = 0; i < n; i++) {
        const cordes_link *link = chain->link + chain->row[i].start;
        m->count[i] = 0;
        for (int k = 0; k < chain->row[i].count; k++) {
            if (link[k].offset) {
                const int64_t at = i * stride + m->count[i]++;
                m->column[at] = i + link[k].offset;
                m->weight[at] = link[k].weight;
            }
        }
    }
    const cordes_m_matrix A = {n,         stride,        m->count,    m->column,
                               m->weight, chain->excess, chain->fixed};
    status = cordes_band_factorise(ctx, &m->band, &A);
done:
    return status;
}

/* Make the levels below the finest.  A level is visited twice only while that
 * leaves the work on the levels decreasing geometrically.  It is eliminated if
 * that, and its solves, cost little beside the finest. */
static int coarsen(cordes_context *ctx, cordes_aggregation *m)
{
    int status = CORDES_OK;
    double visits = 1, share = 1;
    for (int l = 0; l + 1 < CORDES_CHAIN_LEVELS; l++) {
        cordes_chain_level *coarse = m->level + l + 1;
        const cordes_chain *chain = &coarse->chain;
        CORDES_TRY(descend(ctx, m, l));
        if (chain->n == 0)
            break;
        m->depth = l + 2;
        const double n = (double)chain->n;
        cordes_band_shape(&m->band, chain->n, chain->distance,
                          chain->cyclic_distance);
        const double width = (double)m->band.width;
        m->exact = chain->n <= TINY ||
                   n * width * fmax(width, 8 * visits) <= 20 * (double)m->n;
        if (m->exact)
            return factorise_last(ctx, m, chain);
        cordes_dilu_factorise(chain, false, coarse->vectors);
        share *= 0.75;
        coarse->visits = 2 * visits * n <= share * (double)m->n ? 2 : 1;
        visits *= coarse->visits;
        if (is_dominant(chain))
            break;
    }
done:
    return status;
}

/* Take the excesses and the fixed rows of A, and judge whether the finest level
 * needs others.  Returns whether any of them have changed. */
static bool copy_diagonal(cordes_aggregation *m, const cordes_m_matrix *A)
{
    diagonal_job work = {.chain = &m->level->chain, .A = A};
    cordes_chain_each_block(work.chain, copy_diagonal_block, &work);
    bool changed = false;
    int64_t weak = 0;
    for (int block = 0; block < work.chain->blocks; block++) {
        changed = changed || work.of[block].excess || work.of[block].fixed;
        weak += work.of[block].weak;
        if (work.of[block].fixed)
            m->current = 1;
    }
    m->coupled = weak > FEW;
    return changed;
}

/* Whether A's band is at most this wide; if so, it has been measured.  A few
 * rows are enough to rule most matrices out. */
static bool band_fits(cordes_band *band, const cordes_m_matrix *A, int width)
{
    for (int64_t i = 0; i < A->n; i += A->n / 61 + 1) {
        for (int k = 0; k < A->count[i]; k++) {
            const int64_t d = llabs(A->column[i * A->stride + k] - i);
            if (d > width && A->n - d > width)
                return false;
        }
    }
    cordes_band_measure(band, A);
    return band->width <= width;
}

static int update(cordes_context *ctx, cordes_aggregation *m,
                  const cordes_m_matrix *A, bool new_weights)
{
    int status = CORDES_OK;
    cordes_chain_level *finest = m->level;
    cordes_chain *chain = &finest->chain;
    if (new_weights)
        m->narrow = band_fits(&m->band, A, A->n <= TINY ? TINY : NARROW);
    if (m->narrow) {
        m->depth = 0;
        return cordes_band_factorise(ctx, &m->band, A);
    }
    if (new_weights) {
        CORDES_TRY(cordes_chain_set_weights(ctx, chain, A, !m->coupled));
        CORDES_TRY(
            CORDES_RESERVE(ctx, finest->vectors, finest->capacity, A->n));
        m->current = 1;
    }
    if (!copy_diagonal(m, A) && !new_weights)
        return CORDES_OK;
    if (m->coupled && band_fits(&m->band, A, WIDE)) {
        m->depth = 0;
        return cordes_band_factorise(ctx, &m->band, A);
    }
    if (chain->blocks != cordes_chain_blocks(A->n, !m->coupled))
        CORDES_TRY(cordes_chain_set_weights(ctx, chain, A, !m->coupled));
    m->depth = 1;
    m->exact = false;
    cordes_dilu_factorise(chain, !m->coupled, finest->vectors);
    if (m->coupled)
        status = coarsen(ctx, m);
done:
    return status;
}

int cordes_aggregation_update(cordes_context *ctx,
                              cordes_aggregation *multilevel,
                              const cordes_m_matrix *A, bool new_weights)
{
    const int status =
        update(ctx, multilevel, A, new_weights || !multilevel->ready);
    multilevel->ready = status == CORDES_OK;
    if (status)
        multilevel->aggregated = 0;
    return status;
}
