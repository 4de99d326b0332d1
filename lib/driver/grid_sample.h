/* A solution on a tensor grid at given points: its jet, its policy and its
 * error.  u is cubic between the nodes, and the policy is the solver's own. */
#ifndef CORDES_DRIVER_GRID_SAMPLE_H
#define CORDES_DRIVER_GRID_SAMPLE_H

#include "scheme/monotone/field.h"
#include "solve/sample.h"

/* Fill in a sample at n points of the domain that are in the grid's box, and
 * within the ranges of periodic states.  The
 * snapshot is at any time; `estimate` has an entry for each node, and is read
 * only if the sample has one. */
int cordes_grid_sample(cordes_context *ctx, const cordes_tensor_grid *grid,
                       const cordes_grid_snapshot *snapshot,
                       const double *estimate, int64_t n,
                       const cordes_point *point, const cordes_sample *sample);

/* Fill an empty snapshot for the time t, which is between those of two others.
 * Clear it also after a failure. */
int cordes_grid_blend(cordes_context *ctx, const cordes_tensor_grid *grid,
                      const cordes_grid_snapshot pair[2], double t,
                      cordes_grid_snapshot *result);

#endif
