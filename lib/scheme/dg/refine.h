/* Refinement in h and p, led by the error indicators. */
#ifndef CORDES_SCHEME_DG_REFINE_H
#define CORDES_SCHEME_DG_REFINE_H

#include "scheme/scheme.h"

/* {0} is the empty one. */
typedef struct {
    cordes_mesh *mesh;
    cordes_space *space;
    double *u;
    double *predicted; /* the indicators if u is smooth; NULL if unknown */
} cordes_refined;

/* A richer space, and u in it.  `indicator` holds the cells' parts of the
 * squared estimate.  `predicted` is from the last refinement, or NULL. */
int cordes_refine_hp(cordes_context *ctx, const cordes_space *space,
                     bool partial, const double *u, const double *indicator,
                     const double *predicted,
                     const cordes_refinement *refinement,
                     cordes_refined *result);

void cordes_refined_clear(cordes_refined *refined);

/* Raise each cell's indicator to its part of |F[u]|^2 by a much finer rule, if
 * that is larger.  It finds features of the data that lie between the
 * quadrature points. */
int cordes_verify_indicators(cordes_context *ctx, const cordes_space *space,
                             const cordes_improvement *improvement,
                             const double *u, double *indicator);

#endif
