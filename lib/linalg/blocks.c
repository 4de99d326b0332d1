/* Block-sparse matrices: their storage, and products with them. */
#include "linalg/blocks.h"

#include "base/threads.h"

#include <string.h>

int cordes_blocks_set_active_rows(cordes_context *ctx, cordes_blocks *A,
                                  int64_t n)
{
    cordes_batch_kind *kinds = CORDES_NEW(ctx, cordes_batch_kind, A->nkind);
    if (!kinds)
        return CORDES_ERROR_MEMORY;
    for (int64_t k = 0; k < A->nkind; k++)
        kinds[k] = (cordes_batch_kind){
            (double)(cordes_blocks_height(A, A->representative[k]) *
                     cordes_blocks_panel_width(A, k)),
            CORDES_BLOCKS_BATCH};
    A->nactive = n;
    cordes_batches_clear(&A->batches);
    const int status = cordes_batches_create(ctx, n, A->kind, A->nkind, kinds,
                                             NULL, &A->batches);
    free(kinds);
    return status;
}

/* The widths of each kind's blocks. */
static int list_widths(cordes_context *ctx, cordes_blocks *A)
{
    int64_t total = 0;
    for (int64_t k = 0; k < A->nkind; k++)
        total += cordes_lists_length(&A->col, A->representative[k]);
    if (cordes_lists_create(ctx, A->nkind, total, &A->width))
        return CORDES_ERROR_MEMORY;
    total = 0;
    for (int64_t k = 0; k < A->nkind; k++) {
        const int64_t row = A->representative[k];
        for (int64_t e = A->col.start[row]; e < A->col.start[row + 1]; e++)
            A->width.item[total++] =
                A->col_offset[A->col.item[e] + 1] - A->at[e];
        A->width.start[k + 1] = total;
    }
    return CORDES_OK;
}

int cordes_blocks_create(cordes_context *ctx, const int64_t *row_offset,
                         int64_t ncol, const int64_t *col_offset,
                         const cordes_lists *col, const int64_t *kind,
                         int64_t nkind, cordes_blocks **result)
{
    int status;
    const int64_t nrow = col->count, total = col->start[nrow];
    cordes_blocks *A = CORDES_NEW(ctx, cordes_blocks, 1);
    *result = NULL;
    CORDES_NEED(A);
    *A = (cordes_blocks){.nrow = nrow,
                         .ncol = ncol,
                         .row_offset = row_offset,
                         .col_offset = col_offset,
                         .at = CORDES_NEW(ctx, int64_t, total),
                         .nkind = nkind,
                         .kind = CORDES_NEW(ctx, int64_t, nrow),
                         .representative =
                             cordes_representatives(ctx, nrow, kind, nkind),
                         .panel = CORDES_ZEROS(ctx, cordes_panel, nkind)};
    CORDES_NEED(A->at && A->kind && A->representative && A->panel);
    CORDES_TRY(cordes_lists_copy(ctx, col, &A->col));
    for (int64_t e = 0; e < total; e++)
        A->at[e] = col_offset[col->item[e]];
    memcpy(A->kind, kind, (size_t)nrow * sizeof *kind);
    CORDES_TRY(list_widths(ctx, A));
    CORDES_TRY(cordes_blocks_set_active_rows(ctx, A, nrow));
    *result = A;
    A = NULL;
done:
    cordes_blocks_free(A);
    return status;
}

void cordes_blocks_free(cordes_blocks *A)
{
    if (!A)
        return;
    for (int64_t k = 0; A->panel && k < A->nkind; k++)
        cordes_panel_clear(&A->panel[k]);
    cordes_lists_clear(&A->col);
    cordes_lists_clear(&A->width);
    cordes_batches_clear(&A->batches);
    free(A->at);
    free(A->kind);
    free(A->representative);
    free(A->panel);
    free(A->link);
    free(A->order);
    free(A->first_link);
    free(A->value);
    free(A);
}

/* The columns that come before block t in a panel. */
static int64_t width_before(const cordes_blocks *A, int64_t kind, int64_t t)
{
    int64_t sum = 0;
    while (t-- > 0)
        sum += A->width.item[A->width.start[kind] + t];
    return sum;
}

int64_t cordes_blocks_panel_width(const cordes_blocks *A, int64_t kind)
{
    return width_before(A, kind, cordes_lists_length(&A->width, kind));
}

void cordes_blocks_get(const cordes_blocks *A, int64_t row, int64_t t,
                       double *M, int64_t ld)
{
    const int64_t k = A->kind[row];
    if (A->link)
        cordes_link_get(A->link + A->first_link[row] + t, false, M, ld);
    else
        cordes_panel_unpack(&A->panel[k], width_before(A, k, t),
                            A->width.item[A->width.start[k] + t], M, ld);
}

void cordes_blocks_diagonal(const cordes_blocks *A, double *diagonal)
{
    for (int64_t row = 0; row < A->nactive; row++) {
        const int64_t k = A->kind[row],
                      same = A->row_offset[A->representative[k]];
        const int64_t m = cordes_blocks_height(A, row);
        const double *block =
            A->link ? A->link[A->first_link[row]].block : NULL;
        for (int64_t i = 0; i < m; i++)
            diagonal[A->row_offset[row] + i] =
                block ? block[i + i * m]
                : row == A->representative[k]
                    ? cordes_panel_entry(&A->panel[k], i, i)
                    : diagonal[same + i];
    }
}

typedef struct {
    const cordes_blocks *A;
    double alpha;
    const double *x, *z;
    double *y;
} job;

static void apply_batch(void *data, int64_t n, const int64_t *row)
{
    const job *task = data;
    const cordes_blocks *A = task->A;
    const int64_t k = A->kind[*row];
    cordes_product product[CORDES_BLOCKS_BATCH];
    int64_t j = 0;
    do {
        const int64_t i = A->row_offset[row[j]];
        product[j] =
            (cordes_product){A->at + A->col.start[row[j]],
                             task->z ? task->z + i : NULL, task->y + i};
    } while (++j < n);
    cordes_panel_apply(&A->panel[k], task->alpha, task->x,
                       A->width.item + A->width.start[k], n, product);
}

/* y += alpha A x in n rows that follow each other in a linked matrix. */
static void apply_links(const job *task, int64_t n, const int64_t *row)
{
    const cordes_blocks *A = task->A;
    for (int64_t first = 0, end; first < n; first = end + 1) {
        for (end = first; end < n && row[end] < A->nactive;)
            end++;
        if (end == first)
            continue;
        const int64_t start = A->first_link[row[first]], last = row[end - 1];
        const cordes_links run = {.link = A->link + start,
                                  .count = A->first_link[last] - start +
                                           cordes_lists_length(&A->col, last)};
        cordes_links_apply(&run, task->alpha, task->x, task->y);
    }
}

static void apply_linked(const job *task)
{
    enum { PARTS = 64 };
    const cordes_blocks *A = task->A;
    const int64_t n = A->row_offset[A->nactive];
    if (task->z != task->y) {
        CORDES_OMP(for schedule(static))
        for (int64_t k = 0; k < PARTS; k++) {
            const int64_t i = n * k / PARTS;
            const size_t bytes =
                (size_t)(n * (k + 1) / PARTS - i) * sizeof *task->y;
            if (task->z)
                memcpy(task->y + i, task->z + i, bytes);
            else
                memset(task->y + i, 0, bytes);
        }
    }
    CORDES_OMP(for schedule(dynamic, 1 + PARTS * 16 / (A->nrow + 1)) nowait)
    for (int64_t k = 0; k < PARTS; k++) {
        const int64_t first = A->nrow * k / PARTS;
        apply_links(task, A->nrow * (k + 1) / PARTS - first, A->order + first);
    }
}

void cordes_blocks_apply(const cordes_blocks *A, double alpha, const double *x,
                         const double *z, double *y)
{
    job task = {A, alpha, x, z, NULL};
    task.y = y;
    CORDES_OMP(parallel if (cordes_batches_worth_threads(&A->batches)))
    if (A->link)
        apply_linked(&task);
    else
        cordes_batches_run(&A->batches, 0, apply_batch, &task);
}

void cordes_blocks_row_residual(const cordes_blocks *A, int64_t row,
                                const double *b, const double *x, double *r)
{
    const int64_t k = A->kind[row];
    memcpy(r, b + A->row_offset[row],
           (size_t)cordes_blocks_height(A, row) * sizeof *r);
    if (!A->link)
        cordes_panel_apply(&A->panel[k], -1, x,
                           A->width.item + A->width.start[k], 1,
                           &(cordes_product){A->at + A->col.start[row], r, r});
    const int64_t count = A->link ? cordes_lists_length(&A->col, row) : 0;
    for (int64_t t = 0; t < count; t++) {
        cordes_link link = A->link[A->first_link[row] + t];
        const cordes_link *next =
            A->link + A->first_link[row] + CORDES_MIN(t + 1, count - 1);
        link.to = 0;
        cordes_links_apply(&(cordes_links){.link = &link,
                                           .count = 1,
                                           .ahead = next->block,
                                           .ahead_bytes = (int64_t)sizeof *r *
                                                          next->m * next->k},
                           -1, x, r);
    }
}

static int apply_blocks(cordes_context *ctx, void *data, const double *x,
                        double *y)
{
    (void)ctx;
    cordes_blocks_apply(data, 1, x, NULL, y);
    return CORDES_OK;
}

/* r = b - M x on one block row, whose panel M has been unpacked. */
static void precise_row(const cordes_blocks *A, int64_t row, const double *M,
                        const double *b, const double *x, double *r)
{
    const int64_t m = cordes_blocks_height(A, row), first = A->row_offset[row];
    for (int64_t i = 0; i < m; i++) {
        long double sum = b[first + i];
        const double *entry = M + i;
        for (int64_t e = A->col.start[row]; e < A->col.start[row + 1]; e++)
            for (int64_t j = A->at[e]; j < A->col_offset[A->col.item[e] + 1];
                 j++, entry += m)
                sum -= (long double)*entry * x[j];
        r[first + i] = (double)sum;
    }
}

static int precise_blocks(cordes_context *ctx, void *data, const double *b,
                          const double *x, double *r)
{
    const cordes_blocks *A = data;
    const cordes_lists *batch = &A->batches.items;
    CORDES_OMP(parallel for schedule(dynamic, 8))
    for (int64_t k = 0; k < batch->count; k++) {
        const int64_t row = batch->item[batch->start[k]], kind = A->kind[row];
        const int64_t m = cordes_blocks_height(A, row);
        double *M =
            CORDES_NEW(ctx, double, (m * cordes_blocks_panel_width(A, kind)));
        if (!M)
            continue;
        for (int64_t t = 0; t < cordes_lists_length(&A->col, row); t++)
            cordes_blocks_get(A, row, t, M + m * width_before(A, kind, t), m);
        for (int64_t j = batch->start[k]; j < batch->start[k + 1]; j++)
            precise_row(A, batch->item[j], M, b, x, r);
        free(M);
    }
    return cordes_status(ctx);
}

static int active_rows(cordes_context *ctx, void *data,
                       cordes_sparse **local_rows)
{
    const cordes_blocks *A = data;
    const int status = cordes_blocks_to_sparse(ctx, A, 0, NULL, local_rows);
    if (!status)
        (*local_rows)->nrow = A->row_offset[A->nactive];
    return status;
}

cordes_operator cordes_blocks_operator(const cordes_blocks *A)
{
    return (cordes_operator){.n = A->row_offset[A->nactive],
                             .apply = apply_blocks,
                             .data = (void *)A,
                             .precise = precise_blocks,
                             .rows = active_rows};
}
