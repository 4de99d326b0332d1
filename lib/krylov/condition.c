/* Each end of the spectrum is found as the largest eigenvalue of an operator,
 * which gives it to full relative accuracy: of A and A^-1 if A is positive
 * definite, and otherwise of A'A and its inverse. */
#include "krylov/condition.h"

#include "linalg/cholesky.h"
#include "linalg/equilibrate.h"
#include "linalg/lu.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A copy that shares A's pattern and has its own values; free only
 * copy->val. */
static int share_pattern(cordes_context *ctx, const cordes_sparse *A,
                         cordes_sparse *copy)
{
    *copy = *A;
    copy->val = CORDES_NEW(ctx, double, A->start[A->nrow]);
    if (!copy->val)
        return CORDES_ERROR_MEMORY;
    memcpy(copy->val, A->val, (size_t)A->start[A->nrow] * sizeof *A->val);
    return CORDES_OK;
}

/* The 1-norms of A and of its inverse, which is infinite if a pivot is 0. */
static int norms(cordes_context *ctx, const cordes_sparse *A, double *norm,
                 double *inverse)
{
    int status;
    cordes_lu *lu = NULL;
    double *sum = CORDES_ZEROS(ctx, double, A->ncol);
    CORDES_NEED(sum);
    *norm = 0;
    *inverse = INFINITY;
    for (int64_t k = 0; k < A->start[A->nrow]; k++)
        *norm = fmax(*norm, sum[A->col[k]] += fabs(A->val[k]));
    status = cordes_lu_create(ctx, A, true, &lu);
    if (status == CORDES_ERROR_SINGULAR) {
        cordes_clear(ctx);
        status = CORDES_OK;
    } else if (!status) {
        status = cordes_lu_inverse_norm(ctx, lu, inverse);
    }
done:
    cordes_lu_free(lu);
    free(sum);
    return status;
}

/* By powers of two, so that a singular matrix stays singular. */
static int equilibrate(cordes_context *ctx, cordes_sparse *A, double *row,
                       double *col)
{
    const int status = cordes_equilibrate(
        ctx, A, NULL, cordes_sparse_is_symmetric(A), row, col);
    for (int64_t i = 0; !status && i < A->nrow; i++)
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
            A->val[k] = ldexp(A->val[k], ilogb(row[i]) + ilogb(col[A->col[k]]));
    return status;
}

/* A huge condition number is genuine if equilibration removes it.  Otherwise
 * rounding may have hidden a zero pivot: then set result->min to 0. */
static int detect_singular(cordes_context *ctx, const cordes_sparse *A,
                           cordes_spectrum *result)
{
    if (result->min == 0 || result->min > 1e-13 * result->max)
        return CORDES_OK;
    int status;
    cordes_sparse scaled = {0};
    double norm, inverse, *work = CORDES_NEW(ctx, double, 2 * A->nrow);
    CORDES_NEED(work);
    CORDES_TRY(share_pattern(ctx, A, &scaled));
    CORDES_TRY(equilibrate(ctx, &scaled, work, work + A->nrow));
    CORDES_TRY(norms(ctx, &scaled, &norm, &inverse));
    if (!(norm * inverse * DBL_EPSILON < 1))
        result->min = 0;
done:
    free(scaled.val);
    free(work);
    return status;
}

int cordes_condition_1(cordes_context *ctx, const cordes_sparse *A,
                       cordes_spectrum *result)
{
    double norm, inverse;
    const int status = norms(ctx, A, &norm, &inverse);
    if (status)
        return status;
    *result = (cordes_spectrum){inverse > 0 ? 1 / inverse : 0, norm, 0, true};
    return detect_singular(ctx, A, result);
}

typedef struct {
    const cordes_sparse *A, *transpose;
    const cordes_lu *lu;
    double *work;
} gram;

static int apply_gram(cordes_context *ctx, void *data, const double *x,
                      double *y)
{
    const gram *g = data;
    (void)ctx;
    cordes_sparse_apply(g->A, x, g->work);
    cordes_sparse_apply(g->transpose, g->work, y);
    return CORDES_OK;
}

static int solve_gram(cordes_context *ctx, void *data, const double *x,
                      double *y)
{
    const gram *g = data;
    const int status = cordes_lu_solve(ctx, g->lu, true, x, g->work);
    return status ? status : cordes_lu_solve(ctx, g->lu, false, g->work, y);
}

/* result->max = the largest eigenvalue of M; result->min = 1 over that of its
 * inverse, or 0 if that is NULL. */
static int both_ends(cordes_context *ctx, const cordes_operator *M,
                     const cordes_operator *inverse,
                     const cordes_lanczos_options *options, bool dense,
                     cordes_spectrum *result)
{
    cordes_lanczos_options top = *options;
    top.largest_only = true;
    *result = (cordes_spectrum){.converged = true};
    for (const cordes_operator *op = M; op; op = op == M ? inverse : NULL) {
        cordes_spectrum end;
        const int status = dense ? cordes_spectrum_dense(ctx, op, NULL, &end)
                                 : cordes_lanczos(ctx, op, NULL, &top, &end);
        if (status)
            return status;
        if (op == M)
            result->max = end.max;
        else
            result->min = 1 / fmax(end.max, -end.min);
        result->iterations += end.iterations;
        result->converged &= end.converged;
    }
    return CORDES_OK;
}

static int singular_values(cordes_context *ctx, const cordes_sparse *A,
                           const cordes_lanczos_options *options, bool dense,
                           cordes_spectrum *result)
{
    int status;
    cordes_sparse *transpose = NULL;
    cordes_lu *lu = NULL;
    cordes_spectrum estimate;
    double *work = CORDES_NEW(ctx, double, A->nrow);
    CORDES_NEED(work);
    CORDES_TRY(cordes_sparse_transpose(ctx, A, &transpose));
    CORDES_TRY(cordes_condition_1(ctx, A, &estimate));
    if (estimate.min > 0)
        CORDES_TRY(cordes_lu_create(ctx, A, true, &lu));
    gram g = {A, transpose, lu, work};
    const cordes_operator M = {.n = A->nrow, .apply = apply_gram, .data = &g};
    const cordes_operator inverse = {
        .n = A->nrow, .apply = solve_gram, .data = &g};
    CORDES_TRY(
        both_ends(ctx, &M, lu ? &inverse : NULL, options, dense, result));
    result->min = sqrt(result->min);
    result->max = sqrt(result->max);
done:
    cordes_sparse_free(transpose);
    cordes_lu_free(lu);
    free(work);
    return status;
}

/* K = [alpha I, A; A', 0], for an A with more rows than columns. */
static int augment(cordes_context *ctx, const gram *g, double alpha,
                   cordes_sparse **result)
{
    const int64_t m = g->A->nrow, n = g->A->ncol;
    if (cordes_sparse_create(ctx, m + n, m + n, m + 2 * g->A->start[m], result))
        return CORDES_ERROR_MEMORY;
    cordes_sparse *K = *result;
    for (int64_t i = 0, used = 0; i < m + n; i++) {
        const cordes_sparse *part = i < m ? g->A : g->transpose;
        const int64_t *start = part->start + (i < m ? i : i - m);
        if (i < m) {
            K->col[used] = i;
            K->val[used++] = alpha;
        }
        for (int64_t k = start[0]; k < start[1]; k++) {
            K->col[used] = part->col[k] + (i < m ? m : 0);
            K->val[used++] = part->val[k];
        }
        K->start[i + 1] = used;
    }
    return CORDES_OK;
}

/* y = alpha (A'A)^-1 x is the end of K^-1 [0; -x]. */
static int solve_augmented(cordes_context *ctx, void *data, const double *x,
                           double *y)
{
    const gram *g = data;
    const int64_t m = g->A->nrow, n = g->A->ncol;
    double *b = g->work, *z = b + m + n;
    cordes_zero(m, b);
    cordes_axpby(n, -1, x, 0, b + m);
    const int status = cordes_lu_solve(ctx, g->lu, false, b, z);
    cordes_axpby(n, 1, z + m, 0, y);
    return status;
}

/* The extreme singular values, from K with this alpha; min is 0 if K is
 * singular. */
static int augmented_ends(cordes_context *ctx, gram g, double alpha,
                          const cordes_lanczos_options *options, bool dense,
                          cordes_spectrum *result)
{
    int status;
    cordes_sparse *K = NULL;
    cordes_lu *lu = NULL;
    CORDES_TRY(augment(ctx, &g, alpha, &K));
    status = cordes_lu_create(ctx, K, true, &lu);
    if (status == CORDES_ERROR_SINGULAR)
        cordes_clear(ctx);
    else if (status)
        goto done;
    g.lu = lu;
    const cordes_operator M = {.n = g.A->ncol, .apply = apply_gram, .data = &g};
    const cordes_operator inverse = {
        .n = M.n, .apply = solve_augmented, .data = &g};
    CORDES_TRY(
        both_ends(ctx, &M, lu ? &inverse : NULL, options, dense, result));
    result->min = sqrt(alpha * fabs(result->min));
    result->max = sqrt(result->max);
done:
    cordes_lu_free(lu);
    cordes_sparse_free(K);
    return status;
}

/* K is as well conditioned as A if alpha is the least singular value (Bjorck),
 * so that is approached from above. */
static int rectangular_values(cordes_context *ctx, const cordes_sparse *A,
                              const cordes_lanczos_options *options, bool dense,
                              cordes_spectrum *result)
{
    int status;
    cordes_sparse *T = NULL;
    double *work = CORDES_NEW(ctx, double, 2 * (A->nrow + A->ncol));
    CORDES_NEED(work);
    CORDES_TRY(cordes_sparse_transpose(ctx, A, &T));
    const bool tall = A->nrow > A->ncol;
    const gram g = {tall ? A : T, tall ? T : A, NULL, work};
    for (double alpha = 0.1;;) {
        CORDES_TRY(augmented_ends(ctx, g, alpha, options, dense, result));
        if (result->min <= 4 * DBL_EPSILON * result->max)
            result->min = 0;
        if (result->min == 0 || !(result->min < 1e-3 * alpha))
            break;
        alpha = result->min;
    }
done:
    cordes_sparse_free(T);
    free(work);
    return status;
}

int cordes_condition_2(cordes_context *ctx, const cordes_sparse *A,
                       const cordes_lanczos_options *options, bool dense,
                       cordes_spectrum *result)
{
    int status;
    cordes_sparse scaled;
    cordes_cholesky *factor = NULL;
    double largest = DBL_MIN;
    CORDES_TRY(share_pattern(ctx, A, &scaled));
    for (int64_t k = 0; k < A->start[A->nrow]; k++)
        largest = fmax(largest, fabs(A->val[k]));
    const int exponent = ilogb(largest); /* so that no square overflows */
    for (int64_t k = 0; k < A->start[A->nrow]; k++)
        scaled.val[k] = ldexp(A->val[k], -exponent);

    if (cordes_sparse_is_symmetric(&scaled))
        status = cordes_cholesky_create(ctx, &scaled, &factor);
    if (status == CORDES_ERROR_INDEFINITE)
        cordes_clear(ctx);
    else if (status)
        goto done;
    if (factor) {
        const cordes_operator M = cordes_sparse_operator(&scaled);
        const cordes_operator inverse = cordes_cholesky_operator(factor);
        CORDES_TRY(both_ends(ctx, &M, &inverse, options, dense, result));
        CORDES_TRY(detect_singular(ctx, &scaled, result));
    } else {
        CORDES_TRY((A->nrow == A->ncol ? singular_values : rectangular_values)(
            ctx, &scaled, options, dense, result));
    }
    result->min = ldexp(result->min, exponent);
    result->max = ldexp(result->max, exponent);
done:
    cordes_cholesky_free(factor);
    free(scaled.val);
    return status;
}

int cordes_condition_preconditioned(cordes_context *ctx,
                                    const cordes_operator *A,
                                    const cordes_operator *P, bool singular,
                                    const cordes_lanczos_options *options,
                                    bool dense, cordes_spectrum *result)
{
    cordes_lanczos_options wanted = *options;
    wanted.largest_only = singular;
    const int status = dense && !singular
                           ? cordes_spectrum_dense(ctx, A, P, result)
                           : cordes_lanczos(ctx, A, P, &wanted, result);
    if (status)
        return status;
    if (fabs(result->min) <= CORDES_LANCZOS_NOISE * result->max ||
        (singular && result->min > -1e-4 * result->max))
        result->min = 0;
    return result->min >= 0
               ? CORDES_OK
               : CORDES_FAIL(
                     ctx, CORDES_ERROR_INDEFINITE,
                     "the matrix is not positive definite: P^-1 A has the "
                     "eigenvalue %.3g",
                     result->min);
}
