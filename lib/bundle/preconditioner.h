/* The preconditioner that a bundle describes. */
#ifndef CORDES_BUNDLE_PRECONDITIONER_H
#define CORDES_BUNDLE_PRECONDITIONER_H

#include "bundle/bundle.h"
#include "schwarz/preconditioner.h"

bool cordes_bundle_has_preconditioner(const cordes_bundle *bundle);

/* The spec for n unknowns.  Release its decomposition afterwards. */
int cordes_bundle_get_preconditioner(cordes_context *ctx,
                                     const cordes_bundle *bundle, int64_t n,
                                     cordes_preconditioner_spec *spec);

/* Replace the bundle's preconditioner. */
int cordes_bundle_put_preconditioner(cordes_context *ctx, cordes_bundle *bundle,
                                     const cordes_preconditioner_spec *spec,
                                     int64_t n, uint64_t stamp);

#endif
