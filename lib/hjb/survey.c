/* What the coefficients are like, from points spread over a space. */
#include "hjb/survey.h"

#include <math.h>

/* All quadrature points if they are few.  Otherwise some of each element's, or
 * one each of some elements, with strides that do not line up with a grid. */
int cordes_survey_problem(cordes_context *ctx, const cordes_space *space,
                          const cordes_problem *problem, int scan,
                          double reaction, cordes_survey *survey)
{
    enum { SAMPLE = 4096 };
    int status = CORDES_OK;
    const int64_t nelem = CORDES_MIN(space->nelem, SAMPLE),
                  each = SAMPLE / nelem;
    const cordes_basis *loaded = NULL;
    cordes_rule rule = {0};
    int64_t n = 0;
    double *x = CORDES_NEW(ctx, double, INT64_C(3) * SAMPLE);
    CORDES_NEED(x);
    for (int64_t i = 0; i < nelem; i++) {
        const double jitter = fmod(0.6180339887 * (double)i, 1);
        const int64_t e = (int64_t)(((double)i + jitter) *
                                    (double)space->nelem / (double)nelem);
        if (loaded != cordes_space_basis(space, e))
            CORDES_TRY(cordes_space_rule(ctx, space, e, 0, &rule));
        loaded = cordes_space_basis(space, e);
        const int64_t count = CORDES_MIN(each, rule.n);
        for (int64_t j = 0; j < count; j++, n++) {
            const int64_t q = (int64_t)(((double)j + jitter) * (double)rule.n /
                                        (double)count);
            for (int64_t a = 0; a < 3; a++)
                x[a * SAMPLE + n] =
                    cordes_space_origin(space, e)[a] + rule.x[q][a];
        }
    }

    /* Coefficients that vary in time are tested at both ends too, but the
     * middle, which comes last, gives lambda. */
    static const double when[] = {0.01, 0.99, 0.5};
    *survey = (cordes_survey){.epsilon = 1};
    for (int k = cordes_problem_varies_in_time(problem) ? 0 : 2; k < 3; k++) {
        const cordes_points points = {
            n,
            {x, x + SAMPLE, space->dim == 3 ? x + INT64_C(2) * SAMPLE : NULL},
            when[k] * cordes_problem_horizon(problem)};
        double epsilon, drift = 0;
        CORDES_TRY(cordes_problem_cordes_shifted(
            ctx, problem, scan, reaction, &points, &survey->lambda, &epsilon));
        if (reaction > 0)
            CORDES_TRY(cordes_problem_drift(ctx, problem, &points, &drift));
        survey->epsilon = fmin(survey->epsilon, epsilon);
        survey->drift = fmax(survey->drift, drift);
    }
done:
    cordes_rule_clear(&rule);
    free(x);
    return status;
}
