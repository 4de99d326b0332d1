/* Maximising a function that can only be called, at one point at a time. */
#ifndef CORDES_OPTIMISE_PATTERN_SEARCH_H
#define CORDES_OPTIMISE_PATTERN_SEARCH_H

#include "optimise/optimiser.h"

enum { CORDES_PATTERN_AXES_MAX = 16 };

/* The tensor grid of points that a search tries first, with axis 0 fastest.  Of
 * an axis it uses only the interval or the set. */
typedef struct {
    int naxis;
    const cordes_axis *axis; /* borrowed */
    int size[CORDES_PATTERN_AXES_MAX];
    double count; /* the product of the sizes, which may be huge */
} cordes_scan_grid;

/* The grid with `nodes` along each interval or, if that is 0, with as many as
 * keep the count near `budget`. */
cordes_scan_grid cordes_scan_grid_plan(int naxis, const cordes_axis *axis,
                                       int nodes, double budget);

/* The coordinates of a node. */
void cordes_scan_grid_node(const cordes_scan_grid *grid, int64_t node,
                           double *x);

/* The function to maximise.  A nonzero status ends the search. */
typedef int cordes_objective(void *data, const double *x, double *value);

/* Call the objective at points that close in on its maximum.  It must itself
 * keep what it needs of the best one.  `work` has grid->count entries. */
int cordes_pattern_search(const cordes_scan_grid *grid,
                          cordes_objective *objective, void *data,
                          double *work);

#endif
