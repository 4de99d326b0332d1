/* Whether the state reaches a finite open end, by a form of Feller's test.
 *
 * At a distance y from the end, let N be the noise and D the drift towards it.
 * The generator takes y^e to -e y^e q, where
 *
 *     q = (1 - e) N / y^2 + D / y.
 *
 * Suppose that under every control q >= C y^-p near the end, with C, p and e
 * positive.  Then a small power of y is a supermartingale whose drift is
 * bounded away from 0, so the state gets from there to the end in finite time
 * with positive probability.  For the square-root process this is 2 kappa theta
 * < xi^2; for geometric Brownian motion q is bounded.  The least q is sampled
 * at three small distances.  The state must also get that near: on the way from
 * the start there must be noise, or else a drift towards the end. */
#include "scheme/monotone/domain_private.h"

/* The samples: first those near the end, going away from it, and then those on
 * the way. */
enum { NEAR = 3, WAY = 64, SAMPLES = NEAR + WAY };

#define SPACING 30.0 /* the ratio of the distances near the end */
#define LEAST_POWER 0.1
#define EXPONENT 1e-6     /* e */
#define NOISE_WEIGHT 1e12 /* in place of 1 - e, so that any noise prevails */
#define SEARCH_ERROR 1e-9

typedef struct {
    const cordes_domain *domain;
    int axis, end;
    cordes_point point[SAMPLES];
    double y[SAMPLES];
    bool has_noise;
} approach;

/* False if the start is too near the end for the test. */
static bool place_samples(approach *a, const cordes_point *start)
{
    const double end = a->domain->box.end[a->axis][a->end];
    const double distance = fabs(start->x[a->axis] - end);
    const double least = 1e-12 * distance + 1e4 * DBL_EPSILON * fabs(end);
    for (int i = 0; i < SAMPLES; i++) {
        const double y = i < NEAR ? least * pow(SPACING, i)
                                  : distance * (i - NEAR + 0.5) / WAY;
        a->point[i] = *start;
        a->point[i].x[a->axis] = a->end ? end - y : end + y;
        a->y[i] = fabs(a->point[i].x[a->axis] - end);
    }
    return a->y[NEAR - 1] < a->y[NEAR];
}

/* Compile the least over the controls of w N + y D, less the error of the
 * search.  The variable of the source is w, and that of u is y.  Returns false
 * if only other states drive this one, as a controlled velocity does a
 * position, for then a line through the start tells nothing. */
static bool compile_pull(approach *a, cordes_hamiltonian *controls,
                         cordes_domain_function *pull)
{
    cordes_dag *g = &controls->graph;
    const cordes_problem *problem = controls->problem;
    const int factor[2] = {cordes_variable(g, problem->var.source),
                           cordes_variable(g, problem->var.jet)};
    const uint64_t others = CORDES_BIT(problem->dim) - 1 - CORDES_BIT(a->axis);
    int motion[CORDES_MOTIONS];
    cordes_outflow_motion(controls, 2 * a->axis + a->end, true, motion);
    a->has_noise = motion[CORDES_NOISE] != CORDES_ZERO;
    if (!a->has_noise && problem->ncontrol > 0 &&
        g->node[motion[CORDES_DRIFT]].uses & others)
        return false;
    const int sum = cordes_dag_dot(g, 2, factor, 1, motion + CORDES_NOISE, 1);
    const int size = cordes_outflow_typical(
        controls,
        cordes_dag_dot(g, 2, factor, 1, motion + CORDES_NOISE_SIZE, 1));
    const int objective = CORDES_SUB(sum, CORDES_SCALE(SEARCH_ERROR, size));
    for (int k = 0; k < controls->naxis; k++)
        controls->axis[k].sense = -1;
    cordes_domain_compile(g, controls->naxis, controls->axis, 1, &objective,
                          pull);
    return true;
}

/* Whether these values of w N + y D show that the end is reached. */
static bool is_reached(const approach *a, const double *pull)
{
    const double horizon = a->domain->problem->horizon;
    double q[NEAR], duration = 0;
    for (int i = 0; i < SAMPLES; i++)
        if (!(pull[i] > 0))
            return false;
    for (int i = 0; i < NEAR; i++)
        q[i] = pull[i] / a->y[i] / a->y[i];
    for (int i = 1; i < NEAR; i++)
        if (!(q[i - 1] >= pow(SPACING, LEAST_POWER) * q[i]))
            return false;
    for (int i = NEAR; i < SAMPLES; i++)
        duration += 2 * a->y[NEAR] * a->y[i] / pull[i];
    return a->has_noise || horizon == 0 || duration < horizon;
}

/* Test with one cut of the controls.  A state without noise must be driven to
 * the end at all times; one with noise, at some time. */
static int test_cut(cordes_context *ctx, approach *a, int cut, bool *reached)
{
    const cordes_problem *problem = a->domain->problem;
    cordes_hamiltonian controls = {0};
    cordes_domain_function pull = {0};
    cordes_column *work = NULL;
    int status, count = 0;
    *reached = false;
    CORDES_TRY(cordes_outflow_controls(ctx, problem, cut, &controls));
    const bool telling = compile_pull(a, &controls, &pull);
    CORDES_TRY(controls.graph.status);
    if (!telling)
        goto done;
    work = cordes_columns(ctx, pull.ncolumn);
    CORDES_NEED(work);
    for (int i = 0; i < SAMPLES; i++) {
        cordes_domain_load(a->domain, &a->point[i], i, work);
        work[problem->var.source][i] = i < NEAR ? 1 - EXPONENT : NOISE_WEIGHT;
        work[problem->var.jet][i] = a->y[i];
    }
    const int times =
        pull.uses & CORDES_BIT(problem->var.t) ? CORDES_SAMPLE_TIMES : 1;
    for (int k = 0; k < times; k++) {
        cordes_column_fill(work[problem->var.t], SAMPLES,
                           cordes_outflow_time(problem, k));
        count += is_reached(a, *cordes_domain_run(&pull, SAMPLES, work));
    }
    *reached = a->has_noise ? count > 0 : count == times;
done:
    free(work);
    cordes_domain_function_clear(&pull);
    cordes_hamiltonian_clear(&controls);
    return status;
}

static int check_end(cordes_context *ctx, const cordes_domain *domain,
                     const cordes_point *start, int axis, int end)
{
    const cordes_state *state = cordes_problem_state(domain->problem, axis);
    approach a = {.domain = domain, .axis = axis, .end = end};
    cordes_location location[SAMPLES];
    bool reached = true;
    int status;
    if (!place_samples(&a, start))
        return CORDES_OK;
    CORDES_TRY(cordes_domain_locate(ctx, domain, SAMPLES, a.point, location));
    for (int i = 0; i < SAMPLES; i++)
        reached &= location[i] == CORDES_INSIDE;
    for (int cut = 0; cut < CORDES_CUTS && reached; cut++)
        CORDES_TRY(test_cut(ctx, &a, cut, &reached));
    if (reached)
        status = CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s:%d: the state %s reaches the open end %g of its range%s: close "
            "that end with `%c`, and if the state can cross it, add `boundary "
            "%s = %.15g: KIND`, where KIND is `exit VALUE` or `reflect`",
            domain->problem->name, state->line, state->name, state->end[end],
            domain->problem->ncontrol ? ", whatever the controls" : "",
            end ? ']' : '[', state->name, state->end[end]);
done:
    return status;
}

int cordes_domain_check_open_ends(cordes_context *ctx,
                                  const cordes_domain *domain,
                                  const cordes_point *start)
{
    const cordes_domain_box *box = &domain->box;
    int status = CORDES_OK;
    for (int axis = 0; axis < domain->dim; axis++)
        for (int end = 0; end < 2; end++)
            if (box->open[axis][end] && isfinite(box->end[axis][end]) &&
                !box->periodic[axis])
                CORDES_TRY(check_end(ctx, domain, start, axis, end));
done:
    return status;
}
