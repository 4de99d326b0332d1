/* The Lanczos process for A P^-1, which is symmetric in the P^-1 inner product:
 *
 *     beta_k v_(k+1) = A z_k - alpha_k v_k - beta_(k-1) v_(k-1),  z = P^-1 v.
 *
 * Three vectors are kept.  Lost orthogonality only repeats Ritz values that
 * have converged (Paige), which does no harm at the ends of the spectrum.
 *
 * A Ritz value theta, with Ritz vector s, lies within rho = |beta_k s_k| of an
 * eigenvalue.  It is accepted when rho <= tol |theta|.  At the edge of a dense
 * cluster rho falls far more slowly than the error, which goes as 1/k^2.  So it
 * is also accepted when rho <= sqrt(tol) |theta| and theta has moved by less
 * than tol |theta| / 4 over the second half of the run. */
#include "krylov/lanczos.h"

#include "base/available_memory.h"
#include "krylov/krylov.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

#include <float.h>
#include <gsl/gsl_rng.h>
#include <math.h>

static int random_vector(cordes_context *ctx, int64_t n, double *v)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_taus2);
    if (!rng)
        return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY, "out of memory");
    gsl_rng_set(rng, 1);
    for (int64_t i = 0; i < n; i++)
        v[i] = gsl_rng_uniform(rng) - 0.5;
    gsl_rng_free(rng);
    return CORDES_OK;
}

/* The lowest or highest Ritz value of k steps, and whether it is accepted. */
static int ritz_value(cordes_context *ctx, int64_t k, const double *alpha,
                      const double *beta, bool highest, double tol,
                      double *theta, bool *accepted)
{
    int status;
    double last, earlier;
    CORDES_TRY(cordes_tridiagonal_eigenvalue(
        ctx, k, alpha, beta, highest ? k - 1 : 0, theta, &last));
    const double rho = fabs(beta[k - 1] * last), size = fabs(*theta);
    *accepted = rho <= tol * size;
    if (!*accepted && k >= 20 && rho <= sqrt(tol) * size) {
        CORDES_TRY(cordes_tridiagonal_eigenvalue(
            ctx, k / 2, alpha, beta, highest ? k / 2 - 1 : 0, &earlier, &last));
        *accepted = fabs(*theta - earlier) <= tol * size / 4;
    }
done:
    return status;
}

/* Update both extreme Ritz values.  One that has been accepted stays accepted,
 * as it can only improve. */
static int examine(cordes_context *ctx, const double *alpha, const double *beta,
                   const cordes_lanczos_options *options, bool settled[2],
                   cordes_spectrum *result)
{
    double *end[2] = {&result->min, &result->max};
    for (int e = 0; e < 2; e++) {
        const double before = *end[e];
        bool accepted;
        const int status = ritz_value(ctx, result->iterations, alpha, beta, e,
                                      options->tol, end[e], &accepted);
        if (status)
            return status;
        settled[e] =
            accepted || (settled[e] &&
                         fabs(*end[e] - before) <= options->tol * fabs(before));
    }
    const double low = fabs(result->min), high = fabs(result->max);
    settled[0] |= low <= CORDES_LANCZOS_NOISE * high;
    const bool rivals =
        result->min * result->max < 0 && fmin(low, high) > fmax(low, high) / 2;
    result->converged = options->largest_only && !rivals
                            ? settled[high > low]
                            : settled[0] && settled[1];
    cordes_log(ctx, CORDES_LOG_PROGRESS, "Lanczos step %lld: [%.6g, %.6g]",
               (long long)result->iterations, result->min, result->max);
    return CORDES_OK;
}

int cordes_lanczos(cordes_context *ctx, const cordes_operator *A,
                   const cordes_operator *P,
                   const cordes_lanczos_options *options,
                   cordes_spectrum *result)
{
    int status;
    const int64_t n = A->n, limit = options->max_iterations;
    double *work = CORDES_ZEROS(ctx, double, 4 * n);
    double *alpha = CORDES_NEW(ctx, double, 2 * limit);
    double norm, largest = 0;
    bool settled[2] = {false, false};
    *result = (cordes_spectrum){0};
    CORDES_NEED(work && alpha);
    double *v = work, *old = v + n, *z = old + n, *Az = z + n;
    double *beta = alpha + limit;
    CORDES_TRY(random_vector(ctx, n, v));
    CORDES_TRY(cordes_precondition(ctx, P, n, v, z));
    CORDES_TRY(cordes_krylov_norm(ctx, A, v, z, &norm));

    for (int64_t k = 0, next = 4; k < limit && !result->converged; k++) {
        cordes_pace(ctx);
        cordes_axpby(n, 1 / norm, v, 0, v);
        cordes_axpby(n, 1 / norm, z, 0, z);
        CORDES_TRY(cordes_operator_apply(ctx, A, z, Az));
        double *w = old;
        cordes_axpby(n, 1, Az, k ? -norm : 0, w);
        alpha[k] = cordes_dot(n, w, z);
        cordes_axpby(n, -alpha[k], v, 1, w);
        old = v;
        v = w;
        CORDES_TRY(cordes_precondition(ctx, P, n, v, z));
        CORDES_TRY(cordes_krylov_norm(ctx, A, v, z, &norm));
        beta[k] = norm;
        result->iterations = k + 1;

        /* A vanishing beta means that the Krylov space is invariant. */
        largest = fmax(largest, fabs(alpha[k]));
        const bool exhausted = norm <= 8 * DBL_EPSILON * largest;
        if (exhausted || k + 1 == next || k + 1 == limit) {
            CORDES_TRY(examine(ctx, alpha, beta, options, settled, result));
            result->converged |= exhausted;
            next += 1 + next / 20;
        }
    }
done:
    free(work);
    free(alpha);
    return status;
}

int cordes_spectrum_dense(cordes_context *ctx, const cordes_operator *A,
                          const cordes_operator *P, cordes_spectrum *result)
{
    int status;
    double *matrix = NULL, *inverse = NULL;
    double *lambda = CORDES_NEW(ctx, double, A->n);
    CORDES_NEED(lambda);
    CORDES_TRY(cordes_memory_check(
        ctx, (P ? 16 : 8) * (double)A->n * (double)A->n,
        "a dense eigenproblem of order %lld", (long long)A->n));
    CORDES_TRY(cordes_operator_dense(ctx, A, &matrix));
    if (P)
        CORDES_TRY(cordes_operator_dense(ctx, P, &inverse));
    CORDES_TRY(cordes_dense_eigenvalues(ctx, A->n, P ? inverse : matrix,
                                        P ? matrix : NULL, lambda));
    *result = (cordes_spectrum){lambda[0], lambda[A->n - 1], 0, true};
done:
    free(matrix);
    free(inverse);
    free(lambda);
    return status;
}
