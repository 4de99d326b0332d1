/* Monte Carlo simulation of a model under a tabulated policy. */
#ifndef CORDES_PROCESS_SIMULATE_H
#define CORDES_PROCESS_SIMULATE_H

#include "process/paths.h"
#include "process/policy_table.h"
#include "scheme/monotone/domain.h"

typedef struct {
    cordes_point start;
    int64_t paths;
    uint64_t seed;

    /* When the paths are cut off; 0 for the model's own end.  An ergodic model
     * needs it, and is averaged over all but the first fifth. */
    double horizon;

    double step;     /* 0 to have each step chosen */
    double fineness; /* chosen steps are shortened by this factor, at least 1 */

    /* If not 0, a path ends after so many steps, and its payoff is the time
     * that they took. */
    int64_t trial_steps;
} cordes_simulation;

typedef struct {
    double mean, deviation; /* of the paths' payoffs */
    double size;            /* the mean of their absolute values */
    double step;            /* the mean length of a step */

    /* By the solver's u, the mean of what the horizon cut off; and the
     * deviation of the payoffs with that. */
    double remainder, whole_deviation;
} cordes_simulation_result;

/* The first kept->count paths are recorded there, in at most about a thousand
 * rows each.  The result does not depend on the number of threads. */
int cordes_simulate(cordes_context *ctx, const cordes_domain *domain,
                    const cordes_policy_table *table,
                    const cordes_simulation *options,
                    const cordes_path_set *kept,
                    cordes_simulation_result *result);

#endif
