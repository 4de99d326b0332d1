/* gzip (RFC 1952) in memory.
 *
 * What is written here is a chain: ordinary gzip members, each with its own
 * length in an extra field, so that threads can find and inflate them apart. */
#ifndef CORDES_FORMAT_GZIP_H
#define CORDES_FORMAT_GZIP_H

#include "format/file.h"

bool cordes_gzip_detect(cordes_span bytes);

/* Append the content of any gzip file to `text`; bytes that are not gzip are
 * their own content.  Stops, with the rest unchecked, after `limit` bytes. */
int cordes_gzip_inflate(cordes_context *ctx, cordes_span bytes, int64_t limit,
                        cordes_buffer *text);

/* Append the text to `bytes`, as a chain. */
int cordes_gzip_deflate(cordes_context *ctx, cordes_span text,
                        cordes_buffer *bytes);

/* Append part k of a text, under 1 GB, to an empty buffer.  Threads call this
 * at once. */
typedef int cordes_gzip_source(cordes_context *ctx, const void *data, int64_t k,
                               cordes_buffer *text);

/* Append parts 0 .. count-1 to `bytes`: each as a member of a chain if
 * `compress`, else as it is. */
int cordes_gzip_join(cordes_context *ctx, int64_t count,
                     cordes_gzip_source *source, const void *data,
                     bool compress, cordes_buffer *bytes);

/* The length of the chain's member that begins the bytes, or 0 if none does. */
int64_t cordes_gzip_link(cordes_span bytes);

/* Replace `text` by the content of one such member. */
int cordes_gzip_inflate_link(cordes_context *ctx, cordes_span member,
                             cordes_buffer *text);

#endif
