/* Dense matrices, stored by columns, through BLAS and LAPACK. */
#ifndef CORDES_LINALG_DENSE_H
#define CORDES_LINALG_DENSE_H

#include "base/base.h"

/* C = alpha op(A) op(B) + beta C, where C is m by n, op(A) is m by k, and `op`
 * is "NN", "TN", "NT" or "TT". */
void cordes_gemm(const char op[2], int64_t m, int64_t n, int64_t k,
                 double alpha, const double *A, int64_t lda, const double *B,
                 int64_t ldb, double beta, double *C, int64_t ldc);

/* Overwrite a symmetric A, given by its lower triangle, with both triangles of
 * its inverse.  False if A is not positive definite. */
bool cordes_dense_invert(int64_t n, double *A);

/* The eigenvalues, ascending, of A B, where both are symmetric and B is NULL or
 * positive definite.  Destroys A and B. */
int cordes_dense_eigenvalues(cordes_context *ctx, int64_t n, double *A,
                             double *B, double *lambda);

/* Eigenvalue `which`, counted from 0 upwards, of the symmetric tridiagonal
 * matrix with diagonal d and off-diagonal e, and its unit eigenvector's last
 * entry. */
int cordes_tridiagonal_eigenvalue(cordes_context *ctx, int64_t n,
                                  const double *d, const double *e,
                                  int64_t which, double *lambda, double *last);

/* Whether the BLAS that is loaded is the serial build of OpenBLAS, which gives
 * wrong results when two threads call it at once. */
bool cordes_blas_is_serial(void);

#endif
