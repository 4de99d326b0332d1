/* The steps of a two-level method on a team. */
#include "schwarz/distributed_private.h"

#include "linalg/vector.h"
#include "schwarz/compose.h"

/* *r = b - A x, where x may be NULL. */
static int residual(cordes_context *ctx, const cordes_distributed_schwarz *farm,
                    const double *b, const double *x, const double **r)
{
    *r = x ? farm->work : b;
    return x ? cordes_residual(ctx, &farm->A, b, x, farm->work) : CORDES_OK;
}

static int correct(cordes_context *ctx, const void *data, const double *b,
                   bool fresh, double *x)
{
    int status;
    const cordes_distributed_schwarz *farm = data;
    const double *r;
    CORDES_TRY(residual(ctx, farm, b, fresh ? NULL : x, &r));
    cordes_sparse_apply(farm->restriction, r, farm->coarse);
    CORDES_TRY(cordes_comm_reduce(ctx, farm->A.halo->comm, CORDES_ADD,
                                  farm->restriction->nrow, farm->coarse));
    CORDES_TRY(
        cordes_cholesky_solve(ctx, farm->factor, farm->coarse, farm->coarse));
    cordes_sparse_apply(farm->prolongation, farm->coarse, farm->work);
    cordes_axpby(farm->A.n, 1, farm->work, 1, x);
done:
    return status;
}

/* x += the local solves of one colour, for b - A y, where y may be NULL. */
static int add_solves(cordes_context *ctx,
                      const cordes_distributed_schwarz *farm, int64_t colour,
                      const double *b, const double *y, double *x)
{
    int status;
    const cordes_comm *comm = farm->A.halo->comm;
    const cordes_colour_subdomains *lot = &farm->lot[colour];
    const double *r;
    CORDES_TRY(residual(ctx, farm, b, y, &r));
    CORDES_TRY(comm->scatter_forward(ctx, lot->scatter, r, lot->work));
    if (lot->solves) {
        const cordes_operator sum = cordes_twolevel_operator(lot->solves);
        CORDES_TRY(
            cordes_operator_apply(ctx, &sum, lot->work, lot->work + lot->n));
    }
    status = comm->scatter_reverse(ctx, lot->scatter, CORDES_ADD,
                                   lot->work + lot->n, x);
done:
    return status;
}

static int relax(cordes_context *ctx, const void *data, int64_t colour,
                 const double *b, double *x)
{
    return add_solves(ctx, data, colour, b, x, x);
}

static int apply(cordes_context *ctx, void *data, const double *b, double *x)
{
    const cordes_distributed_schwarz *farm = data;
    const cordes_steps steps = {farm->factor ? correct : NULL, relax,
                                farm->ncolour, farm};
    cordes_zero(farm->A.n, x);
    if (farm->method != CORDES_ADDITIVE)
        return cordes_compose(ctx, &steps, farm->method, b, x);
    const int status = add_solves(ctx, farm, 0, b, NULL, x);
    return status || !farm->factor ? status : correct(ctx, farm, b, true, x);
}

cordes_operator
cordes_distributed_schwarz_operator(cordes_distributed_schwarz *farm)
{
    return (cordes_operator){.n = farm->A.n, .apply = apply, .data = farm};
}
