/* Restarted GMRES with right preconditioning (Saad and Schultz), in the
 * Euclidean or the P^-1 inner product.
 *
 * With Z = P^-1 V, the Arnoldi relation is A Z_k = V_(k+1) H.  The columns of V
 * are orthonormal: V'V = I, or V'Z = I.  Keeping Z makes the second case cost
 * no more than the first: one product with A and one with P^-1 an iteration.
 * Givens rotations turn H into R and beta e_1 into g; then |r_k| = |g_k|. */
#include "krylov/krylov.h"

#include "linalg/vector.h"

#include <float.h>
#include <math.h>

typedef struct {
    const cordes_operator *A, *P;
    const cordes_krylov_options *options;
    int64_t n, m;
    double **V, **Z; /* m + 1 columns each, allocated when first used */
    double *R;       /* the triangular factor of H, packed by columns */
    double *g, *cosine, *sine, *scratch; /* m + 1 each */
} gmres_state;

static int need_column(cordes_context *ctx, gmres_state *s, int64_t j)
{
    if (!s->V[j])
        s->V[j] = CORDES_NEW(ctx, double, 2 * s->n);
    if (!s->V[j])
        return CORDES_ERROR_MEMORY;
    s->Z[j] = s->V[j] + s->n;
    return CORDES_OK;
}

/* The norm of V[j].  In the P^-1 inner product this also sets Z[j], which is
 * copied from `known` unless that is NULL. */
static int column_norm(cordes_context *ctx, const gmres_state *s, int64_t j,
                       const double *known, double *norm)
{
    int status = CORDES_OK;
    if (s->options->euclidean)
        return cordes_krylov_norm(ctx, s->A, s->V[j], s->V[j], norm);
    if (known)
        cordes_axpby(s->n, 1, known, 0, s->Z[j]);
    else
        status = cordes_precondition(ctx, s->P, s->n, s->V[j], s->Z[j]);
    return status ? status
                  : cordes_krylov_norm(ctx, s->A, s->V[j], s->Z[j], norm);
}

/* Normalise V[j], whose norm is *norm, and extend the basis.  Sets column j of
 * H in h, and its entry below the diagonal in *norm. */
static int arnoldi(cordes_context *ctx, gmres_state *s, int64_t j, double *h,
                   double *norm)
{
    int status;
    const bool euclidean = s->options->euclidean;
    double *const *dual = euclidean ? s->V : s->Z;
    cordes_axpby(s->n, 1 / *norm, s->V[j], 0, s->V[j]);
    if (euclidean)
        CORDES_TRY(cordes_precondition(ctx, s->P, s->n, s->V[j], s->Z[j]));
    else
        cordes_axpby(s->n, 1 / *norm, s->Z[j], 0, s->Z[j]);
    CORDES_TRY(need_column(ctx, s, j + 1));
    double *w = s->V[j + 1];
    CORDES_TRY(cordes_operator_apply(ctx, s->A, s->Z[j], w));
    CORDES_TRY(cordes_operator_dots(ctx, s->A, j + 1, dual, w, h));
    cordes_combine(s->n, j + 1, -1, s->V, h, w);

    /* Classical Gram-Schmidt loses orthogonality as the square of the residual
     * reduction, so a tight tolerance needs a second pass. */
    if (euclidean || s->options->rtol < 1e-5) {
        CORDES_TRY(cordes_operator_dots(ctx, s->A, j + 1, dual, w, s->scratch));
        cordes_combine(s->n, j + 1, -1, s->V, s->scratch, w);
        for (int64_t i = 0; i <= j; i++)
            h[i] += s->scratch[i];
    }
    status = column_norm(ctx, s, j + 1, NULL, norm);
done:
    return status;
}

/* Turn column j of H into that of R, and update g.  False if R is singular. */
static bool rotate(gmres_state *s, int64_t j, double *h, double below)
{
    double size = below;
    for (int64_t i = 0; i < j; i++) {
        const double upper = s->cosine[i] * h[i] + s->sine[i] * h[i + 1];
        h[i + 1] = s->cosine[i] * h[i + 1] - s->sine[i] * h[i];
        h[i] = upper;
        size = fmax(size, fabs(upper));
    }
    const double pivot = hypot(h[j], below);
    if (pivot <= DBL_EPSILON * size)
        return false;
    s->cosine[j] = h[j] / pivot;
    s->sine[j] = below / pivot;
    h[j] = pivot;
    s->g[j + 1] = -s->sine[j] * s->g[j];
    s->g[j] *= s->cosine[j];
    return true;
}

/* One cycle from the residual V[0] of the given norm: x += Z (R \ g). */
static int cycle(cordes_context *ctx, gmres_state *s, double norm, double *x,
                 cordes_krylov_result *result)
{
    int status = CORDES_OK;
    int64_t k = 0;
    s->g[0] = norm;
    while (k < s->m && !result->converged &&
           result->iterations < s->options->max_iterations) {
        double *h = s->R + k * (k + 1) / 2;
        CORDES_TRY(arnoldi(ctx, s, k, h, &norm));
        if (!rotate(s, k, h, norm))
            break;
        k++;
        result->iterations++;
        CORDES_TRY(
            cordes_krylov_observe(ctx, s->options, fabs(s->g[k]), result));
    }
    for (int64_t j = k - 1; j >= 0; j--) {
        const double *column = s->R + j * (j + 1) / 2;
        s->g[j] /= column[j];
        for (int64_t i = 0; i < j; i++)
            s->g[i] -= column[i] * s->g[j];
    }
    cordes_combine(s->n, k, 1, s->Z, s->g, x);
done:
    return status;
}

int cordes_gmres(cordes_context *ctx, const cordes_operator *A,
                 const cordes_operator *P, const double *b, double *x,
                 const cordes_krylov_options *options,
                 cordes_krylov_result *result)
{
    int status;
    const int64_t n = A->n,
                  m = CORDES_MIN(options->restart, cordes_operator_order(A));
    gmres_state s = {.A = A, .P = P, .options = options, .n = n, .m = m};
    double norm;
    *result = (cordes_krylov_result){0};
    s.V = CORDES_ZEROS(ctx, double *, 2 * (m + 1));
    s.g = CORDES_NEW(ctx, double, (m + 1) * (m + 8) / 2);
    CORDES_NEED(s.V && s.g);
    s.Z = s.V + m + 1;
    s.cosine = s.g + m + 1;
    s.sine = s.cosine + m + 1;
    s.scratch = s.sine + m + 1;
    s.R = s.scratch + m + 1;

    CORDES_TRY(need_column(ctx, &s, 0));
    cordes_zero(n, x);
    cordes_axpby(n, 1, b, 0, s.V[0]);
    CORDES_TRY(column_norm(ctx, &s, 0, options->Pb, &norm));
    CORDES_TRY(cordes_krylov_observe(ctx, options, norm, result));
    while (!result->converged && result->iterations < options->max_iterations) {
        const double before = norm;
        CORDES_TRY(cycle(ctx, &s, norm, x, result));
        const bool claimed = result->converged;
        if (claimed && options->unchecked)
            break;
        CORDES_TRY(claimed ? cordes_residual_precise(ctx, A, b, x, s.V[0])
                           : cordes_residual(ctx, A, b, x, s.V[0]));
        CORDES_TRY(column_norm(ctx, &s, 0, NULL, &norm));
        cordes_krylov_judge(options, norm, result);
        if (norm > (claimed ? 0.5 : 1 - 1e-6) * before)
            break; /* the residual is at the level of rounding, or stagnates */
    }
done:
    for (int64_t j = 0; s.V && j <= m; j++)
        free(s.V[j]);
    free(s.V);
    free(s.g);
    return status;
}
