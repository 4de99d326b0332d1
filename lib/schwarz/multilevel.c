/* x = P^-1 b is: smooth forward from zero, correct by the next level's cycle,
 * smooth backward.  Since the smoother's solves are exact, P is symmetric and
 * positive definite however the levels' matrices are related. */
#include "schwarz/multilevel.h"

#include "linalg/cholesky.h"
#include "schwarz/patches.h"
#include "schwarz/smoother.h"

struct cordes_multilevel {
    const cordes_level *level;
    cordes_cholesky *factor; /* on the last level; the rest is on the others */
    cordes_smoother *smoother;
    int sweeps;
    cordes_multilevel *coarser;
    double *r, *coarse_b, *coarse_x;
};

static int factorise(cordes_context *ctx, cordes_multilevel *cycle)
{
    cordes_sparse *A;
    int status = cordes_blocks_to_sparse(ctx, cycle->level->A, 0, NULL, &A);
    if (!status)
        status = cordes_cholesky_create(ctx, A, &cycle->factor);
    cordes_sparse_free(A);
    return status;
}

static int prepare(cordes_context *ctx, bool rough, cordes_multilevel *cycle)
{
    int status;
    const cordes_level *level = cycle->level;
    const int64_t n = level->space->ndof, m = level->coarser->space->ndof;
    cordes_lists patches;
    cycle->r = CORDES_NEW(ctx, double, n + 2 * m);
    CORDES_NEED(cycle->r);
    cycle->coarse_b = cycle->r + n;
    cycle->coarse_x = cycle->coarse_b + m;
    CORDES_TRY(
        cordes_vertex_patches(ctx, level->space, level->changed, &patches));
    status = cordes_smoother_create(ctx, level->A, &patches, rough,
                                    &cycle->smoother);
done:
    return status;
}

int cordes_multilevel_create(cordes_context *ctx, const cordes_level *level,
                             bool rough, cordes_multilevel **result)
{
    int status = CORDES_OK;
    /* At degree 2, one sweep on each level would let kappa grow with their
     * number. */
    const bool quadratic = level->space->max_degree == 2;
    *result = NULL;
    for (cordes_multilevel **link = result; level; level = level->coarser) {
        cordes_multilevel *cycle = *link =
            CORDES_ZEROS(ctx, cordes_multilevel, 1);
        CORDES_NEED(cycle);
        cycle->level = level;
        CORDES_TRY(level->coarser ? prepare(ctx, rough, cycle)
                                  : factorise(ctx, cycle));
        cycle->sweeps = link != result && quadratic ? 2 : 1;
        link = &cycle->coarser;
    }
done:
    if (status) {
        cordes_multilevel_free(*result);
        *result = NULL;
    }
    return cordes_form_blame(ctx, status);
}

void cordes_multilevel_free(cordes_multilevel *cycle)
{
    while (cycle) {
        cordes_multilevel *next = cycle->coarser;
        cordes_cholesky_free(cycle->factor);
        cordes_smoother_free(cycle->smoother);
        free(cycle->r);
        free(cycle);
        cycle = next;
    }
}

cordes_multilevel *cordes_multilevel_coarser(const cordes_multilevel *cycle)
{
    return cycle->coarser;
}

static int apply(cordes_context *ctx, void *data, const double *b, double *x)
{
    const cordes_multilevel *cycle = data;
    const cordes_level *level = cycle->level;
    if (cycle->factor)
        return cordes_cholesky_solve(ctx, cycle->factor, b, x);
    cordes_smoother_sweep(cycle->smoother, true, cycle->sweeps, b, x);
    cordes_blocks_apply(level->A, -1, x, b, cycle->r);
    cordes_blocks_apply(level->restriction, 1, cycle->r, NULL, cycle->coarse_b);
    const int status =
        apply(ctx, cycle->coarser, cycle->coarse_b, cycle->coarse_x);
    if (status)
        return status;
    cordes_blocks_apply(level->prolongation, 1, cycle->coarse_x, x, x);
    cordes_blocks_apply(level->A, -1, x, b, cycle->r);
    cordes_smoother_sweep(cycle->smoother, false, cycle->sweeps, cycle->r, x);
    return CORDES_OK;
}

cordes_operator cordes_multilevel_operator(cordes_multilevel *cycle)
{
    return (cordes_operator){cycle->level->space->ndof, apply, cycle, NULL};
}
