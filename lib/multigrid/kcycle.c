/* The K-cycle of Notay and Vassilevski.
 *
 * A cycle smooths, corrects by a constant on each aggregate, and smooths again.
 * Such corrections are too crude for a V-cycle, whose rate would worsen with
 * each level.  So the coarse system is solved by two steps of a Krylov method,
 * with the cycle of the coarse level as its preconditioner.  The second step is
 * left out if the first has cut the residual to a third. */
#include "multigrid/hierarchy.h"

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

/* Inner products of a vector u with itself, v and b, and of b with itself. */
typedef struct {
    double uu, uv, ub, bb;
} products;

typedef struct {
    const cordes_chain_level *level;
    const double *u;
    products of[CORDES_CHAIN_BLOCKS];
} measurement;

CORDES_SIMD
static void measure_block(void *data, int block)
{
    measurement *work = data;
    const cordes_chain *chain = &work->level->chain;
    const double *u = work->u, *v = vector(work->level, FIRST_IMAGE);
    const double *b = vector(work->level, RIGHT_SIDE);
    const int64_t first = cordes_chain_block_start(chain, block);
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    double uu = 0, uv = 0, ub = 0, bb = 0;
    CORDES_OMP(simd reduction(+ : uu, uv, ub, bb))
    for (int64_t i = first; i < end; i++) {
        uu += u[i] * u[i];
        uv += u[i] * v[i];
        ub += u[i] * b[i];
        bb += b[i] * b[i];
    }
    work->of[block] = (products){uu, uv, ub, bb};
}

/* Set u = -A x, and take its products with the level's vectors. */
static products measure(const cordes_chain_level *level, const double *x,
                        double *u)
{
    measurement work = {.level = level, .u = u};
    products sum = {0};
    cordes_chain_residual(&level->chain, NULL, x, u);
    cordes_chain_each_block(&level->chain, measure_block, &work);
    for (int block = 0; block < level->chain.blocks; block++) {
        sum.uu += work.of[block].uu;
        sum.uv += work.of[block].uv;
        sum.ub += work.of[block].ub;
        sum.bb += work.of[block].bb;
    }
    return sum;
}

typedef struct {
    const cordes_chain_level *level;
    int to, from;
    double own, other;
} combination;

CORDES_SIMD
static void combine_block(void *data, int block)
{
    const combination work = *(const combination *)data;
    const cordes_chain *chain = &work.level->chain;
    const double *from = vector(work.level, work.from);
    double *to = vector(work.level, work.to);
    const int64_t end = cordes_chain_block_start(chain, block + 1);
    for (int64_t i = cordes_chain_block_start(chain, block); i < end; i++)
        to[i] = work.own * to[i] + work.other * from[i];
}

/* Of the level's vectors, to = own to + other from. */
static void combine(const cordes_chain_level *level, double own, int to,
                    double other, int from)
{
    combination work = {level, to, from, own, other};
    cordes_chain_each_block(&level->chain, combine_block, &work);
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
    const products first = measure(level, x, v);
    const double alpha = -first.ub / first.uu;
    if (!isfinite(alpha))
        return;
    if (-alpha * first.ub < 0.9 * first.bb) {
        combine(level, 1, RIGHT_SIDE, alpha, FIRST_IMAGE);
        cycle(m, l, b, y);
        const products second = measure(level, y, w);
        const double along = second.uv / first.uu;
        const double square = second.uu - along * second.uv;
        if (square > 1e-12 * second.uu) {
            const double beta = -second.ub / square;
            combine(level, alpha - beta * along, FIRST, beta, SECOND);
            return;
        }
    }
    combine(level, alpha, FIRST, 0, FIRST);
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
