/* A family of ever finer grids, stretched towards the start and cut off at the
 * open ends.  The grid of level m has m times as many cells as the layout
 * counts. */
#ifndef CORDES_SCHEME_MONOTONE_LAYOUT_H
#define CORDES_SCHEME_MONOTONE_LAYOUT_H

#include "scheme/monotone/axis.h"
#include "scheme/monotone/domain.h"
#include "scheme/monotone/grid.h"

typedef struct {
    const cordes_problem *problem;
    int dim;
    cordes_axis_layout axis[CORDES_DIM_MAX];
    int64_t steps;    /* in time, at level 1 */
    double log_range; /* where infinite ranges of controls are cut, beyond what
                         the scales of the states need */
} cordes_layout;

/* A first layout, from the ranges alone.  `start` may be NULL. */
void cordes_layout_init(const cordes_problem *problem,
                        const cordes_domain *domain, const cordes_point *start,
                        cordes_layout *layout);

/* Give it the breaks of the data and the domain, along each state that can
 * afford them; and say how far out something may happen. */
int cordes_layout_find_breaks(cordes_context *ctx, const cordes_domain *domain,
                              cordes_layout *layout);

/* Level number k, from 0, of a sequence of solves with dim states. */
int64_t cordes_layout_level(int dim, int k);

/* The number of nodes at a level, which may be huge. */
double cordes_layout_size(const cordes_layout *layout, int64_t level);

/* The log_range of cordes_improvement_options for these grids. */
double cordes_layout_control_range(const cordes_layout *layout);

/* The grid with level[a] times the cells along each state.  For `shift`, see
 * cordes_axis_place_nodes. */
int cordes_layout_grid(cordes_context *ctx, const cordes_layout *layout,
                       const int64_t *level, double shift,
                       cordes_tensor_grid **grid);

/* The same with cells[a] cells, wherever the start may then fall. */
int cordes_layout_grid_of_cells(cordes_context *ctx,
                                const cordes_layout *layout,
                                const int64_t *cells,
                                cordes_tensor_grid **grid);

#endif
