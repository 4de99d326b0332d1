/* The K-cycle of Notay and Vassilevski.
 *
 * A cycle smooths, corrects by a constant on each aggregate, and smooths again.
 * Such corrections are too crude for a V-cycle, whose rate would worsen with
 * each level.  So the coarse system is solved by two steps of a Krylov method,
 * with the cycle of the coarse level as its preconditioner. */
#include "multigrid/hierarchy.h"

#include "linalg/vector.h"

#include <math.h>

/* The vectors of a level. */
enum { SCRATCH, RIGHT_SIDE, FIRST, FIRST_IMAGE, SECOND, SECOND_IMAGE };

static double *vector(const cordes_chain_level *level, int which)
{
    return level->vectors + which * level->chain.n;
}

typedef struct {
    const cordes_chain_level *level;
    const double *from;
    double *to;
} transfer;

static void restrict_block(void *data, int block)
{
    const transfer *work = data;
    const cordes_chain *coarse = &work->level[1].chain;
    const int32_t *start = work->level->aggregates.start;
    const int32_t *member = work->level->aggregates.member;
    const int64_t end = cordes_chain_block_start(coarse, block + 1);
    for (int64_t a = cordes_chain_block_start(coarse, block); a < end; a++) {
        double sum = 0;
        for (int32_t m = start[a]; m < start[a + 1]; m++)
            sum += work->from[member[m]];
        work->to[a] = sum;
    }
}

static void prolong_block(void *data, int block)
{
    const transfer *work = data;
    const cordes_chain *chain = &work->level->chain;
    const int32_t *of = work->level->aggregates.of;
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    for (int64_t i = cordes_chain_block_start(chain, block); i < end; i++)
        if (of[i] >= 0 && !chain->fixed[i])
            work->to[i] += work->from[of[i]];
}

static void solve_coarse(const cordes_aggregation *m, int l);

/* x = an approximation of A \ b on level l. */
static void cycle(const cordes_aggregation *m, int l, const double *b,
                  double *x)
{
    const cordes_chain_level *level = m->level + l;
    const cordes_chain *chain = &level->chain;
    double *t = vector(level, SCRATCH);
    cordes_dilu_solve(chain, b, x);
    if (l + 1 == m->depth)
        return;
    cordes_chain_residual(chain, b, x, t);
    transfer down = {level, t, vector(level + 1, RIGHT_SIDE)};
    cordes_chain_each_block(&level[1].chain, restrict_block, &down);
    solve_coarse(m, l + 1);
    transfer up = {level, vector(level + 1, FIRST), x};
    cordes_chain_each_block(chain, prolong_block, &up);
    cordes_dilu_smooth(chain, b, x, t);
}

/* Solve for the level's right-hand side, which is destroyed, into its first
 * vector. */
static void solve_coarse(const cordes_aggregation *m, int l)
{
    const cordes_chain_level *level = m->level + l;
    const int64_t n = level->chain.n;
    double *b = vector(level, RIGHT_SIDE);
    double *x = vector(level, FIRST), *v = vector(level, FIRST_IMAGE);
    double *y = vector(level, SECOND), *w = vector(level, SECOND_IMAGE);
    if (m->exact && l + 1 == m->depth) {
        cordes_band_solve(&m->band, b, x);
        return;
    }
    cycle(m, l, b, x);
    if (level->visits == 1)
        return;
    /* With v = -A x and w = -A y, minimise |b + alpha v + beta w|. */
    cordes_chain_residual(&level->chain, NULL, x, v);
    const double vv = cordes_dot(n, v, v), alpha = -cordes_dot(n, v, b) / vv;
    if (!isfinite(alpha))
        return;
    cordes_axpby(n, alpha, v, 1, b);
    cycle(m, l, b, y);
    cordes_chain_residual(&level->chain, NULL, y, w);
    const double ww = cordes_dot(n, w, w), vw = cordes_dot(n, v, w);
    const double square = ww - vw / vv * vw;
    const double beta = square > 1e-12 * ww ? -cordes_dot(n, w, b) / square : 0;
    cordes_axpby(n, beta, y, alpha - beta * vw / vv, x);
}

static int apply(cordes_context *ctx, void *data, const double *b, double *x)
{
    const cordes_aggregation *m = data;
    if (!m->ready)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the multilevel preconditioner has no matrix");
    if (m->depth == 0)
        cordes_band_solve(&m->band, b, x);
    else
        cycle(m, 0, b, x);
    return CORDES_OK;
}

cordes_operator cordes_aggregation_operator(cordes_aggregation *multilevel)
{
    return (cordes_operator){
        .n = multilevel->n, .apply = apply, .data = multilevel};
}
