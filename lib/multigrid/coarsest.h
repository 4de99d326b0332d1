/* The direct solver of a multilevel method's coarsest level. */
#ifndef CORDES_MULTIGRID_COARSEST_H
#define CORDES_MULTIGRID_COARSEST_H

#include "multigrid/level.h"

typedef struct cordes_coarsest cordes_coarsest;

/* The result borrows the level.  If single_precision is set, the factors of a
 * small and well conditioned matrix may be in single precision. */
int cordes_coarsest_create(cordes_context *ctx, const cordes_level *level,
                           bool single_precision, cordes_coarsest **result);
void cordes_coarsest_free(cordes_coarsest *solver);

/* x = A^-1 b, in the rows that this rank owns. */
int cordes_coarsest_solve(cordes_context *ctx, const cordes_coarsest *solver,
                          const double *b, double *x);

#endif
