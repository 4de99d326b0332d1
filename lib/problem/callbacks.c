/* Calling a program's coefficients, checking them, and freezing F at them. */
#include "problem/callbacks.h"

#include "base/intern.h"
#include "mesh/geometry.h"
#include "problem/private.h"

#include <stdio.h>
#include <string.h>

enum { GRID_MAX = 1000000 }; /* controls in a scan */

_Static_assert((int)CORDES_CONTROL_MAX <= (int)CORDES_PATTERN_AXES_MAX,
               "each control is an axis of the pattern search");

/* What the bracket depends on at one point, besides the control. */
typedef struct {
    double x[4]; /* the coordinates, then the time */
    double u, gradient[3], hessian[9];
    double source; /* added to f */
} point_data;

/* A control, with its coefficients at one point. */
typedef struct {
    double control[CORDES_CONTROL_MAX];
    double a[9], b[3], c, f;
    double gamma, value; /* the Cordes weight, and that times the bracket */
} candidate;

int cordes_problem_wrap(cordes_context *ctx, int dim,
                        const cordes_callbacks *callbacks,
                        cordes_problem **result)
{
    int status;
    cordes_problem *problem = CORDES_NEW(ctx, cordes_problem, 1);
    *result = NULL;
    CORDES_NEED(problem);
    *problem = (cordes_problem){.name = cordes_strdup(ctx, "the equation"),
                                .dim = dim,
                                .callbacks = callbacks,
                                .var = cordes_variable_layout_for(dim),
                                .ncontrol = callbacks->width,
                                .lambda = callbacks->lambda,
                                .horizon = callbacks->horizon,
                                .evolution = callbacks->evolution,
                                .story = {-1, -1, -1, -1, .stop = {-1, -1}}};
    CORDES_NEED(problem->name);
    CORDES_TRY(cordes_problem_name_coordinates(ctx, problem));
    for (int k = 0; k < callbacks->width; k++)
        problem->control[k] = (cordes_control){.kind = CORDES_CONTROL_INTERVAL,
                                               .sense = callbacks->sense,
                                               .offset = k,
                                               .width = 1};
    if (callbacks->boundary)
        CORDES_TRY(cordes_formula_wrap(ctx, "g", dim, callbacks->boundary,
                                       callbacks->boundary_data,
                                       &problem->boundary));
    if (callbacks->start)
        CORDES_TRY(cordes_formula_wrap(
            ctx,
            callbacks->evolution == CORDES_INITIAL ? "the initial value"
                                                   : "the terminal value",
            dim, callbacks->start, callbacks->start_data, &problem->start));
    *result = problem;
    problem = NULL;
done:
    cordes_problem_free(problem);
    return status;
}

/* Fail, naming the point, the time and the control. */
static int refuse(cordes_context *ctx, int status,
                  const cordes_problem *problem, const point_data *at,
                  const candidate *k, const char *what)
{
    const int dim = problem->dim;
    double x[3] = {0};
    char rest[16 * CORDES_CONTROL_MAX + 64] = "";
    int used = problem->evolution
                   ? snprintf(rest, sizeof rest, " and t = %g", at->x[dim])
                   : 0;
    for (int i = 0; i < problem->ncontrol; i++)
        used += snprintf(rest + used, sizeof rest - (size_t)used, "%s%g",
                         i ? ", " : ", for the control ", k->control[i]);
    memcpy(x, at->x, (size_t)dim * sizeof *x);
    return CORDES_FAIL(ctx, status, "%s at %s%s", what,
                       cordes_point_name(dim, x, cordes_norm3(x)).text, rest);
}

static bool is_definite(int dim, const double *a)
{
    double m[9];
    memcpy(m, a, sizeof m);
    for (int k = 0; k < dim; k++) {
        if (!(m[k * dim + k] > CORDES_PIVOT_TOLERANCE * a[k * dim + k]) ||
            !(a[k * dim + k] > 0))
            return false;
        for (int i = k + 1; i < dim; i++)
            for (int j = i; j < dim; j++)
                m[i * dim + j] -=
                    m[k * dim + i] / m[k * dim + k] * m[k * dim + j];
    }
    return true;
}

/* What is wrong with the coefficients, or NULL. */
static const char *fault_of(int dim, const candidate *k)
{
    double diagonal = 0, skew = 0, drift = 0;
    for (int i = 0; i < dim; i++) {
        drift += fabs(k->b[i]);
        diagonal += fabs(k->a[i * dim + i]);
        for (int j = i + 1; j < dim; j++)
            skew += fabs(k->a[i * dim + j] - k->a[j * dim + i]);
    }
    return !isfinite(diagonal + skew)                    ? "a is not finite"
           : !isfinite(drift)                            ? "b is not finite"
           : !isfinite(k->c)                             ? "c is not finite"
           : !isfinite(k->f)                             ? "f is not finite"
           : skew > CORDES_SYMMETRY_TOLERANCE * diagonal ? "a is not symmetric"
           : !is_definite(dim, k->a) ? "a is not positive definite"
                                     : NULL;
}

/* Set the coefficients for the candidate's control or, with a maximiser, the
 * control too.  They include the reaction and the source of an implicit stage,
 * which do not depend on the control and so do not concern the callback. */
static int call(cordes_context *ctx, const cordes_problem *problem,
                double reaction, const point_data *at, candidate *k)
{
    const cordes_callbacks *c = problem->callbacks;
    char text[64];
    for (int i = 0; i < 9; i++)
        k->a[i] = k->b[i / 3] = k->c = k->f = 0;
    const int code =
        c->maximiser
            ? c->maximiser(c->data, at->x, at->u, at->gradient, at->hessian,
                           k->control, k->a, k->b, &k->c, &k->f)
            : c->coefficients(c->data, at->x, k->control, k->a, k->b, &k->c,
                              &k->f);
    if (code)
        snprintf(text, sizeof text, "the callback returned %d", code);
    const char *fault = code ? text : fault_of(problem->dim, k);
    k->c += reaction;
    k->f += at->source;
    return fault
               ? refuse(ctx, code ? CORDES_ERROR_CALLBACK : CORDES_ERROR_INPUT,
                        problem, at, k, fault)
               : CORDES_OK;
}

static void find_invariants(int dim, const candidate *k, double invariant[4])
{
    double trace = 0, a = 0, b = 0;
    for (int i = 0; i < dim; i++) {
        trace += k->a[i * dim + i];
        b += k->b[i] * k->b[i];
    }
    for (int i = 0; i < dim * dim; i++)
        a += k->a[i] * k->a[i];
    invariant[CORDES_TRACE] = trace;
    invariant[CORDES_NORM_A] = a;
    invariant[CORDES_NORM_B] = b;
    invariant[CORDES_REACTION] = k->c;
}

/* Complete a candidate: its coefficients, its weight and its value. */
static int evaluate(cordes_context *ctx, const cordes_callback_search *search,
                    const point_data *at, candidate *k)
{
    const cordes_improvement_options *options = &search->options;
    const int dim = search->problem->dim;
    const int status = call(ctx, search->problem, options->reaction, at, k);
    if (status)
        return status;
    double v[CORDES_INVARIANTS], t, N, bracket = -k->c * at->u - k->f;
    for (int i = 0; i < dim; i++)
        bracket += k->b[i] * at->gradient[i];
    for (int i = 0; i < dim * dim; i++)
        bracket += k->a[i] * at->hessian[i];
    find_invariants(dim, k, v);
    cordes_weights(v, options->lambda > 0 ? 1 / options->lambda : 0, &t, &N);
    k->gamma = options->unweighted ? 1 : t / N;
    k->value = k->gamma * bracket;
    if (k->gamma > 0 && isfinite(k->value))
        return CORDES_OK;
    return refuse(ctx, CORDES_ERROR_INPUT, search->problem, at, k,
                  t <= 0 ? "c is too negative for this lambda"
                         : "the equation overflows");
}

/* The search over the controls at one point. */
typedef struct {
    cordes_context *ctx;
    const cordes_callback_search *search;
    const point_data *at;
    candidate *best;
    double height; /* its value, times the sense */
} point_search;

static int objective(void *data, const double *control, double *value)
{
    point_search *s = data;
    const cordes_callbacks *callbacks = s->search->problem->callbacks;
    candidate k;
    memcpy(k.control, control, sizeof k.control);
    const int status = evaluate(s->ctx, s->search, s->at, &k);
    if (status)
        return status;
    *value = callbacks->sense * k.value;
    if (*value > s->height) {
        s->height = *value;
        *s->best = k;
    }
    return CORDES_OK;
}

static int plan_grid(cordes_context *ctx, const cordes_callbacks *callbacks,
                     int nodes, double budget, cordes_scan_grid *grid)
{
    *grid =
        cordes_scan_grid_plan(callbacks->width, callbacks->axis, nodes, budget);
    if (grid->count > GRID_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "a scan would try %.3g controls at each point, and "
                           "the limit is %d; give a maximiser instead",
                           grid->count, GRID_MAX);
    return CORDES_OK;
}

int cordes_callback_search_plan(cordes_context *ctx,
                                const cordes_problem *problem,
                                const cordes_improvement_options *options,
                                cordes_callback_search *search)
{
    *search = (cordes_callback_search){problem, .options = *options};
    return problem->callbacks->maximiser
               ? CORDES_OK
               : plan_grid(ctx, problem->callbacks, options->scan, 5000,
                           &search->grid);
}

static void store(double *array, int64_t q, double value)
{
    if (array)
        array[q] = value;
}

static void freeze(int dim, int width, const candidate *k, int64_t q,
                   const cordes_frozen *out)
{
    store(out->value, q, k->value);
    store(out->rhs, q, k->gamma * k->f);
    store(out->coef[0], q, -k->gamma * k->c);
    for (int i = 0; i < dim; i++) {
        store(out->coef[1 + i], q, k->gamma * k->b[i]);
        for (int j = i; j < dim; j++)
            store(out->coef[cordes_jet_hessian(dim, i, j)], q,
                  (i == j ? 1 : 2) * k->gamma * k->a[i * dim + j]);
    }
    for (int i = 0; out->control && i < width; i++)
        store(out->control[i], q, k->control[i]);
}

/* Point q, where the jet of u is jet[0 .. size). */
static point_data locate(int dim, const cordes_points *points, int64_t q,
                         const double *jet)
{
    point_data at = {.u = jet[0]};
    for (int i = 0; i < dim; i++) {
        at.x[i] = points->x[i][q];
        at.gradient[i] = jet[1 + i];
        for (int j = 0; j < dim; j++)
            at.hessian[i * dim + j] = jet[cordes_jet_hessian(dim, i, j)];
    }
    at.x[dim] = points->t;
    return at;
}

int cordes_callbacks_improve(cordes_context *ctx,
                             const cordes_callback_search *search, double *work,
                             const cordes_points *points, const double *source,
                             const double *const *jet, const cordes_frozen *out)
{
    int status = CORDES_OK;
    const cordes_problem *problem = search->problem;
    const int dim = problem->dim;
    for (int64_t q = 0; q < points->n; q++) {
        double own[CORDES_JET_MAX_3D] = {0};
        for (int k = 0; k < cordes_jet_size(dim, 2); k++)
            own[k] = jet[k][q];
        point_data at = locate(dim, points, q, own);
        candidate best = {0};
        point_search s = {ctx, search, &at, &best, -INFINITY};
        at.source = source ? source[q] : 0;
        CORDES_TRY(
            problem->callbacks->maximiser
                ? evaluate(ctx, search, &at, &best)
                : cordes_pattern_search(&search->grid, objective, &s, work));
        freeze(dim, problem->ncontrol, &best, q, out);
    }
done:
    return status;
}

/* Jet number n: zero, and then pseudo-random ones of size 0.1, 1 and 10. */
static void invent_jet(int64_t n, double *jet)
{
    const double size = n ? pow(10, (double)(n % 3 - 1)) : 0;
    for (int k = 0; k < CORDES_JET_MAX_3D; k++) {
        const uint64_t bits = cordes_hash(
            cordes_hash(cordes_hash(1, (uint64_t)n), (uint64_t)k), 0);
        jet[k] = size * (0x1p-52 * (double)(bits >> 11) - 1);
    }
}

int cordes_callbacks_sample(cordes_context *ctx, const cordes_problem *problem,
                            double reaction, const cordes_points *points,
                            int64_t *count, double (**invariant)[4])
{
    enum { CASES = 1 << 16, JETS = 32 };
    int status = CORDES_OK;
    const cordes_callbacks *callbacks = problem->callbacks;
    cordes_scan_grid grid = {.count = JETS};
    *invariant = NULL;
    if (!callbacks->maximiser)
        CORDES_TRY(plan_grid(ctx, callbacks, 0, 300, &grid));
    const int64_t each = (int64_t)grid.count;
    const int64_t npoint = CORDES_MIN(points->n, CORDES_MAX(1, CASES / each));
    *count = npoint * each;
    *invariant = cordes_malloc(ctx, *count, sizeof **invariant);
    CORDES_NEED(*invariant);
    for (int64_t n = 0; n < *count; n++) {
        double jet[CORDES_JET_MAX_3D] = {0};
        candidate k = {0};
        if (callbacks->maximiser)
            invent_jet(n, jet);
        else
            cordes_scan_grid_node(&grid, n % each, k.control);
        const point_data at =
            locate(problem->dim, points, n / each * points->n / npoint, jet);
        CORDES_TRY(call(ctx, problem, reaction, &at, &k));
        find_invariants(problem->dim, &k, (*invariant)[n]);
    }
done:
    return status;
}
