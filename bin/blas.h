/* The threads and the memory of whichever BLAS is loaded. */
#ifndef CORDES_BIN_BLAS_H
#define CORDES_BIN_BLAS_H

#include "base/base.h"

/* Make BLAS serial within parallel regions.  Returns the threads to use, and
 * says so if that is fewer than were asked for. */
int blas_setup(cordes_context *ctx, int threads);

/* Whether the BLAS, once set up, is known not to hang if memory is refused. */
bool blas_bears_a_limit(void);

#endif
