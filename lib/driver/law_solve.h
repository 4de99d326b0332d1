/* The law of the state on one grid, and its means. */
#ifndef CORDES_DRIVER_LAW_SOLVE_H
#define CORDES_DRIVER_LAW_SOLVE_H

#include "driver/grid_solve.h"
#include "process/classes.h"
#include "process/motion.h"

/* The means are the mass, each state's, and then each observable's. */
enum { CORDES_MEANS_MAX = 1 + CORDES_STATES_MAX + CORDES_OBSERVABLES_MAX };

/* What all the solves share. */
typedef struct {
    cordes_grid_task *grid;
    const cordes_point *start; /* NULL if there is none */
    double time;               /* infinite for the stationary law */
    int64_t steps;             /* in time, at level 1 */
    const cordes_observables *observables;
    cordes_functions functions; /* of those */
    int nmean;
} cordes_law_task;

/* {0} is the empty one. */
typedef struct {
    cordes_grid_solution solution; /* with its scheme, for the last time */
    cordes_transport transport;    /* likewise */
    bool converged;
    cordes_classes classes; /* if they are split, it has not converged */
    bool strained; /* it mixes so slowly that rounding would spoil a finer grid
                    */
    int64_t steps;
    double *m;       /* the mass at each node */
    double *visits;  /* the mean over time of the shares of the mass */
    double negative; /* the negative masses, as a part of all */
    bool switches;   /* a control jumps between nodes that have mass */
    double mean[CORDES_MEANS_MAX];
    double size[CORDES_MEANS_MAX]; /* the scale of each, for its accuracy */
} cordes_grid_law;

void cordes_grid_law_clear(cordes_grid_law *law);

/* Solve for the policy as the request says, and then for its law.  With `bare`,
 * stop once the transport has the policy's rows.  *law must be empty; clear it
 * also after a failure. */
int cordes_law_solve(cordes_context *ctx, const cordes_law_task *task,
                     cordes_grid_request request, bool bare,
                     cordes_grid_law *law);

/* Fail for a law whose classes are split. */
int cordes_law_refuse_split(cordes_context *ctx, const cordes_grid_law *law);

/* law_means.c.  Set the means, their sizes and `switches` from the masses, at
 * the problem's time t. */
int cordes_law_measure(cordes_context *ctx, const cordes_law_task *task,
                       double t, cordes_grid_law *law);

/* The error that the accuracy allows in a mean. */
static inline double cordes_law_allowance(const cordes_law_task *task,
                                          const cordes_grid_law *law, int q)
{
    return task->grid->accuracy * law->size[q];
}

#endif
