/* Sparse matrices in compressed sparse row (CSR) format. */
#ifndef CORDES_LINALG_SPARSE_H
#define CORDES_LINALG_SPARSE_H

#include "base/base.h"

/* Row i holds val[k] in column col[k], for start[i] <= k < start[i+1], with
 * columns strictly ascending.  A symmetric matrix holds both triangles. */
typedef struct {
    int64_t nrow, ncol;
    int64_t *start, *col;
    double *val;
} cordes_sparse;

/* Allocate a matrix for nnz entries; start[] is zeroed. */
int cordes_sparse_create(cordes_context *ctx, int64_t nrow, int64_t ncol,
                         int64_t nnz, cordes_sparse **result);
void cordes_sparse_free(cordes_sparse *A);

int cordes_sparse_copy(cordes_context *ctx, const cordes_sparse *A,
                       cordes_sparse **result);

/* Restore the order within each row, after the columns were renumbered. */
int cordes_sparse_sort(cordes_context *ctx, cordes_sparse *A);

/* A = A(:, index), for n ascending indices. */
void cordes_sparse_keep_columns(cordes_sparse *A, int64_t n,
                                const int64_t *index);

/* A(i,:) x */
static inline double cordes_sparse_row_product(const cordes_sparse *A,
                                               int64_t i, const double *x)
{
    double even = 0, odd = 0;
    int64_t k = A->start[i];
    for (; k + 1 < A->start[i + 1]; k += 2) {
        even += A->val[k] * x[A->col[k]];
        odd += A->val[k + 1] * x[A->col[k + 1]];
    }
    if (k < A->start[i + 1])
        even += A->val[k] * x[A->col[k]];
    return even + odd;
}

/* y = A x */
void cordes_sparse_apply(const cordes_sparse *A, const double *x, double *y);

/* T = A' */
int cordes_sparse_transpose(cordes_context *ctx, const cordes_sparse *A,
                            cordes_sparse **result);

/* C = A B */
int cordes_sparse_multiply(cordes_context *ctx, const cordes_sparse *A,
                           const cordes_sparse *B, cordes_sparse **result);

/* S = A(index, index), for n ascending indices. */
int cordes_sparse_principal(cordes_context *ctx, const cordes_sparse *A,
                            int64_t n, const int64_t *index,
                            cordes_sparse **result);

/* Drop the entries that are rounding errors: those of at most tol times
 * sqrt(|A(i,i) A(j,j)|) if `scaled`, else of at most tol. */
int cordes_sparse_drop(cordes_context *ctx, cordes_sparse *A, double tol,
                       bool scaled);

/* A(i,j), by binary search. */
double cordes_sparse_entry(const cordes_sparse *A, int64_t i, int64_t j);

/* Whether A is square and equals A' up to rounding. */
bool cordes_sparse_is_symmetric(const cordes_sparse *A);

/* Add an m-by-m block, stored by columns, on the diagonal from row `first` on.
 * A must have all those entries. */
void cordes_sparse_add_block(cordes_sparse *A, int64_t first, int64_t m,
                             const double *block);

#endif
