/* F and its frozen coefficients as nodes, for the optimiser to work on. */
#include "expr/rotation.h"
#include "hjb/model.h"

#include <math.h>
#include <string.h>

enum { VALUE, RHS, COEF }; /* the outputs */

struct cordes_search {
    cordes_model frozen, source; /* the second only if manufactured */

    /* For a problem of callbacks, in their place: */
    const cordes_problem *called;
    cordes_search_options options;
    cordes_scan scan;
};

struct cordes_search_work {
    cordes_column *frozen, *source;
    double *scanned;
};

/* a:H, and `a` itself, at the optimal R in a = R M R'.  By von Neumann's trace
 * inequality, R takes M's eigenvectors to those of sense * H, in order. */
static int turn(cordes_model *model, cordes_tensor H, cordes_tensor *a)
{
    cordes_dag *g = &model->graph;
    const int dim = model->problem->dim;
    const cordes_control *control = &model->problem->control[model->turned];
    const cordes_tensor sense = cordes_scalar(CORDES_NUM(control->sense));
    cordes_tensor V, W, R = {.rank = 2}, diagonal = {.rank = 2};
    int h[3], mu[3], *angle = &model->control[control->offset];
    cordes_tensor_apply(g, dim, CORDES_OP_MUL, &H, &sense);
    cordes_rotation_eigen(g, dim, &H, h, &V);
    cordes_rotation_eigen(g, dim, a, mu, &W);
    for (int i = 0; i < dim; i++) {
        h[i] = CORDES_MUL(sense.entry[0], h[i]);
        diagonal.entry[i * dim + i] = mu[i];
    }
    *a = cordes_tensor_rotate(g, dim, &V, &diagonal);
    for (int k = 0; k < dim * dim; k++) { /* R = V W' */
        const int row = k / dim * dim, column = k % dim * dim;
        R.entry[k] =
            cordes_dag_dot(g, dim, &V.entry[row], 1, &W.entry[column], 1);
    }
    if (dim == 3)
        cordes_rotation_log(g, &R, angle);
    else /* R and -R turn alike */
        *angle = CORDES_OP1(ATAN, CORDES_DIV(R.entry[2], R.entry[0]));
    return cordes_dag_dot(g, dim, mu, 1, h, 1);
}

/* L u - f for the given jet.  Sets coef[] so that L u = coef . jet. */
static int residual(cordes_model *model, const int *jet, int *coef)
{
    cordes_dag *g = &model->graph;
    const int dim = model->problem->dim, *term = model->term;
    const int lower = cordes_jet_size(dim, 1), size = cordes_jet_size(dim, 2);
    cordes_tensor a = {.rank = 2}, H = {.rank = 2};
    for (int k = 0; k < dim * dim; k++) {
        a.entry[k] = term[CORDES_TERM_A + k];
        H.entry[k] = jet[cordes_jet_hessian(dim, k / dim, k % dim)];
    }
    int second = model->turned < 0 ? CORDES_ZERO : turn(model, H, &a);
    coef[0] = CORDES_OP1(NEG, term[CORDES_TERM_C]);
    for (int i = 0; i < dim; i++) {
        coef[1 + i] = term[CORDES_TERM_B + i];
        for (int j = i; j < dim; j++)
            coef[cordes_jet_hessian(dim, i, j)] =
                CORDES_SCALE(i == j ? 1 : 2, a.entry[i * dim + j]);
    }
    if (model->turned < 0)
        second =
            cordes_dag_dot(g, size - lower, coef + lower, 1, jet + lower, 1);
    return CORDES_SUB(
        CORDES_ADD(second, cordes_dag_dot(g, lower, coef, 1, jet, 1)),
        term[CORDES_TERM_F]);
}

static int build_frozen(cordes_model *model,
                        const cordes_search_options *options)
{
    cordes_dag *g = &model->graph;
    const int size = cordes_jet_size(model->problem->dim, 2);
    const int source = cordes_variable(g, CORDES_VAR_SOURCE);
    int jet[CORDES_JET_MAX], out[COEF + CORDES_JET_MAX], t, N;
    for (int k = 0; k < CORDES_JET_MAX; k++)
        jet[k] = cordes_variable(g, CORDES_VAR_JET + k);
    cordes_model_weights(
        model, CORDES_NUM(options->lambda > 0 ? 1 / options->lambda : 0), &t,
        &N);
    model->weight = options->unweighted ? CORDES_ONE : CORDES_DIV(t, N);
    out[VALUE] = CORDES_SUB(residual(model, jet, out + COEF), source);
    out[RHS] = CORDES_ADD(model->term[CORDES_TERM_F], source);
    for (int k = 0; k < COEF + size; k++)
        out[k] = CORDES_MUL(model->weight, out[k]);
    return cordes_model_compile(model, out[VALUE], options->scan, COEF + size,
                                out);
}

/* As gamma is positive, F[u] = 0 just where the source is the optimum of L u -
 * f without it. */
static int build_source(cordes_model *model, int scan)
{
    cordes_dag *g = &model->graph;
    const cordes_problem *problem = model->problem;
    int jet[CORDES_JET_MAX], coef[CORDES_JET_MAX];
    cordes_dag_jet(g, problem->solution, problem->dim, 2, jet);
    const int objective = residual(model, jet, coef);
    const int u_t = cordes_dag_derivative(g, problem->solution, CORDES_VAR_T);
    const int source = problem->evolution == CORDES_TERMINAL
                           ? CORDES_ADD(objective, u_t)
                           : CORDES_SUB(objective, u_t);
    return cordes_model_compile(model, objective, scan, 1, &source);
}

int cordes_search_create(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_search_options *options,
                         cordes_search **result)
{
    *result = NULL;
    if (!(options->lambda >= 0) ||
        !isfinite(options->lambda + options->reaction))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "no search has lambda = %g and the reaction %g",
                           options->lambda, options->reaction);
    int status;
    cordes_search *search = CORDES_ZEROS(ctx, cordes_search, 1);
    CORDES_NEED(search);
    if (problem->callbacks) {
        search->called = problem;
        search->options = *options;
        if (!problem->callbacks->maximiser)
            CORDES_TRY(cordes_scan_plan(ctx, problem->callbacks, options->scan,
                                        5000, &search->scan));
    } else {
        CORDES_TRY(
            cordes_model_begin(ctx, problem, options, false, &search->frozen));
        CORDES_TRY(build_frozen(&search->frozen, options));
    }
    if (problem->manufactured) {
        const cordes_search_options plain = {0};
        CORDES_TRY(
            cordes_model_begin(ctx, problem, &plain, false, &search->source));
        CORDES_TRY(build_source(&search->source, options->scan));
    }
    *result = search;
    search = NULL;
done:
    cordes_search_free(search);
    return status;
}

void cordes_search_free(cordes_search *search)
{
    if (!search)
        return;
    cordes_model_clear(&search->frozen);
    cordes_model_clear(&search->source);
    free(search);
}

int cordes_search_work_create(cordes_context *ctx, const cordes_search *search,
                              cordes_search_work **result)
{
    cordes_search_work *work = *result =
        CORDES_ZEROS(ctx, cordes_search_work, 1);
    if (!work)
        return CORDES_ERROR_MEMORY;
    if (search->called)
        work->scanned = CORDES_NEW(ctx, double, search->scan.count);
    else
        work->frozen = cordes_model_workspace(ctx, &search->frozen);
    if (search->source.problem)
        work->source = cordes_model_workspace(ctx, &search->source);
    if ((work->frozen || work->scanned) &&
        (work->source || !search->source.problem))
        return CORDES_OK;
    cordes_search_work_free(work);
    *result = NULL;
    return CORDES_ERROR_MEMORY;
}

void cordes_search_work_free(cordes_search_work *work)
{
    if (!work)
        return;
    free(work->frozen);
    free(work->source);
    free(work->scanned);
    free(work);
}

static void store(double *array, int64_t first, int n, const double *column)
{
    if (array)
        memcpy(array + first, column, (size_t)n * sizeof *array);
}

int cordes_search_run(cordes_context *ctx, const cordes_search *search,
                      cordes_search_work *work, const cordes_points *points,
                      const double *source, const double *const *jet,
                      const cordes_frozen *out)
{
    if (search->called)
        return cordes_callbacks_run(ctx, search->called, &search->options,
                                    &search->scan, work->scanned, points, jet,
                                    out);
    const cordes_model *model = &search->frozen;
    const int size = cordes_jet_size(model->problem->dim, 2);
    const int width = cordes_problem_control_width(model->problem);
    cordes_column *in = work->frozen;
    for (int64_t first = 0; first < points->n; first += CORDES_BLOCK) {
        const int n = (int)CORDES_MIN(points->n - first, CORDES_BLOCK);
        for (int k = 0; k < size; k++)
            if (model->uses & CORDES_BIT(CORDES_VAR_JET + k))
                cordes_column_load(in[CORDES_VAR_JET + k], n, jet[k] + first);
        cordes_column_load(in[CORDES_VAR_SOURCE], n,
                           source ? source + first : NULL);
        cordes_column *result =
            cordes_model_run(ctx, model, points, first, n, in);
        if (!result)
            return CORDES_ERROR_INPUT;
        store(out->value, first, n, result[VALUE]);
        store(out->rhs, first, n, result[RHS]);
        for (int k = 0; k < size; k++)
            store(out->coef[k], first, n, result[COEF + k]);
        if (!out->control)
            continue;
        result = cordes_model_controls(model, n, in);
        for (int k = 0; k < width; k++)
            store(out->control[k], first, n, result[k]);
    }
    return CORDES_OK;
}

int cordes_search_source(cordes_context *ctx, const cordes_search *search,
                         cordes_search_work *work, const cordes_points *points,
                         double *source)
{
    for (int64_t first = 0; first < points->n; first += CORDES_BLOCK) {
        const int n = (int)CORDES_MIN(points->n - first, CORDES_BLOCK);
        cordes_column zero = {0}, *result = &zero;
        if (search->source.problem)
            result = cordes_model_run(ctx, &search->source, points, first, n,
                                      work->source);
        if (!result)
            return CORDES_ERROR_INPUT;
        store(source, first, n, *result);
    }
    return CORDES_OK;
}
