/* The domain on which a solution is that of its problem. */
#ifndef CORDES_DRIVER_OUTLINE_H
#define CORDES_DRIVER_OUTLINE_H

#include "driver/solution.h"

/* That of the solution's mesh, if any; but where the DG scheme took its
 * boundary for a curve, one that follows the curve.  *outline is then the mesh
 * of it, to be freed after the domain, and otherwise NULL. */
int cordes_outline_domain(cordes_context *ctx, const cordes_solution *solution,
                          const cordes_problem *problem, cordes_mesh **outline,
                          cordes_domain **domain);

#endif
