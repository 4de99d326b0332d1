/* Block-sparse matrices whose block rows share their values. */
#include "linalg/blocks.h"

#include "base/intern.h"
#include "base/threads.h"

#include <string.h>

static int64_t height_of(const cordes_blocks *A, int64_t row)
{
    return A->row_offset[row + 1] - A->row_offset[row];
}

int cordes_blocks_set_active_rows(cordes_context *ctx, cordes_blocks *A,
                                  int64_t n)
{
    double *cost = CORDES_NEW(ctx, double, A->nkind);
    if (!cost)
        return CORDES_ERROR_MEMORY;
    for (int64_t k = 0; k < A->nkind; k++)
        cost[k] = (double)(height_of(A, A->representative[k]) *
                           cordes_blocks_panel_width(A, k));
    A->nactive = n;
    cordes_batches_clear(&A->batches);
    const int status =
        cordes_batches_create(ctx, n, A->kind, A->nkind, cost, NULL,
                              CORDES_BLOCKS_BATCH, &A->batches);
    free(cost);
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
    cordes_panel_unpack(&A->panel[k], width_before(A, k, t),
                        A->width.item[A->width.start[k] + t], M, ld);
}

void cordes_blocks_diagonal(const cordes_blocks *A, double *diagonal)
{
    for (int64_t row = 0; row < A->nactive; row++) {
        const int64_t k = A->kind[row],
                      same = A->row_offset[A->representative[k]];
        for (int64_t i = 0; i < A->panel[k].m; i++)
            diagonal[A->row_offset[row] + i] =
                row == A->representative[k]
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

void cordes_blocks_apply(const cordes_blocks *A, double alpha, const double *x,
                         const double *z, double *y)
{
    job task = {A, alpha, x, z, NULL};
    task.y = y;
    CORDES_OMP(parallel if (cordes_batches_worth_threads(&A->batches)))
    cordes_batches_run(&A->batches, 0, apply_batch, &task);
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
    const int64_t m = height_of(A, row), first = A->row_offset[row];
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
        const cordes_panel *panel =
            &A->panel[A->kind[batch->item[batch->start[k]]]];
        double *M = CORDES_NEW(ctx, double, panel->m * panel->k);
        if (!M)
            continue;
        cordes_panel_unpack(panel, 0, panel->k, M, panel->m);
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

/* The position, among a row's blocks, of the one in the given block column. */
static int64_t position(const cordes_blocks *A, int64_t row, int64_t col)
{
    int64_t t = 0;
    while (A->col.item[A->col.start[row] + t] != col)
        t++;
    return t;
}

static int transpose_panel(cordes_context *ctx, const cordes_blocks *A,
                           cordes_blocks *T, int64_t kind)
{
    const int64_t row = T->representative[kind], m = height_of(T, row);
    const int64_t k = cordes_blocks_panel_width(T, kind);
    double *stack = CORDES_NEW(ctx, double, 2 * m * k);
    if (!stack)
        return CORDES_ERROR_MEMORY;
    double *flipped = stack + m * k, *next = stack;
    for (int64_t e = T->col.start[row]; e < T->col.start[row + 1]; e++) {
        const int64_t i = T->col.item[e];
        cordes_blocks_get(A, i, position(A, i, row), next, k);
        next += height_of(A, i);
    }
    for (int64_t j = 0; j < k; j++)
        for (int64_t i = 0; i < m; i++)
            flipped[i + j * m] = stack[j + i * k];
    const int status =
        cordes_panel_create(ctx, m, k, flipped, m, &T->panel[kind]);
    free(stack);
    return status;
}

int cordes_blocks_transpose(cordes_context *ctx, const cordes_blocks *A,
                            cordes_blocks **result)
{
    int status;
    cordes_lists col = {0};
    cordes_intern kinds = {0};
    int64_t *key = NULL, capacity = 0,
            *kind = CORDES_NEW(ctx, int64_t, A->ncol);
    *result = NULL;
    CORDES_NEED(kind);
    CORDES_TRY(cordes_lists_transpose(ctx, &A->col, A->ncol, &col));
    for (int64_t j = 0; j < A->ncol; j++) {
        /* A's distinct blocks are numbered as the entries of A->width. */
        const int64_t n = cordes_lists_length(&col, j);
        CORDES_TRY(CORDES_RESERVE(ctx, key, capacity, n + 1));
        for (int64_t t = 0; t < n; t++) {
            const int64_t i = col.item[col.start[j] + t];
            key[t] = A->width.start[A->kind[i]] + position(A, i, j);
        }
        key[n] = A->col_offset[j + 1] - A->col_offset[j];
        CORDES_TRY(cordes_intern_add(ctx, &kinds, key, n + 1, &kind[j]));
    }
    CORDES_TRY(cordes_blocks_create(ctx, A->col_offset, A->nrow, A->row_offset,
                                    &col, kind, kinds.count, result));
    CORDES_OMP(parallel for schedule(static))
    for (int64_t k = 0; k < kinds.count; k++)
        transpose_panel(ctx, A, *result, k);
    status = ctx->status;
done:
    if (status) {
        cordes_blocks_free(*result);
        *result = NULL;
    }
    cordes_lists_clear(&col);
    cordes_intern_clear(&kinds);
    free(key);
    free(kind);
    return status;
}

/* Write a block row into S from row `first` on.  first_col[j] is the first
 * column in S of block column j, or -1 if that is left out. */
static void expand_row(cordes_context *ctx, const cordes_blocks *A, int64_t row,
                       const int64_t *first_col, int64_t first,
                       cordes_sparse *S)
{
    const int64_t m = height_of(A, row), n = cordes_lists_length(&A->col, row);
    double *M = CORDES_NEW(ctx, double, m * A->panel[A->kind[row]].k);
    int64_t *col = CORDES_NEW(ctx, int64_t, n);
    if (M && col) {
        memcpy(col, A->col.item + A->col.start[row], (size_t)n * sizeof *col);
        cordes_sort(n, col);
        for (int64_t t = 0, used = 0; t < n; t++) {
            if (first_col[col[t]] < 0)
                continue;
            const int64_t k = A->col_offset[col[t] + 1] - A->col_offset[col[t]];
            cordes_blocks_get(A, row, position(A, row, col[t]), M, m);
            for (int64_t i = 0; i < m; i++)
                for (int64_t j = 0; j < k; j++) {
                    S->col[S->start[first + i] + used + j] =
                        first_col[col[t]] + j;
                    S->val[S->start[first + i] + used + j] = M[i + j * m];
                }
            used += k;
        }
    }
    free(M);
    free(col);
}

/* The number of entries in each scalar row of a block row. */
static int64_t row_length(const cordes_blocks *A, int64_t row,
                          const int64_t *first_col)
{
    int64_t length = 0;
    for (int64_t e = A->col.start[row]; e < A->col.start[row + 1]; e++)
        if (first_col[A->col.item[e]] >= 0)
            length += A->col_offset[A->col.item[e] + 1] - A->at[e];
    return length;
}

int cordes_blocks_to_sparse(cordes_context *ctx, const cordes_blocks *A,
                            int64_t n, const int64_t *index,
                            cordes_sparse **result)
{
    int status;
    int64_t nrow = 0, nnz = 0, *first_col = CORDES_NEW(ctx, int64_t, A->ncol);
    *result = NULL;
    CORDES_NEED(first_col);
    n = index ? n : A->nrow;
    for (int64_t j = 0; j < A->ncol; j++)
        first_col[j] = index ? -1 : A->col_offset[j];
    for (int64_t r = 0; r < n; r++) {
        if (index)
            first_col[index[r]] = nrow;
        nrow += height_of(A, index ? index[r] : r);
    }
    for (int64_t r = 0; r < n; r++) {
        const int64_t row = index ? index[r] : r;
        nnz += height_of(A, row) * row_length(A, row, first_col);
    }
    CORDES_TRY(cordes_sparse_create(
        ctx, nrow, index ? nrow : A->col_offset[A->ncol], nnz, result));
    int64_t *start = (*result)->start;
    for (int64_t r = 0; r < n; r++) {
        const int64_t row = index ? index[r] : r;
        const int64_t length = row_length(A, row, first_col);
        for (int64_t i = 0; i < height_of(A, row); i++, start++)
            start[1] = start[0] + length;
    }
    CORDES_OMP(parallel for schedule(static))
    for (int64_t r = 0; r < n; r++)
        expand_row(ctx, A, index ? index[r] : r, first_col,
                   index ? first_col[index[r]] : A->row_offset[r], *result);
    status = cordes_status(ctx);
done:
    if (status) {
        cordes_sparse_free(*result);
        *result = NULL;
    }
    free(first_col);
    return status;
}
