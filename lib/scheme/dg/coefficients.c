/* Sampling the coefficients at quadrature points. */
#include "scheme/dg/coefficients.h"

#include "problem/condition.h"

#include <math.h>

enum { SAMPLE = 4096 };

/* The rank's own element with this global number, or -1. */
static int64_t element_at(const cordes_ordering *ordering, int64_t place)
{
    if (!ordering->comm)
        return place;
    const int64_t e =
        cordes_lower_bound(ordering->file_index, 0, ordering->n, place);
    return e < ordering->n && ordering->file_index[e] == place ? e : -1;
}

/* All quadrature points if they are few.  Otherwise some of each element's, or
 * one each of some elements, with strides that do not line up with a grid.
 * x holds the coordinates, and a mark for the slots that are used. */
static int choose_points(cordes_context *ctx, const cordes_space *space,
                         double (*x)[SAMPLE])
{
    int status;
    const int64_t nelem = CORDES_MIN(space->all_elements, SAMPLE),
                  each = SAMPLE / nelem;
    const cordes_basis *loaded = NULL;
    cordes_rule rule = {0};
    cordes_ordering ordering;
    CORDES_TRY(cordes_space_cell_ordering(ctx, space, &ordering));
    for (int64_t i = 0; i < nelem; i++) {
        const double jitter = fmod(0.6180339887 * (double)i, 1);
        const int64_t e = element_at(
            &ordering, (int64_t)(((double)i + jitter) * (double)ordering.total /
                                 (double)nelem));
        if (e < 0)
            continue;
        if (loaded != cordes_space_basis(space, e))
            CORDES_TRY(cordes_space_rule(ctx, space, e, 0, &rule));
        loaded = cordes_space_basis(space, e);
        const int64_t count = CORDES_MIN(each, rule.n);
        for (int64_t j = 0; j < count; j++) {
            const int64_t q = (int64_t)(((double)j + jitter) * (double)rule.n /
                                        (double)count);
            for (int a = 0; a < 3; a++)
                x[a][i * each + j] =
                    cordes_space_origin(space, e)[a] + rule.x[q][a];
            x[3][i * each + j] = 1;
        }
    }
    status = cordes_comm_reduce(ctx, ordering.comm, CORDES_ADD,
                                INT64_C(4) * SAMPLE, x);
done:
    cordes_ordering_clear(&ordering);
    cordes_rule_clear(&rule);
    return status;
}

int cordes_sample_coefficients(cordes_context *ctx, const cordes_space *space,
                               const cordes_problem *problem, int scan,
                               double reaction,
                               cordes_coefficient_summary *summary)
{
    int status;
    int64_t n = 0;
    double(*x)[SAMPLE] = cordes_calloc(ctx, 4, sizeof *x);
    CORDES_NEED(x);
    CORDES_TRY(choose_points(ctx, space, x));
    for (int64_t k = 0; k < SAMPLE; k++) {
        for (int a = 0; a < 3; a++)
            x[a][n] = x[a][k];
        n += x[3][k] > 0;
    }

    /* The middle of the horizon gives lambda.  Coefficients that vary in time
     * are then tested with that lambda, out to both ends. */
    static const double when[] = {0.5,  0.01, 0.12, 0.25, 0.37,
                                  0.63, 0.75, 0.88, 0.99};
    const int ntime =
        cordes_problem_varies_in_time(problem) ? CORDES_LENGTH(when) : 1;
    *summary = (cordes_coefficient_summary){.epsilon = 1};
    for (int k = 0; k < ntime; k++) {
        const cordes_points points = {
            n,
            {x[0], x[1], space->dim == 3 ? x[2] : NULL},
            .t = when[k] * cordes_problem_horizon(problem)};
        double epsilon, drift = 0;
        CORDES_TRY(
            k ? cordes_problem_epsilon(ctx, problem, scan, reaction, &points,
                                       summary->lambda, &epsilon)
              : cordes_problem_condition(ctx, problem, scan, reaction, &points,
                                         &summary->lambda, &epsilon));
        if (reaction > 0)
            CORDES_TRY(cordes_problem_drift(ctx, problem, &points, &drift));
        summary->epsilon = fmin(summary->epsilon, epsilon);
        summary->drift = fmax(summary->drift, drift);
    }
    status = cordes_comm_broadcast(ctx, cordes_space_comm(space),
                                   sizeof *summary, summary);
done:
    free(x);
    return status;
}
