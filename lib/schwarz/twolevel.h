/* Two-level Schwarz preconditioners, with exact local and coarse solves. */
#ifndef CORDES_SCHWARZ_TWOLEVEL_H
#define CORDES_SCHWARZ_TWOLEVEL_H

#include "linalg/factor.h"
#include "schwarz/decomposition.h"
#include "schwarz/method.h"

typedef struct cordes_twolevel cordes_twolevel;

/* Factorise, for one of the two-level methods.  It borrows the decomposition,
 * whose subdomains must cover the unknowns, and, unless the method is additive,
 * the matrix A. */
int cordes_twolevel_create(cordes_context *ctx, const cordes_sparse *A,
                           const cordes_decomposition *decomposition,
                           cordes_method method, cordes_matrix_class known,
                           cordes_twolevel **result);
void cordes_twolevel_free(cordes_twolevel *schwarz);

cordes_operator cordes_twolevel_operator(cordes_twolevel *schwarz);

/* Those of all its factors together; 0 if it is NULL. */
int cordes_twolevel_flags(const cordes_twolevel *schwarz);

/* The `scale` of cordes_factor_create for P' A P, from A's rows. */
void cordes_coarse_scale(const cordes_sparse *A, const cordes_sparse *P,
                         double *scale);

#endif
