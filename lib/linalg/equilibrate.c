/* A symmetric matrix is scaled by Ruiz's iteration in the maximum norm, which
 * gives a definite one a unit diagonal.  Others are scaled by that of Sinkhorn
 * and Knopp, whose first step undoes any scaling of the rows alone. */
#include "linalg/equilibrate.h"

#include "base/threads.h"

#include <float.h>
#include <math.h>

enum { SWEEPS = 24 };

/* An empty row or column keeps its scale. */
static double inverse_size(double size)
{
    return size > 0 ? 1 / fmin(fmax(size, DBL_MIN), DBL_MAX) : 1;
}

static bool is_far_from_one(double factor)
{
    return fabs(factor - 1) > 0.05;
}

static int ruiz_sweep(cordes_context *ctx, const cordes_sparse *A,
                      const cordes_halo *halo, double *row, double *col,
                      bool *changed)
{
    int far = 0;
    CORDES_OMP(parallel for reduction(| : far) if (A->nrow > 10000))
    for (int64_t i = 0; i < A->nrow; i++) {
        double size = 0;
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
            size = CORDES_MAX(size, fabs(A->val[k]) * col[A->col[k]]);
        const double factor = sqrt(inverse_size(size * col[i]));
        row[i] = factor * col[i];
        far |= is_far_from_one(factor);
    }
    for (int64_t i = 0; i < A->nrow; i++)
        col[i] = row[i];
    *changed = far;
    return cordes_halo_update(ctx, halo, col);
}

static int sinkhorn_sweep(cordes_context *ctx, const cordes_sparse *A,
                          const cordes_halo *halo, double *row, double *col,
                          double *sum, bool *changed)
{
    for (int64_t j = 0; j < A->ncol; j++)
        sum[j] = 0;
    for (int64_t i = 0; i < A->nrow; i++) {
        double size = 0;
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
            size += fabs(A->val[k]) * col[A->col[k]];
        row[i] = inverse_size(size);
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
            sum[A->col[k]] += row[i] * fabs(A->val[k]);
    }
    const int status = cordes_halo_reduce(ctx, halo, CORDES_ADD, sum);
    *changed = false;
    for (int64_t j = 0; j < A->ncol; j++) {
        const double factor = inverse_size(sum[j] * col[j]);
        col[j] *= factor;
        *changed |= is_far_from_one(factor);
    }
    return status;
}

int cordes_equilibrate(cordes_context *ctx, const cordes_sparse *A,
                       const cordes_halo *halo, bool symmetric, double *row,
                       double *col)
{
    int status;
    bool changed = true;
    double *sum = CORDES_NEW(ctx, double, symmetric ? 0 : A->ncol);
    CORDES_NEED(sum);
    for (int64_t j = 0; j < A->ncol; j++)
        col[j] = 1;
    for (int sweep = 0; changed && sweep < SWEEPS; sweep++) {
        CORDES_TRY(symmetric
                       ? ruiz_sweep(ctx, A, halo, row, col, &changed)
                       : sinkhorn_sweep(ctx, A, halo, row, col, sum, &changed));
        CORDES_TRY(cordes_comm_any(ctx, cordes_halo_comm(halo), &changed));
    }
done:
    free(sum);
    return status;
}
