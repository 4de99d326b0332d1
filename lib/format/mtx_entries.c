/* Threads parse chunks of the file independently, without knowing their line
 * numbers.  A serial pass then adds up the counts, and parses the first faulty
 * chunk again, so that the message is the one a serial reader would give. */
#include "format/mtx_entries.h"

#include "base/threads.h"
#include "format/decimal.h"
#include "format/gzip.h"
#include "format/lines.h"

#include <inttypes.h>
#include <math.h>

enum { CHUNK_BYTES = 1 << 19, BELOW = 1, ABOVE = 2 };

typedef struct {
    cordes_mtx_header header;
    cordes_decimal decimal;
    bool blocked; /* the chunks are gzip blocks */
} parser;

/* Running totals over the lines read so far. */
typedef struct {
    int64_t lines, count;
    int sides;
} tally;

#define REFUSE(...) CORDES_FAIL(ctx, CORDES_ERROR_INPUT, __VA_ARGS__)

static int bad_index(cordes_context *ctx, const char *what, int64_t i,
                     int64_t n, cordes_span rest)
{
    if (i < 0)
        return REFUSE("expected a %s index, but found '%s'", what,
                      cordes_excerpt_of(rest).text);
    if (i == 0)
        return REFUSE("%s index 0: Matrix Market counts from 1, not 0", what);
    return REFUSE("%s index %" PRId64 " is beyond the last, %" PRId64, what, i,
                  n);
}

static int read_value(cordes_context *ctx, const parser *p, cordes_span line,
                      double *x)
{
    const char *end = line.data + line.size;
    if (cordes_decimal_get(&p->decimal, line.data, end, x) != end ||
        !isfinite(*x))
        return line.size ? REFUSE("expected one finite real value, but found "
                                  "'%s'",
                                  cordes_excerpt_of(line).text)
                         : REFUSE("the value is missing");
    if (p->header.flags & CORDES_MTX_INTEGER && *x != floor(*x))
        return REFUSE("the banner says integer, but the value is '%s'",
                      cordes_excerpt_of(line).text);
    return CORDES_OK;
}

static int read_entry(cordes_context *ctx, const parser *p, cordes_span line,
                      int *sides, cordes_mtx_entry *entry)
{
    const cordes_mtx_header *h = &p->header;
    *entry = (cordes_mtx_entry){0, 0, 1};
    if (h->flags & CORDES_MTX_ARRAY)
        return read_value(ctx, p, line, &entry->value);
    const int64_t i = cordes_take_count(&line);
    if (i < 1 || i > h->nrow)
        return bad_index(ctx, "row", i, h->nrow, line);
    const int64_t j =
        h->flags & CORDES_MTX_VECTOR ? 1 : cordes_take_count(&line);
    if (j < 1 || j > h->ncol)
        return bad_index(ctx, "column", j, h->ncol, line);
    entry->i = (int32_t)(i - 1);
    entry->j = (int32_t)(j - 1);
    if (!(h->flags & CORDES_MTX_PATTERN)) {
        if (read_value(ctx, p, line, &entry->value))
            return CORDES_ERROR_INPUT;
    } else if (line.size) {
        return REFUSE("the banner says pattern, but '%s' follows the indices",
                      cordes_excerpt_of(line).text);
    }
    if (h->flags & CORDES_MTX_SKEW && i == j && entry->value != 0)
        return REFUSE("a skew-symmetric matrix has only 0 on its diagonal");
    if (h->flags & (CORDES_MTX_SYMMETRIC | CORDES_MTX_SKEW))
        *sides |= i > j ? BELOW : i < j ? ABOVE : 0;
    if (*sides == (BELOW | ABOVE))
        return REFUSE("entries on both sides of the diagonal: list one "
                      "triangle, or write 'general' in the banner");
    return CORDES_OK;
}

static int64_t count_lines(cordes_span text)
{
    int64_t count = 1;
    for (int64_t k = 0; k < text.size; k++)
        count += text.data[k] == '\n';
    return count;
}

/* Parse a chunk that follows the lines counted in `so_far`, and update those
 * totals. */
static int read_chunk(cordes_context *ctx, const parser *p, bool is_last,
                      cordes_buffer *scratch, tally *so_far,
                      cordes_mtx_chunk *chunk)
{
    cordes_span text = chunk->source;
    if (p->blocked) {
        if (cordes_gzip_inflate_block(ctx, chunk->source, scratch))
            return ctx->status;
        text = cordes_span_of(scratch);
        if (!is_last && text.size && text.data[text.size - 1] != '\n')
            return REFUSE("a block of the gzip data ends within a line");
    }
    if (!chunk->entry)
        chunk->entry = CORDES_NEW(ctx, cordes_mtx_entry, count_lines(text));
    if (!chunk->entry)
        return CORDES_ERROR_MEMORY;
    tally t = *so_far;
    int32_t first = INT32_MAX, last = -1;
    for (cordes_mtx_entry *e = chunk->entry; text.size > 0;) {
        const cordes_span line = cordes_take_line(&text);
        t.lines++;
        if (!line.size || *line.data == '%')
            continue;
        if (t.count++ == p->header.entries
                ? REFUSE("more entries than the %" PRId64 " in the header",
                         p->header.entries)
                : read_entry(ctx, p, line, &t.sides, e)) {
            cordes_prefix(ctx, "line %" PRId64, t.lines);
            return CORDES_ERROR_INPUT;
        }
        first = CORDES_MIN(first, CORDES_MIN(e->i, e->j));
        last = CORDES_MAX(last, CORDES_MAX(e->i, e->j));
        e++;
    }
    *chunk = (cordes_mtx_chunk){chunk->source,
                                chunk->entry,
                                t.count - so_far->count,
                                t.lines - so_far->lines,
                                first,
                                last,
                                t.sides,
                                true};
    *so_far = t;
    return CORDES_OK;
}

static int add_chunk(cordes_context *ctx, cordes_mtx_entries *all,
                     cordes_span source)
{
    if (CORDES_RESERVE(ctx, all->chunk, all->capacity, all->count + 1))
        return CORDES_ERROR_MEMORY;
    all->chunk[all->count++] = (cordes_mtx_chunk){.source = source};
    return CORDES_OK;
}

/* Split the file into chunks.  In blocked gzip whose first block is exactly the
 * header, each further block is a chunk.  Any other gzip file is first inflated
 * into `text`. */
static int split_into_chunks(cordes_context *ctx, parser *p, cordes_span bytes,
                             cordes_buffer *text, cordes_mtx_entries *all)
{
    cordes_span rest = bytes;
    const cordes_span head = cordes_take(&rest, cordes_gzip_block_size(rest));
    if (head.size && cordes_gzip_inflate_block(ctx, head, text))
        return ctx->status;
    if (text->size == p->header.bytes) {
        for (int64_t size; (size = cordes_gzip_block_size(rest));)
            if (add_chunk(ctx, all, cordes_take(&rest, size)))
                return CORDES_ERROR_MEMORY;
        p->blocked = rest.size == 0;
        if (p->blocked)
            return CORDES_OK;
    }
    all->count = text->size = 0;
    if (cordes_gzip_detect(bytes)) {
        if (cordes_gzip_inflate(ctx, bytes, INT64_MAX, text))
            return ctx->status;
        bytes = cordes_span_of(text);
    }
    cordes_take(&bytes, p->header.bytes);
    while (bytes.size > 0) {
        int64_t size = CORDES_MIN(bytes.size, CHUNK_BYTES);
        while (size < bytes.size && bytes.data[size - 1] != '\n')
            size++;
        if (add_chunk(ctx, all, cordes_take(&bytes, size)))
            return CORDES_ERROR_MEMORY;
    }
    return CORDES_OK;
}

static void read_in_parallel(const parser *p, cordes_mtx_entries *all)
{
    CORDES_OMP(parallel if (all->count > 1))
    {
        cordes_context own = {0};
        cordes_buffer scratch = {0};
        CORDES_OMP(for schedule(dynamic))
        for (int64_t k = 0; k < all->count; k++)
            if (!own.status)
                read_chunk(&own, p, k + 1 == all->count, &scratch, &(tally){0},
                           &all->chunk[k]);
        cordes_buffer_clear(&scratch);
    }
}

static int add_up(cordes_context *ctx, const parser *p, cordes_mtx_entries *all)
{
    int status = CORDES_OK;
    cordes_buffer scratch = {0};
    tally t = {.lines = p->header.lines};
    for (int64_t k = 0; k < all->count && !status; k++) {
        cordes_mtx_chunk *chunk = &all->chunk[k];
        const tally next = {t.lines + chunk->lines, t.count + chunk->count,
                            t.sides | chunk->sides};
        if (chunk->parsed && next.count <= p->header.entries &&
            next.sides != (BELOW | ABOVE))
            t = next;
        else
            status =
                read_chunk(ctx, p, k + 1 == all->count, &scratch, &t, chunk);
    }
    cordes_buffer_clear(&scratch);
    if (status || t.count == p->header.entries)
        return status;
    return REFUSE("line %" PRId64 ": the file is truncated: it ends after "
                  "%" PRId64 " of the %" PRId64 " entries in its header",
                  t.lines, t.count, p->header.entries);
}

/* An array lists its columns in turn; if symmetric, from the diagonal down. */
static void number_array(cordes_mtx_entries *all)
{
    const cordes_mtx_header *h = &all->header;
    const bool skew = h->flags & CORDES_MTX_SKEW;
    const bool triangle = skew || h->flags & CORDES_MTX_SYMMETRIC;
    int32_t i = skew, j = 0;
    for (int64_t k = 0; k < all->count; k++) {
        cordes_mtx_chunk *chunk = &all->chunk[k];
        chunk->last = INT32_MAX;
        for (int64_t e = 0; e < chunk->count; e++) {
            chunk->entry[e].i = i;
            chunk->entry[e].j = j;
            if (++i == h->nrow) {
                j++;
                i = triangle ? j + skew : 0;
            }
        }
    }
}

int cordes_mtx_entries_parse(cordes_context *ctx, const char *name,
                             cordes_span bytes, cordes_mtx_entries *entries)
{
    if (cordes_mtx_peek(ctx, name, bytes, &entries->header))
        return ctx->status;
    parser p = {.header = entries->header};
    cordes_decimal_init(&p.decimal);
    cordes_buffer text = {0};
    int status = split_into_chunks(ctx, &p, bytes, &text, entries);
    if (!status) {
        read_in_parallel(&p, entries);
        status = add_up(ctx, &p, entries);
    }
    cordes_buffer_clear(&text);
    if (status)
        cordes_prefix(ctx, "%s", name);
    else if (p.header.flags & CORDES_MTX_ARRAY)
        number_array(entries);
    return status;
}

void cordes_mtx_entries_clear(cordes_mtx_entries *entries)
{
    for (int64_t k = 0; k < entries->count; k++)
        free(entries->chunk[k].entry);
    free(entries->chunk);
    *entries = (cordes_mtx_entries){0};
}
