/* Sparse LU factorisation, by UMFPACK. */
#ifndef CORDES_LINALG_LU_H
#define CORDES_LINALG_LU_H

#include "linalg/sparse.h"

typedef struct cordes_lu cordes_lu;

/* Factorise the square matrix A.  With `refine` the solves use iterative
 * refinement, and the result borrows A.  Fails with CORDES_ERROR_SINGULAR if a
 * pivot is zero.  Several threads may solve with one result. */
int cordes_lu_create(cordes_context *ctx, const cordes_sparse *A, bool refine,
                     cordes_lu **result);
void cordes_lu_free(cordes_lu *lu);

/* x = A \ b, or A' \ b; x and b are distinct. */
int cordes_lu_solve(cordes_context *ctx, const cordes_lu *lu, bool transposed,
                    const double *b, double *x);

/* A lower bound on the 1-norm of the inverse, which is nearly always the norm
 * itself (Hager and Higham). */
int cordes_lu_inverse_norm(cordes_context *ctx, const cordes_lu *lu,
                           double *norm);

#endif
