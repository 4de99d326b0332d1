/* The entries of a Matrix Market file, as it lists them. */
#ifndef CORDES_FORMAT_MTX_ENTRIES_H
#define CORDES_FORMAT_MTX_ENTRIES_H

#include "format/mtx.h"

typedef struct {
    int32_t i, j; /* from 0 */
    double value;
} cordes_mtx_entry;

/* A run of whole lines, which one thread parses. */
typedef struct {
    cordes_span source; /* text, or a member of a gzip chain */
    cordes_mtx_entry *entry;
    int64_t count, lines;
    int32_t first, last; /* the range of all its row and column indices */
    int sides;           /* of the diagonal: 1 below, 2 above, 3 both */
    bool parsed;
} cordes_mtx_chunk;

/* Start from {0}. */
typedef struct {
    cordes_mtx_header header;
    int64_t count, capacity;
    cordes_mtx_chunk *chunk;
} cordes_mtx_entries;

/* Parse and check a file.  Memory is taken for what it holds, not for what its
 * header says.  Clear the entries afterwards, even on failure. */
int cordes_mtx_entries_parse(cordes_context *ctx, const char *name,
                             cordes_span bytes, cordes_mtx_entries *entries);
void cordes_mtx_entries_clear(cordes_mtx_entries *entries);

#endif
