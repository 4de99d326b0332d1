/* One solve by the DG scheme, on one space and with one number of time steps:
 * the unit from which its solution to a stated accuracy is made. */
#ifndef CORDES_DRIVER_DG_SOLVE_H
#define CORDES_DRIVER_DG_SOLVE_H

#include "driver/grid_solve.h"
#include "driver/run.h"

enum { CORDES_DG_SNAPSHOTS = 10 }; /* besides the data of a horizon */

typedef struct {
    cordes_discretisation *discretisation; /* the solution borrows it */
    int64_t steps;                         /* in time; 0 with no horizon */
    const double *guess;                   /* or NULL */
    double tolerance; /* of Newton's method, relative to the size of u */

    /* Where u is wanted: the task's probes come first. */
    int64_t npoint;
    const cordes_point *point;
} cordes_dg_request;

/* {0} is the empty one. */
typedef struct {
    cordes_discretisation *discretisation;
    cordes_scheme *scheme; /* still set up */
    double *u;
    int64_t time_steps;
    bool converged; /* if not, nothing below is set */
    double lambda;  /* of the Cordes condition */
    cordes_norms norms;
    double noise;      /* what the iterations may have left in the values */
    double *value;     /* at the request's points */
    double *indicator; /* each cell's part of the squared estimate */

    int nsnapshot; /* the last of them is u */
    double time[CORDES_DG_SNAPSHOTS + 1], *snapshot[CORDES_DG_SNAPSHOTS + 1];
} cordes_dg_solution;

void cordes_dg_solution_clear(cordes_dg_solution *solution);

/* It logs nothing.  *solution must be empty, and is left so on failure.  An
 * interrupt is CORDES_ERROR_UNCONVERGED. */
int cordes_dg_solve(cordes_context *ctx, cordes_grid_task *task,
                    const cordes_dg_request *request,
                    cordes_dg_solution *solution);

/* The optimal controls at a point. */
int cordes_dg_controls(cordes_context *ctx, const cordes_dg_solution *solution,
                       const cordes_point *point, double *control);

/* Make it the run's solution, ready to be stored, and put its snapshots into
 * the run's bundle.  The run takes the space, and the mesh if that is owned. */
int cordes_dg_hand_over(cordes_context *ctx, cordes_dg_solution *solution,
                        cordes_run *run);

#endif
