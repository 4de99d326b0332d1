/* The solvers for a scheme that weights its residual, as the monotone one does:
 * policy iteration, and backward differences in time.  Errors are relative, and
 * in the maximum norm. */
#ifndef CORDES_SOLVE_HOWARD_H
#define CORDES_SOLVE_HOWARD_H

#include "krylov/gcr.h"
#include "problem/jumps.h"
#include "scheme/scheme.h"

#include <signal.h>

/* Set the first five fields, and zero the rest. */
typedef struct {
    double tol; /* for one solve; a sequence of time steps shares it out */
    int64_t max_steps;
    int64_t patience; /* the most steps without a new lowest residual */
    bool
        guessed; /* u starts near the solution, so if it blows up all is lost */
    /* NULL, or a flag that ends a solve with CORDES_ERROR_UNCONVERGED. */
    const volatile sig_atomic_t *interrupt;

    bool converged;            /* the last solve did */
    double residual;           /* its last weighted residual */
    double error;              /* the sum of those of all the solves */
    int64_t steps, iterations; /* of policy iteration and of GCR, in all */
    double *work;
    int64_t capacity;
    cordes_gcr_work gcr;
} cordes_howard;

void cordes_howard_clear(cordes_howard *howard);

/* Improve u, in a scheme that has been set up.  Failure to converge is no
 * error. */
int cordes_howard_solve(cordes_context *ctx, cordes_scheme *scheme,
                        cordes_howard *howard, double *u);

/* The same for a stationary problem and a poor guess, for which a policy may
 * never end the story: implicit steps in a pseudo-time lead the way.  Their
 * reaction falls from `rate`. */
int cordes_howard_continue(cordes_context *ctx, cordes_scheme *scheme,
                           cordes_howard *howard, double rate, double *u);

/* After a solve that has converged: withdraw that unless the story ends soon
 * enough for its last policy to have a finite value.  With a negative discount,
 * the equation may have a solution that is no value. */
int cordes_howard_check_stability(cordes_context *ctx, cordes_scheme *scheme,
                                  cordes_howard *howard);

/* The steps through a horizon. */
typedef struct {
    const cordes_periods *periods;
    int64_t steps, level; /* about their product, and `level` times as many
                             in each period as at level 1 */
    bool euler; /* implicit Euler, which is monotone, in place of BDF2 */

    /* Called with the data and after each step, unless it is NULL.  A nonzero
     * status ends the run. */
    int (*reached)(cordes_context *ctx, void *data, double t, const double *u);
    void *data;

    /* Likewise on each date after the data's, before the players may stop. */
    int (*dated)(cordes_context *ctx, void *data, double t, const double *u);
} cordes_time_grid;

/* The number of steps that this makes. */
int64_t cordes_time_grid_count(const cordes_time_grid *grid);

/* From the problem's initial or terminal value to u at the other end; or as far
 * as the first step that does not converge. */
int cordes_howard_evolve(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_howard *howard, const cordes_time_grid *grid,
                         double *u);

#endif
