/* Two-level Schwarz preconditioners, with exact local and coarse solves. */
#ifndef CORDES_SCHWARZ_TWOLEVEL_H
#define CORDES_SCHWARZ_TWOLEVEL_H

#include "linalg/operator.h"
#include "schwarz/decomposition.h"
#include "schwarz/method.h"

typedef struct cordes_twolevel cordes_twolevel;

/* Factorise, for one of the first four methods.  It borrows the decomposition,
 * whose subdomains must cover the unknowns, and, unless the method is additive,
 * the symmetric matrix A. */
int cordes_twolevel_create(cordes_context *ctx, const cordes_sparse *A,
                           const cordes_decomposition *decomposition,
                           cordes_method method, cordes_twolevel **result);
void cordes_twolevel_free(cordes_twolevel *schwarz);

cordes_operator cordes_twolevel_operator(cordes_twolevel *schwarz);

#endif
