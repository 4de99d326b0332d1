/* Arrays that are spread over a team, and the files that they come from. */
#ifndef CORDES_PARALLEL_ORDERING_H
#define CORDES_PARALLEL_ORDERING_H

#include "parallel/halo.h"

/* Where a rank's n entries stand among those of a file, whose order does not
 * depend on the ranks.  Without a team, place is NULL and n is the total. */
typedef struct {
    const cordes_comm *comm;
    int64_t n, total;
    int64_t *place; /* ascending */
} cordes_ordering;

/* Cut an array into stretches of about equal length, at multiples of `run`.
 * Returns the length of this rank's, and unless first is NULL its start. */
int64_t cordes_ordering_local_range(const cordes_comm *comm, int64_t total,
                                    int64_t run, int64_t *first);

/* The order in which each rank has such a stretch. */
int cordes_ordering_even(cordes_context *ctx, const cordes_comm *comm,
                         int64_t total, cordes_ordering *order);
void cordes_ordering_clear(cordes_ordering *order);

/* On the leader, a new array with the place in the spread array of each entry
 * of the file; an empty one on the other ranks. */
int cordes_ordering_invert(cordes_context *ctx, const cordes_ordering *order,
                           int64_t **index);

/* Replace *x, all of which the leader has, by each rank's own entries. */
int cordes_ordering_distribute(cordes_context *ctx,
                               const cordes_ordering *order, double **x);

/* A new array with the place of each of a halo's entries, ghosts too. */
int cordes_ordering_with_ghosts(cordes_context *ctx,
                                const cordes_ordering *order,
                                const cordes_halo *halo, int64_t **place);

#endif
