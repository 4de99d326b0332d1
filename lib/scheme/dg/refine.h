/* Refinement in h and p, led by the error estimate. */
#ifndef CORDES_SCHEME_DG_REFINE_H
#define CORDES_SCHEME_DG_REFINE_H

#include "solve/solver.h"

typedef struct {
    double bulk; /* the marked cells hold this part of the squared estimate */
    int max_degree; /* no degree is raised beyond it */
    bool partial;
} cordes_adapt_options;

/* {0} is the empty one. */
typedef struct {
    cordes_mesh *mesh;
    cordes_space *space;
    double *u;
    double *predicted; /* the indicators, if the solution is smooth */
} cordes_adapted;

/* A richer space, and u in it.  `indicator` holds the cells' parts of the
 * squared estimate.  `predicted` is from the last refinement, or NULL. */
int cordes_adapt(cordes_context *ctx, const cordes_space *space,
                 const double *u, const double *indicator,
                 const double *predicted, const cordes_adapt_options *options,
                 cordes_adapted *result);

/* Raise each cell's indicator to its part of |F[u]|^2 by a much finer rule, if
 * that is larger.  It finds features of the data that lie between the
 * quadrature points. */
int cordes_adapt_verify(cordes_context *ctx, const cordes_solver *solver,
                        const double *u, double *indicator);

void cordes_adapted_clear(cordes_adapted *adapted);

#endif
