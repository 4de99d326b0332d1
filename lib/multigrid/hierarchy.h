/* What the aggregation preconditioner holds: aggregation.c keeps it up to date,
 * and kcycle.c applies it. */
#ifndef CORDES_MULTIGRID_HIERARCHY_H
#define CORDES_MULTIGRID_HIERARCHY_H

#include "multigrid/band.h"
#include "multigrid/chain.h"

enum {
    CORDES_CHAIN_LEVELS = 32,
    /* The vectors of a coarse level.  The finest has only the first. */
    CORDES_KCYCLE_VECTORS = 6
};

typedef struct {
    cordes_chain chain;
    cordes_aggregates aggregates; /* its rows' groups: the next level's rows */
    double *vectors;
    int64_t capacity;
    int visits; /* the cycles on it for each one on the level above: 1 or 2 */
} cordes_chain_level;

struct cordes_aggregation {
    int64_t n;
    /* The levels in use.  With none, `band` has the factors of A itself. */
    int depth;
    int aggregated; /* the levels, from the finest, that have aggregates */
    int current;    /* the levels whose weights are up to date */
    bool narrow;    /* A's band is so narrow that nothing beats elimination */
    bool coupled;   /* the finest level last needed coarse ones */
    bool exact;     /* the last level is solved by `band`, not smoothed */
    bool ready;     /* the last update succeeded */
    cordes_chain_level level[CORDES_CHAIN_LEVELS];
    cordes_band band;
    /* The last level as a cordes_m_matrix, for `band`. */
    int *count;
    int64_t *column;
    double *weight;
    int64_t count_capacity, column_capacity, weight_capacity;
};

#endif
