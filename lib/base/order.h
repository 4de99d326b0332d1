/* Arrays that are spread over a team, and the files that they come from. */
#ifndef CORDES_ORDER_H
#define CORDES_ORDER_H

#include "base/halo.h"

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

/* A new array with the place of each of a halo's entries, ghosts too. */
int cordes_order_with_ghosts(cordes_context *ctx, const cordes_order *order,
                             const cordes_halo *halo, int64_t **place);

#endif
