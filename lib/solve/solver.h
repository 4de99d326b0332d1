/* An HJB problem on a space: its set-up, done once, and its solution. */
#ifndef CORDES_SOLVE_SOLVER_H
#define CORDES_SOLVE_SOLVER_H

#include "schwarz/preconditioner.h"
#include "solve/newton.h"

typedef struct {
    cordes_penalties penalties;
    const cordes_preconditioner_spec
        *spec; /* NULL for the fastest preconditioner */
    int scan;  /* as in cordes_improvement_options */
    int npin;  /* controls that are fixed in the first step */
    const char *const *pin;
    double reaction; /* added to c, for implicit time steps */
    bool force;      /* go on, with a warning, on a domain that is not convex */
} cordes_solver_options;

typedef struct {
    const cordes_problem *problem;
    double lambda, epsilon;
    int scan;
    cordes_penalties penalties;
    bool silent; /* the caller sets this to keep Newton steps out of the log */
    cordes_dg_level *level;
    cordes_improvement *search, *first_search;
    cordes_scheme *scheme;
    cordes_preconditioner preconditioner; /* empty until it is asked for */
} cordes_solver;

/* Some twenty vectors, and the blocks of two forms and of a smoother. */
static inline cordes_footprint cordes_solver_footprint(void)
{
    return (cordes_footprint){.unknown = 160, .per_kind = 20};
}

/* Check the domain and the Cordes condition, and set up the scheme.  The solver
 * borrows the problem, the space and the recipe. */
int cordes_solver_create(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_space *space,
                         const cordes_solver_options *options,
                         cordes_solver **result);
void cordes_solver_free(cordes_solver *solver);

/* Build the preconditioner. */
int cordes_solver_prepare(cordes_context *ctx,
                          const cordes_solver_options *options,
                          cordes_solver *solver);

/* Solve, from u if it is a `guess`.  Otherwise the first guess comes from the
 * coarser levels if there are any, and else is 0. */
int cordes_solver_run(cordes_context *ctx, cordes_solver *solver,
                      const cordes_newton_options *options, bool guess,
                      double *u, cordes_newton_result *result);

/* The first Newton step from u, as a new B and b. */
int cordes_solver_linearise(cordes_context *ctx, cordes_solver *solver,
                            const double *u, cordes_sparse **B, double **b);

#endif
