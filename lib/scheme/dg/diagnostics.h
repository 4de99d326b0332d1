/* What may make a solution wrong although Newton's method converges. */
#ifndef CORDES_SCHEME_DG_DIAGNOSTICS_H
#define CORDES_SCHEME_DG_DIAGNOSTICS_H

#include "scheme/dg/form.h"
#include "scheme/scheme.h"

/* Refuse a domain that is not convex or, with `force`, warn of it. */
int cordes_check_domain(cordes_context *ctx, const cordes_problem *problem,
                        const cordes_space *space, bool force);

/* Warn if the estimate says that a solution is not resolved. */
int cordes_check_resolution(cordes_context *ctx, const cordes_problem *problem,
                            const cordes_form *form, const cordes_norms *norms);

/* A vertex at which the boundary turns by less than 80 degrees, or -1.  With a
 * form, those on its curves do not count. */
int cordes_find_obtuse_corner(cordes_context *ctx, const cordes_mesh *mesh,
                              const cordes_form *form, int64_t *vertex);

#endif
