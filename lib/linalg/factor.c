/* Rounding lets the factorisation of a singular matrix succeed about half the
 * time, with a pivot that is noise.  One step of inverse iteration shows that.
 * The diagonal is then enlarged a little.  The solves magnify the null space,
 * but the residual of a consistent system has next to nothing in it. */
#include "linalg/factor.h"

#include "base/intern.h"
#include "linalg/cholesky.h"
#include "linalg/equilibrate.h"
#include "linalg/lu.h"
#include "linalg/vector.h"

#include <math.h>

/* Both are relative to a matrix with rows of size 1. */
static const double singular = 1e-14, shift = 1e-9;

struct cordes_factor {
    int64_t n;
    int flags;
    cordes_cholesky *cholesky;
    cordes_lu *lu; /* of diag(row) A diag(col), if there is no `cholesky` */
    double *row;   /* 2 n: those scales, `row` and then `col` */
    bool borrowed; /* lu and row belong to another handle */
    double *work;  /* n */
};

static double random_entry(int64_t i)
{
    return 0x1p-52 *
               (double)(cordes_hash(cordes_hash(1, (uint64_t)i), 0) >> 11) -
           1;
}

/* A copy of diag(row) A diag(col), or of A if those are NULL, with `amount`
 * times size[i], or 1, added to the magnitude of each diagonal entry. */
static int shifted_copy(cordes_context *ctx, const cordes_sparse *A,
                        const double *row, const double *size, double amount,
                        cordes_sparse **result)
{
    const int64_t n = A->nrow;
    if (cordes_sparse_create(ctx, n, n, A->start[n] + n, result))
        return CORDES_ERROR_MEMORY;
    cordes_sparse *S = *result;
    for (int64_t i = 0, used = 0; i < n; i++) {
        int64_t diagonal = -1;
        bool empty = true;
        for (int64_t k = A->start[i]; k <= A->start[i + 1]; k++) {
            const int64_t j = k < A->start[i + 1] ? A->col[k] : n;
            if (diagonal < 0 && j >= i) {
                diagonal = used++;
                S->col[diagonal] = i;
                S->val[diagonal] = 0;
            }
            if (j == n)
                break;
            const int64_t to = j == i ? diagonal : used++;
            S->col[to] = j;
            S->val[to] = row ? row[i] * A->val[k] * row[n + j] : A->val[k];
            empty &= A->val[k] == 0;
        }
        const double step = amount * (size ? size[i] : 1);
        S->val[diagonal] += empty && amount > 0 && !(size && step > 0) ? 1
                            : size || S->val[diagonal] >= 0            ? step
                                                                       : -step;
        S->start[i + 1] = used;
    }
    return CORDES_OK;
}

/* Fail with CORDES_ERROR_SINGULAR if x = A^-1 b, for a random b, has a Rayleigh
 * quotient x'Ax / x'Dx that is noise.  D is diag(size). */
static int check_cholesky(cordes_context *ctx, cordes_factor *f,
                          const double *size)
{
    double *x = f->work, quotient = 0;
    for (int64_t i = 0; i < f->n; i++)
        x[i] = sqrt(size[i]) * random_entry(i);
    if (cordes_cholesky_solve(ctx, f->cholesky, x, x))
        return ctx->status;
    for (int64_t i = 0; i < f->n; i++) {
        x[i] *= sqrt(size[i]);
        quotient += x[i] * random_entry(i);
    }
    return quotient > singular * cordes_dot(f->n, x, x) ? CORDES_OK
                                                        : CORDES_ERROR_SINGULAR;
}

static bool is_breakdown(int status)
{
    return status == CORDES_ERROR_INDEFINITE || status == CORDES_ERROR_SINGULAR;
}

/* Leaves f->cholesky NULL if A is indefinite. */
static int try_cholesky(cordes_context *ctx, const cordes_sparse *A,
                        const double *scale, cordes_factor *f)
{
    int status;
    cordes_sparse *S = NULL;
    double *size = CORDES_NEW(ctx, double, f->n);
    CORDES_NEED(size);
    for (int64_t i = 0; i < f->n; i++)
        size[i] = scale ? scale[i] : fabs(cordes_sparse_entry(A, i, i));
    status = cordes_cholesky_create(ctx, A, &f->cholesky);
    if (!status)
        status = check_cholesky(ctx, f, size);
    if (!is_breakdown(status))
        goto done;
    cordes_clear(ctx);
    cordes_cholesky_free(f->cholesky);
    f->cholesky = NULL;
    CORDES_TRY(shifted_copy(ctx, A, NULL, size, shift, &S));
    status = cordes_cholesky_create(ctx, S, &f->cholesky);
    f->flags = CORDES_FACTOR_SHIFTED;
    if (is_breakdown(status)) {
        cordes_clear(ctx);
        status = CORDES_OK;
    }
done:
    cordes_sparse_free(S);
    free(size);
    return status;
}

/* Fail with CORDES_ERROR_SINGULAR if a solve gives a vector longer than `most`.
 */
static int check_lu(cordes_context *ctx, cordes_factor *f, double most)
{
    int status;
    double *b = f->work, *x = CORDES_NEW(ctx, double, f->n);
    CORDES_NEED(x);
    for (int64_t i = 0; i < f->n; i++)
        b[i] = random_entry(i);
    CORDES_TRY(cordes_lu_solve(ctx, f->lu, false, b, x));
    if (!(sqrt(cordes_dot(f->n, x, x)) < most))
        status = CORDES_ERROR_SINGULAR;
done:
    free(x);
    return status;
}

/* A block of an indefinite matrix may be singular though the whole is not, and
 * its solves must not then magnify much.  The last shift makes the diagonal
 * dominant. */
static int factorise_lu(cordes_context *ctx, const cordes_sparse *A,
                        cordes_factor *f)
{
    int status;
    cordes_sparse *S = NULL;
    f->flags = CORDES_FACTOR_LU;
    f->row = CORDES_NEW(ctx, double, 2 * f->n);
    CORDES_NEED(f->row);
    CORDES_TRY(cordes_equilibrate(ctx, A, NULL, false, f->row, f->row + f->n));
    static const double amount[] = {0, 1e-5, 1e-2, 2};
    for (int k = 0;
         k < CORDES_LENGTH(amount) && (k == 0 || is_breakdown(status)); k++) {
        cordes_clear(ctx);
        cordes_lu_free(f->lu);
        cordes_sparse_free(S);
        f->lu = NULL;
        f->flags |= k ? CORDES_FACTOR_SHIFTED : 0;
        CORDES_TRY(shifted_copy(ctx, A, f->row, NULL, amount[k], &S));
        status = cordes_lu_create(ctx, S, false, &f->lu);
        if (!status && k + 1 < CORDES_LENGTH(amount))
            status = check_lu(ctx, f, k ? 1e6 : 1 / singular);
    }
done:
    cordes_sparse_free(S);
    return status;
}

static int factorise(cordes_context *ctx, const cordes_sparse *A,
                     cordes_matrix_class known, const double *scale,
                     cordes_factor *f)
{
    int status;
    if (known == CORDES_DEFINITE_MATRIX)
        return cordes_cholesky_create(ctx, A, &f->cholesky);
    f->work = CORDES_NEW(ctx, double, f->n);
    CORDES_NEED(f->work);
    if (known == CORDES_SYMMETRIC_MATRIX)
        CORDES_TRY(try_cholesky(ctx, A, scale, f));
    if (!f->cholesky)
        status = factorise_lu(ctx, A, f);
done:
    return status;
}

int cordes_factor_create(cordes_context *ctx, const cordes_sparse *A,
                         cordes_matrix_class known, const double *scale,
                         cordes_factor **result)
{
    /* Other threads share ctx, and must not see the failures that are cured. */
    cordes_context own = {.log = ctx->log, .log_data = ctx->log_data};
    *result = CORDES_ZEROS(ctx, cordes_factor, 1);
    if (!*result)
        return CORDES_ERROR_MEMORY;
    (*result)->n = A->nrow;
    const int status = factorise(&own, A, known, scale, *result);
    if (!status)
        return CORDES_OK;
    cordes_factor_free(*result);
    *result = NULL;
    return CORDES_FAIL(ctx, status, "%s", own.message);
}

int cordes_factor_share(cordes_context *ctx, const cordes_factor *factor,
                        cordes_factor **result)
{
    int status;
    cordes_factor *f = CORDES_NEW(ctx, cordes_factor, 1);
    *result = NULL;
    CORDES_NEED(f);
    *f = *factor;
    f->borrowed = true;
    f->cholesky = NULL;
    f->work = CORDES_NEW(ctx, double, f->lu ? f->n : 0);
    CORDES_NEED(f->work);
    if (factor->cholesky)
        CORDES_TRY(cordes_cholesky_share(ctx, factor->cholesky, &f->cholesky));
    *result = f;
    f = NULL;
done:
    cordes_factor_free(f);
    return status;
}

void cordes_factor_free(cordes_factor *factor)
{
    if (!factor)
        return;
    cordes_cholesky_free(factor->cholesky);
    if (!factor->borrowed) {
        cordes_lu_free(factor->lu);
        free(factor->row);
    }
    free(factor->work);
    free(factor);
}

int cordes_factor_flags(const cordes_factor *factor)
{
    return factor ? factor->flags : 0;
}

int cordes_factor_solve(cordes_context *ctx, cordes_factor *factor,
                        const double *b, double *x)
{
    if (factor->cholesky)
        return cordes_cholesky_solve(ctx, factor->cholesky, b, x);
    for (int64_t i = 0; i < factor->n; i++)
        factor->work[i] = factor->row[i] * b[i];
    const int status = cordes_lu_solve(ctx, factor->lu, false, factor->work, x);
    for (int64_t i = 0; i < factor->n; i++)
        x[i] *= factor->row[factor->n + i];
    return status;
}

static int apply_inverse(cordes_context *ctx, void *data, const double *x,
                         double *y)
{
    return cordes_factor_solve(ctx, data, x, y);
}

cordes_operator cordes_factor_operator(cordes_factor *factor)
{
    return (cordes_operator){
        .n = factor->n, .apply = apply_inverse, .data = factor};
}
