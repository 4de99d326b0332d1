/* Howard's policy iteration is Newton's method on the residual, and on a
 * monotone scheme it converges from any guess.  In a game it can cycle.  Then
 * the first player holds still until the last has made the best reply (Hoffman
 * and Karp). */
#include "solve/howard.h"

#include "linalg/vector.h"

#include <math.h>

enum { FREE_STEPS = 6 }; /* of a game, before the iterations are nested */

void cordes_howard_clear(cordes_howard *howard)
{
    free(howard->work);
    free(howard->gcr.memory);
    howard->work = NULL;
    howard->capacity = 0;
    howard->gcr = (cordes_gcr_work){0};
}

/* u -= B^-1 r, as accurately as is of use. */
static int evaluate_policy(cordes_context *ctx, cordes_scheme *scheme,
                           cordes_howard *howard, double *u)
{
    int status;
    const int64_t n = scheme->own_dofs;
    const cordes_operator B = scheme->methods->jacobian(scheme);
    const cordes_preconditioner *P;
    const cordes_krylov_options options = {.rtol = scheme->is_linear ? 1e-9
                                                   : howard->residual > 1e3
                                                       ? 1e-6
                                                       : 1e-3,
                                           .atol = howard->tol / 2,
                                           .max_iterations = 300,
                                           .restart = 12};
    cordes_krylov_result result;
    double *r = howard->work, *d = r + n;
    CORDES_TRY(scheme->methods->preconditioner(ctx, scheme, &P));
    CORDES_TRY(cordes_gcr(ctx, &B, &P->inverse, scheme->residual_weight, r, d,
                          &options, &howard->gcr, &result));
    cordes_axpby(n, -1, d, 1, u);
    howard->steps++;
    howard->iterations += result.iterations;
    howard->residual = result.residual;
done:
    return status;
}

static int iterate(cordes_context *ctx, cordes_scheme *scheme,
                   cordes_howard *howard, cordes_improvement_scope scope,
                   double *u)
{
    int status;
    double lowest = INFINITY, first_size = 0;
    for (int64_t step = 0, stagnant = 0;; step++) {
        cordes_norms norms;
        if (howard->interrupt && *howard->interrupt)
            return CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                               "it was interrupted");
        CORDES_TRY(scheme->methods->residual(ctx, scheme, u, scope,
                                             howard->work, &norms));
        howard->residual = norms.residual;
        howard->converged = norms.residual <= howard->tol;
        stagnant = norms.residual < 0.9 * lowest ? 0 : stagnant + 1;
        lowest = fmin(lowest, norms.residual);
        first_size = step ? first_size : norms.size;
        if (howard->guessed && first_size > 1e-99 &&
            norms.size > 1e3 * first_size) {
            howard->converged = false;
            break;
        }
        if (howard->converged || !isfinite(norms.residual) ||
            step == howard->max_steps || stagnant == howard->patience)
            break;
        CORDES_TRY(evaluate_policy(ctx, scheme, howard, u));
        if (scheme->is_linear && howard->residual <= howard->tol) {
            howard->converged = true;
            break;
        }
        if (scheme->is_game && scope == CORDES_IMPROVE_ALL &&
            step >= FREE_STEPS)
            CORDES_TRY(iterate(ctx, scheme, howard, CORDES_IMPROVE_INNER, u));
    }
done:
    return status;
}

int cordes_howard_solve(cordes_context *ctx, cordes_scheme *scheme,
                        cordes_howard *howard, double *u)
{
    int status;
    CORDES_TRY(CORDES_RESERVE(ctx, howard->work, howard->capacity,
                              2 * scheme->own_dofs));
    CORDES_TRY(iterate(ctx, scheme, howard, CORDES_IMPROVE_ALL, u));
    howard->error += howard->residual;
done:
    return status;
}

/* A matrix with no positive entry off its diagonal is an M-matrix just if it
 * maps a positive vector to a positive one. */
int cordes_howard_check_stability(cordes_context *ctx, cordes_scheme *scheme,
                                  cordes_howard *howard)
{
    const int64_t n = scheme->own_dofs;
    const double residual = howard->residual;
    double *x = CORDES_ZEROS(ctx, double, n);
    if (!x)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < n; i++)
        howard->work[i] = -1 / scheme->residual_weight[i];
    howard->residual = 1;
    const int status = evaluate_policy(ctx, scheme, howard, x);
    for (int64_t i = 0; i < n; i++)
        howard->converged &= x[i] > 0;
    howard->residual = residual;
    free(x);
    return status;
}

int cordes_howard_continue(cordes_context *ctx, cordes_scheme *scheme,
                           cordes_howard *howard, double rate, double *u)
{
    enum { STAGES = 6 };
    int status;
    const int64_t n = scheme->own_dofs, max_steps = howard->max_steps;
    double *past = CORDES_NEW(ctx, double, n);
    CORDES_NEED(past);
    howard->max_steps = 8;
    for (int k = 0; k < STAGES; k++) {
        cordes_axpby(n, 1, u, 0, past);
        CORDES_TRY(scheme->methods->set_stage(
            ctx, scheme, &(cordes_stage){0, rate * pow(0.1, k), past}));
        CORDES_TRY(cordes_howard_solve(ctx, scheme, howard, u));
    }
    howard->max_steps = max_steps;
    howard->error = 0;
    CORDES_TRY(scheme->methods->set_stage(ctx, scheme, &(cordes_stage){0}));
    status = cordes_howard_solve(ctx, scheme, howard, u);
done:
    howard->max_steps = max_steps;
    free(past);
    return status;
}
