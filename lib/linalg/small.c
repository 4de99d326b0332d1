/* Dense matrices of the size of an element's blocks. */
#include "linalg/small.h"

#include <math.h>

#define REAL double
#define BYTES 32
#define NAME(name) name##_double
#include "linalg/small_kernel.h"

CORDES_SIMD
static void multiply(const product_double *product, int64_t m, int64_t n)
{
    const product_double p = *product; /* which no store can change */
    multiply_double(&p, m, n);
}

CORDES_SIMD
static void multiply_transposed(const product_double *product, int64_t m,
                                int64_t n)
{
    const product_double p = *product;
    multiply_transposed_double(&p, m, n);
}

void cordes_small_gemm(const char op[2], int64_t m, int64_t n, int64_t k,
                       double alpha, const double *A, int64_t lda,
                       const double *B, int64_t ldb, double beta, double *C,
                       int64_t ldc)
{
    const bool by_rows = op[1] == 'T';
    product_double p = {.k = k,
                        .alpha = alpha,
                        .beta = beta,
                        .A = A,
                        .B = B,
                        .lda = lda,
                        .down = by_rows ? ldb : 1,
                        .across = by_rows ? 1 : ldb,
                        .ldc = ldc};
    p.C = C;
    if (op[0] == 'T')
        multiply_transposed(&p, m, n);
    else
        multiply(&p, m, n);
}

void cordes_small_transpose(int64_t m, int64_t n, const double *M, int64_t ldm,
                            double *T, int64_t ldt)
{
    for (int64_t i = 0; i < m; i++)
        for (int64_t j = 0; j < n; j++)
            T[j + i * ldt] = M[i + j * ldm];
}

/* Left-looking: each column is updated by those before it, and scaled. */
CORDES_SIMD
static bool factorise(int64_t m, int64_t n, double *M, int64_t ld)
{
    for (int64_t j = 0; j < n; j++) {
        double *column = M + j + j * ld;
        const product_double p = {j, -1, 1, M + j, M + j, column, ld, ld, 0, 0};
        multiply_double(&p, m - j, 1);
        if (!(column[0] > 0))
            return false;
        const double scale = 1 / sqrt(column[0]);
        for (int64_t i = 0; i < m - j; i++)
            column[i] *= scale;
    }
    return true;
}

bool cordes_small_cholesky(int64_t m, int64_t n, double *M, int64_t ld)
{
    return factorise(m, n, M, ld);
}
