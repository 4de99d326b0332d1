/* Dense matrices through the Fortran BLAS and LAPACK, whose sizes are int.
 * Each trailing size_t is the hidden length of a character argument. */
#include "linalg/dense.h"

#include "linalg/small.h"

#include <float.h>
#include <string.h>

void dgemm_(const char *, const char *, const int *, const int *, const int *,
            const double *, const double *, const int *, const double *,
            const int *, const double *, double *, const int *, size_t, size_t);
void dpotrf_(const char *, const int *, double *, const int *, int *, size_t);
void dpotri_(const char *, const int *, double *, const int *, int *, size_t);
void dsygst_(const int *, const char *, const int *, double *, const int *,
             const double *, const int *, int *, size_t);
void dsyev_(const char *, const char *, const int *, double *, const int *,
            double *, double *, const int *, int *, size_t, size_t);
void dstevx_(const char *, const char *, const int *, double *, double *,
             const double *, const double *, const int *, const int *,
             const double *, int *, double *, double *, const int *, double *,
             int *, int *, int *, size_t, size_t);

/* The most entries of a matrix that is not worth packing. */
enum { SMALL = 20000 };

void cordes_gemm(const char op[2], int64_t m, int64_t n, int64_t k,
                 double alpha, const double *A, int64_t lda, const double *B,
                 int64_t ldb, double beta, double *C, int64_t ldc)
{
    if ((op[0] == 'N' || op[1] == 'N') && m * k <= SMALL && m * n <= SMALL) {
        cordes_small_gemm(op, m, n, k, alpha, A, lda, B, ldb, beta, C, ldc);
        return;
    }
    const int size[] = {(int)m, (int)n, (int)k, (int)lda, (int)ldb, (int)ldc};
    dgemm_(op, op + 1, size, size + 1, size + 2, &alpha, A, size + 3, B,
           size + 4, &beta, C, size + 5, 1, 1);
}

/* Overwrite the lower triangle of A with L, where A = L L'.  False if A is not
 * positive definite. */
static bool cholesky(int64_t n, double *A)
{
    const int order = (int)n;
    int info;
    dpotrf_("L", &order, A, &order, &info, 1);
    return info == 0;
}

bool cordes_dense_invert(int64_t n, double *A)
{
    const int order = (int)n;
    int info;
    if (!cholesky(n, A))
        return false;
    dpotri_("L", &order, A, &order, &info, 1);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < j; i++)
            A[i + j * n] = A[j + i * n];
    return info == 0;
}

static int lapack_status(cordes_context *ctx, const char *routine, int info)
{
    return info ? CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                              "LAPACK's %s found no eigenvalues (info %d)",
                              routine, info)
                : CORDES_OK;
}

int cordes_dense_eigenvalues(cordes_context *ctx, int64_t n, double *A,
                             double *B, double *lambda)
{
    const int order = (int)n, product = 2, lwork = 66 * order;
    int info;
    if (B) {
        /* With B = L L', A B is similar to L' A L. */
        if (!cholesky(n, B))
            return CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                               "the matrix is not positive definite");
        dsygst_(&product, "L", &order, A, &order, B, &order, &info, 1);
    }
    double *work = CORDES_NEW(ctx, double, lwork);
    if (!work)
        return CORDES_ERROR_MEMORY;
    dsyev_("N", "L", &order, A, &order, lambda, work, &lwork, &info, 1, 1);
    free(work);
    return lapack_status(ctx, "dsyev", info);
}

int cordes_tridiagonal_eigenvalue(cordes_context *ctx, int64_t n,
                                  const double *d, const double *e,
                                  int64_t which, double *lambda, double *last)
{
    int status, found, info;
    const int order = (int)n, index = (int)which + 1;
    const double unused = 0, accuracy = 2 * DBL_MIN;
    double *work = CORDES_ZEROS(ctx, double, 9 * n);
    int *iwork = CORDES_NEW(ctx, int, 6 * n);
    CORDES_NEED(work && iwork);
    double *value = work + 2 * n, *vector = work + 3 * n;
    memcpy(work, d, (size_t)n * sizeof *d);
    memcpy(work + n, e, (size_t)(n - 1) * sizeof *e);
    dstevx_("V", "I", &order, work, work + n, &unused, &unused, &index, &index,
            &accuracy, &found, value, vector, &order, work + 4 * n, iwork,
            iwork + 5 * n, &info, 1, 1);
    CORDES_TRY(lapack_status(ctx, "dstevx", info));
    *lambda = value[0];
    *last = vector[n - 1];
done:
    free(work);
    free(iwork);
    return status;
}

#if defined(__GNUC__) && defined(__ELF__)
__attribute__((weak)) int openblas_get_parallel(void);

bool cordes_blas_is_serial(void)
{
    return openblas_get_parallel && openblas_get_parallel() == 0;
}
#else
bool cordes_blas_is_serial(void)
{
    return false;
}
#endif
