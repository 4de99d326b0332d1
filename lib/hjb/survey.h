/* What the coefficients are like, from points spread over a space. */
#ifndef CORDES_SURVEY_H
#define CORDES_SURVEY_H

#include "dg/space.h"
#include "hjb/search.h"

typedef struct {
    double lambda, epsilon; /* of the Cordes condition */
    double drift; /* as cordes_problem_drift gives it; 0 without a reaction */
} cordes_survey;

/* `reaction` is added to c. */
int cordes_survey_problem(cordes_context *ctx, const cordes_space *space,
                          const cordes_problem *problem, int scan,
                          double reaction, cordes_survey *survey);

#endif
