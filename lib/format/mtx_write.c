/* Writing Matrix Market.  Part 0 of the text is the header, and each other part
 * a fixed number of entries, so that the output does not depend on the number
 * of threads. */
#include "base/lists.h"
#include "format/decimal.h"
#include "format/gzip.h"
#include "format/mtx.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    MATRIX_RUN = 1 << 15,

    LINE_SIZE = 3 * CORDES_DECIMAL_SIZE
};

typedef struct {
    cordes_mtx_header header; /* left out if nrow is negative */
    const cordes_sparse *A;   /* NULL for a vector */
    const double *value;
    int64_t count, run; /* number of values in all, and per part */
    cordes_decimal decimal;
} writer;

static int put_header(cordes_context *ctx, const cordes_mtx_header *h,
                      cordes_buffer *text)
{
    const bool array = h->flags & CORDES_MTX_ARRAY;
    cordes_buffer_printf(ctx, text, "%%%%MatrixMarket matrix %s %s %s\n",
                         array ? "array" : "coordinate",
                         h->flags & CORDES_MTX_PATTERN ? "pattern" : "real",
                         h->flags & CORDES_MTX_SYMMETRIC ? "symmetric"
                                                         : "general");
    if (h->stamp)
        cordes_buffer_printf(ctx, text, "%% cordes-stamp %016" PRIx64 "\n",
                             h->stamp);
    cordes_buffer_printf(ctx, text, "%" PRId64 " %" PRId64, h->nrow, h->ncol);
    if (!array)
        cordes_buffer_printf(ctx, text, " %" PRId64, h->entries);
    cordes_buffer_append(ctx, text, "\n", 1);
    return cordes_status(ctx);
}

/* Where the entries to be written of row i end. */
static int64_t row_end(const cordes_sparse *A, int flags, int64_t i)
{
    return flags & CORDES_MTX_SYMMETRIC
               ? cordes_lower_bound(A->col, A->start[i], A->start[i + 1], i + 1)
               : A->start[i + 1];
}

/* Finite-element matrices repeat few values: keep the text of recent ones. */
enum { CACHE_BITS = 10 };
typedef struct {
    uint64_t bits;
    char text[CORDES_DECIMAL_SIZE];
    int64_t length; /* 0 if unused */
} cached;

static char *put_cached(const writer *w, cached *cache, double x, char *out)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    cached *c =
        &cache[bits * UINT64_C(0x9e3779b97f4a7c15) >> (64 - CACHE_BITS)];
    if (c->bits != bits || !c->length) {
        c->bits = bits;
        c->length = cordes_decimal_put(&w->decimal, x, c->text) - c->text;
    }
    memcpy(out, c->text, sizeof c->text);
    return out + c->length;
}

/* The lines of entries [p, stop) of the matrix. */
static char *put_entries(const writer *w, int64_t p, int64_t stop, char *out)
{
    const cordes_sparse *A = w->A;
    cached cache[1 << CACHE_BITS] = {{0}};
    char row[CORDES_DECIMAL_SIZE] = "";
    for (int64_t i = cordes_lower_bound(A->start, 0, A->nrow, p + 1) - 1;
         p < stop; p = A->start[++i]) {
        const int64_t end = CORDES_MIN(row_end(A, w->header.flags, i), stop);
        const ptrdiff_t length =
            cordes_decimal_put_integer((uint64_t)i + 1, row) - row;
        row[length] = ' ';
        for (; p < end; p++) {
            memcpy(out, row, sizeof row);
            out = cordes_decimal_put_integer((uint64_t)A->col[p] + 1,
                                             out + length + 1);
            if (!(w->header.flags & CORDES_MTX_PATTERN)) {
                *out++ = ' ';
                out = put_cached(w, cache, A->val[p], out);
            }
            *out++ = '\n';
        }
    }
    return out;
}

static int put_part(cordes_context *ctx, const void *data, int64_t k,
                    cordes_buffer *text)
{
    const writer *w = data;
    k += w->header.nrow < 0;
    if (k == 0)
        return put_header(ctx, &w->header, text);
    const int64_t first = (k - 1) * w->run;
    const int64_t stop = CORDES_MIN(first + w->run, w->count);
    if (!(w->header.flags & CORDES_MTX_PATTERN))
        for (int64_t p = first; p < stop; p++)
            if (!isfinite(w->value[p]))
                return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "cannot write a value that is not finite");
    if (CORDES_RESERVE(ctx, text->data, text->capacity,
                       (stop - first) * LINE_SIZE))
        return CORDES_ERROR_MEMORY;
    char *out = text->data;
    if (w->A)
        out = put_entries(w, first, stop, out);
    else
        for (int64_t p = first; p < stop; p++) {
            out = cordes_decimal_put(&w->decimal, w->value[p], out);
            *out++ = '\n';
        }
    *out = '\0';
    text->size = out - text->data;
    return CORDES_OK;
}

static int put_all(cordes_context *ctx, writer *w, cordes_buffer *bytes)
{
    cordes_decimal_init(&w->decimal);
    return cordes_gzip_join(
        ctx, (w->header.nrow >= 0) + (w->count + w->run - 1) / w->run, put_part,
        w, w->header.flags & CORDES_MTX_GZIP, bytes);
}

int cordes_mtx_format_matrix(cordes_context *ctx, const cordes_sparse *A,
                             int flags, uint64_t stamp, cordes_buffer *bytes)
{
    if (flags & CORDES_MTX_SYMMETRIC && A->nrow != A->ncol)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a symmetric matrix must be square");
    flags &= ~CORDES_MTX_ARRAY;
    writer w = {.header = {A->nrow, A->ncol, .flags = flags, .stamp = stamp},
                .A = A,
                .value = A->val,
                .count = A->start[A->nrow],
                .run = MATRIX_RUN};
    for (int64_t i = 0; i < A->nrow; i++)
        w.header.entries += row_end(A, flags, i) - A->start[i];
    return put_all(ctx, &w, bytes);
}

static int put_array(cordes_context *ctx, cordes_mtx_header header, int64_t n,
                     const double *x, cordes_buffer *bytes)
{
    header.flags = CORDES_MTX_ARRAY | (header.flags & CORDES_MTX_GZIP);
    writer w = {.header = header,
                .value = x,
                .count = n,
                .run = CORDES_MTX_VECTOR_CHUNK};
    return put_all(ctx, &w, bytes);
}

int cordes_mtx_format_array(cordes_context *ctx, int64_t nrow, int64_t ncol,
                            const double *x, int flags, uint64_t stamp,
                            cordes_buffer *bytes)
{
    return put_array(
        ctx, (cordes_mtx_header){nrow, ncol, .flags = flags, .stamp = stamp},
        nrow * ncol, x, bytes);
}

int cordes_mtx_format_range(cordes_context *ctx, int64_t total, int64_t n,
                            const double *x, int flags, uint64_t stamp,
                            cordes_buffer *bytes)
{
    return put_array(
        ctx, (cordes_mtx_header){total, 1, .flags = flags, .stamp = stamp}, n,
        x, bytes);
}

int cordes_mtx_format_vector(cordes_context *ctx, int64_t n, const double *x,
                             int flags, uint64_t stamp, cordes_buffer *bytes)
{
    return cordes_mtx_format_range(ctx, n, n, x, flags, stamp, bytes);
}

int cordes_mtx_write_matrix(cordes_context *ctx, const char *path,
                            const cordes_sparse *A, int flags, uint64_t stamp)
{
    cordes_buffer bytes = {0};
    if (cordes_ends_with(path, ".gz"))
        flags |= CORDES_MTX_GZIP;
    int status = cordes_mtx_format_matrix(ctx, A, flags, stamp, &bytes);
    if (status)
        cordes_prefix(ctx, "%s", path);
    else
        status = cordes_file_write(ctx, path, &bytes);
    cordes_buffer_clear(&bytes);
    return status;
}
