/* The three ways to solve with a scheme: once, through time, and adaptively.
 *
 * Each sets the scheme up, and leaves it so, with the indicators of its last
 * residual.  To fall short of the goal is no error: u is then the last iterate,
 * and the result says why, as does a warning. */
#ifndef CORDES_SOLVE_H
#define CORDES_SOLVE_H

#include "solve/newton.h"

/* Start from {0}. */
typedef struct {
    bool converged;
    char failure[256];                /* why not */
    cordes_newton_result last;        /* of the last nonlinear solve */
    int64_t newton_steps, iterations; /* of all of them */
    int64_t time_steps, cycles;       /* that were taken */
    double t;                         /* the time of u */
    double seconds_setup, seconds_solve;
} cordes_solve_result;

/* Solve a stationary problem, from u if that is a `guess`.  Otherwise the first
 * guess comes from the coarser levels if there are any, and else is 0. */
int cordes_solve_stationary(cordes_context *ctx, cordes_scheme *scheme,
                            const cordes_newton_options *newton, bool guess,
                            double *u, cordes_solve_result *result);

typedef struct {
    int64_t steps; /* of equal length */
    /* Called with u after 0, 1, ... steps, unless it is NULL.  A nonzero status
     * ends the run. */
    int (*reached)(cordes_context *ctx, void *data, int64_t step, double t,
                   const double *u);
    void *data;
    /* NULL, or a vector that gets the scaled rate of change of u.  Both change
     * only at the end of a step, and are all that the next one needs. */
    double *slope;
} cordes_evolve_options;

/* Go from the problem's initial or terminal value to u at the other end, or to
 * the end of the first step that does not converge.  If result->time_steps is
 * positive, go on from the u and the slope of that step instead. */
int cordes_evolve(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_newton_options *newton,
                  const cordes_evolve_options *options, double *u,
                  cordes_solve_result *result);

typedef struct {
    double target;    /* for the estimate; negative if it is not set */
    int64_t max_dofs; /* 0 if it is not set */
    int64_t max_cycles;
    double bulk; /* these two as in cordes_refinement */
    int max_degree;
} cordes_adapt_options;

/* Solve a stationary problem, refining the scheme and replacing *u until the
 * estimate is small enough; hjb-adapt(1) gives the rules. */
int cordes_adapt(cordes_context *ctx, cordes_scheme *scheme,
                 const cordes_newton_options *newton,
                 const cordes_adapt_options *options, bool guess, double **u,
                 cordes_solve_result *result);

#endif
