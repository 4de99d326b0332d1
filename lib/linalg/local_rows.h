/* Sparse matrices whose rows are spread over a team.
 *
 * A strip is a rank's rows.  Its columns are numbered either as the entries of
 * a halo, for products, or as those of the spread array, for travel. */
#ifndef CORDES_LINALG_LOCAL_ROWS_H
#define CORDES_LINALG_LOCAL_ROWS_H

#include "linalg/sparse.h"
#include "parallel/ordering.h"

/* Rows index[0..n) of a spread matrix of ncol columns.  `strip` is NULL on a
 * rank that holds no rows. */
int cordes_rows_get(cordes_context *ctx, const cordes_comm *comm,
                    const cordes_sparse *strip, int64_t ncol, int64_t n,
                    const int64_t *index, cordes_sparse **result);

/* The square matrix whose row j is the sum of all the ranks' rows i with
 * name[i] = j.  *result is NULL unless it is `wanted` on this rank. */
int cordes_rows_gather(cordes_context *ctx, const cordes_comm *comm,
                       const cordes_sparse *strip, const int64_t *name,
                       bool wanted, cordes_sparse **result);

/* Renumber the columns from the halo's entries to the spread array's. */
int cordes_rows_globalise(cordes_context *ctx, const cordes_halo *halo,
                          cordes_sparse *strip);

/* The same into the order of a file, and the whole matrix on the leader. */
int cordes_rows_collect(cordes_context *ctx, const cordes_ordering *order,
                        const cordes_halo *halo, cordes_sparse *strip,
                        cordes_sparse **result);

/* Replace *A, a square matrix that only the leader has, by each rank's strip,
 * and make the halo of its columns. */
int cordes_rows_distribute(cordes_context *ctx, const cordes_ordering *order,
                           cordes_sparse **A, cordes_halo **halo);

#endif
