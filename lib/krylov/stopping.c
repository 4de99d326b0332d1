/* Residual norms and the stopping rule that the Krylov methods share. */
#include "krylov/krylov.h"

#include <math.h>

int cordes_krylov_norm(cordes_context *ctx, const cordes_operator *A,
                       const double *r, const double *z, double *norm)
{
    double square = 0;
    const int status = cordes_operator_dot(ctx, A, r, z, &square);
    *norm = sqrt(square);
    if (status)
        return status;
    if (!isfinite(square))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the residual overflowed or is not a number");
    if (square < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                           "the preconditioner is not positive definite "
                           "(r'P^-1 r = %.3g)",
                           square);
    return CORDES_OK;
}

void cordes_krylov_judge(const cordes_krylov_options *options, double residual,
                         cordes_krylov_result *result)
{
    result->residual = residual;
    result->converged =
        residual <= fmax(options->rtol * result->initial, options->atol);
}

int cordes_krylov_observe(cordes_context *ctx,
                          const cordes_krylov_options *options, double residual,
                          cordes_krylov_result *result)
{
    if (result->iterations == 0)
        result->initial = residual;
    cordes_krylov_judge(options, residual, result);
    cordes_pace(ctx);
    return options->monitor ? options->monitor(ctx, options->monitor_data,
                                               result->iterations, residual)
                            : CORDES_OK;
}
