/* The nodes along one state.
 *
 * There are two changes of variable.  The first, x to y, suits the range: it is
 * a logarithm near an open end, so that a cut can recede far.  The second is
 * s = asinh(d / width) + d / span, where d = y - centre.  Its last term bounds
 * the cells in y, since a power of x is not smooth over a cell that spans many
 * powers of e.  Nodes are evenly spaced in s. */
#ifndef CORDES_SCHEME_MONOTONE_AXIS_H
#define CORDES_SCHEME_MONOTONE_AXIS_H

#include "problem/jumps.h"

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
    double far[2]; /* at a cut: a distance in y that is beyond all the breaks */
    double step;   /* about the length in s of a cell of level 1 */
    bool halved[2]; /* at a cut: the outer half of the last such cell is left
                       out */
    cordes_breaks breaks; /* each is a node of every level */
} cordes_axis_layout;

/* From its ends and its start. */
void cordes_axis_choose_map(cordes_axis_layout *axis);

double cordes_axis_to_y(const cordes_axis_layout *axis, double x);

/* Put the cuts at least these distances in y from the centre. */
void cordes_axis_set_reach(cordes_axis_layout *axis, const double distance[2]);

/* The same with a new width, and as many cells as it had. */
void cordes_axis_stretch(cordes_axis_layout *axis, double width,
                         const double distance[2]);

/* The distance in y from the centre to an end of the grids. */
double cordes_axis_extent(const cordes_axis_layout *axis, int end);

/* The x of that end. */
double cordes_axis_last_node(const cordes_axis_layout *axis, int end);

/* The cells of level 1; and a change of the step to give about so many. */
int64_t cordes_axis_cells(const cordes_axis_layout *axis);
void cordes_axis_set_cells(cordes_axis_layout *axis, double cells);

/* Move a cut outwards, to about exp(growth) times as far.  The other nodes
 * stay.  Returns false if floating-point numbers do not go that far. */
bool cordes_axis_widen(cordes_axis_layout *axis, int end, double growth);

/* The cells of level 1, with those that the breaks add. */
int64_t cordes_axis_all_cells(const cordes_axis_layout *axis);

/* n ascending values, from far beyond one cut to far beyond the other. */
void cordes_axis_sample(const cordes_axis_layout *axis, int n, double *x);

/* line[0 .. cells].  Unless the level is 0, cells is that times those of level
 * 1; then the start and the breaks are nodes, and the nodes between them are
 * moved by up to `shift` cells, at most a half. */
void cordes_axis_place_nodes(const cordes_axis_layout *axis, int64_t cells,
                             int64_t level, double shift, double *line);

#endif
