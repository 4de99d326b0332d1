/* A rank's stretch of a spread array, followed by ghosts: copies of the entries
 * of other ranks that it reads.  A NULL halo is an array that is not spread. */
#ifndef CORDES_PARALLEL_HALO_H
#define CORDES_PARALLEL_HALO_H

#include "parallel/comm.h"

typedef struct {
    const cordes_comm *comm;
    int64_t nown, count;  /* without the ghosts, and with them */
    int64_t first, total; /* of the spread array */
    int64_t *ghost;       /* count - nown places in the spread array */
    cordes_scatter *scatter;
    double *work; /* count, for cordes_halo_with_ghosts */
} cordes_halo;

int cordes_halo_create(cordes_context *ctx, const cordes_comm *comm,
                       int64_t nown, int64_t nghost, const int64_t *ghost,
                       cordes_halo **result);

/* The halo of an array in which entry i becomes offset[i] .. offset[i+1]. */
int cordes_halo_expand(cordes_context *ctx, const cordes_halo *halo,
                       const int64_t *offset, cordes_halo **result);
void cordes_halo_free(cordes_halo *halo);

static inline const cordes_comm *cordes_halo_comm(const cordes_halo *halo)
{
    return halo ? halo->comm : NULL;
}

/* The place of entry i in the spread array. */
static inline int64_t cordes_halo_index(const cordes_halo *halo, int64_t i)
{
    return i < halo->nown ? halo->first + i : halo->ghost[i - halo->nown];
}

/* Set the ghosts from their owners. */
int cordes_halo_update(cordes_context *ctx, const cordes_halo *halo, void *x);

/* Merge the ghosts into their owners, and then update them. */
int cordes_halo_reduce(cordes_context *ctx, const cordes_halo *halo,
                       cordes_reduce_op merge, void *x);

/* *x has no ghosts: point it to a copy that has, valid until the next call. */
int cordes_halo_with_ghosts(cordes_context *ctx, const cordes_halo *halo,
                            const double **x);

#endif
