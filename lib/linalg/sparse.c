/* Sparse matrices in compressed sparse row (CSR) format. */
#include "linalg/sparse.h"

#include "base/lists.h"
#include "base/threads.h"

#include <math.h>
#include <string.h>

int cordes_sparse_create(cordes_context *ctx, int64_t nrow, int64_t ncol,
                         int64_t nnz, cordes_sparse **result)
{
    cordes_sparse *A = *result = CORDES_NEW(ctx, cordes_sparse, 1);
    if (!A)
        return CORDES_ERROR_MEMORY;
    *A = (cordes_sparse){nrow, ncol, CORDES_ZEROS(ctx, int64_t, nrow + 2),
                         CORDES_NEW(ctx, int64_t, nnz),
                         CORDES_NEW(ctx, double, nnz)};
    if (A->start && A->col && A->val)
        return CORDES_OK;
    cordes_sparse_free(A);
    *result = NULL;
    return CORDES_ERROR_MEMORY;
}

void cordes_sparse_free(cordes_sparse *A)
{
    if (!A)
        return;
    free(A->start);
    free(A->col);
    free(A->val);
    free(A);
}

void cordes_sparse_apply(const cordes_sparse *A, const double *x, double *y)
{
    CORDES_OMP(parallel for schedule(static) if (A->start[A->nrow] > 20000))
    for (int64_t i = 0; i < A->nrow; i++)
        y[i] = cordes_sparse_row_product(A, i, x);
}

int cordes_sparse_transpose(cordes_context *ctx, const cordes_sparse *A,
                            cordes_sparse **result)
{
    const int64_t nnz = A->start[A->nrow];
    if (cordes_sparse_create(ctx, A->ncol, A->nrow, nnz, result))
        return CORDES_ERROR_MEMORY;
    cordes_sparse *T = *result;
    for (int64_t k = 0; k < nnz; k++)
        T->start[A->col[k] + 2]++;
    for (int64_t j = 0; j < T->nrow; j++)
        T->start[j + 2] += T->start[j + 1];
    for (int64_t i = 0; i < A->nrow; i++)
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++) {
            const int64_t to = T->start[A->col[k] + 1]++;
            T->col[to] = i;
            T->val[to] = A->val[k];
        }
    return CORDES_OK;
}

/* Count the columns of row i of A B, and list them if col is given.
 * mark[j] == i records that column j has been seen. */
static int64_t product_pattern(const cordes_sparse *A, const cordes_sparse *B,
                               int64_t i, int64_t *mark, int64_t *col)
{
    int64_t n = 0;
    for (int64_t a = A->start[i]; a < A->start[i + 1]; a++)
        for (int64_t b = B->start[A->col[a]]; b < B->start[A->col[a] + 1]; b++)
            if (mark[B->col[b]] != i) {
                mark[B->col[b]] = i;
                if (col)
                    col[n] = B->col[b];
                n++;
            }
    return n;
}

/* Gustavson's algorithm: one pass to count, one to fill. */
int cordes_sparse_multiply(cordes_context *ctx, const cordes_sparse *A,
                           const cordes_sparse *B, cordes_sparse **result)
{
    int status;
    const int64_t n = B->ncol, work_size = n * cordes_thread_count();
    int64_t *marks = CORDES_NEW(ctx, int64_t, work_size);
    int64_t *length = CORDES_NEW(ctx, int64_t, A->nrow);
    double *sums = CORDES_ZEROS(ctx, double, work_size);
    *result = NULL;
    CORDES_NEED(marks && length && sums);

    int64_t nnz = 0;
    for (int64_t j = 0; j < work_size; j++)
        marks[j] = -1;
    CORDES_OMP(parallel for schedule(static) reduction(+ : nnz))
    for (int64_t i = 0; i < A->nrow; i++) {
        length[i] =
            product_pattern(A, B, i, marks + n * cordes_thread_index(), NULL);
        nnz += length[i];
    }
    CORDES_TRY(cordes_sparse_create(ctx, A->nrow, n, nnz, result));
    cordes_sparse *C = *result;
    for (int64_t i = 0; i < A->nrow; i++)
        C->start[i + 1] = C->start[i] + length[i];

    for (int64_t j = 0; j < work_size; j++)
        marks[j] = -1;
    CORDES_OMP(parallel for schedule(static))
    for (int64_t i = 0; i < A->nrow; i++) {
        double *sum = sums + n * cordes_thread_index();
        int64_t *col = C->col + C->start[i];
        product_pattern(A, B, i, marks + n * cordes_thread_index(), col);
        cordes_sort(length[i], col);
        for (int64_t a = A->start[i]; a < A->start[i + 1]; a++) {
            const int64_t k = A->col[a];
            for (int64_t b = B->start[k]; b < B->start[k + 1]; b++)
                sum[B->col[b]] += A->val[a] * B->val[b];
        }
        for (int64_t c = 0; c < length[i]; c++) {
            C->val[C->start[i] + c] = sum[col[c]];
            sum[col[c]] = 0;
        }
    }
done:
    free(marks);
    free(length);
    free(sums);
    return status;
}

int cordes_sparse_copy(cordes_context *ctx, const cordes_sparse *A,
                       cordes_sparse **result)
{
    const int64_t nnz = A->start[A->nrow];
    if (cordes_sparse_create(ctx, A->nrow, A->ncol, nnz, result))
        return CORDES_ERROR_MEMORY;
    memcpy((*result)->start, A->start,
           (size_t)(A->nrow + 1) * sizeof *A->start);
    memcpy((*result)->col, A->col, (size_t)nnz * sizeof *A->col);
    memcpy((*result)->val, A->val, (size_t)nnz * sizeof *A->val);
    return CORDES_OK;
}

typedef struct {
    int64_t col;
    double val;
} entry;

static int by_column(const void *a, const void *b)
{
    const int64_t i = ((const entry *)a)->col, j = ((const entry *)b)->col;
    return (i > j) - (i < j);
}

int cordes_sparse_sort(cordes_context *ctx, cordes_sparse *A)
{
    int status = CORDES_OK;
    entry *row = NULL;
    for (int64_t i = 0, capacity = 0; i < A->nrow; i++) {
        const int64_t first = A->start[i], n = A->start[i + 1] - first;
        int64_t *col = A->col + first, sorted = 1;
        while (sorted < n && col[sorted - 1] < col[sorted])
            sorted++;
        if (sorted >= n)
            continue;
        CORDES_TRY(CORDES_RESERVE(ctx, row, capacity, n));
        for (int64_t k = 0; k < n; k++)
            row[k] = (entry){col[k], A->val[first + k]};
        qsort(row, (size_t)n, sizeof *row, by_column);
        for (int64_t k = 0; k < n; k++) {
            col[k] = row[k].col;
            A->val[first + k] = row[k].val;
        }
    }
done:
    free(row);
    return status;
}

/* Put the entries [k, end) of A that are in the n columns into S, from nnz on.
 * Returns where they end. */
static int64_t filter(const cordes_sparse *A, int64_t k, int64_t end, int64_t n,
                      const int64_t *index, int64_t nnz, cordes_sparse *S)
{
    for (int64_t j = 0; k < end; k++) {
        j = cordes_lower_bound(index, j, n, A->col[k]);
        if (j < n && index[j] == A->col[k]) {
            S->col[nnz] = j++;
            S->val[nnz++] = A->val[k];
        }
    }
    return nnz;
}

void cordes_sparse_keep_columns(cordes_sparse *A, int64_t n,
                                const int64_t *index)
{
    for (int64_t i = 0, k = 0; i < A->nrow; i++) {
        const int64_t end = A->start[i + 1];
        A->start[i + 1] = filter(A, k, end, n, index, A->start[i], A);
        k = end;
    }
    A->ncol = n;
}

int cordes_sparse_principal(cordes_context *ctx, const cordes_sparse *A,
                            int64_t n, const int64_t *index,
                            cordes_sparse **result)
{
    int64_t nnz = 0;
    for (int64_t i = 0; i < n; i++)
        nnz += A->start[index[i] + 1] - A->start[index[i]];
    if (cordes_sparse_create(ctx, n, n, nnz, result))
        return CORDES_ERROR_MEMORY;
    cordes_sparse *S = *result;
    for (int64_t i = 0; i < n; i++)
        S->start[i + 1] = filter(A, A->start[index[i]], A->start[index[i] + 1],
                                 n, index, S->start[i], S);
    return CORDES_OK;
}

double cordes_sparse_entry(const cordes_sparse *A, int64_t i, int64_t j)
{
    const int64_t k =
        cordes_lower_bound(A->col, A->start[i], A->start[i + 1], j);
    return k < A->start[i + 1] && A->col[k] == j ? A->val[k] : 0;
}

int cordes_sparse_drop(cordes_context *ctx, cordes_sparse *A, double tol,
                       bool scaled)
{
    double *root = CORDES_NEW(ctx, double, scaled ? A->nrow : 0);
    if (!root)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; scaled && i < A->nrow; i++)
        root[i] = sqrt(tol * fabs(cordes_sparse_entry(A, i, i)));
    for (int64_t i = 0, k = 0, kept = 0; i < A->nrow; i++) {
        for (; k < A->start[i + 1]; k++) {
            const int64_t j = A->col[k];
            A->col[kept] = j;
            A->val[kept] = A->val[k];
            kept += !(fabs(A->val[k]) <= (scaled ? root[i] * root[j] : tol));
        }
        A->start[i + 1] = kept;
    }
    free(root);
    return CORDES_OK;
}

/* A(i,j) and A(j,i) may differ by a rounding error relative to their own size
 * or to sqrt(|A(i,i) A(j,j)|), which is the size of the terms that were summed
 * if A is definite. */
bool cordes_sparse_is_symmetric(const cordes_sparse *A)
{
    const double tol = 1e-13;
    bool symmetric = true;
    if (A->nrow != A->ncol)
        return false;
    CORDES_OMP(parallel for schedule(static) reduction(&& : symmetric))
    for (int64_t i = 0; i < A->nrow; i++)
        for (int64_t k = A->start[i]; symmetric && k < A->start[i + 1]; k++) {
            const int64_t j = A->col[k];
            const double gap = fabs(A->val[k] - cordes_sparse_entry(A, j, i));
            symmetric = gap <= tol * fabs(A->val[k]) ||
                        gap <= tol * sqrt(fabs(cordes_sparse_entry(A, i, i))) *
                                   sqrt(fabs(cordes_sparse_entry(A, j, j)));
        }
    return symmetric;
}

void cordes_sparse_add_block(cordes_sparse *A, int64_t first, int64_t m,
                             const double *block)
{
    for (int64_t i = 0; i < m; i++) {
        double *row =
            A->val + cordes_lower_bound(A->col, A->start[first + i],
                                        A->start[first + i + 1], first);
        for (int64_t j = 0; j < m; j++)
            row[j] += block[i + j * m];
    }
}
