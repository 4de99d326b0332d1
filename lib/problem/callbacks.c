/* Calling a program's coefficients, checking them, and freezing F at them. */
#include "problem/callbacks.h"

#include "base/intern.h"
#include "mesh/geometry.h"
#include "problem/private.h"

#include <stdio.h>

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
                                .ncontrol = callbacks->width,
                                .lambda = callbacks->lambda};
    CORDES_NEED(problem->name);
    for (int k = 0; k < callbacks->width; k++)
        problem->control[k] = (cordes_control){.kind = CORDES_CONTROL_INTERVAL,
                                               .sense = callbacks->sense,
                                               .offset = k,
                                               .width = 1};
    if (callbacks->boundary)
        CORDES_TRY(cordes_formula_wrap(ctx, "g", dim, callbacks->boundary,
                                       callbacks->boundary_data,
                                       &problem->boundary));
    *result = problem;
    problem = NULL;
done:
    cordes_problem_free(problem);
    return status;
}

static int refuse(cordes_context *ctx, int status, int dim, int width,
                  const double *x, const cordes_case *k, const char *what)
{
    char control[16 * CORDES_CONTROL_MAX + 32] = "";
    for (int i = 0, used = 0; i < width; i++)
        used += snprintf(control + used, sizeof control - (size_t)used, "%s%g",
                         i ? ", " : ", for the control ", k->control[i]);
    return CORDES_FAIL(ctx, status, "%s at %s%s", what,
                       cordes_point_name(dim, x, cordes_norm3(x)).text,
                       control);
}

/* Whether all the pivots of Gaussian elimination are clearly positive. */
static bool is_definite(int dim, const double *a)
{
    double m[9];
    for (int i = 0; i < dim * dim; i++)
        m[i] = a[i];
    for (int k = 0; k < dim; k++) {
        if (!(m[k * dim + k] > 8 * DBL_EPSILON * a[k * dim + k]) ||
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
static const char *fault_of(int dim, const cordes_case *k)
{
    double size = 0, skew = 0, drift = 0;
    for (int i = 0; i < dim; i++) {
        drift += fabs(k->b[i]);
        for (int j = 0; j < dim; j++) {
            size += fabs(k->a[i * dim + j]);
            skew += fabs(k->a[i * dim + j] - k->a[j * dim + i]);
        }
    }
    return !isfinite(size)           ? "a is not finite"
           : !isfinite(drift)        ? "b is not finite"
           : !isfinite(k->c)         ? "c is not finite"
           : !isfinite(k->f)         ? "f is not finite"
           : skew > 1e-12 * size     ? "a is not symmetric"
           : !is_definite(dim, k->a) ? "a is not positive definite"
                                     : NULL;
}

int cordes_case_fill(cordes_context *ctx, const cordes_problem *problem,
                     const cordes_place *place, cordes_case *k)
{
    const cordes_callbacks *c = problem->callbacks;
    char text[64];
    for (int i = 0; i < 9; i++)
        k->a[i] = k->b[i / 3] = k->c = k->f = 0;
    const int code =
        c->maximiser
            ? c->maximiser(c->data, place->x, place->u, place->gradient,
                           place->hessian, k->control, k->a, k->b, &k->c, &k->f)
            : c->coefficients(c->data, place->x, k->control, k->a, k->b, &k->c,
                              &k->f);
    if (code)
        snprintf(text, sizeof text, "the callback returned %d", code);
    const char *fault = code ? text : fault_of(problem->dim, k);
    return fault
               ? refuse(ctx, code ? CORDES_ERROR_CALLBACK : CORDES_ERROR_INPUT,
                        problem->dim, c->width, place->x, k, fault)
               : CORDES_OK;
}

void cordes_case_invariants(int dim, const cordes_case *k, double invariant[4])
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

int cordes_case_weigh(cordes_context *ctx, int dim,
                      const cordes_improvement_options *options,
                      const cordes_place *place, const cordes_case *k,
                      double *gamma, double *value)
{
    double v[CORDES_INVARIANTS], t, N, bracket = -k->c * place->u - k->f;
    for (int i = 0; i < dim; i++)
        bracket += k->b[i] * place->gradient[i];
    for (int i = 0; i < dim * dim; i++)
        bracket += k->a[i] * place->hessian[i];
    cordes_case_invariants(dim, k, v);
    cordes_weights(v, options->lambda > 0 ? 1 / options->lambda : 0, &t, &N);
    *gamma = options->unweighted ? 1 : t / N;
    *value = *gamma * bracket;
    if (*gamma > 0 && isfinite(*value))
        return CORDES_OK;
    return refuse(ctx, CORDES_ERROR_INPUT, dim, 0, place->x, k,
                  t <= 0 ? "c is too negative for this lambda"
                         : "the equation overflows");
}

static void store(double *array, int64_t q, double value)
{
    if (array)
        array[q] = value;
}

static void freeze(int dim, int width, const cordes_case *k, double gamma,
                   int64_t q, const cordes_frozen *out)
{
    store(out->rhs, q, gamma * k->f);
    store(out->coef[0], q, -gamma * k->c);
    for (int i = 0; i < dim; i++) {
        store(out->coef[1 + i], q, gamma * k->b[i]);
        for (int j = i; j < dim; j++)
            store(out->coef[cordes_jet_hessian(dim, i, j)], q,
                  (i == j ? 1 : 2) * gamma * k->a[i * dim + j]);
    }
    for (int i = 0; out->control && i < width; i++)
        store(out->control[i], q, k->control[i]);
}

int cordes_callbacks_run(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_improvement_options *options,
                         const cordes_scan *scan, double *work,
                         const cordes_points *points, const double *const *jet,
                         const cordes_frozen *out)
{
    int status = CORDES_OK;
    const int dim = problem->dim;
    for (int64_t q = 0; q < points->n; q++) {
        cordes_place place = {.u = jet[0][q]};
        cordes_case k = {0};
        double gamma, value;
        for (int i = 0; i < dim; i++) {
            place.x[i] = points->x[i][q];
            place.gradient[i] = jet[1 + i][q];
            for (int j = 0; j < dim; j++)
                place.hessian[i * dim + j] =
                    jet[cordes_jet_hessian(dim, i, j)][q];
        }
        CORDES_TRY(problem->callbacks->maximiser
                       ? cordes_case_fill(ctx, problem, &place, &k)
                       : cordes_case_optimise(ctx, problem, options, scan,
                                              &place, work, &k));
        CORDES_TRY(
            cordes_case_weigh(ctx, dim, options, &place, &k, &gamma, &value));
        store(out->value, q, value);
        freeze(dim, problem->ncontrol, &k, gamma, q, out);
    }
done:
    return status;
}

/* Jet number n: zero, and then pseudo-random ones of size 0.1, 1 and 10. */
static void invent_jet(int dim, int64_t n, cordes_place *place)
{
    const double size = n ? pow(10, (double)(n % 3 - 1)) : 0;
    double jet[CORDES_JET_MAX];
    for (int k = 0; k < CORDES_JET_MAX; k++) {
        const uint64_t bits = cordes_hash(
            cordes_hash(cordes_hash(1, (uint64_t)n), (uint64_t)k), 0);
        jet[k] = size * (0x1p-52 * (double)(bits >> 11) - 1);
    }
    place->u = jet[0];
    for (int i = 0; i < dim; i++) {
        place->gradient[i] = jet[1 + i];
        for (int j = 0; j < dim; j++)
            place->hessian[i * dim + j] = jet[cordes_jet_hessian(dim, i, j)];
    }
}

int cordes_callbacks_survey(cordes_context *ctx, const cordes_problem *problem,
                            const cordes_points *points, int64_t *count,
                            double (**invariant)[4])
{
    enum { CASES = 1 << 16, JETS = 32 };
    int status = CORDES_OK;
    const cordes_callbacks *callbacks = problem->callbacks;
    cordes_scan scan = {.count = JETS};
    *invariant = NULL;
    if (!callbacks->maximiser)
        CORDES_TRY(cordes_scan_plan(ctx, callbacks, 0, 300, &scan));
    const int64_t npoint =
        CORDES_MIN(points->n, CORDES_MAX(1, CASES / scan.count));
    *count = npoint * scan.count;
    *invariant = cordes_malloc(ctx, *count, sizeof **invariant);
    CORDES_NEED(*invariant);
    for (int64_t n = 0; n < *count; n++) {
        cordes_place place = {0};
        cordes_case k = {0};
        for (int i = 0; i < problem->dim; i++)
            place.x[i] = points->x[i][n / scan.count * points->n / npoint];
        if (callbacks->maximiser)
            invent_jet(problem->dim, n, &place);
        else
            cordes_scan_control(callbacks, &scan, n % scan.count, k.control);
        CORDES_TRY(cordes_case_fill(ctx, problem, &place, &k));
        cordes_case_invariants(problem->dim, &k, (*invariant)[n]);
    }
done:
    return status;
}
