/* Block-sparse matrices, entry by entry. */
#include "linalg/blocks.h"

#include "base/threads.h"

#include <string.h>

/* Write a block row into S from row `first` on.  first_col[j] is the first
 * column in S of block column j, or -1 if that is left out. */
static void expand_row(cordes_context *ctx, const cordes_blocks *A, int64_t row,
                       const int64_t *first_col, int64_t first,
                       cordes_sparse *S)
{
    const int64_t m = cordes_blocks_height(A, row),
                  n = cordes_lists_length(&A->col, row);
    double *M = CORDES_NEW(ctx, double,
                           (m * cordes_blocks_panel_width(A, A->kind[row])));
    int64_t *col = CORDES_NEW(ctx, int64_t, n);
    if (M && col) {
        memcpy(col, A->col.item + A->col.start[row], (size_t)n * sizeof *col);
        cordes_sort(n, col);
        for (int64_t t = 0, used = 0; t < n; t++) {
            if (first_col[col[t]] < 0)
                continue;
            const int64_t k = A->col_offset[col[t] + 1] - A->col_offset[col[t]];
            cordes_blocks_get(A, row, cordes_lists_find(&A->col, row, col[t]),
                              M, m);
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
        nrow += cordes_blocks_height(A, index ? index[r] : r);
    }
    for (int64_t r = 0; r < n; r++) {
        const int64_t row = index ? index[r] : r;
        nnz += cordes_blocks_height(A, row) * row_length(A, row, first_col);
    }
    CORDES_TRY(cordes_sparse_create(
        ctx, nrow, index ? nrow : A->col_offset[A->ncol], nnz, result));
    int64_t *start = (*result)->start;
    for (int64_t r = 0; r < n; r++) {
        const int64_t row = index ? index[r] : r;
        const int64_t length = row_length(A, row, first_col);
        for (int64_t i = 0; i < cordes_blocks_height(A, row); i++, start++)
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
