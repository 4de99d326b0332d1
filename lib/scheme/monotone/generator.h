/* The generator of the controlled chain under its present policy, with the
 * rewards: row i is the equation of cordes_row, in arrays of a fixed stride. */
#ifndef CORDES_SCHEME_MONOTONE_GENERATOR_H
#define CORDES_SCHEME_MONOTONE_GENERATOR_H

#include "scheme/monotone/policy.h"

typedef struct {
    const cordes_grid_nodes *nodes; /* borrowed, as is the policy */
    const cordes_policy *policy;
    bool second_order;

    int64_t n, stride;
    int *count;
    int64_t *column;
    double *weight, *kill, *source;
    double *leak;     /* as in cordes_row; NULL if there is none anywhere */
    double *positive; /* as in cordes_row; NULL in the chain */
    double *control;  /* policy->width for each node */

    double rate_limit; /* as in cordes_upwind; the caller sets it */
    bool has_rows;     /* there has been an improvement */
    bool current;      /* the rows are for the present time */
    bool monotone;     /* no weight is negative */
    double defect;     /* the largest that cordes_stencil_row has given */

    /* What the next improvement starts from: */
    float *share, *old_share; /* dim for each node */
    float *limit;             /* NULL, or those of each node's last row */
    double *outer;            /* policy->nouter for each node */
    uint16_t
        *rough; /* two bits for each state: see cordes_stencil_rough_sides */
    int improvements; /* in this solve; the caller zeroes it to start another */
    int nthread;
    struct cordes_generator_work *work;
} cordes_generator;

int cordes_generator_create(cordes_context *ctx, const cordes_grid_nodes *nodes,
                            const cordes_policy *policy, bool second_order,
                            cordes_generator **result);
void cordes_generator_free(cordes_generator *generator);

/* Choose the controls that are optimal for u at time t, and make their rows.
 * With `inner`, only the last player of a game moves.  `scale` is a typical
 * size of u, which must be positive. */
int cordes_generator_improve(cordes_context *ctx, cordes_generator *generator,
                             const double *u, double t, double scale,
                             bool inner);

/* sum_k weight_k (u[column_k] - u[i]), in row i. */
static inline double cordes_generator_moves(const cordes_generator *generator,
                                            int64_t i, const double *u)
{
    const int64_t *column = generator->column + i * generator->stride;
    const double *weight = generator->weight + i * generator->stride;
    double sum = 0;
    for (int k = 0; k < generator->count[i]; k++)
        sum += weight[k] * (u[column[k]] - u[i]);
    return sum;
}

#endif
