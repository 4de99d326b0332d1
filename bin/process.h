/* Settings of the whole process, which a library must leave to the program. */
#ifndef CORDES_PROCESS_H
#define CORDES_PROCESS_H

#include "base/base.h"

/* Set up signals, GSL, OpenMP, BLAS and a limit on memory, before any thread
 * starts.  With 0 threads, cores_default_threads gives their number. */
void process_setup(cordes_context *ctx, int threads, int ranks);

/* End the process by a signal, leaving no temporary file.  A handler may call
 * it. */
void process_die(int number);

#endif
