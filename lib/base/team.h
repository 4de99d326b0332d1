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
#ifndef CORDES_TEAM_H
#define CORDES_TEAM_H

#include "base/buffer.h"

enum { CORDES_WORD = 8 }; /* bytes */

typedef enum {
    CORDES_COPY,         /* words of either type */
    CORDES_ADD,          /* doubles */
    CORDES_ADD_INTEGERS, /* modulo 2^64 */
    CORDES_MOST          /* the largest of integers */
} cordes_merge;

/* A scatter: it ties entries of a rank's own array to a spread one's. */
typedef struct cordes_link cordes_link;
struct cordes_krylov_job;

typedef struct cordes_team cordes_team;
struct cordes_team {
    int rank, size; /* rank 0 is the leader, which reads and writes files */
    int (*reduce)(cordes_context *ctx, cordes_merge merge, int64_t n, void *x);
    int (*broadcast)(cordes_context *ctx, int from, int64_t bytes, void *x);

    /* This rank holds nheld entries of the spread array.  Its own entry
     * slot[i], or i if slot is NULL, is tied to entry index[i] of that. */
    int (*link)(cordes_context *ctx, int64_t nheld, int64_t n,
                const int64_t *slot, const int64_t *index,
                cordes_link **result);
    int (*pull)(cordes_context *ctx, cordes_link *link, const void *held,
                void *own);
    int (*push)(cordes_context *ctx, cordes_link *link, cordes_merge merge,
                const void *own, void *held);
    void (*unlink)(cordes_link *link); /* accepts NULL */

    /* See cordes_krylov_solve. */
    int (*solve)(cordes_context *ctx, const struct cordes_krylov_job *job);
};

static inline bool cordes_team_leads(const cordes_team *team)
{
    return !team || team->rank == 0;
}

/* Merge n words over the ranks, in place. */
static inline int cordes_team_reduce(cordes_context *ctx,
                                     const cordes_team *team,
                                     cordes_merge merge, int64_t n, void *x)
{
    return team ? team->reduce(ctx, merge, n, x) : CORDES_OK;
}

/* Give every rank the leader's bytes. */
static inline int cordes_team_tell(cordes_context *ctx, const cordes_team *team,
                                   size_t bytes, void *x)
{
    return team ? team->broadcast(ctx, 0, (int64_t)bytes, x) : CORDES_OK;
}

/* The same for a buffer, which is empty on the other ranks. */
int cordes_team_tell_buffer(cordes_context *ctx, const cordes_team *team,
                            cordes_buffer *buffer);

/* Set *flag if it is set on any rank. */
int cordes_team_any(cordes_context *ctx, const cordes_team *team, bool *flag);

/* Whether all ranks give the same word. */
int cordes_team_same(cordes_context *ctx, const cordes_team *team,
                     uint64_t word, bool *same);

/* Give every rank the bytes of the first with the highest score, and that
 * score.  Scores are not negative. */
int cordes_team_best(cordes_context *ctx, const cordes_team *team,
                     double *score, size_t bytes, void *x);

/* Where this rank's n entries start in a spread array, and its length. */
int cordes_team_offset(cordes_context *ctx, const cordes_team *team, int64_t n,
                       int64_t *first, int64_t *total);

/* Copy n runs of a spread array to `out`, end to end.  Run i starts at from[i]
 * and ends up at start[i] .. start[i+1]; if start is NULL, each is one word. */
int cordes_team_fetch(cordes_context *ctx, const cordes_team *team,
                      int64_t nheld, const void *held, int64_t n,
                      const int64_t *from, const int64_t *start, void *out);

/* Copy word i of `in` to entry to[i] of a spread array, for i < n. */
int cordes_team_deposit(cordes_context *ctx, const cordes_team *team, int64_t n,
                        const void *in, const int64_t *to, int64_t nheld,
                        void *held);

/* Append the other ranks' bytes to the leader's, in order. */
int cordes_team_join(cordes_context *ctx, const cordes_team *team,
                     cordes_buffer *bytes);

#endif
