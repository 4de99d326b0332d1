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

/* Share the cells out among the states and time, by the errors that they make.
 */
int cordes_pilot_balance(cordes_context *ctx, cordes_grid_task *task,
                         cordes_layout *layout,
                         const cordes_grid_solution *guess);

typedef struct {
    double
        *error; /* for each probe: a bound on what the cuts do to its value */
    bool negligible;             /* their effect was tiny from the first */
    bool moved;                  /* they had to recede */
    bool unsettled;              /* the values move however far they recede */
    cordes_grid_field influence; /* at the nodes; the caller clears it */
} cordes_cut_test;

/* Move the cuts, of states and of controls, until on this level a much wider
 * grid gives nearly the same values.  test->error is given. */
int cordes_pilot_cuts(cordes_context *ctx, cordes_grid_task *task,
                      cordes_layout *layout, int64_t level,
                      const cordes_grid_solution *guess, cordes_cut_test *test);

#endif
