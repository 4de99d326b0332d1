/* The optimum of the upwinded operator, by searches of its smooth pieces alone,
 * so that the optimiser's closed forms serve at constraints and sonic points
 * too. */
#ifndef CORDES_SCHEME_MONOTONE_UPWIND_H
#define CORDES_SCHEME_MONOTONE_UPWIND_H

#include "scheme/monotone/policy.h"

/* One thread's memory, with the nodes of a block.  It borrows the policy. */
typedef struct {
    const cordes_policy *policy;
    cordes_policy_work work;
    cordes_policy_node node[CORDES_BLOCK];
    cordes_search_kind kind; /* of the searches of pieces */
    double rate_limit;       /* on the jumps that the controls make at a node */
    int nstate, state[CORDES_RATE + 1]; /* those that the controls steer */
    struct cordes_share_search *search; /* CORDES_BLOCK for each of them */
    double *numbers;
} cordes_upwind;

/* Clear it also after a failure. */
int cordes_upwind_init(cordes_context *ctx, const cordes_policy *policy,
                       cordes_upwind *upwind);
void cordes_upwind_clear(cordes_upwind *upwind);

/* Optimise at the first n nodes, starting from their shares.  With `inner`,
 * only the last player of a game moves. */
int cordes_upwind_optimise(cordes_context *ctx, cordes_upwind *upwind, double t,
                           bool inner, int n);

#endif
