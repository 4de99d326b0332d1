/* The Cordes condition.  With t and N as in gamma = t / N,
 *
 *     epsilon = min t^2 / N - (d - 1)  for lambda = 0,   and  - d  otherwise,
 *
 * over points and controls; the optimiser finds the worst control.  Each t^2 /
 * N is quasi-concave in 1 / lambda, and so is their minimum.  The best lambda
 * is found by exchange: maximise over a few cases, add the case that is worst
 * for that lambda, and repeat until it is no worse than those held. */
#include "problem/condition.h"

#include "base/threads.h"
#include "problem/hamiltonian.h"

#include <math.h>
#include <string.h>

enum { CASES_MAX = 24, PROBE_NODES = 300, PROBE_MAX = 33 };

/* What is maximised, given a parameter p. */
typedef enum {
    INDEFINITENESS, /* on a grid of controls only */
    REACTION,  /* p c tr a / |a|^2, the best lambda for one case with b = 0 */
    DRIFT,     /* |b|^2 / (tr a)^2 */
    ANISOTROPY /* N / t^2, for lambda = 1 / p; p = 0 for lambda = 0 */
} measure;

/* A point and a control, by the coefficients there. */
typedef struct {
    double value; /* of the measure */
    double invariant[CORDES_INVARIANTS];
} sample;

typedef struct {
    cordes_context *ctx;
    const cordes_problem *problem;
    const cordes_points *points;
    cordes_improvement_options options;
    cordes_hamiltonian hamiltonian;
    double node[CORDES_WIDTH_MAX][PROBE_MAX];

    /* A problem of callbacks has a list of cases in place of the Hamiltonian.
     */
    measure what;
    int64_t ncase;
    double (*listed)[CORDES_INVARIANTS];
} sampler;

/* Replace each interval by a few of its points. */
static void discretise(sampler *s)
{
    cordes_hamiltonian *hamiltonian = &s->hamiltonian;
    const double each =
        pow(PROBE_NODES, 1.0 / CORDES_MAX(hamiltonian->naxis, 1));
    const int count = (int)fmin(fmax(each, 2), PROBE_MAX);
    for (int k = 0; k < hamiltonian->naxis; k++) {
        cordes_axis *axis = &hamiltonian->axis[k];
        if (axis->nvalue)
            continue;
        for (int i = 0; i < count; i++)
            s->node[k][i] = cordes_axis_node(axis, count, i);
        axis->nvalue = count;
        axis->value = s->node[k];
    }
}

/* Build the Hamiltonian of a measure; p is the variable of the source. */
static int prepare(sampler *s, measure what)
{
    cordes_hamiltonian *hamiltonian = &s->hamiltonian;
    cordes_dag *g = &hamiltonian->graph;
    s->what = what;
    if (s->listed)
        return CORDES_OK;
    cordes_hamiltonian_clear(hamiltonian);
    const int status = cordes_hamiltonian_begin(s->ctx, s->problem, &s->options,
                                                true, hamiltonian);
    if (status)
        return status;
    const int p = cordes_variable(g, s->problem->var.source);
    int out[1 + CORDES_INVARIANTS], t, N;
    hamiltonian->term[CORDES_TERM_F] = CORDES_ZERO;
    cordes_hamiltonian_invariants(hamiltonian, out + 1);
    if (what == INDEFINITENESS) {
        discretise(s);
        out[0] = CORDES_OP1(NEG, cordes_hamiltonian_definiteness(hamiltonian));
    } else if (what == REACTION) {
        const int *v = out + 1;
        out[0] = CORDES_MUL(CORDES_MUL(p, v[CORDES_REACTION]),
                            CORDES_DIV(v[CORDES_TRACE], v[CORDES_NORM_A]));
    } else if (what == DRIFT) {
        const int *v = out + 1;
        out[0] = CORDES_DIV(v[CORDES_NORM_B],
                            CORDES_MUL(v[CORDES_TRACE], v[CORDES_TRACE]));
    } else {
        cordes_hamiltonian_weights(hamiltonian, p, &t, &N);
        out[0] = CORDES_DIV(N, CORDES_MUL(t, t));
    }
    return cordes_hamiltonian_compile(hamiltonian, out[0], s->options.scan,
                                      CORDES_LENGTH(out), out);
}

/* The first of the points from `first` to `end` with the largest measure. */
static void worst_of(cordes_context *ctx, const sampler *s, double p,
                     int64_t first, int64_t end, sample *worst)
{
    *worst = (sample){.value = -INFINITY};
    cordes_column *work = cordes_hamiltonian_workspace(ctx, &s->hamiltonian);
    for (; first < end && !ctx->status; first += CORDES_BLOCK) {
        const int n = (int)CORDES_MIN(end - first, CORDES_BLOCK);
        cordes_column_fill(work[s->problem->var.source], n, p);
        cordes_column *out = cordes_hamiltonian_run(ctx, &s->hamiltonian,
                                                    s->points, first, n, work);
        for (int i = 0; out && i < n; i++) {
            if (out[0][i] <= worst->value)
                continue;
            worst->value = out[0][i];
            for (int k = 0; k < CORDES_INVARIANTS; k++)
                worst->invariant[k] = out[1 + k][i];
        }
    }
    free(work);
}

/* The same among listed cases, whose definiteness has been tested. */
static void worst_listed(const sampler *s, double p, sample *worst)
{
    *worst = (sample){.value = -INFINITY};
    for (int64_t i = 0; i < s->ncase; i++) {
        const double *v = s->listed[i];
        double t, N;
        cordes_weights(v, p, &t, &N);
        const double trace = v[CORDES_TRACE];
        const double value =
            s->what == REACTION
                ? p * v[CORDES_REACTION] * trace / v[CORDES_NORM_A]
            : s->what == DRIFT ? v[CORDES_NORM_B] / (trace * trace)
                               : N / (t * t);
        if (value > worst->value) {
            worst->value = value;
            memcpy(worst->invariant, v, sizeof worst->invariant);
        }
    }
}

static bool has_lower_order(const sampler *s)
{
    for (int64_t i = 0; i < s->ncase; i++)
        if (s->listed[i][CORDES_NORM_B] != 0 ||
            s->listed[i][CORDES_REACTION] != 0)
            return true;
    return !s->listed && cordes_problem_has_lower_order(s->problem);
}

/* The worst over all points, or over one if the coefficients are constant. Each
 * thread has a context, so the first bad point is the one reported. */
static int find_worst(const sampler *s, double p, sample *worst)
{
    if (s->listed) {
        worst_listed(s, p, worst);
        return CORDES_OK;
    }
    const bool varies =
        s->hamiltonian.uses & (CORDES_BIT(s->problem->var.t) - 1) ||
        s->problem->nregime;
    const int64_t n = varies ? s->points->n : 1;
    const int parts = (int)CORDES_MIN(cordes_thread_count(), 1 + n / 1024);
    struct part {
        cordes_context ctx;
        sample worst;
    } *part = CORDES_ZEROS(s->ctx, struct part, parts);
    if (!part)
        return CORDES_ERROR_MEMORY;
    CORDES_OMP(parallel for if (parts > 1))
    for (int k = 0; k < parts; k++)
        worst_of(&part[k].ctx, s, p, n * k / parts, n * (k + 1) / parts,
                 &part[k].worst);
    int status = CORDES_OK;
    *worst = part[0].worst;
    for (int k = 0; k < parts && !status; k++) {
        if (part[k].ctx.status)
            status = CORDES_FAIL(s->ctx, part[k].ctx.status, "%s",
                                 part[k].ctx.message);
        if (part[k].worst.value > worst->value)
            *worst = part[k].worst;
    }
    free(part);
    return status;
}

/* The least t^2 / N of n cases. */
static double least_ratio(int n, const sample *cases, double lambda)
{
    double least = INFINITY;
    for (int i = 0; i < n; i++) {
        double t, N;
        cordes_weights(cases[i].invariant, 1 / lambda, &t, &N);
        least = fmin(least, t * t / N);
    }
    return least;
}

/* The lambda that maximises it, by trisection of log(lambda / guess). */
static double best_lambda(int n, const sample *cases, double guess)
{
    double lo = -20, hi = 10;
    while (hi - lo > 1e-12) {
        const double left = lo + (hi - lo) / 3, right = hi - (hi - lo) / 3;
        if (least_ratio(n, cases, guess * exp(left)) <
            least_ratio(n, cases, guess * exp(right)))
            lo = left;
        else
            hi = right;
    }
    return guess * exp(lo);
}

/* Start between the extremes of the REACTION measure.  That lambda is kept if
 * none makes epsilon positive, for then the best may be infinite. */
static int choose_lambda(const sampler *s, const sample *largest, double least,
                         double *lambda)
{
    const double guess =
        largest->value * sqrt(fmax(least / largest->value, 1e-6));
    sample cases[CASES_MAX] = {*largest};
    for (int n = 1; n < CASES_MAX; n++) {
        *lambda = best_lambda(n, cases, guess);
        const double upper_bound =
            least_ratio(n, cases, *lambda) - s->problem->dim;
        if (upper_bound <= 1e-12) {
            *lambda = guess;
            break;
        }
        const int status = find_worst(s, 1 / *lambda, &cases[n]);
        if (status ||
            1 / cases[n].value - s->problem->dim >= upper_bound * (1 - 1e-6))
            return status;
    }
    return CORDES_OK;
}

/* The condition is sufficient and far from necessary, so this is no warning. */
static void remark(const sampler *s, bool lower_order, double least_c,
                   double lambda, double epsilon)
{
    const char *name = s->problem->name;
    if (lower_order && lambda == 0)
        cordes_log(s->ctx, CORDES_LOG_INFO,
                   "%s: the Cordes condition does not cover %s; going on with "
                   "lambda = 0 and the epsilon of a alone",
                   name,
                   least_c < 0               ? "a negative c"
                   : s->problem->lambda == 0 ? "b or c when lambda is 0"
                                             : "a drift b with c = 0");
    if (epsilon <= 0)
        cordes_log(s->ctx, CORDES_LOG_INFO,
                   "%s: the Cordes condition fails (epsilon = %.3g with lambda "
                   "= %.3g), so Newton's method may not converge",
                   name, epsilon, lambda);
}

/* List the cases of a problem of callbacks, and test `a` at all controls. */
static int start_sampling(sampler *s)
{
    int status;
    sample worst;
    if (s->points->n < 1)
        return CORDES_FAIL(s->ctx, CORDES_ERROR_USAGE,
                           "the Cordes condition needs at least one point");
    if (s->problem->callbacks)
        CORDES_TRY(cordes_callbacks_sample(s->ctx, s->problem,
                                           s->options.reaction, s->points,
                                           &s->ncase, &s->listed));
    CORDES_TRY(prepare(s, INDEFINITENESS));
    status = find_worst(s, 0, &worst);
done:
    return status;
}

/* The measure must be ANISOTROPY. */
static int find_epsilon(const sampler *s, double lambda, double *epsilon)
{
    sample worst;
    const int status = find_worst(s, lambda > 0 ? 1 / lambda : 0, &worst);
    if (status)
        return status;
    *epsilon = fmin(1 / worst.value - s->problem->dim + (lambda == 0), 1);
    if (fabs(*epsilon) < 1e-14)
        *epsilon = 0;
    return CORDES_OK;
}

static double squared_extent(const cordes_points *points)
{
    double most = 0;
    for (int i = 0; i < CORDES_DIM_MAX && points->x[i]; i++) {
        double low = INFINITY, high = -INFINITY;
        for (int64_t q = 0; q < points->n; q++) {
            low = fmin(low, points->x[i][q]);
            high = fmax(high, points->x[i][q]);
        }
        most = fmax(most, (high - low) * (high - low));
    }
    return most;
}

int cordes_problem_condition(cordes_context *ctx, const cordes_problem *problem,
                             int scan, double reaction,
                             const cordes_points *points, double *lambda,
                             double *epsilon)
{
    sampler s = {ctx, problem, points,
                 .options = {.scan = scan, .reaction = reaction}};
    sample largest = {0}, least = {0};
    int status;
    CORDES_TRY(start_sampling(&s));
    const bool lower_order = has_lower_order(&s) || reaction != 0;
    if (lower_order) {
        CORDES_TRY(prepare(&s, REACTION));
        CORDES_TRY(find_worst(&s, 1, &largest));
        CORDES_TRY(find_worst(&s, -1, &least));
    }
    CORDES_TRY(prepare(&s, ANISOTROPY));
    *lambda = fmax(problem->lambda, 0);
    if (problem->lambda < 0 && largest.value > 0 && least.value <= 0)
        CORDES_TRY(choose_lambda(&s, &largest, -least.value, lambda));
    CORDES_TRY(find_epsilon(&s, *lambda, epsilon));
    remark(&s, lower_order, -least.value, *lambda, *epsilon);

    /* Where the theory fails anyway, a gamma that leaves out the drift makes
     * Newton's method more robust.  Only a large lambda is then needed, to
     * precondition c. */
    if (problem->lambda < 0 && *epsilon <= 0 &&
        *lambda * squared_extent(points) <= 400)
        *lambda = 0;
done:
    free(s.listed);
    cordes_hamiltonian_clear(&s.hamiltonian);
    return status;
}

int cordes_problem_epsilon(cordes_context *ctx, const cordes_problem *problem,
                           int scan, double reaction,
                           const cordes_points *points, double lambda,
                           double *epsilon)
{
    sampler s = {ctx, problem, points,
                 .options = {.scan = scan, .reaction = reaction}};
    int status;
    CORDES_TRY(start_sampling(&s));
    CORDES_TRY(prepare(&s, ANISOTROPY));
    status = find_epsilon(&s, lambda, epsilon);
done:
    free(s.listed);
    cordes_hamiltonian_clear(&s.hamiltonian);
    return status;
}

int cordes_problem_drift(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_points *points, double *drift)
{
    sampler s = {ctx, problem, points, .options = {0}};
    sample worst;
    int status;
    if (problem->callbacks)
        CORDES_TRY(cordes_callbacks_sample(ctx, problem, 0, points, &s.ncase,
                                           &s.listed));
    CORDES_TRY(prepare(&s, DRIFT));
    CORDES_TRY(find_worst(&s, 0, &worst));
    *drift = problem->dim * sqrt(worst.value);
done:
    free(s.listed);
    cordes_hamiltonian_clear(&s.hamiltonian);
    return status;
}

int cordes_problem_extremes(cordes_context *ctx, const cordes_problem *problem,
                            const cordes_points *points,
                            cordes_coefficient_extremes *extremes)
{
    sampler s = {ctx, problem, points, .options = {0}};
    sample worst;
    int status;
    *extremes = (cordes_coefficient_extremes){0};
    CORDES_TRY(prepare(&s, INDEFINITENESS));
    CORDES_TRY(find_worst(&s, 0, &worst));
    CORDES_TRY(prepare(&s, ANISOTROPY));
    CORDES_TRY(find_worst(&s, 0, &worst));
    extremes->epsilon = 1 / worst.value - problem->dim + 1;
    if (!has_lower_order(&s))
        goto done;
    CORDES_TRY(prepare(&s, REACTION));
    CORDES_TRY(find_worst(&s, -1, &worst));
    extremes->negative_discount = worst.value > 0;
    status = cordes_problem_drift(ctx, problem, points, &extremes->drift);
done:
    cordes_hamiltonian_clear(&s.hamiltonian);
    return status;
}
