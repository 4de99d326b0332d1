/* A tensor grid over the continuous states, times the values of the regimes.
 *
 * Node r + nregime (i_0 + n_0 (i_1 + ...)) has the coordinates line[a][i_a]. In
 * r, the first regime runs fastest. */
#ifndef CORDES_SCHEME_MONOTONE_GRID_H
#define CORDES_SCHEME_MONOTONE_GRID_H

#include "problem/states.h"

typedef struct {
    const cordes_problem *problem; /* borrowed */
    int dim, nstate;
    int64_t nregime, size;
    int64_t n[CORDES_STATES_MAX], stride[CORDES_STATES_MAX]; /* regimes too */
    double *line[CORDES_STATES_MAX]; /* ascending, but for a regime's values */
    double period[CORDES_DIM_MAX];   /* 0 unless the state is periodic */

    /* gap[a][i], for i <= n[a], is the distance from node i - 1 to node i.  At
     * the ends it goes round the period, or else repeats its neighbour. */
    double *gap[CORDES_DIM_MAX];
} cordes_tensor_grid;

/* A grid with copies of these lines, each of at least 2 nodes. */
int cordes_tensor_grid_create(cordes_context *ctx,
                              const cordes_problem *problem, const int64_t *n,
                              const double *const *line, const double *period,
                              cordes_tensor_grid **result);
void cordes_tensor_grid_free(cordes_tensor_grid *grid);

static inline int cordes_tensor_grid_copy(cordes_context *ctx,
                                          const cordes_tensor_grid *grid,
                                          cordes_tensor_grid **result)
{
    return cordes_tensor_grid_create(ctx, grid->problem, grid->n,
                                     (const double *const *)grid->line,
                                     grid->period, result);
}

/* The most nodes along a continuous state. */
int64_t cordes_grid_longest_line(const cordes_tensor_grid *grid);

/* A node, with its index along each state. */
typedef struct {
    int64_t node, i[CORDES_STATES_MAX];
} cordes_grid_index;

cordes_grid_index cordes_grid_index_of(const cordes_tensor_grid *grid,
                                       int64_t node);

/* Step to the next node. */
static inline void cordes_grid_advance(const cordes_tensor_grid *grid,
                                       cordes_grid_index *at)
{
    at->node++;
    for (int k = 0; k < grid->nstate; k++) {
        const int nregime_states = grid->nstate - grid->dim;
        const int a = k < nregime_states ? grid->dim + k : k - nregime_states;
        if (++at->i[a] < grid->n[a])
            return;
        at->i[a] = 0;
    }
}

static inline cordes_point cordes_grid_point(const cordes_tensor_grid *grid,
                                             const cordes_grid_index *at)
{
    cordes_point point = {{0}};
    for (int a = 0; a < grid->nstate; a++)
        point.x[a] = grid->line[a][at->i[a]];
    return point;
}

/* Coordinate a of point k of a Kronecker sequence, which starts at `first` and
 * spreads evenly over the unit cube. */
double cordes_kronecker(double first, int64_t k, int a);

/* "S = 100, v = 0.04", for messages. */
typedef struct {
    char text[400];
} cordes_point_text;

cordes_point_text cordes_describe_point(const cordes_problem *problem,
                                        const cordes_point *point);

/* The part of a node's number that the point's regimes give. */
int64_t cordes_grid_regime_offset(const cordes_tensor_grid *grid,
                                  const cordes_point *point);

/* Move *x onto the grid, and return the last node that is not beyond it. */
int64_t cordes_grid_find_cell(const cordes_tensor_grid *grid, int a, double *x);

/* The node that is nearest to a point along each state. */
int64_t cordes_grid_nearest(const cordes_tensor_grid *grid,
                            const cordes_point *point);

/* Interpolate nodal values, entry stride apart, by polynomials of degree 1 or 3
 * in each state.  A point beyond the grid is moved onto it.  Nodes whose value
 * is NaN are left out, at a loss of order; the result is NaN if none is near.
 */
double cordes_grid_interpolate(const cordes_tensor_grid *grid,
                               const double *value, int64_t stride, int degree,
                               const cordes_point *point);

#endif
