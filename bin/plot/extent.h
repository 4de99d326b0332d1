/* The part of a state's range that is worth showing. */
#ifndef CORDES_PLOT_EXTENT_H
#define CORDES_PLOT_EXTENT_H

#include "scheme/monotone/grid.h"

/* For state a, whose range is end[] with the open or infinite ends open[].  The
 * view ends where the grid, which is stretched towards the start, has thinned
 * out; or at a closed end, if that is near or the range is bounded. */
void extent_choose(const cordes_tensor_grid *grid, int a, double start,
                   const double end[2], const bool open[2], double extent[2]);

#endif
