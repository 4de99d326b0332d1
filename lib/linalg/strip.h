/* Sparse matrices and vectors whose rows are spread over a team.
 *
 * A strip is a rank's rows.  Its columns are numbered either as the entries of
 * a halo, for products, or as those of the spread array, for travel. */
#ifndef CORDES_STRIP_H
#define CORDES_STRIP_H

#include "base/halo.h"
#include "linalg/sparse.h"

/* Where a rank's n entries stand among those of a file, whose order does not
 * depend on the ranks.  Without a team, place is NULL and n is the total. */
typedef struct {
    const cordes_team *team;
    int64_t n, total;
    int64_t *place; /* ascending */
} cordes_order;

/* Cut an array into stretches of about equal length, at multiples of `run`.
 * Returns the length of this rank's, and unless first is NULL its start. */
int64_t cordes_order_stretch(const cordes_team *team, int64_t total,
                             int64_t run, int64_t *first);

/* The order in which each rank has such a stretch. */
int cordes_order_even(cordes_context *ctx, const cordes_team *team,
                      int64_t total, cordes_order *order);
void cordes_order_clear(cordes_order *order);

/* On the leader, a new array with the place in the spread array of each entry
 * of the file; an empty one on the other ranks. */
int cordes_order_invert(cordes_context *ctx, const cordes_order *order,
                        int64_t **index);

/* Replace *x, all of which the leader has, by each rank's own entries. */
int cordes_order_deal(cordes_context *ctx, const cordes_order *order,
                      double **x);

/* Rows index[0..n) of a spread matrix of ncol columns.  `strip` is NULL on a
 * rank that holds no rows. */
int cordes_strip_fetch(cordes_context *ctx, const cordes_team *team,
                       const cordes_sparse *strip, int64_t ncol, int64_t n,
                       const int64_t *index, cordes_sparse **result);

/* The square matrix whose row j is the sum of all the ranks' rows i with
 * name[i] = j.  *result is NULL unless it is `wanted` on this rank. */
int cordes_strip_gather(cordes_context *ctx, const cordes_team *team,
                        const cordes_sparse *strip, const int64_t *name,
                        bool wanted, cordes_sparse **result);

/* Renumber the columns from the halo's entries to the spread array's. */
int cordes_strip_globalise(cordes_context *ctx, const cordes_halo *halo,
                           cordes_sparse *strip);

/* The same into the order of a file, and the whole matrix on the leader. */
int cordes_strip_collect(cordes_context *ctx, const cordes_order *order,
                         const cordes_halo *halo, cordes_sparse *strip,
                         cordes_sparse **result);

/* Replace *A, a square matrix that only the leader has, by each rank's strip,
 * and make the halo of its columns. */
int cordes_strip_deal(cordes_context *ctx, const cordes_order *order,
                      cordes_sparse **A, cordes_halo **halo);

#endif
