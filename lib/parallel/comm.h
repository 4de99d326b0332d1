/* The communicator: the MPI processes, or ranks, that take part in a solve.
 *
 * The library makes no MPI calls itself: it calls the function pointers of a
 * communicator, which the PETSc module supplies.  A NULL communicator means a
 * single process.  Every function that takes a communicator, or an object that
 * holds one, is collective: all ranks call it, in the same order, and outside
 * OpenMP parallel regions.  A rank that fails makes no further collective call,
 * and its program must abort the job.
 *
 * In a distributed array each rank owns a contiguous range of the global
 * indices, in rank order.  Its entries are words: doubles or 64-bit
 * integers. */
#ifndef CORDES_PARALLEL_COMM_H
#define CORDES_PARALLEL_COMM_H

#include "base/buffer.h"

enum { CORDES_WORD = 8 }; /* the bytes in a word */

typedef enum {
    CORDES_COPY,         /* replace the value; for words of either type */
    CORDES_ADD,          /* sum of doubles */
    CORDES_ADD_INTEGERS, /* sum of integers, modulo 2^64 */
    CORDES_MAX_INTEGERS  /* maximum of integers */
} cordes_reduce_op;

/* A communication pattern between entries of a rank's local array and entries
 * of a distributed array, like PETSc's VecScatter. */
typedef struct cordes_scatter cordes_scatter;
struct cordes_krylov_job;

typedef struct cordes_comm cordes_comm;
struct cordes_comm {
    int rank, size; /* rank 0 reads and writes the files */
    int (*reduce)(cordes_context *ctx, cordes_reduce_op op, int64_t n, void *x);
    int (*broadcast)(cordes_context *ctx, int from, int64_t bytes, void *x);

    /* This rank owns nowned entries of the distributed array.  For i < n, entry
     * slot[i] of its local array (entry i if slot is NULL) is paired with
     * global entry index[i].  A forward scatter copies from `owned` to `local`;
     * a reverse one combines `local` into `owned` with `op`. */
    int (*scatter_create)(cordes_context *ctx, int64_t nowned, int64_t n,
                          const int64_t *slot, const int64_t *index,
                          cordes_scatter **result);
    int (*scatter_forward)(cordes_context *ctx, cordes_scatter *scatter,
                           const void *owned, void *local);
    int (*scatter_reverse)(cordes_context *ctx, cordes_scatter *scatter,
                           cordes_reduce_op op, const void *local, void *owned);
    void (*scatter_free)(cordes_scatter *scatter); /* accepts NULL */

    /* See cordes_krylov_solve. */
    int (*solve)(cordes_context *ctx, const struct cordes_krylov_job *job);
};

static inline bool cordes_comm_is_root(const cordes_comm *comm)
{
    return !comm || comm->rank == 0;
}

/* All-reduce n words, in place. */
static inline int cordes_comm_reduce(cordes_context *ctx,
                                     const cordes_comm *comm,
                                     cordes_reduce_op op, int64_t n, void *x)
{
    return comm ? comm->reduce(ctx, op, n, x) : CORDES_OK;
}

/* Broadcast bytes from rank 0. */
static inline int cordes_comm_broadcast(cordes_context *ctx,
                                        const cordes_comm *comm, size_t bytes,
                                        void *x)
{
    return comm ? comm->broadcast(ctx, 0, (int64_t)bytes, x) : CORDES_OK;
}

/* Broadcast a buffer from rank 0.  It must be empty on the other ranks. */
int cordes_comm_broadcast_buffer(cordes_context *ctx, const cordes_comm *comm,
                                 cordes_buffer *buffer);

/* Set *flag if it is set on any rank. */
int cordes_comm_any(cordes_context *ctx, const cordes_comm *comm, bool *flag);

/* Set *same to whether all ranks pass the same word, its lowest bit aside. */
int cordes_comm_same(cordes_context *ctx, const cordes_comm *comm,
                     uint64_t word, bool *same);

/* Set *x to its maximum over the ranks. */
int cordes_comm_max(cordes_context *ctx, const cordes_comm *comm, double *x);

/* Set *score to its maximum over the ranks, and broadcast x from the lowest
 * rank that attains it, as with MPI_MAXLOC.  Scores must not be negative. */
int cordes_comm_maxloc(cordes_context *ctx, const cordes_comm *comm,
                       double *score, size_t bytes, void *x);

/* For a distributed array of which this rank owns n entries, get the global
 * index of the first of them, and the global length. */
int cordes_comm_offset(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                       int64_t *first, int64_t *total);

/* Copy n ranges of a distributed array to `out`, end to end.  This rank's part
 * of the array is owned[0..nowned).  Range i starts at global index from[i] and
 * goes to out[start[i] .. start[i+1]); if start is NULL, each range is one
 * word. */
int cordes_comm_get(cordes_context *ctx, const cordes_comm *comm,
                    int64_t nowned, const void *owned, int64_t n,
                    const int64_t *from, const int64_t *start, void *out);

/* Copy word i of `in` to global entry to[i] of a distributed array, for i < n.
 * This rank's part of the array is owned[0..nowned). */
int cordes_comm_put(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                    const void *in, const int64_t *to, int64_t nowned,
                    void *owned);

/* Gather the bytes of all ranks on rank 0, concatenated in rank order. */
int cordes_comm_gather_bytes(cordes_context *ctx, const cordes_comm *comm,
                             cordes_buffer *bytes);

#endif
