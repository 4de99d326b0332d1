/* Whether the DG scheme can serve a problem.  If it cannot, these fail with
 * CORDES_ERROR_INPUT, naming what is in the way and the remedy. */
#ifndef CORDES_DRIVER_SERVED_H
#define CORDES_DRIVER_SERVED_H

#include "driver/grid_solve.h"
#include "scheme/dg/discretisation.h"

/* As far as the statements alone tell. */
int cordes_dg_check_language(cordes_context *ctx,
                             const cordes_problem *problem);

/* That and more, for a solve on a given space.  The scheme's setup tests the
 * rest: the domain's convexity, and the coefficients inside it.  A file with no
 * `state` lines gets only a warning for a side that the state cannot cross. */
int cordes_dg_check_space(cordes_context *ctx, const cordes_problem *problem,
                          const cordes_discretisation *discretisation);

/* The rest of the tests for a solve to an accuracy, on the mesh or, if that is
 * NULL, on the states' box.  The coefficients are tested at the task's probes,
 * which must sample the domain.  *promising is whether the scheme has a chance
 * of being the faster one. */
int cordes_dg_check_task(cordes_context *ctx, const cordes_grid_task *task,
                         const cordes_mesh *mesh, bool *promising);

#endif
