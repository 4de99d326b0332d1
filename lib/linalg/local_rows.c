/* Rows of sparse matrices on their way between ranks. */
#include "linalg/local_rows.h"

#include "base/lists.h"

int cordes_rows_get(cordes_context *ctx, const cordes_comm *comm,
                    const cordes_sparse *strip, int64_t ncol, int64_t n,
                    const int64_t *index, cordes_sparse **result)
{
    int status;
    const cordes_sparse none = {.start = (int64_t[]){0}};
    const cordes_sparse *A = strip ? strip : &none;
    const int64_t nrow = A->nrow, held = A->start[nrow];
    int64_t first, total, nnz = 0;
    int64_t *start = CORDES_NEW(ctx, int64_t, nrow + 1 + 2 * n);
    cordes_sparse *B = NULL;
    *result = NULL;
    CORDES_NEED(start);
    int64_t *from = start + nrow + 1, *to = from + n;
    CORDES_TRY(cordes_comm_offset(ctx, comm, held, &first, &total));
    for (int64_t i = 0; i <= nrow; i++)
        start[i] = first + A->start[i];
    CORDES_TRY(cordes_comm_get(ctx, comm, nrow, start, n, index, NULL, from));
    CORDES_TRY(cordes_comm_get(ctx, comm, nrow, start + 1, n, index, NULL, to));
    for (int64_t i = 0; i < n; i++)
        nnz += to[i] - from[i];
    CORDES_TRY(cordes_sparse_create(ctx, n, ncol, nnz, &B));
    for (int64_t i = 0; i < n; i++)
        B->start[i + 1] = B->start[i] + to[i] - from[i];
    CORDES_TRY(
        cordes_comm_get(ctx, comm, held, A->col, n, from, B->start, B->col));
    CORDES_TRY(
        cordes_comm_get(ctx, comm, held, A->val, n, from, B->start, B->val));
    *result = B;
    B = NULL;
done:
    cordes_sparse_free(B);
    free(start);
    return status;
}

/* The rows are stacked, and multiplied by a matrix of ones that adds them. */
int cordes_rows_gather(cordes_context *ctx, const cordes_comm *comm,
                       const cordes_sparse *strip, const int64_t *name,
                       bool wanted, cordes_sparse **result)
{
    int status;
    const int64_t size = strip->ncol;
    int64_t first, n, *index = NULL;
    double *ones = NULL;
    cordes_sparse *stack = NULL;
    cordes_lists terms = {0};
    *result = NULL;
    CORDES_TRY(cordes_comm_offset(ctx, comm, strip->nrow, &first, &n));
    n = wanted ? n : 0;
    index = CORDES_NEW(ctx, int64_t, 2 * n);
    ones = CORDES_NEW(ctx, double, n);
    CORDES_NEED(index && ones);
    for (int64_t i = 0; i < n; i++) {
        index[i] = i;
        ones[i] = 1;
    }
    CORDES_TRY(cordes_comm_get(ctx, comm, strip->nrow, name, n, index, NULL,
                               index + n));
    CORDES_TRY(cordes_rows_get(ctx, comm, strip, size, n, index, &stack));
    if (!wanted)
        goto done;
    CORDES_TRY(cordes_lists_group(ctx, n, index + n, size, &terms));
    const cordes_sparse sum = {size, n, terms.start, terms.item, ones};
    status = cordes_sparse_multiply(ctx, &sum, stack, result);
done:
    cordes_lists_clear(&terms);
    cordes_sparse_free(stack);
    free(index);
    free(ones);
    return status;
}

int cordes_rows_globalise(cordes_context *ctx, const cordes_halo *halo,
                          cordes_sparse *strip)
{
    for (int64_t k = 0; k < strip->start[strip->nrow]; k++)
        strip->col[k] = cordes_halo_index(halo, strip->col[k]);
    strip->ncol = halo->total;
    return cordes_sparse_sort(ctx, strip);
}

int cordes_rows_collect(cordes_context *ctx, const cordes_ordering *order,
                        const cordes_halo *halo, cordes_sparse *strip,
                        cordes_sparse **result)
{
    int status;
    int64_t *place;
    *result = NULL;
    CORDES_TRY(cordes_ordering_with_ghosts(ctx, order, halo, &place));
    for (int64_t k = 0; k < strip->start[strip->nrow]; k++)
        strip->col[k] = place[strip->col[k]];
    strip->ncol = order->total;
    CORDES_TRY(cordes_sparse_sort(ctx, strip));
    status = cordes_rows_gather(ctx, order->comm, strip, place,
                                cordes_comm_is_root(order->comm), result);
done:
    free(place);
    return status;
}

/* Renumber a square matrix's columns from the spread array to a new halo. */
static int localise(cordes_context *ctx, const cordes_comm *comm,
                    cordes_sparse *strip, cordes_halo **halo)
{
    int status;
    const int64_t nown = strip->nrow, nnz = strip->start[nown];
    int64_t first, total, *ghost = NULL, capacity = 0, n = 0;
    CORDES_TRY(cordes_comm_offset(ctx, comm, nown, &first, &total));
    for (int64_t k = 0; k < nnz; k++)
        if (strip->col[k] < first || strip->col[k] >= first + nown) {
            CORDES_TRY(CORDES_RESERVE(ctx, ghost, capacity, n + 1));
            ghost[n++] = strip->col[k];
        }
    n = cordes_sort_distinct(n, ghost);
    for (int64_t k = 0; k < nnz; k++) {
        const int64_t j = strip->col[k];
        strip->col[k] = j >= first && j < first + nown
                            ? j - first
                            : nown + cordes_lower_bound(ghost, 0, n, j);
    }
    strip->ncol = nown + n;
    CORDES_TRY(cordes_sparse_sort(ctx, strip));
    status = cordes_halo_create(ctx, comm, nown, n, ghost, halo);
done:
    free(ghost);
    return status;
}

int cordes_rows_distribute(cordes_context *ctx, const cordes_ordering *order,
                           cordes_sparse **A, cordes_halo **halo)
{
    int status = CORDES_OK;
    cordes_sparse *whole = *A;
    int64_t *index = NULL;
    *halo = NULL;
    if (!order->comm)
        return status;
    *A = NULL;
    CORDES_TRY(cordes_ordering_invert(ctx, order, &index));
    for (int64_t k = 0; whole && k < whole->start[whole->nrow]; k++)
        whole->col[k] = index[whole->col[k]];
    CORDES_TRY(cordes_rows_get(ctx, order->comm, whole, order->total, order->n,
                               order->place, A));
    status = localise(ctx, order->comm, *A, halo);
done:
    cordes_sparse_free(whole);
    free(index);
    return status;
}
