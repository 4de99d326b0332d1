/* Application of the distributed two-level Schwarz preconditioners. */
#include "schwarz/distributed_private.h"

#include "linalg/vector.h"
#include "schwarz/compose.h"

/* *r = b - A x, where x may be NULL. */
static int residual(cordes_context *ctx,
                    const cordes_distributed_schwarz *schwarz, const double *b,
                    const double *x, const double **r)
{
    *r = x ? schwarz->work : b;
    return x ? cordes_residual(ctx, &schwarz->A, b, x, schwarz->work)
             : CORDES_OK;
}

static int coarse_correct(cordes_context *ctx, const void *data,
                          const double *b, bool zero_guess, double *x)
{
    int status;
    const cordes_distributed_schwarz *schwarz = data;
    const double *r;
    CORDES_TRY(residual(ctx, schwarz, b, zero_guess ? NULL : x, &r));
    cordes_sparse_apply(schwarz->restriction, r, schwarz->coarse);
    CORDES_TRY(cordes_comm_reduce(ctx, schwarz->A.halo->comm, CORDES_ADD,
                                  schwarz->restriction->nrow, schwarz->coarse));
    CORDES_TRY(cordes_factor_solve(ctx, schwarz->factor, schwarz->coarse,
                                   schwarz->coarse));
    cordes_sparse_apply(schwarz->prolongation, schwarz->coarse, schwarz->work);
    cordes_axpby(schwarz->A.n, 1, schwarz->work, 1, x);
done:
    return status;
}

/* x += the local solves of one colour, for b - A y, where y may be NULL. */
static int add_solves(cordes_context *ctx,
                      const cordes_distributed_schwarz *schwarz, int64_t colour,
                      const double *b, const double *y, double *x)
{
    int status;
    const cordes_comm *comm = schwarz->A.halo->comm;
    const cordes_colour_subdomains *group = &schwarz->by_colour[colour];
    const double *r;
    CORDES_TRY(residual(ctx, schwarz, b, y, &r));
    CORDES_TRY(comm->scatter_forward(ctx, group->scatter, r, group->work));
    if (group->solver) {
        const cordes_operator sum = cordes_twolevel_operator(group->solver);
        CORDES_TRY(cordes_operator_apply(ctx, &sum, group->work,
                                         group->work + group->n));
    }
    status = comm->scatter_reverse(ctx, group->scatter, CORDES_ADD,
                                   group->work + group->n, x);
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
    const cordes_distributed_schwarz *schwarz = data;
    const cordes_steps steps = {schwarz->factor ? coarse_correct : NULL, relax,
                                schwarz->ncolour, schwarz};
    cordes_zero(schwarz->A.n, x);
    if (schwarz->method != CORDES_ADDITIVE)
        return cordes_compose(ctx, &steps, schwarz->method, b, x);
    const int status = add_solves(ctx, schwarz, 0, b, NULL, x);
    return status || !schwarz->factor
               ? status
               : coarse_correct(ctx, schwarz, b, true, x);
}

cordes_operator
cordes_distributed_schwarz_operator(cordes_distributed_schwarz *schwarz)
{
    return (cordes_operator){
        .n = schwarz->A.n, .apply = apply, .data = schwarz};
}
