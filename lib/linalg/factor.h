/* The exact solves within a preconditioner: by Cholesky's method where that
 * works, and else by LU. */
#ifndef CORDES_LINALG_FACTOR_H
#define CORDES_LINALG_FACTOR_H

#include "linalg/operator.h"

/* What is known of a square matrix. */
typedef enum {
    CORDES_DEFINITE_MATRIX, /* it is an error if it is not positive definite */
    CORDES_SYMMETRIC_MATRIX,
    CORDES_GENERAL_MATRIX
} cordes_matrix_class;

/* What the factorisation found, as flags. */
enum {
    CORDES_FACTOR_LU = 1, /* the matrix is not positive semidefinite */
    /* It is singular to working precision, and so a matrix with a slightly
     * larger diagonal was factorised. */
    CORDES_FACTOR_SHIFTED = 2
};

/* Different factors may be made and used by different threads at once. */
typedef struct cordes_factor cordes_factor;

/* If the diagonal of a symmetric A is itself a sum that may cancel, `scale` has
 * the size of each sum's terms; else it is NULL.  Nothing is borrowed. */
int cordes_factor_create(cordes_context *ctx, const cordes_sparse *A,
                         cordes_matrix_class known, const double *scale,
                         cordes_factor **result);

/* A second handle that borrows the same factor, for another thread. */
int cordes_factor_share(cordes_context *ctx, const cordes_factor *factor,
                        cordes_factor **result);
void cordes_factor_free(cordes_factor *factor);

/* 0 if factor is NULL. */
int cordes_factor_flags(const cordes_factor *factor);

/* x = A \ b; x may be b. */
int cordes_factor_solve(cordes_context *ctx, cordes_factor *factor,
                        const double *b, double *x);

/* A^-1 */
cordes_operator cordes_factor_operator(cordes_factor *factor);

#endif
