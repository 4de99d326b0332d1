/* Where the open ranges of the states and the controls are cut off, and what
 * that does to the value. */
#ifndef CORDES_DRIVER_CUTS_H
#define CORDES_DRIVER_CUTS_H

#include "driver/grid_solve.h"

typedef struct {
    double *error;               /* for each probe: a bound on their effect */
    bool negligible;             /* their effect was tiny from the first */
    bool moved;                  /* they had to recede */
    bool unsettled;              /* the values move however far they recede */
    cordes_grid_field influence; /* at the nodes; the caller clears it */
} cordes_cut_test;

/* Move the cuts, of states and of controls, until on this level a much wider
 * grid gives nearly the same values.  test->error is given. */
int cordes_cuts_settle(cordes_context *ctx, cordes_grid_task *task,
                       cordes_layout *layout, int64_t level,
                       const cordes_grid_solution *guess,
                       cordes_cut_test *test);

#endif
