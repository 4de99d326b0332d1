/* What a bundle holds for those who look at the answer. */
#ifndef CORDES_DRIVER_SOLUTION_H
#define CORDES_DRIVER_SOLUTION_H

#include "bundle/space.h"
#include "solve/sample.h"

/* {0} is the empty solution.  Only the mesh is sure to be there. */
typedef struct {
    const cordes_bundle *bundle; /* borrowed */
    cordes_discretisation setting;
    cordes_problem *problem;
    int64_t ntime; /* snapshots; 0 if the solution is stationary */
    double *time;  /* ntime, in the order computed */
    double *u;
    bool last;                   /* u is the last one computed */
    cordes_value_function state; /* refers to the above */
} cordes_solution;

/* Load what there is of the mesh, the space, the problem and the last u.  Warns
 * if the solver did not converge. */
int cordes_solution_load(cordes_context *ctx, const cordes_bundle *bundle,
                         cordes_solution *solution);
void cordes_solution_clear(cordes_solution *solution);

/* Fail unless there is a u. */
int cordes_solution_require(cordes_context *ctx,
                            const cordes_solution *solution);

/* Make u the snapshot at time t or else, with a warning, the linear interpolant
 * of those on each side. */
int cordes_solution_seek(cordes_context *ctx, cordes_solution *solution,
                         double t);

/* Each cell's estimate, or NULL if there is none for this u. */
int cordes_solution_estimate(cordes_context *ctx,
                             const cordes_solution *solution,
                             double **estimate);

/* Each cell's subdomains, in ascending order; no lists if there are none. */
int cordes_solution_subdomains(cordes_context *ctx,
                               const cordes_solution *solution,
                               cordes_lists *subdomains);

#endif
