/* Dense matrices of the size of an element's blocks, stored by columns.  At
 * that size BLAS and LAPACK spend more on copies and locks than on sums. */
#ifndef CORDES_LINALG_SMALL_H
#define CORDES_LINALG_SMALL_H

#include "base/base.h"

/* As cordes_gemm, but `op` must not be "TT". */
void cordes_small_gemm(const char op[2], int64_t m, int64_t n, int64_t k,
                       double alpha, const double *A, int64_t lda,
                       const double *B, int64_t ldb, double beta, double *C,
                       int64_t ldc);

/* T = M', where M is m by n. */
void cordes_small_transpose(int64_t m, int64_t n, const double *M, int64_t ldm,
                            double *T, int64_t ldt);

/* M is m by n, and its first n rows hold the lower triangle of a symmetric
 * matrix L L'.  Replace the other rows B by B L'^-1, and destroy the first.
 * False if the matrix is not positive definite. */
bool cordes_small_cholesky(int64_t m, int64_t n, double *M, int64_t ld);

#endif
