/* Condition numbers of sparse matrices.  Each is result->max divided by
 * result->min, which is 0 if the matrix is singular to working precision. */
#ifndef CORDES_KRYLOV_CONDITION_H
#define CORDES_KRYLOV_CONDITION_H

#include "krylov/lanczos.h"

/* The extreme singular values, which for a positive definite matrix are its
 * eigenvalues.  With `dense`, LAPACK takes the place of Lanczos. */
int cordes_condition_2(cordes_context *ctx, const cordes_sparse *A,
                       const cordes_lanczos_options *options, bool dense,
                       cordes_spectrum *result);

/* max is the 1-norm of a square A, and 1 / min an estimate of that of its
 * inverse. */
int cordes_condition_1(cordes_context *ctx, const cordes_sparse *A,
                       cordes_spectrum *result);

/* The extreme eigenvalues of P^-1 A, for a positive semidefinite A.  `singular`
 * says that A is known to be so. */
int cordes_condition_preconditioned(cordes_context *ctx,
                                    const cordes_operator *A,
                                    const cordes_operator *P, bool singular,
                                    const cordes_lanczos_options *options,
                                    bool dense, cordes_spectrum *result);

#endif
