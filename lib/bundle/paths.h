/* The members that hold simulated paths. */
#ifndef CORDES_BUNDLE_PATHS_H
#define CORDES_BUNDLE_PATHS_H

#include "bundle/bundle.h"
#include "process/paths.h"

/* Put the first `most` paths, and the report as simulation.txt. */
int cordes_bundle_put_paths(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_problem *problem,
                            const cordes_path_set *paths, int64_t most,
                            const cordes_keys *report);

/* Fill an empty set, if the bundle has paths.  Clear it also after a failure.
 */
int cordes_bundle_get_paths(cordes_context *ctx, const cordes_bundle *bundle,
                            const cordes_problem *problem,
                            cordes_path_set *paths);
void cordes_bundle_remove_paths(cordes_bundle *bundle);

#endif
