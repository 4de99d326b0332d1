/* Sparse matrices distributed by rows.
 *
 * Each rank holds its local rows as a cordes_sparse.  Their columns have either
 * local indices, those of a halo's entries, for products; or global indices,
 * those of the distributed array, for communication. */
#ifndef CORDES_LINALG_LOCAL_ROWS_H
#define CORDES_LINALG_LOCAL_ROWS_H

#include "linalg/sparse.h"
#include "parallel/ordering.h"

/* Fetch the global rows index[0..n) of a distributed matrix with ncol columns.
 * local_rows may be NULL on a rank that holds no rows. */
int cordes_rows_get(cordes_context *ctx, const cordes_comm *comm,
                    const cordes_sparse *local_rows, int64_t ncol, int64_t n,
                    const int64_t *index, cordes_sparse **result);

/* Assemble the square matrix whose row j is the sum, over all ranks, of the
 * local rows i with global_row[i] = j.  *result is NULL on the ranks that pass
 * false for `wanted`. */
int cordes_rows_gather(cordes_context *ctx, const cordes_comm *comm,
                       const cordes_sparse *local_rows,
                       const int64_t *global_row, bool wanted,
                       cordes_sparse **result);

/* Renumber the columns from the halo's local indices to global ones. */
int cordes_rows_globalise(cordes_context *ctx, const cordes_halo *halo,
                          cordes_sparse *local_rows);

/* Renumber the columns from the halo's local indices to file indices, and
 * gather the global matrix, in file order, on rank 0. */
int cordes_rows_collect(cordes_context *ctx, const cordes_ordering *ordering,
                        const cordes_halo *halo, cordes_sparse *local_rows,
                        cordes_sparse **result);

/* Replace *A, a square matrix that only rank 0 holds, by each rank's local
 * rows, and create the halo of their columns. */
int cordes_rows_distribute(cordes_context *ctx, const cordes_ordering *ordering,
                           cordes_sparse **A, cordes_halo **halo);

#endif
