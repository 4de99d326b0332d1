/* What may make a solution wrong although Newton's method converges. */
#ifndef CORDES_SCHEME_DG_DIAGNOSTICS_H
#define CORDES_SCHEME_DG_DIAGNOSTICS_H

#include "scheme/dg/form.h"
#include "scheme/scheme.h"

/* Refuse a domain that is not convex or, with `force`, warn of it. */
int cordes_check_domain(cordes_context *ctx, const cordes_problem *problem,
                        const cordes_space *space, bool force);

/* A solution, with what its last residual gave.  All is borrowed. */
typedef struct {
    const cordes_problem *problem;
    const cordes_form *form;
    const double *u, *indicator;
    const cordes_norms *norms;
    double epsilon; /* of the Cordes condition */
    double t;       /* the time of u */
    double
        stages; /* the horizon times the stages' reaction; 0 if there is none */
} cordes_diagnosis;

/* Warn, with the place, if the mesh does not resolve the solution. */
int cordes_check_resolution(cordes_context *ctx, const cordes_diagnosis *d);

/* A vertex at which the boundary turns by less than 80 degrees, or -1.  With a
 * form, those on its curves do not count. */
int cordes_find_obtuse_corner(cordes_context *ctx, const cordes_mesh *mesh,
                              const cordes_form *form, int64_t *vertex);

#endif
