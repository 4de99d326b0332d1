/* Where the chain spends its time, from a few simulated paths. */
#ifndef CORDES_SCHEME_MONOTONE_OCCUPATION_H
#define CORDES_SCHEME_MONOTONE_OCCUPATION_H

#include "scheme/monotone/generator.h"

typedef struct {
    double *time[CORDES_DIM_MAX]; /* at each node of a line; they add up to 1,
                                     and each path counts alike */
    double spread;    /* of u over that time: as a normal law has it, from the
                         quantiles */
    double jump_rate; /* the mean number of jumps in a unit of it */
    unsigned moves; /* a bit for each state that could change, however seldom */
} cordes_occupation;

/* Paths start from the given nodes in turn, and end at the horizon, which may
 * be infinite, by the discount or an exit, or where `stop` is set. */
typedef struct {
    int64_t nstart;
    const int64_t *start;
    double horizon;
    const bool *stop; /* for each node, or NULL */
} cordes_paths;

/* The random numbers are always the same.  Clear the result also after a
 * failure. */
int cordes_occupation_sample(cordes_context *ctx,
                             const cordes_generator *generator, const double *u,
                             const cordes_paths *from,
                             cordes_occupation *occupation);
void cordes_occupation_clear(cordes_occupation *occupation);

#endif
