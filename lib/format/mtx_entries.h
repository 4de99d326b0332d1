/* The entries of a Matrix Market file, as it lists them. */
#ifndef CORDES_FORMAT_MTX_ENTRIES_H
#define CORDES_FORMAT_MTX_ENTRIES_H

#include "format/mtx.h"

typedef struct {
    int32_t i, j; /* from 0 */
    double value;
} cordes_mtx_entry;

/* A chunk of complete lines, which one thread parses. */
typedef struct {
    cordes_span source; /* plain text, or one gzip block */
    cordes_mtx_entry *entry;
    int64_t count, lines;
    int32_t first, last; /* the range of all its row and column indices */
    int sides;           /* triangles with entries: 1 lower, 2 upper, 3 both */
    bool parsed;
} cordes_mtx_chunk;

/* Start from {0}. */
typedef struct {
    cordes_mtx_header header;
    int64_t count, capacity;
    cordes_mtx_chunk *chunk;
} cordes_mtx_entries;

/* Parse and check a file.  Memory is allocated for the entries that it holds,
 * not for the count in its header.  Clear the entries afterwards, even on
 * failure. */
int cordes_mtx_entries_parse(cordes_context *ctx, const char *name,
                             cordes_span bytes, cordes_mtx_entries *entries);
void cordes_mtx_entries_clear(cordes_mtx_entries *entries);

#endif
