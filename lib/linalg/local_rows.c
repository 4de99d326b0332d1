/* Moving the rows of sparse matrices between ranks. */
#include "linalg/local_rows.h"

#include "base/lists.h"

int cordes_rows_get(cordes_context *ctx, const cordes_comm *comm,
                    const cordes_sparse *local_rows, int64_t ncol, int64_t n,
                    const int64_t *index, cordes_sparse **result)
{
    int status;
    const cordes_sparse none = {.start = (int64_t[]){0}};
    const cordes_sparse *A = local_rows ? local_rows : &none;
    const int64_t nrow = A->nrow, local_nnz = A->start[nrow];
    int64_t first, total, nnz = 0;
    int64_t *start = CORDES_NEW(ctx, int64_t, nrow + 1 + 2 * n);
    cordes_sparse *B = NULL;
    *result = NULL;
    CORDES_NEED(start);
    int64_t *from = start + nrow + 1, *to = from + n;
    CORDES_TRY(cordes_comm_offset(ctx, comm, local_nnz, &first, &total));
    for (int64_t i = 0; i <= nrow; i++)
        start[i] = first + A->start[i];
    CORDES_TRY(cordes_comm_get(ctx, comm, nrow, start, n, index, NULL, from));
    CORDES_TRY(cordes_comm_get(ctx, comm, nrow, start + 1, n, index, NULL, to));
    for (int64_t i = 0; i < n; i++)
        nnz += to[i] - from[i];
    CORDES_TRY(cordes_sparse_create(ctx, n, ncol, nnz, &B));
    for (int64_t i = 0; i < n; i++)
        B->start[i + 1] = B->start[i] + to[i] - from[i];
    CORDES_TRY(cordes_comm_get(ctx, comm, local_nnz, A->col, n, from, B->start,
                               B->col));
    CORDES_TRY(cordes_comm_get(ctx, comm, local_nnz, A->val, n, from, B->start,
                               B->val));
    *result = B;
    B = NULL;
done:
    cordes_sparse_free(B);
    free(start);
    return status;
}

/* The rows are stacked, and multiplied by a matrix of ones that adds them. */
int cordes_rows_gather(cordes_context *ctx, const cordes_comm *comm,
                       const cordes_sparse *local_rows,
                       const int64_t *global_row, bool wanted,
                       cordes_sparse **result)
{
    int status;
    const int64_t size = local_rows->ncol;
    int64_t first, n, *index = NULL;
    double *ones = NULL;
    cordes_sparse *stack = NULL;
    cordes_lists terms = {0};
    *result = NULL;
    CORDES_TRY(cordes_comm_offset(ctx, comm, local_rows->nrow, &first, &n));
    n = wanted ? n : 0;
    index = CORDES_NEW(ctx, int64_t, 2 * n);
    ones = CORDES_NEW(ctx, double, n);
    CORDES_NEED(index && ones);
    for (int64_t i = 0; i < n; i++) {
        index[i] = i;
        ones[i] = 1;
    }
    CORDES_TRY(cordes_comm_get(ctx, comm, local_rows->nrow, global_row, n,
                               index, NULL, index + n));
    CORDES_TRY(cordes_rows_get(ctx, comm, local_rows, size, n, index, &stack));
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
                          cordes_sparse *local_rows)
{
    for (int64_t k = 0; k < local_rows->start[local_rows->nrow]; k++)
        local_rows->col[k] = cordes_halo_index(halo, local_rows->col[k]);
    local_rows->ncol = halo->total;
    return cordes_sparse_sort(ctx, local_rows);
}

int cordes_rows_collect(cordes_context *ctx, const cordes_ordering *ordering,
                        const cordes_halo *halo, cordes_sparse *local_rows,
                        cordes_sparse **result)
{
    int status;
    int64_t *file_index;
    *result = NULL;
    CORDES_TRY(cordes_ordering_with_ghosts(ctx, ordering, halo, &file_index));
    for (int64_t k = 0; k < local_rows->start[local_rows->nrow]; k++)
        local_rows->col[k] = file_index[local_rows->col[k]];
    local_rows->ncol = ordering->total;
    CORDES_TRY(cordes_sparse_sort(ctx, local_rows));
    status = cordes_rows_gather(ctx, ordering->comm, local_rows, file_index,
                                cordes_comm_is_root(ordering->comm), result);
done:
    free(file_index);
    return status;
}

/* Renumber the columns of a square matrix's local rows from global indices to
 * the local indices of a new halo. */
static int localise(cordes_context *ctx, const cordes_comm *comm,
                    cordes_sparse *local_rows, cordes_halo **halo)
{
    int status;
    const int64_t nown = local_rows->nrow, nnz = local_rows->start[nown];
    int64_t first, total, *ghost = NULL, capacity = 0, n = 0;
    CORDES_TRY(cordes_comm_offset(ctx, comm, nown, &first, &total));
    for (int64_t k = 0; k < nnz; k++)
        if (local_rows->col[k] < first || local_rows->col[k] >= first + nown) {
            CORDES_TRY(CORDES_RESERVE(ctx, ghost, capacity, n + 1));
            ghost[n++] = local_rows->col[k];
        }
    n = cordes_sort_distinct(n, ghost);
    for (int64_t k = 0; k < nnz; k++) {
        const int64_t j = local_rows->col[k];
        local_rows->col[k] = j >= first && j < first + nown
                                 ? j - first
                                 : nown + cordes_lower_bound(ghost, 0, n, j);
    }
    local_rows->ncol = nown + n;
    CORDES_TRY(cordes_sparse_sort(ctx, local_rows));
    status = cordes_halo_create(ctx, comm, nown, n, ghost, halo);
done:
    free(ghost);
    return status;
}

int cordes_rows_distribute(cordes_context *ctx, const cordes_ordering *ordering,
                           cordes_sparse **A, cordes_halo **halo)
{
    int status = CORDES_OK;
    cordes_sparse *global = *A;
    int64_t *index = NULL;
    *halo = NULL;
    if (!ordering->comm)
        return status;
    *A = NULL;
    CORDES_TRY(cordes_ordering_invert(ctx, ordering, &index));
    for (int64_t k = 0; global && k < global->start[global->nrow]; k++)
        global->col[k] = index[global->col[k]];
    CORDES_TRY(cordes_rows_get(ctx, ordering->comm, global, ordering->total,
                               ordering->n, ordering->file_index, A));
    status = localise(ctx, ordering->comm, *A, halo);
done:
    cordes_sparse_free(global);
    free(index);
    return status;
}
