/* Residuals, inner products and other operations on any operator. */
#include "linalg/operator.h"

#include "base/threads.h"
#include "linalg/vector.h"

int cordes_residual(cordes_context *ctx, const cordes_operator *A,
                    const double *b, const double *x, double *r)
{
    const int status = cordes_operator_apply(ctx, A, x, r);
    if (!status)
        cordes_axpby(A->n, 1, b, -1, r);
    return status;
}

int cordes_residual_precise(cordes_context *ctx, const cordes_operator *A,
                            const double *b, const double *x, double *r)
{
    if (!A->precise)
        return cordes_residual(ctx, A, b, x, r);
    const int status =
        cordes_halo_with_ghosts(ctx, A->updates_halo ? NULL : A->halo, &x);
    return status ? status : A->precise(ctx, A->data, b, x, r);
}

int cordes_operator_dots(cordes_context *ctx, const cordes_operator *A,
                         int64_t k, double *const *V, const double *x,
                         double *h)
{
    cordes_dots(A->n, k, V, x, h);
    return cordes_comm_reduce(ctx, cordes_halo_comm(A->halo), CORDES_ADD, k, h);
}

int cordes_operator_dot(cordes_context *ctx, const cordes_operator *A,
                        const double *x, const double *y, double *dot)
{
    *dot = cordes_dot(A->n, x, y);
    return cordes_comm_reduce(ctx, cordes_halo_comm(A->halo), CORDES_ADD, 1,
                              dot);
}

int cordes_precondition(cordes_context *ctx, const cordes_operator *P,
                        int64_t n, const double *r, double *z)
{
    if (P)
        return cordes_operator_apply(ctx, P, r, z);
    cordes_axpby(n, 1, r, 0, z);
    return CORDES_OK;
}

static int apply_sparse(cordes_context *ctx, void *data, const double *x,
                        double *y)
{
    (void)ctx;
    cordes_sparse_apply(data, x, y);
    return CORDES_OK;
}

static int precise_sparse(cordes_context *ctx, void *data, const double *b,
                          const double *x, double *r)
{
    const cordes_sparse *A = data;
    (void)ctx;
    CORDES_OMP(parallel for schedule(static) if (A->start[A->nrow] > 20000))
    for (int64_t i = 0; i < A->nrow; i++) {
        long double sum = b[i];
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
            sum -= (long double)A->val[k] * x[A->col[k]];
        r[i] = (double)sum;
    }
    return CORDES_OK;
}

static int copy_sparse(cordes_context *ctx, void *data,
                       cordes_sparse **local_rows)
{
    return cordes_sparse_copy(ctx, data, local_rows);
}

cordes_operator cordes_sparse_operator(const cordes_sparse *A)
{
    return (cordes_operator){.n = A->nrow,
                             .apply = apply_sparse,
                             .data = (void *)A,
                             .precise = precise_sparse,
                             .rows = copy_sparse};
}

int cordes_operator_dense(cordes_context *ctx, const cordes_operator *A,
                          double **result)
{
    int status;
    const int64_t n = A->n;
    double *unit = CORDES_ZEROS(ctx, double, n);
    *result = cordes_malloc(ctx, n, (size_t)(n + 1) * sizeof(double));
    CORDES_NEED(unit && *result);
    for (int64_t j = 0; j < n; j++) {
        unit[j] = 1;
        CORDES_TRY(cordes_operator_apply(ctx, A, unit, *result + j * n));
        unit[j] = 0;
    }
done:
    free(unit);
    if (status) {
        free(*result);
        *result = NULL;
    }
    return status;
}
