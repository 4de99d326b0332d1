/* A solution of either scheme at points of the state space.  A cordes_point has
 * the continuous states first; users give them in the file's order. */
#ifndef CORDES_DRIVER_EVALUATE_H
#define CORDES_DRIVER_EVALUATE_H

#include "driver/solution.h"

/* The coordinates of a solution's points, in the order of a cordes_point. */
typedef struct {
    int dim, count; /* the continuous ones; all, with the regimes */
    bool declared;  /* by `state` lines; else they are x, y and z */
    const char *name[CORDES_STATES_MAX];
    int position[CORDES_STATES_MAX]; /* in the file's order */

    /* The box in which u is known: the mesh's, or the grid's up to its cuts. */
    double low[CORDES_DIM_MAX], high[CORDES_DIM_MAX];
} cordes_coordinates;

cordes_coordinates cordes_solution_coordinates(const cordes_solution *solution);

/* The present u at n points, with what is wanted of cordes_sample's other
 * arrays.  A point outside the domain, or beyond a cut, is not `inside`; but
 * one that only the law's grid reaches is, with a density and otherwise NaN. On
 * failure the sample is empty. */
int cordes_solution_evaluate(cordes_context *ctx,
                             const cordes_solution *solution, int64_t n,
                             const cordes_point *point, int wanted,
                             cordes_sample *sample);

/* The same, for a DG solution at sites that all have their cells. */
int cordes_solution_sample(cordes_context *ctx, const cordes_solution *solution,
                           const cordes_sites *sites, int wanted,
                           cordes_sample *sample);

/* Whether each of n points would be `inside`. */
int cordes_solution_locate(cordes_context *ctx, const cordes_solution *solution,
                           int64_t n, const cordes_point *point, bool *inside);

#endif
