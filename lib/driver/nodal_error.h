/* Estimates of the error at every node of a solution on a grid.  Unlike the
 * bound at the probes, they are not promises. */
#ifndef CORDES_DRIVER_NODAL_ERROR_H
#define CORDES_DRIVER_NODAL_ERROR_H

#include "driver/grid_solve.h"

/* Give a field its `error`: `gain` times the change of its last u from that of
 * a coarser one.  With `extrapolate`, add that to u (Richardson). */
int cordes_nodal_extrapolate(cordes_context *ctx,
                             const cordes_grid_field *coarse, double gain,
                             bool extrapolate, cordes_grid_field *field);

/* Make *influence a field with no snapshots, on the grid of `base`.  Its
 * `cut_error` is the change from there to a solution with wider cuts. */
int cordes_nodal_compare_cuts(cordes_context *ctx, const cordes_grid_task *task,
                              const cordes_grid_solution *base,
                              const cordes_grid_solution *wide,
                              cordes_grid_field *influence);

/* Give a field its `cut_error` from such a comparison, which may be empty, and
 * add that to its `error`. */
int cordes_nodal_add_cuts(cordes_context *ctx, const cordes_grid_task *task,
                          const cordes_grid_field *influence,
                          cordes_grid_field *field);

#endif
