/* The map between a distributed array and the order of its entries in a file,
 * which PETSc calls the natural ordering. */
#ifndef CORDES_PARALLEL_ORDERING_H
#define CORDES_PARALLEL_ORDERING_H

#include "parallel/halo.h"

/* The positions in a file of the n entries that this rank owns.  The file order
 * does not depend on the number of ranks.  With a NULL communicator, file_index
 * is NULL and n equals total. */
typedef struct {
    const cordes_comm *comm;
    int64_t n, total;
    int64_t *file_index; /* n: the position of each owned entry, ascending */
} cordes_ordering;

/* Split an array among the ranks into contiguous ranges of about equal length,
 * at multiples of block_size.  Returns the length of this rank's range and,
 * unless first is NULL, sets its start. */
int64_t cordes_ordering_local_range(const cordes_comm *comm, int64_t total,
                                    int64_t block_size, int64_t *first);

/* The ordering in which each rank owns such a range of the file. */
int cordes_ordering_even(cordes_context *ctx, const cordes_comm *comm,
                         int64_t total, cordes_ordering *ordering);
void cordes_ordering_clear(cordes_ordering *ordering);

/* On rank 0, a new array with the index in the distributed array of each entry
 * of the file; on the other ranks, an empty array. */
int cordes_ordering_invert(cordes_context *ctx, const cordes_ordering *ordering,
                           int64_t **index);

/* Replace *x, which rank 0 holds in full and in file order, by each rank's
 * owned entries. */
int cordes_ordering_distribute(cordes_context *ctx,
                               const cordes_ordering *ordering, double **x);

/* A new array with the file index of each entry of a halo, ghosts included. */
int cordes_ordering_with_ghosts(cordes_context *ctx,
                                const cordes_ordering *ordering,
                                const cordes_halo *halo, int64_t **file_index);

#endif
