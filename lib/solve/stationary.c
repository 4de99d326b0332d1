/* Newton's method with nested iteration: each level starts from the solution on
 * the next coarser one. */
#include "solve/steps.h"

#include "linalg/vector.h"

#include <stdarg.h>
#include <stdio.h>

int cordes_solve_setup(cordes_context *ctx, cordes_scheme *scheme,
                       double reaction, cordes_solve_result *result)
{
    const double start = cordes_seconds();
    const cordes_preconditioner *P;
    int status = scheme->methods->setup(ctx, scheme, reaction);
    if (!status)
        status = scheme->methods->preconditioner(ctx, scheme, &P);
    result->seconds_setup += cordes_seconds() - start;
    return status;
}

/* u = an inexact solution on the next coarser level, prolonged; or 0 if there
 * is none, as when that mesh is too coarse for the drift. */
static int guess_from_coarser(cordes_context *ctx, cordes_scheme *scheme,
                              double *u)
{
    int status;
    cordes_scheme *coarse;
    cordes_newton_options options = cordes_newton_defaults();
    cordes_newton_result result;
    double *v = NULL;
    options.max_steps = 20;
    options.max_iterations = options.restart = 50;
    cordes_zero(scheme->own_dofs, u);
    CORDES_TRY(scheme->methods->coarsen(ctx, scheme, &coarse));
    if (!coarse)
        return CORDES_OK;
    v = CORDES_NEW(ctx, double, coarse->local_dofs);
    CORDES_NEED(v);
    CORDES_TRY(guess_from_coarser(ctx, coarse, v));
    CORDES_TRY(cordes_newton(ctx, coarse, &options,
                             CORDES_NEWTON_QUIET | CORDES_NEWTON_INEXACT, v,
                             &result));
    cordes_log(ctx, CORDES_LOG_INFO,
               "first guess on %lld cells: %lld steps, %lld GMRES iterations",
               (long long)coarse->all_cells, (long long)result.steps,
               (long long)result.iterations);
    if (result.converged)
        status = scheme->methods->prolong(ctx, scheme, v, u);
done:
    cordes_scheme_free(coarse);
    free(v);
    return status;
}

int cordes_solve_nonlinear(cordes_context *ctx, cordes_scheme *scheme,
                           const cordes_newton_options *newton, int flags,
                           bool guess, double *u, cordes_solve_result *result)
{
    int status = CORDES_OK;
    const double start = cordes_seconds();
    if (!guess)
        CORDES_TRY(guess_from_coarser(ctx, scheme, u));
    CORDES_TRY(cordes_newton(ctx, scheme, newton, flags, u, &result->last));
    result->newton_steps += result->last.steps;
    result->iterations += result->last.iterations;
    result->seconds_solve += cordes_seconds() - start;
done:
    return status;
}

void cordes_solve_give_up(cordes_solve_result *result, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(result->failure, sizeof result->failure, format, args);
    va_end(args);
    result->converged = false;
}

void cordes_solve_judge(const cordes_scheme *scheme,
                        const cordes_newton_options *newton,
                        cordes_solve_result *result)
{
    const cordes_newton_result *last = &result->last;
    result->converged = last->converged;
    if (!last->converged)
        cordes_solve_give_up(
            result,
            "Newton's method did not converge: the residual is %.2e after "
            "%lld steps%s",
            last->residual, (long long)last->steps,
            cordes_problem_has_lower_order(scheme->problem) &&
                    last->steps < newton->max_steps
                ? "; a strong drift needs a finer mesh or a higher degree"
                : "");
}

int cordes_solve_stationary(cordes_context *ctx, cordes_scheme *scheme,
                            const cordes_newton_options *newton, bool guess,
                            double *u, cordes_solve_result *result)
{
    int status;
    CORDES_TRY(cordes_solve_setup(ctx, scheme, 0, result));
    CORDES_TRY(
        cordes_solve_nonlinear(ctx, scheme, newton, 0, guess, u, result));
    cordes_solve_judge(scheme, newton, result);
done:
    return status;
}
