/* The monotone scheme: a controlled Markov chain on a tensor grid (Kushner and
 * Dupuis), for one to six states; and the second-order scheme on the same grid.
 *
 * It is solved by policy iteration, and stepped in time by backward
 * differences: see solve/howard.h.  A vector has an entry for each node of the
 * grid. */
#ifndef CORDES_SCHEME_MONOTONE_H
#define CORDES_SCHEME_MONOTONE_H

#include "scheme/monotone/generator.h"
#include "scheme/scheme.h"

typedef struct {
    bool second_order;
    bool
        smooth; /* correct the payoffs for their kinks, which is not monotone */
    double tol; /* the relative error that the iterations may leave */
    double scale;   /* a size of the answer, below which errors are absolute */
    double ceiling; /* 0, or the most that this size may be */
    int reach;      /* the most cells that an offset of the chain may span */
    int64_t anchor; /* a node at which the answer is wanted */
    double relaxation; /* ergodic problems: a rate well below that of mixing */

    /* Unbounded controls may make the chain jump `haste` times as fast as a
     * diffusion that crosses the grid at the rate `pace`, or in a time step. */
    double haste, pace;
} cordes_monotone_options;

/* It borrows the grid, the domain and the policy. */
int cordes_monotone_create(cordes_context *ctx, const cordes_tensor_grid *grid,
                           const cordes_domain *domain,
                           const cordes_policy *policy,
                           const cordes_monotone_options *options,
                           cordes_scheme **result);

/* Of a monotone scheme, after a residual: its chain. */
const cordes_generator *cordes_monotone_generator(const cordes_scheme *scheme);

/* Whether the players stop at a node. */
bool cordes_monotone_stops(const cordes_scheme *scheme, int64_t node);

#endif
