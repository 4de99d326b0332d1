/* A multilevel Schwarz preconditioner for the nonsymmetric M-matrix of a Markov
 * chain, with coarse spaces of aggregates that follow its strong couplings. */
#ifndef CORDES_MULTIGRID_AGGREGATION_H
#define CORDES_MULTIGRID_AGGREGATION_H

#include "linalg/operator.h"

/* The matrix with (A x)_i = x_i in a fixed row, and otherwise
 *
 *     (A x)_i = excess_i x_i + sum_k weight_k (x_i - x_{column_k})
 *
 * over i stride <= k < i stride + count[i].  Weights and excesses are not
 * negative.  A row's columns are distinct, in any order, and none is the row.
 */
typedef struct {
    int64_t n, stride;
    const int *count;
    const int64_t *column;
    const double *weight, *excess;
    const bool *fixed;
} cordes_m_matrix;

typedef struct cordes_aggregation cordes_aggregation;

/* An empty one, for matrices of order n. */
int cordes_aggregation_create(cordes_context *ctx, int64_t n,
                              cordes_aggregation **result);
void cordes_aggregation_free(cordes_aggregation *multilevel);

/* Make it a preconditioner for A, which it borrows until the next update.
 * Without `new_weights`, only the excesses and the fixed rows have changed
 * since the last one.  It keeps its aggregates for as long as they serve. */
int cordes_aggregation_update(cordes_context *ctx,
                              cordes_aggregation *multilevel,
                              const cordes_m_matrix *A, bool new_weights);

/* An approximation of A^-1, which need not be linear: use it in cordes_gcr. */
cordes_operator cordes_aggregation_operator(cordes_aggregation *multilevel);

#endif
