/* Several sequences of bytes that grow by turns, and are then read one after
 * the other.  What does not fit in a few megabytes waits in a scratch file. */
#ifndef CORDES_FORMAT_SPOOL_H
#define CORDES_FORMAT_SPOOL_H

#include "format/file.h"

typedef struct cordes_spool cordes_spool;

/* The scratch file, which has no name, is made in that directory. */
int cordes_spool_create(cordes_context *ctx, const char *directory,
                        cordes_spool **result);
void cordes_spool_free(cordes_spool *spool);

/* Append bytes to a sequence; they are numbered from 0. */
int cordes_spool_put(cordes_context *ctx, cordes_spool *spool, int sequence,
                     cordes_span bytes);

int64_t cordes_spool_size(const cordes_spool *spool, int sequence);

/* Append a sequence's next bytes, or none at its end.  *cursor starts at 0. */
int cordes_spool_get(cordes_context *ctx, const cordes_spool *spool,
                     int sequence, int64_t *cursor, cordes_buffer *bytes);

#endif
