/* Sparse Cholesky factorisation, by CHOLMOD. */
#ifndef CORDES_LINALG_CHOLESKY_H
#define CORDES_LINALG_CHOLESKY_H

#include "linalg/operator.h"

/* Different factors may be made and used by different threads at once. */
typedef struct cordes_cholesky cordes_cholesky;

/* Factorise a symmetric A, of which the lower triangle is read.  Fails with
 * CORDES_ERROR_INDEFINITE unless A is positive definite. */
int cordes_cholesky_create(cordes_context *ctx, const cordes_sparse *A,
                           cordes_cholesky **result);
/* A second handle that borrows the same factor, so that another thread can
 * solve with it. */
int cordes_cholesky_share(cordes_context *ctx, const cordes_cholesky *factor,
                          cordes_cholesky **result);

void cordes_cholesky_free(cordes_cholesky *factor);

/* x = A \ b; x may be b. */
int cordes_cholesky_solve(cordes_context *ctx, cordes_cholesky *factor,
                          const double *b, double *x);

/* A^-1 */
cordes_operator cordes_cholesky_operator(cordes_cholesky *factor);

#endif
