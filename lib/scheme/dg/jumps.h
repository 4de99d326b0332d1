/* The face terms of the scheme's residual.
 *
 * The jump of u is formed first and multiplied by the penalty afterwards.  The
 * product S u would cancel large terms instead, and lose digits. */
#ifndef CORDES_SCHEME_DG_JUMPS_H
#define CORDES_SCHEME_DG_JUMPS_H

#include "scheme/dg/form.h"

/* r += T(u,v) / 2 + J(u,v), where the jump on the boundary is u - g, and g is a
 * formula in x, y, z, t with its jet, or NULL for 0.  Unless energy is NULL,
 * each face's cordes_trace_energy is divided among its elements and added to
 * their entries.  In a distributed space the call is collective; u includes the
 * ghost entries and r does not. */
int cordes_jumps_add(cordes_context *ctx, const cordes_form *form,
                     const double *u, const cordes_formula *g, double t,
                     double *r, double *energy);

#endif
