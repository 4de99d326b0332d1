/* The memory that the process can still take. */
#ifndef CORDES_BASE_AVAILABLE_MEMORY_H
#define CORDES_BASE_AVAILABLE_MEMORY_H

#include "base/base.h"

/* The bytes of private data that the process has mapped; 0 if unknown. */
double cordes_memory_used(void);

/* The bytes that it can add, before the machine or its control group runs out,
 * or it meets ulimit -v or -d. */
double cordes_memory_available(void);

/* Refuse a job that will take at least this many more bytes, unless they are
 * left.  The format names the job.  Small jobs pass at no cost. */
CORDES_PRINTF(3, 4)
int cordes_memory_check(cordes_context *ctx, double bytes, const char *format,
                        ...);

#endif
