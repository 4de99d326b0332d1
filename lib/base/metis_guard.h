/* Calling METIS 5, directly or through CHOLMOD, without harm to the process.
 *
 * Its partitioners and its ordering take over SIGTERM and SIGABRT for all
 * threads while they run, so only its search for a vertex separator may be
 * used.  That still seeds rand(), and aborts if memory runs out. */
#ifndef CORDES_BASE_METIS_GUARD_H
#define CORDES_BASE_METIS_GUARD_H

#include "base/base.h"

/* Run call(data) on a graph of n nodes with this many neighbours in all: in one
 * thread at a time, and with a state of rand() that is its own where the C
 * library allows.  False, with no call, if METIS might not find enough memory.
 */
bool cordes_metis_guard(int64_t n, int64_t neighbours, void (*call)(void *data),
                        void *data);

#endif
