/* Grids that suit a law, which may lie far from where the value was made. */
#ifndef CORDES_DRIVER_LAW_LAYOUT_H
#define CORDES_DRIVER_LAW_LAYOUT_H

#include "driver/law_solve.h"

/* Make a layout that is stretched over the law, with cuts that hardly move its
 * means.  cut_error[] gets a bound on what they do to each, which is infinite
 * for a mean that does not settle.  `centre` is the task's first probe, and may
 * be moved. *pilot, which starts empty, gets a coarse solution.  Fails if a
 * stationary law does not exist or is not unique. */
int cordes_law_lay_out(cordes_context *ctx, const cordes_law_task *task,
                       cordes_point *centre, cordes_layout *layout,
                       cordes_grid_law *pilot, double *cut_error);

#endif
