/* From the entries of a Matrix Market file to a sparse matrix or a vector. */
#include "base/threads.h"
#include "format/convert.h"
#include "format/gzip.h"
#include "format/mtx_entries.h"

#include <inttypes.h>
#include <math.h>

/* Loop over the entries of rows [low, high), including those implied by
 * symmetry.  Each increments next[i]; unless A is NULL, it is first stored at
 * that position. */
static void place_rows(const cordes_mtx_entries *all, int64_t low, int64_t high,
                       int64_t *next, cordes_sparse *A)
{
    const int flags = all->header.flags;
    const bool mirrored = flags & (CORDES_MTX_SYMMETRIC | CORDES_MTX_SKEW);
    for (int64_t k = 0; k < all->count; k++) {
        const cordes_mtx_chunk *chunk = &all->chunk[k];
        if (chunk->last < low || chunk->first >= high)
            continue;
        for (int64_t q = 0; q < chunk->count; q++) {
            const cordes_mtx_entry e = chunk->entry[q];
            if (flags & CORDES_MTX_ARRAY && e.value == 0)
                continue;
            for (int image = 0; image <= (mirrored && e.i != e.j); image++) {
                const int64_t i = image ? e.j : e.i;
                if (i < low || i >= high)
                    continue;
                const int64_t p = next[i]++;
                if (!A)
                    continue;
                A->col[p] = image ? e.i : e.j;
                A->val[p] =
                    image && flags & CORDES_MTX_SKEW ? -e.value : e.value;
            }
        }
    }
}

/* Each thread takes a band of rows, so that a row keeps the file's order. */
static void place(const cordes_mtx_entries *all, int64_t *next,
                  cordes_sparse *A)
{
    const int64_t n = all->header.nrow;
    const int bands = all->count > 4 ? cordes_thread_count() : 1;
    CORDES_OMP(parallel for if (bands > 1))
    for (int b = 0; b < bands; b++)
        place_rows(all, n * b / bands, n * (b + 1) / bands, next, A);
}

/* A counting sort by rows. */
static int compress(cordes_context *ctx, const cordes_mtx_entries *all,
                    cordes_sparse **result)
{
    const cordes_mtx_header *h = &all->header;
    int64_t *next = CORDES_ZEROS(ctx, int64_t, h->nrow), nnz = 0;
    if (!next)
        return CORDES_ERROR_MEMORY;
    place(all, next, NULL);
    for (int64_t i = 0; i < h->nrow; i++)
        nnz += next[i];
    const int status = cordes_sparse_create(ctx, h->nrow, h->ncol, nnz, result);
    if (!status) {
        int64_t *start = (*result)->start;
        for (int64_t i = 0; i < h->nrow; i++) {
            start[i + 1] = start[i] + next[i];
            next[i] = start[i];
        }
        place(all, next, *result);
    }
    free(next);
    return status;
}

static bool is_ascending(const cordes_sparse *A)
{
    int64_t faults = 0;
    CORDES_OMP(parallel for reduction(+ : faults) if (A->nrow > 10000))
    for (int64_t i = 0; i < A->nrow; i++)
        for (int64_t p = A->start[i] + 1; p < A->start[i + 1]; p++)
            faults += A->col[p - 1] >= A->col[p];
    return faults == 0;
}

static int overflow(cordes_context *ctx, const char *name, int64_t i, int64_t j)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s: the sum of the entries at (%" PRId64 ", %" PRId64
                       ") overflows",
                       name, i + 1, j + 1);
}

/* Sort the rows by transposing twice; then sum duplicates, which are now side
 * by side and still in the file's order. */
static int sort_and_merge(cordes_context *ctx, const char *name,
                          cordes_sparse **matrix)
{
    for (int pass = 0; pass < 2; pass++) {
        cordes_sparse *T;
        if (cordes_sparse_transpose(ctx, *matrix, &T))
            return CORDES_ERROR_MEMORY;
        cordes_sparse_free(*matrix);
        *matrix = T;
    }
    cordes_sparse *A = *matrix;
    for (int64_t i = 0, p = 0, nnz = 0; i < A->nrow; i++) {
        for (; p < A->start[i + 1]; p++) {
            if (nnz == A->start[i] || A->col[nnz - 1] != A->col[p]) {
                A->col[nnz] = A->col[p];
                A->val[nnz++] = A->val[p];
                continue;
            }
            A->val[nnz - 1] += A->val[p];
            if (!isfinite(A->val[nnz - 1]))
                return overflow(ctx, name, i, A->col[p]);
        }
        A->start[i + 1] = nnz;
    }
    return CORDES_OK;
}

int cordes_mtx_parse_matrix(cordes_context *ctx, const char *name,
                            cordes_span bytes, cordes_sparse **A)
{
    *A = NULL;
    cordes_mtx_entries all = {0};
    int status = cordes_mtx_entries_parse(ctx, name, bytes, &all);
    if (!status)
        status = compress(ctx, &all, A);
    cordes_mtx_entries_clear(&all);
    if (!status && !is_ascending(*A))
        status = sort_and_merge(ctx, name, A);
    if (status) {
        cordes_sparse_free(*A);
        *A = NULL;
    }
    return status;
}

int cordes_mtx_parse_vector(cordes_context *ctx, const char *name,
                            cordes_span bytes, int64_t *n, double **x)
{
    int status;
    cordes_mtx_entries all = {0};
    const cordes_mtx_header *h = &all.header;
    double *v = *x = NULL;
    CORDES_TRY(cordes_mtx_entries_parse(ctx, name, bytes, &all));
    if (h->nrow != 1 && h->ncol != 1)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: line %" PRId64 ": expected a vector, but "
                               "this matrix is %" PRId64 " by %" PRId64,
                               name, h->lines, h->nrow, h->ncol));
    *n = h->nrow * h->ncol;
    v = CORDES_ZEROS(ctx, double, *n);
    CORDES_NEED(v);
    for (int64_t k = 0; k < all.count; k++)
        for (int64_t q = 0; q < all.chunk[k].count; q++) {
            const cordes_mtx_entry e = all.chunk[k].entry[q];
            double *sum = &v[e.i + e.j];
            *sum = *sum == 0 ? e.value : *sum + e.value; /* keeps -0 */
            if (!isfinite(*sum))
                CORDES_TRY(overflow(ctx, name, e.i, e.j));
        }
    *x = v;
    v = NULL;
done:
    free(v);
    cordes_mtx_entries_clear(&all);
    return status;
}

int cordes_mtx_convert(cordes_context *ctx, const char *name,
                       cordes_buffer *bytes, cordes_buffer *rhs)
{
    cordes_buffer text = {0}, converted = {0};
    int status =
        cordes_gzip_inflate(ctx, cordes_span_of(bytes), 1 << 14, &text);
    const bool rb = cordes_rb_detect(cordes_span_of(&text));
    if (!status && (cordes_mtx_detect(cordes_span_of(&text)) ||
                    !(rb || cordes_plain_detect(cordes_span_of(&text)))))
        goto done;
    text.size = 0;
    if (!status)
        status =
            cordes_gzip_inflate(ctx, cordes_span_of(bytes), INT64_MAX, &text);
    if (status)
        cordes_prefix(ctx, "%s", name);
    else if (rb)
        status = cordes_rb_convert(ctx, name, cordes_span_of(&text), &converted,
                                   rhs);
    else
        status =
            cordes_plain_convert(ctx, name, cordes_span_of(&text), &converted);
    cordes_buffer_clear(bytes);
    *bytes = converted;
done:
    cordes_buffer_clear(&text);
    return status;
}

int cordes_mtx_load(cordes_context *ctx, const char *path, cordes_buffer *bytes)
{
    cordes_buffer rhs = {0};
    int status = cordes_file_read(ctx, path, bytes);
    if (!status)
        status = cordes_mtx_convert(ctx, cordes_file_name(path), bytes, &rhs);
    cordes_buffer_clear(&rhs);
    return status;
}

int cordes_mtx_read_matrix(cordes_context *ctx, const char *path,
                           cordes_sparse **A)
{
    *A = NULL;
    cordes_buffer bytes = {0};
    int status = cordes_mtx_load(ctx, path, &bytes);
    if (!status)
        status = cordes_mtx_parse_matrix(ctx, cordes_file_name(path),
                                         cordes_span_of(&bytes), A);
    cordes_buffer_clear(&bytes);
    return status;
}

int cordes_mtx_read_vector(cordes_context *ctx, const char *path, int64_t *n,
                           double **x)
{
    *x = NULL;
    cordes_buffer bytes = {0};
    int status = cordes_mtx_load(ctx, path, &bytes);
    if (!status)
        status = cordes_mtx_parse_vector(ctx, cordes_file_name(path),
                                         cordes_span_of(&bytes), n, x);
    cordes_buffer_clear(&bytes);
    return status;
}
