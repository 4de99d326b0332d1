/* Preconditioned MINRES (Paige and Saunders), for symmetric indefinite systems.
 *
 * The Lanczos process in the P^-1 inner product gives A Z_k = V_(k+1) T, with
 * Z = P^-1 V.  Givens rotations turn T into R, which has three diagonals, and x
 * advances along the columns of W = Z R^-1.  Like CG, the method starts again
 * from the true residual for as long as that halves it. */
#include "krylov/krylov.h"

#include "linalg/vector.h"

#include <float.h>
#include <math.h>

typedef struct {
    const cordes_operator *A, *P;
    const cordes_krylov_options *options;
    double *v, *old_v, *z, *Az, *w, *old_w;
} minres_state;

typedef struct {
    double cosine, sine;
} rotation;

static int precondition(cordes_context *ctx, minres_state *s, double *norm)
{
    const int status = cordes_precondition(ctx, s->P, s->A->n, s->v, s->z);
    return status ? status : cordes_krylov_norm(ctx, s->A, s->v, s->z, norm);
}

static void swap(double **a, double **b)
{
    double *const first = *a;
    *a = *b;
    *b = first;
}

/* Iterate from the residual v, of norm beta, until the recurrence converges. */
static int iterate(cordes_context *ctx, minres_state *s, double beta, double *x,
                   cordes_krylov_result *result)
{
    int status = CORDES_OK;
    const int64_t n = s->A->n;
    rotation last = {1, 0}, before = {1, 0};
    double residual = beta, above = 0, largest = 0, alpha;
    cordes_zero(n, s->w);
    cordes_zero(n, s->old_w);
    while (!result->converged &&
           result->iterations < s->options->max_iterations) {
        cordes_axpby(n, 1 / beta, s->v, 0, s->v);
        cordes_axpby(n, 1 / beta, s->z, 0, s->z);
        CORDES_TRY(cordes_operator_apply(ctx, s->A, s->z, s->Az));
        cordes_axpby(n, 1, s->Az, -above, s->old_v);
        CORDES_TRY(cordes_operator_dot(ctx, s->A, s->z, s->old_v, &alpha));
        cordes_axpby(n, -alpha, s->v, 1, s->old_v);
        swap(&s->v, &s->old_v);

        const double rotated = before.cosine * above;
        const double diagonal = last.cosine * alpha - last.sine * rotated;
        cordes_axpby(n, 1, s->z, -before.sine * above, s->old_w);
        cordes_axpby(n, -last.sine * alpha - last.cosine * rotated, s->w, 1,
                     s->old_w);
        swap(&s->w, &s->old_w);
        CORDES_TRY(precondition(ctx, s, &beta));
        const double pivot = hypot(diagonal, beta);
        largest = fmax(largest, pivot);
        if (pivot <= 8 * DBL_EPSILON * largest)
            break; /* A is singular, and b is not in its range */
        before = last;
        last = (rotation){diagonal / pivot, beta / pivot};
        cordes_axpby(n, 1 / pivot, s->w, 0, s->w);
        cordes_axpby(n, last.cosine * residual, s->w, 1, x);
        residual *= -last.sine;
        above = beta;
        result->iterations++;
        CORDES_TRY(
            cordes_krylov_observe(ctx, s->options, fabs(residual), result));
    }
done:
    return status;
}

int cordes_minres(cordes_context *ctx, const cordes_operator *A,
                  const cordes_operator *P, const double *b, double *x,
                  const cordes_krylov_options *options,
                  cordes_krylov_result *result)
{
    int status;
    const int64_t n = A->n;
    double norm, *work = CORDES_NEW(ctx, double, 6 * n);
    *result = (cordes_krylov_result){0};
    CORDES_NEED(work);
    minres_state s = {A,
                      P,
                      options,
                      work,
                      work + n,
                      work + 2 * n,
                      work + 3 * n,
                      work + 4 * n,
                      work + 5 * n};
    cordes_zero(n, x);
    cordes_axpby(n, 1, b, 0, s.v);
    CORDES_TRY(precondition(ctx, &s, &norm));
    CORDES_TRY(cordes_krylov_observe(ctx, options, norm, result));
    for (double before = INFINITY; !result->converged && norm < before / 2;) {
        before = norm;
        CORDES_TRY(iterate(ctx, &s, norm, x, result));
        CORDES_TRY(cordes_residual_precise(ctx, A, b, x, s.v));
        CORDES_TRY(precondition(ctx, &s, &norm));
        cordes_krylov_judge(options, norm, result);
    }
done:
    free(work);
    return status;
}
