/* From values at the nodes of a tensor grid to values at any point, for data
 * that may have kinks and jumps, and that are NaN outside the domain. */
#ifndef CORDES_SCHEME_MONOTONE_RECONSTRUCT_H
#define CORDES_SCHEME_MONOTONE_RECONSTRUCT_H

#include "scheme/monotone/grid.h"

typedef struct {
    const double *value; /* node i has value[i * stride] */
    int64_t stride;
    int degree; /* 1 or 3, in each state */

    /* Angles are first moved by multiples of a period that is not 0, to within
     * half of it from `centre`. */
    double period, centre;
} cordes_nodal_data;

/* Whether, to rounding, x is within the nodes of a continuous state, or is a
 * value of a regime. */
bool cordes_grid_covers(const cordes_tensor_grid *grid, int a, double x);

/* The jet of order 0 or 2 at a point of the grid's box.  Too few values nearby
 * lower the degree; a component for which they do not suffice is NaN. */
void cordes_grid_reconstruct(const cordes_tensor_grid *grid,
                             const cordes_nodal_data *data,
                             const cordes_point *point, int order, double *jet);

/* The corners of the cell around a point; one on a grid line has fewer. Returns
 * their number. */
int cordes_grid_corners(const cordes_tensor_grid *grid,
                        const cordes_point *point,
                        int64_t corner[1 << CORDES_DIM_MAX]);

/* The nearest node with a value, within a few cells; or -1. */
int64_t cordes_grid_nearest_value(const cordes_tensor_grid *grid,
                                  const cordes_nodal_data *data,
                                  const cordes_point *point);

#endif
