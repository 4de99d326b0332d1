/* How many threads a program uses, and how they wait, on a machine that it may
 * have to share. */
#ifndef CORDES_CORES_H
#define CORDES_CORES_H

#include "base/base.h"

/* OMP_NUM_THREADS if it is set.  Otherwise the cores that the process may use,
 * within its control group's quota, and shared with the node's other ranks. */
int cores_default_threads(int ranks);

/* Use this many threads; but while other work keeps them waiting for a core,
 * have the library's iterations use fewer. */
void cores_use(cordes_context *ctx, int threads);

#endif
