/* A solution, as a solver leaves it or as it is loaded from a bundle. */
#ifndef CORDES_DRIVER_SOLUTION_H
#define CORDES_DRIVER_SOLUTION_H

#include "driver/discretise.h"
#include "process/law.h"
#include "scheme/monotone/domain.h"
#include "scheme/monotone/field.h"
#include "solve/sample.h"

/* {0} is the empty solution.  It has a mesh, or a field on a grid, or both.
 * driver/evaluate.h evaluates either kind.  Its scheme refers to its
 * discretisation, so it must not move. */
typedef struct {
    const cordes_bundle *bundle; /* borrowed */
    cordes_discretisation discretisation;
    cordes_problem *problem;
    cordes_scheme *scheme; /* there is one if there is a u */
    double *u, t;          /* t is the time of u */
    int64_t ntime;         /* snapshots; 0 if the solution is stationary */
    double *time;          /* ntime, in the order computed */
    bool last;             /* u is the last one computed */

    /* The monotone scheme has these in place of the space, the scheme and u;
     * a mesh is only its domain.  A field that was loaded gets the arrays of a
     * snapshot when they are first needed. */
    cordes_grid_field field; /* its grid is NULL for the DG scheme */
    cordes_domain *domain;
    const cordes_grid_snapshot
        *snapshot; /* at time t: the field's, or `between` */
    cordes_grid_snapshot between;

    cordes_law law; /* its grid is NULL unless the bundle has one */
} cordes_solution;

/* Load what there is of the mesh, the space, the problem and the last u.  Warns
 * if the solver did not converge. */
int cordes_solution_load(cordes_context *ctx, const cordes_bundle *bundle,
                         cordes_solution *solution);
void cordes_solution_clear(cordes_solution *solution);

/* Fail unless there is a u. */
int cordes_solution_require(cordes_context *ctx,
                            const cordes_solution *solution);

/* Fail unless there is a problem too. */
int cordes_solution_require_model(cordes_context *ctx,
                                  const cordes_solution *solution);

/* Complete a solution whose field has just been computed or read. */
int cordes_solution_adopt_field(cordes_context *ctx, cordes_solution *solution);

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
