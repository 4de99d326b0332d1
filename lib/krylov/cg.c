/* Preconditioned conjugate gradients (Hestenes and Stiefel).
 *
 * When the recurrence says that |r| is small enough, r = b - A x is computed
 * afresh.  If that is too large, also in extended precision, the method starts
 * again from x, for as long as each such start halves the true residual. */
#include "krylov/krylov.h"

#include "linalg/vector.h"

#include <math.h>

typedef struct {
    const cordes_operator *A, *P;
    const cordes_krylov_options *options;
    double *r, *z, *p;
    double root; /* sqrt(r' z) */
} cg_state;

static int precondition(cordes_context *ctx, cg_state *s)
{
    const int status = cordes_precondition(ctx, s->P, s->A->n, s->r, s->z);
    return status ? status
                  : cordes_krylov_norm(ctx, s->A, s->r, s->z, &s->root);
}

/* *norm = |r|.  The 2-norm needs no z, which saves the last application of
 * P^-1. */
static int residual_norm(cordes_context *ctx, cg_state *s, double *norm)
{
    if (s->options->euclidean)
        return cordes_krylov_norm(ctx, s->A, s->r, s->r, norm);
    const int status = precondition(ctx, s);
    *norm = s->root;
    return status;
}

/* Iterate until the recurrence converges.  residual_norm must have been called
 * on the initial r. */
static int iterate(cordes_context *ctx, cg_state *s, double *x,
                   cordes_krylov_result *result)
{
    int status = CORDES_OK;
    const int64_t n = s->A->n;
    double previous = INFINITY, norm;
    while (!result->converged &&
           result->iterations < s->options->max_iterations) {
        if (s->options->euclidean)
            CORDES_TRY(precondition(ctx, s));
        const double rho = s->root * s->root;
        cordes_axpby(n, 1, s->z, rho / previous, s->p);
        previous = rho;

        double *Ap = s->z;
        CORDES_TRY(cordes_operator_apply(ctx, s->A, s->p, Ap));
        double curvature;
        CORDES_TRY(cordes_operator_dot(ctx, s->A, s->p, Ap, &curvature));
        result->indefinite = !(curvature > 0);
        if (result->indefinite && s->options->may_be_indefinite)
            break;
        if (result->indefinite)
            return CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                               "the matrix is not positive definite "
                               "(p'Ap = %.3g in iteration %lld of CG)",
                               curvature, (long long)result->iterations + 1);
        cordes_axpby(n, rho / curvature, s->p, 1, x);
        cordes_axpby(n, -rho / curvature, Ap, 1, s->r);
        result->iterations++;
        CORDES_TRY(residual_norm(ctx, s, &norm));
        CORDES_TRY(cordes_krylov_observe(ctx, s->options, norm, result));
    }
done:
    return status;
}

int cordes_cg(cordes_context *ctx, const cordes_operator *A,
              const cordes_operator *P, const double *b, double *x,
              const cordes_krylov_options *options,
              cordes_krylov_result *result)
{
    int status;
    const int64_t n = A->n;
    double norm, *work = CORDES_NEW(ctx, double, 3 * n);
    *result = (cordes_krylov_result){0};
    CORDES_NEED(work);
    cg_state s = {A, P, options, work, work + n, work + 2 * n, 0};
    cordes_zero(n, x);
    cordes_axpby(n, 1, b, 0, s.r);
    CORDES_TRY(residual_norm(ctx, &s, &norm));
    CORDES_TRY(cordes_krylov_observe(ctx, options, norm, result));
    for (double before = INFINITY;
         !result->converged && !result->indefinite && norm < before / 2;) {
        before = norm;
        CORDES_TRY(iterate(ctx, &s, x, result));
        CORDES_TRY(cordes_residual(ctx, A, b, x, s.r));
        CORDES_TRY(residual_norm(ctx, &s, &norm));
        cordes_krylov_judge(options, norm, result);
        if (!result->converged && A->precise) {
            CORDES_TRY(cordes_residual_precise(ctx, A, b, x, s.r));
            CORDES_TRY(residual_norm(ctx, &s, &norm));
            cordes_krylov_judge(options, norm, result);
        }
    }
    result->indefinite &= !result->converged;
done:
    free(work);
    return status;
}
