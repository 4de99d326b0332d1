/* A family of ever finer grids, stretched towards the start and cut off at the
 * open ends.
 *
 * Along each state there are two changes of variable.  The first, x to y, suits
 * the range: it is a logarithm near an open end, so that a cut can recede far.
 * The second is s = asinh(d / width) + d / span, where d = y - centre.  Its
 * last term bounds the cells in y, since a power of x is not smooth over a cell
 * that spans many powers of e.  Nodes are evenly spaced in s, and the grid of
 * level m has m times as many cells as the layout counts. */
#ifndef CORDES_SCHEME_MONOTONE_LAYOUT_H
#define CORDES_SCHEME_MONOTONE_LAYOUT_H

#include "problem/jumps.h"
#include "scheme/monotone/domain.h"
#include "scheme/monotone/grid.h"

typedef enum {
    CORDES_MAP_LINEAR, /* y = x */
    CORDES_MAP_ASINH,  /* y = asinh((x - origin) / unit), from a closed end */
    CORDES_MAP_LOG,    /* y = log((x - origin) / unit), from an open one */
    CORDES_MAP_LOGIT   /* y = log((x - end[0]) / (end[1] - x)) */
} cordes_axis_map;

typedef struct {
    cordes_axis_map map;
    double origin, unit; /* with a negative unit, y is negated, so it rises */
    double end[2];       /* of the range */
    bool cut[2], periodic;
    bool uniform;    /* it is never stretched */
    double start;    /* the x of the centre; NaN if there is none */
    double width;    /* infinite for s = y - centre */
    double span;     /* infinite for a linear map */
    double reach[2]; /* at a cut: the least distance in s from the centre */
    double step;     /* about the length in s of a cell of level 1 */
    bool halved[2];  /* at a cut: the outer half of the last such cell is left
                        out */
    cordes_breaks breaks; /* each is a node of every level */
} cordes_axis_layout;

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
 * afford them. */
int cordes_layout_find_breaks(cordes_context *ctx, const cordes_domain *domain,
                              cordes_layout *layout);

double cordes_axis_to_y(const cordes_axis_layout *axis, double x);

/* Give an axis a new width, and cuts at least these distances in y from the
 * centre, with as many cells as it had. */
void cordes_axis_stretch(cordes_axis_layout *axis, double width,
                         const double distance[2]);

/* The distance in y from the centre to an end of the grids. */
double cordes_axis_extent(const cordes_axis_layout *axis, int end);

/* The cells of level 1; and a change of the step to give about so many. */
int64_t cordes_axis_cells(const cordes_axis_layout *axis);
void cordes_axis_set_cells(cordes_axis_layout *axis, double cells);

/* Move a cut outwards, to about exp(growth) times as far.  The other nodes
 * stay. Returns false if floating-point numbers do not go that far. */
bool cordes_axis_widen(cordes_axis_layout *axis, int end, double growth);

/* The number of nodes at a level, which may be huge. */
double cordes_layout_size(const cordes_layout *layout, int64_t level);

/* The log_range of cordes_improvement_options for these grids. */
double cordes_layout_control_range(const cordes_layout *layout);

/* The grid with level[a] times the cells along each state.  Between the ends,
 * the breaks and the start, the nodes are moved by up to `shift` cells, at most
 * a half. */
int cordes_layout_grid(cordes_context *ctx, const cordes_layout *layout,
                       const int64_t *level, double shift,
                       cordes_tensor_grid **grid);

/* The same with cells[a] cells, wherever the start may then fall. */
int cordes_layout_grid_of_cells(cordes_context *ctx,
                                const cordes_layout *layout,
                                const int64_t *cells,
                                cordes_tensor_grid **grid);

#endif
