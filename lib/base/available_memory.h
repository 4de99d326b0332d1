/* The memory that is still available to the process. */
#ifndef CORDES_BASE_AVAILABLE_MEMORY_H
#define CORDES_BASE_AVAILABLE_MEMORY_H

#include "base/base.h"

/* The bytes of private data that the process has mapped; 0 if unknown. */
double cordes_memory_used(void);

/* The bytes that the process can still allocate before the machine or its
 * control group runs out of memory, or it meets ulimit -v or -d. */
double cordes_memory_available(void);

/* Fail unless `bytes` more bytes are available.  The format names the job that
 * needs them, for the message.  Small jobs pass without querying the system. */
CORDES_PRINTF(3, 4)
int cordes_memory_check(cordes_context *ctx, double bytes, const char *format,
                        ...);

#endif
