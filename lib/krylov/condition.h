/* Condition numbers of square sparse matrices.  Each is result->max divided by
 * result->min, which is 0 if the matrix is singular to working precision. */
#ifndef CORDES_KRYLOV_CONDITION_H
#define CORDES_KRYLOV_CONDITION_H

#include "krylov/lanczos.h"

/* The extreme singular values, which for a positive definite matrix are its
 * eigenvalues.  With `dense`, LAPACK takes the place of Lanczos. */
int cordes_condition_2(cordes_context *ctx, const cordes_sparse *A,
                       const cordes_lanczos_options *options, bool dense,
                       cordes_spectrum *result);

/* max is the 1-norm of A, and 1 / min an estimate of that of its inverse. */
int cordes_condition_1(cordes_context *ctx, const cordes_sparse *A,
                       cordes_spectrum *result);

#endif
