/* What the coefficients are like, from points spread over a space. */
#ifndef CORDES_SCHEME_DG_COEFFICIENTS_H
#define CORDES_SCHEME_DG_COEFFICIENTS_H

#include "fe/space.h"
#include "problem/improvement.h"

typedef struct {
    double lambda, epsilon; /* of the Cordes condition */
    double drift; /* as cordes_problem_drift gives it; 0 without a reaction */
} cordes_survey;

/* `reaction` is added to c. */
int cordes_survey_problem(cordes_context *ctx, const cordes_space *space,
                          const cordes_problem *problem, int scan,
                          double reaction, cordes_survey *survey);

#endif
