/* What the DG scheme must know of the coefficients, found by sampling them at
 * quadrature points all over the space. */
#ifndef CORDES_SCHEME_DG_COEFFICIENTS_H
#define CORDES_SCHEME_DG_COEFFICIENTS_H

#include "fe/space.h"
#include "problem/problem.h"

typedef struct {
    double lambda, epsilon; /* of the Cordes condition */
    double drift; /* as cordes_problem_drift gives it; 0 without a reaction */
} cordes_coefficient_summary;

/* `reaction` is added to c.  All ranks get the same summary. */
int cordes_sample_coefficients(cordes_context *ctx, const cordes_space *space,
                               const cordes_problem *problem, int scan,
                               double reaction,
                               cordes_coefficient_summary *summary);

#endif
