/* The members that hold the law of the state, on a grid of its own. */
#ifndef CORDES_BUNDLE_LAW_H
#define CORDES_BUNDLE_LAW_H

#include "bundle/bundle.h"
#include "process/law.h"

/* The bundle must have the problem.  `report` becomes law.txt, and must have
 * the key `time` unless the law is stationary. */
int cordes_bundle_put_law(cordes_context *ctx, cordes_bundle *bundle,
                          const cordes_law *law, const cordes_keys *report);

/* Fill an empty law, if the bundle has one.  Clear it also after a failure. */
int cordes_bundle_get_law(cordes_context *ctx, const cordes_bundle *bundle,
                          const cordes_problem *problem, cordes_law *law);
void cordes_bundle_remove_law(cordes_bundle *bundle);

#endif
