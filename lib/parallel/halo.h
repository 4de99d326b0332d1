/* The layout of a ghosted array: the entries of a distributed array that this
 * rank owns, followed by ghosts, which are copies of the entries of other ranks
 * that it reads.  A NULL halo means an array that is not distributed. */
#ifndef CORDES_PARALLEL_HALO_H
#define CORDES_PARALLEL_HALO_H

#include "parallel/comm.h"

typedef struct {
    const cordes_comm *comm;
    /* The number of owned entries, and of owned and ghost entries together. */
    int64_t nown, count;
    /* The global index of the first owned entry, and the global length. */
    int64_t first, total;
    int64_t *ghost; /* count - nown: the global index of each ghost */
    cordes_scatter *scatter;
    double *work; /* count: workspace for cordes_halo_with_ghosts */
} cordes_halo;

int cordes_halo_create(cordes_context *ctx, const cordes_comm *comm,
                       int64_t nown, int64_t nghost, const int64_t *ghost,
                       cordes_halo **result);

/* The halo of an array in which entry i is expanded to the entries offset[i] ..
 * offset[i+1], as from elements to their unknowns. */
int cordes_halo_expand(cordes_context *ctx, const cordes_halo *halo,
                       const int64_t *offset, cordes_halo **result);
void cordes_halo_free(cordes_halo *halo);

static inline const cordes_comm *cordes_halo_comm(const cordes_halo *halo)
{
    return halo ? halo->comm : NULL;
}

/* The global index of local entry i. */
static inline int64_t cordes_halo_index(const cordes_halo *halo, int64_t i)
{
    return i < halo->nown ? halo->first + i : halo->ghost[i - halo->nown];
}

/* Ghost update: copy each ghost's value from its owner. */
int cordes_halo_update(cordes_context *ctx, const cordes_halo *halo, void *x);

/* Combine the values of the count - nown ghosts into their owners with `op`. */
int cordes_halo_collect(cordes_context *ctx, const cordes_halo *halo,
                        cordes_reduce_op op, const void *ghosts, void *owned);

/* The same within one ghosted array, whose ghosts are then updated. */
int cordes_halo_reduce(cordes_context *ctx, const cordes_halo *halo,
                       cordes_reduce_op op, void *x);

/* *x holds only the owned entries.  Point it to a copy with updated ghosts,
 * which is valid until the next call. */
int cordes_halo_with_ghosts(cordes_context *ctx, const cordes_halo *halo,
                            const double **x);

#endif
