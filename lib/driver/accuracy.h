/* Solving to a stated accuracy by the monotone scheme: the grids, the cuts and
 * the time steps are chosen here, and so is the bound on the error. */
#ifndef CORDES_DRIVER_ACCURACY_H
#define CORDES_DRIVER_ACCURACY_H

#include "driver/grid_solve.h"

typedef struct {
    int64_t max_dofs;     /* 0 for as many as fit in memory */
    const int64_t *cells; /* NULL, or those of one fixed grid */
    int64_t steps;        /* in time, on that grid; 0 to have them chosen */
} cordes_accuracy_options;

typedef struct {
    bool converged;    /* every probe is within the accuracy */
    char failure[320]; /* why not */

    /* Of the first probe.  With `mean_square` there is no value, and the error
     * is that of the root mean square. */
    double value, error;
    double control[CORDES_WIDTH_MAX];
    bool stops;

    int64_t dofs, time_steps; /* of the finest grid */
    bool second_order;        /* the answer is not the chain's own */

    /* The finest solution, whose last snapshot is extrapolated as the value is.
     * The caller clears it, also after a failure. */
    cordes_grid_field field;
    cordes_monotone_options options; /* with which it was solved */
} cordes_accuracy_result;

/* To fall short is no error, nor is an interrupt once there is some answer. */
int cordes_solve_to_accuracy(cordes_context *ctx, cordes_grid_task *task,
                             const cordes_accuracy_options *options,
                             cordes_accuracy_result *result);

#endif
