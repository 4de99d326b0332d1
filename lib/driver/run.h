/* The one way from inputs to a solution, its report and its bundle.  The
 * programs and the public functions both take it:
 *
 *     cordes_run run = {.task = ..., .options = ..., and the other inputs};
 *     cordes_run_open(ctx, &run);
 *     cordes_run_solve(ctx, &run);
 *     cordes_run_store(ctx, &run);
 *     cordes_run_clear(&run);
 *
 * A run must not move once it is open. */
#ifndef CORDES_DRIVER_RUN_H
#define CORDES_DRIVER_RUN_H

#include "driver/options.h"
#include "driver/report.h"
#include "driver/solution.h"
#include "problem/callbacks.h"

#include <signal.h>

/* Where a run in time keeps its progress. */
typedef struct {
    const char *path; /* NULL for nowhere */
    double interval;  /* in seconds */
    bool strict;      /* another run's checkpoint there is an error */
    bool is_ours;     /* set once the file holds one of this run */
} cordes_checkpoints;

typedef struct {
    /* The inputs.  All are borrowed, but for `text` and `bundle`. */
    cordes_task task;
    cordes_run_options options;
    const char *name;   /* of the problem in messages; NULL if it has no text */
    cordes_buffer text; /* in the problem language */
    const cordes_callbacks *callbacks; /* in place of that, or NULL */
    cordes_bundle *bundle;             /* what was read; it gets the results */
    const cordes_mesh *mesh;           /* in place of the bundle's, or NULL */

    /* NULL, or asks for the best answer so far, or for a last checkpoint. */
    const volatile sig_atomic_t *interrupt;
    cordes_checkpoints checkpoints;

    /* What the caller's user should call for a stationary problem, for one
     * with a horizon, and for one that is beyond the DG scheme. */
    const char *stationary_solver, *evolution_solver, *fallback;

    /* Made by cordes_run_open.  A solve updates the solution in place. */
    cordes_solution solution;
    cordes_preconditioner_spec preconditioner; /* the bundle's, if it has one */
    bool guess;                                /* u is the bundle's */

    /* Made by cordes_run_solve: */
    cordes_solve_result result;
    cordes_report report;
    double lambda;    /* of the Cordes condition */
    double *estimate; /* for each of the rank's cells */
} cordes_run;

/* Choose the discretisation.  If there is a problem, read it, choose its
 * scheme, and set u to the bundle's or to 0. */
int cordes_run_open(cordes_context *ctx, cordes_run *run);

/* Solve, warn of what may be wrong with the answer, and fill in the report.  To
 * fall short is no error: see run->result.  What only the solve needed is
 * freed. */
int cordes_run_solve(cordes_context *ctx, cordes_run *run);

/* Put the problem into the bundle, unless it is of callbacks. */
int cordes_run_store_problem(cordes_context *ctx, cordes_run *run);

/* Put the space or the grid, the problem, the solution and the report into the
 * bundle. */
int cordes_run_store(cordes_context *ctx, cordes_run *run);

/* Also after a failure. */
void cordes_run_clear(cordes_run *run);

#endif
