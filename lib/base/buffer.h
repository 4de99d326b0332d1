/* A growing array of bytes. */
#ifndef CORDES_BASE_BUFFER_H
#define CORDES_BASE_BUFFER_H

#include "base/base.h"

/* Initialise with {0}.  Once allocated, data[size] is 0, so text is a C
 * string. */
typedef struct {
    char *data;
    int64_t size, capacity;
} cordes_buffer;

int cordes_buffer_append(cordes_context *ctx, cordes_buffer *buffer,
                         const void *bytes, int64_t size);

CORDES_PRINTF(3, 4)
int cordes_buffer_printf(cordes_context *ctx, cordes_buffer *buffer,
                         const char *format, ...);

/* Release the bytes and return to {0}. */
void cordes_buffer_clear(cordes_buffer *buffer);

#endif
