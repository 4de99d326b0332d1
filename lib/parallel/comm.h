/* The processes, or ranks, that share a solve.
 *
 * The library passes no messages itself: it calls the functions of a team,
 * which the PETSc module supplies.  A NULL team is one process on its own.
 * Whatever takes a team, or an object that has one, is collective: every rank
 * calls it, in the same order, and outside parallel regions.  A rank that fails
 * makes no further such call, and its program must end the job.
 *
 * An array is spread over a team when each rank holds a stretch of it, in the
 * order of the ranks.  Its entries are words: doubles, or 64-bit integers. */
#ifndef CORDES_PARALLEL_COMM_H
#define CORDES_PARALLEL_COMM_H

#include "base/buffer.h"

enum { CORDES_WORD = 8 }; /* bytes */

typedef enum {
    CORDES_COPY,         /* words of either type */
    CORDES_ADD,          /* doubles */
    CORDES_ADD_INTEGERS, /* modulo 2^64 */
    CORDES_MAX_INTEGERS  /* the largest of integers */
} cordes_reduce_op;

/* A scatter: it ties entries of a rank's own array to a spread one's. */
typedef struct cordes_scatter cordes_scatter;
struct cordes_krylov_job;

typedef struct cordes_comm cordes_comm;
struct cordes_comm {
    int rank, size; /* rank 0 is the leader, which reads and writes files */
    int (*reduce)(cordes_context *ctx, cordes_reduce_op merge, int64_t n,
                  void *x);
    int (*broadcast)(cordes_context *ctx, int from, int64_t bytes, void *x);

    /* This rank holds nheld entries of the spread array.  Its own entry
     * slot[i], or i if slot is NULL, is tied to entry index[i] of that. */
    int (*scatter_create)(cordes_context *ctx, int64_t nheld, int64_t n,
                          const int64_t *slot, const int64_t *index,
                          cordes_scatter **result);
    int (*scatter_forward)(cordes_context *ctx, cordes_scatter *scatter,
                           const void *held, void *own);
    int (*scatter_reverse)(cordes_context *ctx, cordes_scatter *scatter,
                           cordes_reduce_op merge, const void *own, void *held);
    void (*scatter_free)(cordes_scatter *scatter); /* accepts NULL */

    /* See cordes_krylov_solve. */
    int (*solve)(cordes_context *ctx, const struct cordes_krylov_job *job);
};

static inline bool cordes_comm_is_root(const cordes_comm *comm)
{
    return !comm || comm->rank == 0;
}

/* Merge n words over the ranks, in place. */
static inline int cordes_comm_reduce(cordes_context *ctx,
                                     const cordes_comm *comm,
                                     cordes_reduce_op merge, int64_t n, void *x)
{
    return comm ? comm->reduce(ctx, merge, n, x) : CORDES_OK;
}

/* Give every rank the leader's bytes. */
static inline int cordes_comm_broadcast(cordes_context *ctx,
                                        const cordes_comm *comm, size_t bytes,
                                        void *x)
{
    return comm ? comm->broadcast(ctx, 0, (int64_t)bytes, x) : CORDES_OK;
}

/* The same for a buffer, which is empty on the other ranks. */
int cordes_comm_broadcast_buffer(cordes_context *ctx, const cordes_comm *comm,
                                 cordes_buffer *buffer);

/* Set *flag if it is set on any rank. */
int cordes_comm_any(cordes_context *ctx, const cordes_comm *comm, bool *flag);

/* Whether all ranks give the same word. */
int cordes_comm_same(cordes_context *ctx, const cordes_comm *comm,
                     uint64_t word, bool *same);

/* Give every rank the bytes of the first with the highest score, and that
 * score.  Scores are not negative. */
int cordes_comm_maxloc(cordes_context *ctx, const cordes_comm *comm,
                       double *score, size_t bytes, void *x);

/* Where this rank's n entries start in a spread array, and its length. */
int cordes_comm_offset(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                       int64_t *first, int64_t *total);

/* Copy n runs of a spread array to `out`, end to end.  Run i starts at from[i]
 * and ends up at start[i] .. start[i+1]; if start is NULL, each is one word. */
int cordes_comm_get(cordes_context *ctx, const cordes_comm *comm, int64_t nheld,
                    const void *held, int64_t n, const int64_t *from,
                    const int64_t *start, void *out);

/* Copy word i of `in` to entry to[i] of a spread array, for i < n. */
int cordes_comm_put(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                    const void *in, const int64_t *to, int64_t nheld,
                    void *held);

/* Append the other ranks' bytes to the leader's, in order. */
int cordes_comm_gather_bytes(cordes_context *ctx, const cordes_comm *comm,
                             cordes_buffer *bytes);

#endif
