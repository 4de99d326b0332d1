/* The symmetric V-cycle, with vertex patches as its smoother. */
#ifndef CORDES_MULTIGRID_MULTILEVEL_H
#define CORDES_MULTIGRID_MULTILEVEL_H

#include "multigrid/level.h"

typedef struct cordes_multilevel cordes_multilevel;

/* The result borrows the levels, of which the coarsest is solved directly.  If
 * single_precision is set, the smoothers may work in single precision. */
int cordes_multilevel_create(cordes_context *ctx, const cordes_level *level,
                             bool single_precision, cordes_multilevel **result);
void cordes_multilevel_free(cordes_multilevel *cycle);

/* The cycle that starts one level down, which this one owns; or NULL. */
cordes_multilevel *cordes_multilevel_coarser(const cordes_multilevel *cycle);

/* P^-1.  Its data are the cycle itself. */
cordes_operator cordes_multilevel_operator(cordes_multilevel *cycle);

#endif
