/* The member checkpoint.txt: how far a run in time has come, and which run it
 * is. */
#ifndef CORDES_BUNDLE_CHECKPOINT_H
#define CORDES_BUNDLE_CHECKPOINT_H

#include "bundle/bundle.h"

typedef struct {
    int64_t problem, forms;           /* hashes, which are not negative */
    int64_t steps, snapshots;         /* that were asked for */
    int64_t step;                     /* the last one taken, in [1, steps) */
    int64_t newton_steps, iterations; /* up to there */
} cordes_checkpoint;

int cordes_bundle_put_checkpoint(cordes_context *ctx, cordes_bundle *bundle,
                                 const cordes_checkpoint *checkpoint);
int cordes_bundle_get_checkpoint(cordes_context *ctx,
                                 const cordes_bundle *bundle,
                                 cordes_checkpoint *checkpoint);

#endif
