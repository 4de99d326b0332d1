/* A policy as paths look it up: on a tensor grid, at a sequence of times. */
#ifndef CORDES_PROCESS_POLICY_TABLE_H
#define CORDES_PROCESS_POLICY_TABLE_H

#include "expr/kernel.h"
#include "scheme/monotone/field.h"

/* Start from {0}, fill in the fields, and complete it.  It owns them. */
typedef struct {
    /* Once it is complete, the controls are settings (see motion.h), and nodes
     * that had none have those of a neighbour. */
    cordes_grid_field field;

    /* On each date, what one gets by going on.  It has no grid of its own. */
    cordes_grid_field dates;

    bool linear[CORDES_WIDTH_MAX]; /* else the nearest node's setting holds */

    /* For each cell along a state, the distance over which the solver expects
     * things to change there: a fixed part of its nodes. */
    double *length[CORDES_DIM_MAX];
} cordes_policy_table;

int cordes_policy_table_complete(cordes_context *ctx,
                                 cordes_policy_table *table);
void cordes_policy_table_clear(cordes_policy_table *table);

/* Where a block of points is in the grid.  A point beyond it is moved onto it.
 */
typedef struct {
    int64_t cell[CORDES_DIM_MAX][CORDES_BLOCK];
    double part[CORDES_DIM_MAX][CORDES_BLOCK]; /* of the way across the cell */

    /* What the cell's lower and upper end add to a node's number. */
    int64_t offset[CORDES_DIM_MAX][2][CORDES_BLOCK];
} cordes_table_places;

/* x[a] has state a of each of n points. */
void cordes_policy_table_locate(const cordes_policy_table *table, int n,
                                cordes_column *x, cordes_table_places *places);

/* Where a point is in the table, besides its place in the grid. */
typedef struct {
    const double *control[CORDES_BLOCK]; /* of its snapshot */
    int64_t regimes[CORDES_BLOCK];       /* their part of a node's number */
} cordes_table_pages;

/* Set each point's nearest node, and its number j of the settings in
 * setting[j]. */
void cordes_policy_table_look_up(const cordes_policy_table *table, int n,
                                 const cordes_table_places *places,
                                 const cordes_table_pages *pages,
                                 int64_t *nearest, double *const *setting);

/* u at a point and a time; NaN if no node near it has a value. */
double cordes_policy_table_value(const cordes_policy_table *table,
                                 const cordes_point *point, double t);

#endif
