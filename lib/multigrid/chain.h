/* One level of the aggregation hierarchy: the M-matrix of a Markov chain in
 * compact form, its aggregates, and its incomplete factorisation.
 *
 * The rows are cut into blocks, the subdomains of a Schwarz smoother, whose
 * number depends on the order alone.  Weights are floats, but each diagonal
 * entry is the sum, in double precision, of the excess and the rounded weights:
 * the chain is perturbed, and its action on constants is not.  Rows are counted
 * in 32 bits, and links in 64. */
#ifndef CORDES_MULTIGRID_CHAIN_H
#define CORDES_MULTIGRID_CHAIN_H

#include "base/threads.h"
#include "multigrid/aggregation.h"

enum { CORDES_CHAIN_BLOCKS = 32 }; /* at most */

typedef struct {
    int32_t offset; /* the column minus the row */
    float weight;
} cordes_link;

/* A row's links are, counting from `start`,
 *
 *     0, 1            to the rows just before and after it in its block, with
 *                     offset and weight 0 if there is none
 *     2 .. lower      to other rows before it in its block
 *     lower .. inner  to other rows after it in its block
 *     inner .. count  to other blocks */
typedef struct {
    int64_t start;
    int32_t lower, inner, count;
    float upper; /* the sum of the weights to later rows in its block */
} cordes_chain_row;

/* Start from {0}.  The arrays after `back` have n entries. */
typedef struct {
    int64_t n, row_capacity, link_capacity;
    int blocks;
    int64_t distance, cyclic_distance; /* as in cordes_band_shape */
    cordes_link *link;
    float *back; /* for a link (i, j) with j < i or in another block, w_ji */
    cordes_chain_row *row;
    float *fill; /* a measure of the fill that DILU drops from a row */
    /* On the finest level, what each row was multiplied by; else NULL. */
    double *scale;
    double *total;   /* the sum of a row's weights */
    double *leak;    /* the excess from links to rows in no aggregate */
    double *excess;  /* all of it */
    double *inverse; /* of the pivots; 0 in a fixed row */
    bool *fixed;
} cordes_chain;

/* Start from {0}. */
typedef struct {
    int64_t count, capacity;
    int32_t *of;     /* each row's aggregate, or -1 for none */
    int32_t *start;  /* count + 1: where each one starts in `member` */
    int32_t *member; /* the rows, aggregate by aggregate */
    float *cohesion; /* count: the share of weight inside each, when made */
} cordes_aggregates;

static inline int64_t cordes_chain_block_start(const cordes_chain *chain,
                                               int block)
{
    return chain->n * block / chain->blocks;
}

/* Call task(data, block) for each block, on threads if there are several. */
static inline void cordes_chain_each_block(const cordes_chain *chain,
                                           void (*task)(void *, int),
                                           void *data)
{
    if (chain->blocks == 1) {
        task(data, 0);
        return;
    }
    CORDES_OMP(parallel for schedule(static))
    for (int block = 0; block < chain->blocks; block++)
        task(data, block);
}

/* chain.c */

/* The number of blocks for n rows.  A level that is `alone` has few, as no
 * coarse level will join them. */
int cordes_chain_blocks(int64_t n, bool alone);

/* Take the weights of A, with each row scaled so that they add up to 1. */
int cordes_chain_set_weights(cordes_context *ctx, cordes_chain *chain,
                             const cordes_m_matrix *A, bool alone);

void cordes_chain_clear(cordes_chain *chain);

/* galerkin.c */

/* Take the weights of P' A P, with its diffusion corrected, where A is the fine
 * chain and P is 1 in the rows of each aggregate that are not fixed.  Sets the
 * fixed rows too.  *loose is the number of aggregates that have lost much of
 * their cohesion, which is recorded first if they are `fresh`. */
int cordes_chain_coarsen(cordes_context *ctx, const cordes_chain *fine,
                         const cordes_aggregates *aggregates, bool fresh,
                         cordes_chain *coarse, int64_t *loose);

/* Take the excesses of P' A P. */
void cordes_chain_coarsen_excess(const cordes_chain *fine,
                                 const cordes_aggregates *aggregates,
                                 cordes_chain *coarse);

/* pairing.c */

/* Group the rows in about fours, along their strong couplings.  A row is left
 * out if its weights add up to at most `dominance` times its excess. */
int cordes_aggregates_find(cordes_context *ctx, const cordes_chain *chain,
                           double dominance, cordes_aggregates *aggregates);
void cordes_aggregates_clear(cordes_aggregates *aggregates);

/* dilu.c: M is the incomplete factorisation, and t is workspace.  A right-hand
 * side b is scaled as the rows were. */

/* Factorise: `modified` for a preconditioner, and not for a smoother. */
void cordes_dilu_factorise(const cordes_chain *chain, bool modified, double *t);

/* x = M \ b */
void cordes_dilu_solve(const cordes_chain *chain, const double *b, double *x);

/* x += M \ (b - A x) */
void cordes_dilu_smooth(const cordes_chain *chain, const double *b, double *x,
                        double *t);

/* r = b - A x, but 0 in the fixed rows.  b may be NULL for zero. */
void cordes_chain_residual(const cordes_chain *chain, const double *b,
                           const double *x, double *r);

#endif
