/* A run of the DG scheme in time, with its snapshots and its checkpoints. */
#ifndef CORDES_DRIVER_EVOLUTION_H
#define CORDES_DRIVER_EVOLUTION_H

#include "driver/run.h"

/* Go on from the run's file of checkpoints or from its input, if either is a
 * checkpoint of this same run; else start from the data.  An interrupt is a
 * failure, after a checkpoint. */
int cordes_run_evolve(cordes_context *ctx, cordes_run *run);

#endif
