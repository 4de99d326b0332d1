/* A growing array of bytes. */
#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int cordes_buffer_append(cordes_context *ctx, cordes_buffer *buffer,
                         const void *bytes, int64_t size)
{
    if (CORDES_RESERVE(ctx, buffer->data, buffer->capacity,
                       buffer->size + size + 1))
        return CORDES_ERROR_MEMORY;
    if (size > 0)
        memcpy(buffer->data + buffer->size, bytes, (size_t)size);
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return CORDES_OK;
}

int cordes_buffer_printf(cordes_context *ctx, cordes_buffer *buffer,
                         const char *format, ...)
{
    for (int64_t reserved = 128;;) {
        if (CORDES_RESERVE(ctx, buffer->data, buffer->capacity,
                           buffer->size + reserved))
            return CORDES_ERROR_MEMORY;
        va_list args;
        va_start(args, format);
        const int length = vsnprintf(buffer->data + buffer->size,
                                     (size_t)reserved, format, args);
        va_end(args);
        if (length >= 0 && length < reserved) {
            buffer->size += length;
            return CORDES_OK;
        }
        buffer->data[buffer->size] = '\0';
        if (length < 0)
            return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY, "cannot format text");
        reserved = (int64_t)length + 1;
    }
}

void cordes_buffer_clear(cordes_buffer *buffer)
{
    free(buffer->data);
    *buffer = (cordes_buffer){0};
}
