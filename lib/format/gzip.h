/* gzip (RFC 1952) in memory.
 *
 * Output is blocked gzip, in the manner of BGZF: a sequence of ordinary gzip
 * members, the blocks, each with its own length in an extra field, so that
 * threads can find and inflate them independently. */
#ifndef CORDES_FORMAT_GZIP_H
#define CORDES_FORMAT_GZIP_H

#include "format/file.h"

bool cordes_gzip_detect(cordes_span bytes);

/* Append the content of any gzip file to `text`; bytes that are not gzip are
 * their own content.  Stops, with the rest unchecked, after `limit` bytes. */
int cordes_gzip_inflate(cordes_context *ctx, cordes_span bytes, int64_t limit,
                        cordes_buffer *text);

/* Append the text to `bytes`, as blocked gzip. */
int cordes_gzip_deflate(cordes_context *ctx, cordes_span text,
                        cordes_buffer *bytes);

/* A callback that appends part k of a text, under 1 GB, to an empty buffer.
 * Threads call it concurrently. */
typedef int cordes_gzip_source(cordes_context *ctx, const void *data, int64_t k,
                               cordes_buffer *text);

/* Append parts 0 .. count-1 to `bytes`: each as a gzip block if `compress`,
 * else uncompressed. */
int cordes_gzip_join(cordes_context *ctx, int64_t count,
                     cordes_gzip_source *source, const void *data,
                     bool compress, cordes_buffer *bytes);

/* The length of the gzip block at the start of the bytes, or 0 if there is
 * none. */
int64_t cordes_gzip_block_size(cordes_span bytes);

/* Replace `text` by the content of one such block. */
int cordes_gzip_inflate_block(cordes_context *ctx, cordes_span member,
                              cordes_buffer *text);

#endif
