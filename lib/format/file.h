/* Reading and writing files in one go.  The path "-" is standard input or
 * output. */
#ifndef CORDES_FORMAT_FILE_H
#define CORDES_FORMAT_FILE_H

#include "base/buffer.h"

/* A borrowed range of bytes. */
typedef struct {
    const char *data;
    int64_t size;
} cordes_span;

static inline cordes_span cordes_span_of(const cordes_buffer *buffer)
{
    return (cordes_span){buffer->data, buffer->size};
}

/* Whether it holds no byte but 0. */
bool cordes_span_is_zero(cordes_span bytes);

bool cordes_ends_with(const char *path, const char *suffix);

/* What follows the last slash. */
const char *cordes_base_name(const char *path);

/* What messages call an input: its path, or "standard input". */
const char *cordes_file_name(const char *path);

/* Fill an empty buffer with a file's bytes.  It stays empty on failure. */
int cordes_file_read(cordes_context *ctx, const char *path,
                     cordes_buffer *bytes);

/* The same, inflated if they are gzip. */
int cordes_file_load(cordes_context *ctx, const char *path,
                     cordes_buffer *bytes);

/* Write the parts end to end, as one file of output.h that no signal cuts
 * short. */
int cordes_file_gather(cordes_context *ctx, const char *path, int64_t count,
                       const cordes_span *part);

/* The same for one part. */
int cordes_file_write(cordes_context *ctx, const char *path,
                      const cordes_buffer *bytes);

/* The same, compressed by gzip. */
int cordes_file_write_gzip(cordes_context *ctx, const char *path,
                           const cordes_buffer *bytes);

/* Fail now if the path could not be written later.  Changes nothing. */
int cordes_file_check(cordes_context *ctx, const char *path);

#endif
