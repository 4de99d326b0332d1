/* The layout of linked block matrices, and of transposes. */
#include "linalg/blocks.h"

#include "base/intern.h"
#include "base/threads.h"
#include "linalg/small.h"

/* A linked matrix whose links have no blocks yet. */
static int create_links(cordes_context *ctx, const int64_t *row_offset,
                        int64_t ncol, const int64_t *col_offset,
                        const cordes_lists *col, const int64_t *place,
                        int64_t nplace, cordes_blocks **result)
{
    int status;
    const int64_t nrow = col->count;
    cordes_lists by_place = {0};
    int64_t *kind = CORDES_NEW(ctx, int64_t, nrow);
    *result = NULL;
    CORDES_NEED(kind);
    for (int64_t i = 0; i < nrow; i++)
        kind[i] = i;
    CORDES_TRY(cordes_blocks_create(ctx, row_offset, ncol, col_offset, col,
                                    kind, nrow, result));
    CORDES_TRY(cordes_lists_group(ctx, nrow, place, nplace, &by_place));
    cordes_blocks *A = *result;
    free(A->panel);
    A->panel = NULL;
    A->order = by_place.item;
    by_place.item = NULL;
    A->link = CORDES_NEW(ctx, cordes_link, col->start[nrow]);
    A->first_link = CORDES_NEW(ctx, int64_t, nrow);
    CORDES_NEED(A->link && A->first_link);
    for (int64_t k = 0, used = 0; k < nrow; k++) {
        const int64_t i = A->order[k];
        A->first_link[i] = used;
        for (int64_t e = col->start[i]; e < col->start[i + 1]; e++) {
            const int64_t *range = col_offset + col->item[e];
            A->link[used++] =
                (cordes_link){.to = row_offset[i],
                              .from = range[0],
                              .m = (int16_t)cordes_blocks_height(A, i),
                              .k = (int16_t)(range[1] - range[0])};
        }
    }
done:
    if (status) {
        cordes_blocks_free(*result);
        *result = NULL;
    }
    cordes_lists_clear(&by_place);
    free(kind);
    return status;
}

/* The link of an earlier row that holds the transpose of block t of row i, or
 * NULL. */
static const cordes_link *earlier_twin(const cordes_blocks *A, int64_t i,
                                       int64_t t)
{
    const int64_t j = A->col.item[A->col.start[i] + t];
    const int64_t s = A->first_link[j] < A->first_link[i]
                          ? cordes_lists_find(&A->col, j, i)
                          : -1;
    return s < 0 ? NULL : A->link + A->first_link[j] + s;
}

int cordes_blocks_create_linked(cordes_context *ctx, const int64_t *row_offset,
                                int64_t ncol, const int64_t *col_offset,
                                const cordes_lists *col, const int64_t *place,
                                int64_t nplace, bool symmetric,
                                cordes_blocks **result)
{
    int status;
    int64_t total = 0;
    cordes_blocks *A;
    *result = NULL;
    CORDES_TRY(create_links(ctx, row_offset, ncol, col_offset, col, place,
                            nplace, &A));
    for (int64_t i = 0; i < A->nrow; i++)
        for (int64_t t = 0; t < cordes_lists_length(col, i); t++) {
            cordes_link *link = A->link + A->first_link[i] + t;
            link->transposed = symmetric && earlier_twin(A, i, t);
            total += link->transposed ? 0 : link->m * link->k;
        }
    double *next = A->value = CORDES_NEW(ctx, double, total);
    CORDES_NEED(next);
    for (int64_t k = 0; k < A->nrow; k++)
        for (int64_t t = 0, i = A->order[k]; t < cordes_lists_length(col, i);
             t++) {
            cordes_link *link = A->link + A->first_link[i] + t;
            link->block =
                link->transposed ? earlier_twin(A, i, t)->block : next;
            next += link->transposed ? 0 : link->m * link->k;
        }
    *result = A;
    A = NULL;
done:
    cordes_blocks_free(A);
    return status;
}

/* Each row of the transpose takes the place of its first link in A. */
static int transpose_linked(cordes_context *ctx, const cordes_blocks *A,
                            cordes_blocks **result)
{
    int status;
    const int64_t nlink = A->col.start[A->nrow];
    cordes_lists col = {0};
    int64_t *place = CORDES_NEW(ctx, int64_t, A->ncol);
    *result = NULL;
    CORDES_NEED(place);
    CORDES_TRY(cordes_lists_transpose(ctx, &A->col, A->ncol, &col));
    for (int64_t j = 0; j < A->ncol; j++)
        place[j] = cordes_lists_length(&col, j) > 0
                       ? A->first_link[col.item[col.start[j]]]
                       : nlink;
    CORDES_TRY(create_links(ctx, A->col_offset, A->nrow, A->row_offset, &col,
                            place, nlink + 1, result));
    for (int64_t j = 0; j < A->ncol; j++)
        for (int64_t t = 0; t < cordes_lists_length(&col, j); t++) {
            const int64_t i = col.item[col.start[j] + t];
            (*result)->link[(*result)->first_link[j] + t] = cordes_link_adjoint(
                A->link[A->first_link[i] + cordes_lists_find(&A->col, i, j)]);
        }
done:
    cordes_lists_clear(&col);
    free(place);
    return status;
}

static int transpose_panel(cordes_context *ctx, const cordes_blocks *A,
                           cordes_blocks *T, int64_t kind)
{
    const int64_t row = T->representative[kind],
                  m = cordes_blocks_height(T, row);
    const int64_t k = cordes_blocks_panel_width(T, kind);
    double *stack = CORDES_NEW(ctx, double, 2 * m * k);
    if (!stack)
        return CORDES_ERROR_MEMORY;
    double *flipped = stack + m * k, *next = stack;
    for (int64_t e = T->col.start[row]; e < T->col.start[row + 1]; e++) {
        const int64_t i = T->col.item[e];
        cordes_blocks_get(A, i, cordes_lists_find(&A->col, i, row), next, k);
        next += cordes_blocks_height(A, i);
    }
    cordes_small_transpose(k, m, stack, k, flipped, m);
    const int status =
        cordes_panel_create(ctx, m, k, flipped, m, &T->panel[kind]);
    free(stack);
    return status;
}

static int transpose_shared(cordes_context *ctx, const cordes_blocks *A,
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
            key[t] =
                A->width.start[A->kind[i]] + cordes_lists_find(&A->col, i, j);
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

int cordes_blocks_transpose(cordes_context *ctx, const cordes_blocks *A,
                            cordes_blocks **result)
{
    return (A->link ? transpose_linked : transpose_shared)(ctx, A, result);
}
