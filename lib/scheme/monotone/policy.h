/* Policy improvement for the difference operator, at a block of nodes.
 *
 * Upwinding makes the operator only piecewise smooth in the controls: along
 * each state the drift is central, forward or backward.  The fast search
 * optimises one such piece.  The exact search takes the kinks between the
 * pieces too, where the state is held still or a constraint binds; it is built
 * only for finite sets and for games with two bounded controls.  See upwind.h.
 */
#ifndef CORDES_SCHEME_MONOTONE_POLICY_H
#define CORDES_SCHEME_MONOTONE_POLICY_H

#include "problem/hamiltonian.h"
#include "scheme/monotone/stencil.h"

typedef enum {
    CORDES_SEARCH_PIECE,
    CORDES_SEARCH_EXACT,
    CORDES_SEARCH_INNER, /* for the last player of a game alone */
    CORDES_SEARCHES
} cordes_search_kind;

/* The Hamiltonian of one search, and the graph's variables for its inputs.  A
 * variable is -1 if it has no such input. */
typedef struct {
    bool ready;
    cordes_hamiltonian hamiltonian;
    cordes_program rates; /* from the variables, for each regime and value */
    int sided[CORDES_DIM_MAX][2], limit[CORDES_DIM_MAX][2];
    int jump[CORDES_VARIABLE_MAX]; /* for each of the policy's `steered` */
} cordes_policy_search;

/* It does not change once built, so threads may share it. */
typedef struct {
    const cordes_problem *problem;
    int dim;
    cordes_pairs pairs;
    unsigned
        symmetric; /* the pairs whose correlation the controls may change */
    unsigned both_diagonals; /* those and others: see cordes_stencil_row */
    bool controls_diffusion[CORDES_DIM_MAX], controls_drift[CORDES_DIM_MAX];
    bool controlled, varies_in_time;
    bool all_finite; /* every control ranges over a finite set */
    int sense;       /* of the last player; 0 if there is none */
    bool exact;      /* the searches are, where a drift is controlled */
    int unbounded; /* the sense of a player who alone has an infinite range, or
                      0 */
    int cut_sense[CORDES_DIM_MAX]; /* of the player whom a cut binds, or 0 */
    int width;                     /* the numbers in a control */

    int nrate; /* the values of all the regimes together */
    int nsteered,
        steered[CORDES_VARIABLE_MAX]; /* those with controlled rates */

    int nouter; /* the optimiser's axes before the last player's, in a game */
    int outer[CORDES_WIDTH_MAX]; /* their variables */
    cordes_policy_search search[CORDES_SEARCHES];
    cordes_hamiltonian source; /* of a manufactured problem; else empty */
} cordes_policy;

/* log_range is as in cordes_improvement_options.  It borrows the problem. */
int cordes_policy_create(cordes_context *ctx, const cordes_problem *problem,
                         double log_range, cordes_policy **result);
void cordes_policy_free(cordes_policy *policy);

/* One thread's memory. */
typedef struct {
    cordes_column *work[CORDES_SEARCHES], *rates, *source;
} cordes_policy_work;

int cordes_policy_work_init(cordes_context *ctx, const cordes_policy *policy,
                            cordes_policy_work *work);
void cordes_policy_work_clear(cordes_policy_work *work);

/* A limit on the rate of the chain's jumps counts as one more state. */
enum { CORDES_RATE = CORDES_DIM_MAX };

/* One node's part in a search. */
typedef struct {
    cordes_point point;
    double u, mixed[CORDES_PAIRS_MAX];
    cordes_differences along[CORDES_RATE + 1];
    double limit[CORDES_DIM_MAX][2]; /* as in cordes_axis_stencil */
    double *jump; /* nrate: u at each value of each regime, less u here */
    bool wall[CORDES_RATE + 1]
             [2]; /* the difference on that side is a penalty */
    bool leaves[CORDES_DIM_MAX][2]; /* the neighbour there last drifted away */

    /* The gradient of a piece along each state: 0 for the central difference, 1
     * for the forward and -1 for the backward one, or a share of the way. */
    double share[CORDES_RATE + 1];

    /* Each jump adds `charge` to the operator.  A unit of diffusion makes jumps
     * at the rate second, and a unit of one-sided drift at the rates sided. */
    double charge;
    cordes_differences jumps[CORDES_DIM_MAX];

    double *outer; /* nouter: read by the inner search, and set by the others */
    cordes_node_coefficients coefficients;
    double *rate, *control; /* nrate, and right after them width */
} cordes_policy_node;

/* The differences along state a, with the charge. */
static inline cordes_differences
cordes_charged_differences(const cordes_policy_node *node, int a)
{
    cordes_differences d = node->along[a];
    if (node->charge != 0 && a != CORDES_RATE) {
        d.second += node->charge * node->jumps[a].second;
        d.sided[0] -= node->charge * node->jumps[a].sided[0];
        d.sided[1] += node->charge * node->jumps[a].sided[1];
    }
    return d;
}

/* Optimise at n <= CORDES_BLOCK nodes.  Fails, naming the place and the
 * control, where a coefficient is not finite, the diffusion is not
 * semidefinite, or a rate is negative. */
int cordes_policy_improve(cordes_context *ctx, const cordes_policy *policy,
                          cordes_search_kind kind, cordes_policy_work *work,
                          double t, int n, cordes_policy_node *const *node);

#endif
