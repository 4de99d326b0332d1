/* Fitting a layout to a problem, by solves on its coarse grids. */
#ifndef CORDES_DRIVER_PILOT_H
#define CORDES_DRIVER_PILOT_H

#include "driver/grid_solve.h"

/* The level of those grids. */
int64_t cordes_pilot_level(const cordes_layout *layout);

/* Stretch the layout over where the optimal paths go, and set the task's spread
 * and relaxation.  *chain, which starts empty, gets the chain's last solution.
 */
int cordes_pilot_scales(cordes_context *ctx, cordes_grid_task *task,
                        cordes_layout *layout, cordes_grid_solution *chain);

/* Stretch one axis over the shares, which add up to 1, at the n nodes of a
 * line. Its cuts cover least[].  Returns whether it has changed much. */
bool cordes_pilot_fit_axis(cordes_axis_layout *axis, const double *line,
                           const double *share, int64_t n,
                           const double least[2]);

/* Share the cells out among the states and time, by the errors that they make.
 */
int cordes_pilot_balance(cordes_context *ctx, cordes_grid_task *task,
                         cordes_layout *layout,
                         const cordes_grid_solution *guess);

/* Solve by the second-order scheme if that converges, perhaps at twice the
 * level, and else by the chain.  The request is changed to the one that was
 * met. */
int cordes_pilot_solve(cordes_context *ctx, cordes_grid_task *task,
                       cordes_grid_request *request,
                       cordes_grid_solution *solution);

#endif
