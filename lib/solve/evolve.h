/* Time steps for an initial or terminal value problem. */
#ifndef CORDES_SOLVE_EVOLVE_H
#define CORDES_SOLVE_EVOLVE_H

#include "solve/solver.h"

/* The reaction that the solver must be made with, for this many equal steps. */
double cordes_evolve_reaction(const cordes_problem *problem, int64_t steps);

typedef struct {
    int64_t steps;
    cordes_newton_options newton;
    /* Called with the state after 0, 1, ... steps, unless it is NULL.  A
     * nonzero status ends the run. */
    int (*reached)(cordes_context *ctx, void *data, int64_t step, double t,
                   const double *u);
    void *data;
} cordes_evolve_options;

typedef struct {
    int64_t steps; /* fewer than asked for if one did not converge */
    double t;
    int64_t newton_steps, iterations; /* in all */
    cordes_newton_result last;
} cordes_evolve_result;

/* Go from the projection of the problem's data to u at the other end.  The
 * solver must have its preconditioner, which serves every stage. */
int cordes_evolve(cordes_context *ctx, cordes_solver *solver,
                  const cordes_evolve_options *options, double *u,
                  cordes_evolve_result *result);

#endif
