/* F and its frozen coefficients as nodes, for the optimiser to work on. */
#include "expr/rotation.h"
#include "problem/hamiltonian.h"

#include <math.h>
#include <string.h>

enum { VALUE, RHS, COEF }; /* the outputs */

struct cordes_improvement {
    cordes_hamiltonian frozen; /* gives F and its coefficients */
    cordes_hamiltonian source; /* gives the source of a manufactured problem */

    cordes_callback_search callbacks; /* replaces them, if it has a problem */
};

struct cordes_improvement_work {
    cordes_column *frozen, *source;
    double *scanned;
};

/* a:H, and `a` itself, at the optimal R in a = R M R'.  By von Neumann's trace
 * inequality, R takes M's eigenvectors to those of sense * H, in order. */
static int optimal_rotation(cordes_hamiltonian *hamiltonian, cordes_tensor H,
                            cordes_tensor *a)
{
    cordes_dag *g = &hamiltonian->graph;
    const int dim = hamiltonian->problem->dim;
    const cordes_control *control =
        &hamiltonian->problem->control[hamiltonian->eliminated];
    const cordes_tensor sense = cordes_scalar(CORDES_NUM(control->sense));
    cordes_tensor V, W, R = cordes_tensor_matrix(dim, dim), diagonal = R;
    int h[3], mu[3], *angle = &hamiltonian->control[control->offset];
    cordes_tensor_apply(g, CORDES_OP_MUL, &H, &sense);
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

int cordes_hamiltonian_bracket(cordes_hamiltonian *hamiltonian, const int *jet,
                               int *coef)
{
    cordes_dag *g = &hamiltonian->graph;
    const int dim = hamiltonian->problem->dim, *term = hamiltonian->term;
    const int lower = cordes_jet_size(dim, 1), size = cordes_jet_size(dim, 2);
    cordes_tensor a = cordes_tensor_matrix(dim, dim), H = a;
    for (int k = 0; k < dim * dim; k++) {
        a.entry[k] = term[CORDES_TERM_A + k];
        H.entry[k] = jet[cordes_jet_hessian(dim, k / dim, k % dim)];
    }
    int second = hamiltonian->eliminated < 0
                     ? CORDES_ZERO
                     : optimal_rotation(hamiltonian, H, &a);
    coef[0] = CORDES_OP1(NEG, term[CORDES_TERM_C]);
    for (int i = 0; i < dim; i++) {
        coef[1 + i] = term[CORDES_TERM_B + i];
        for (int j = i; j < dim; j++)
            coef[cordes_jet_hessian(dim, i, j)] =
                CORDES_SCALE(i == j ? 1 : 2, a.entry[i * dim + j]);
    }
    if (hamiltonian->eliminated < 0)
        second =
            cordes_dag_dot(g, size - lower, coef + lower, 1, jet + lower, 1);
    return CORDES_SUB(
        CORDES_ADD(second, cordes_dag_dot(g, lower, coef, 1, jet, 1)),
        term[CORDES_TERM_F]);
}

static int build_frozen(cordes_hamiltonian *hamiltonian,
                        const cordes_improvement_options *options)
{
    cordes_dag *g = &hamiltonian->graph;
    const int size = cordes_jet_size(hamiltonian->problem->dim, 2);
    const int source = cordes_variable(g, hamiltonian->problem->var.source);
    int jet[CORDES_JET_MAX], out[COEF + CORDES_JET_MAX], t, N;
    for (int k = 0; k < size; k++)
        jet[k] = cordes_variable(g, hamiltonian->problem->var.jet + k);
    cordes_hamiltonian_weights(
        hamiltonian, CORDES_NUM(options->lambda > 0 ? 1 / options->lambda : 0),
        &t, &N);
    hamiltonian->weight = options->unweighted ? CORDES_ONE : CORDES_DIV(t, N);
    out[VALUE] = CORDES_SUB(
        cordes_hamiltonian_bracket(hamiltonian, jet, out + COEF), source);
    out[RHS] = CORDES_ADD(hamiltonian->term[CORDES_TERM_F], source);
    for (int k = 0; k < COEF + size; k++)
        out[k] = CORDES_MUL(hamiltonian->weight, out[k]);
    return cordes_hamiltonian_compile(hamiltonian, out[VALUE], options->scan,
                                      COEF + size, out);
}

/* As gamma is positive, F[u] = 0 just where the source is the optimum of L u -
 * f without it. */
int cordes_hamiltonian_compile_source(cordes_hamiltonian *hamiltonian, int scan)
{
    cordes_dag *g = &hamiltonian->graph;
    const cordes_problem *problem = hamiltonian->problem;
    int jet[CORDES_JET_MAX], coef[CORDES_JET_MAX];
    cordes_dag_jet(g, problem->solution, problem->dim, 2, jet);
    const int objective = cordes_hamiltonian_bracket(hamiltonian, jet, coef);
    const int u_t = cordes_dag_derivative(g, problem->solution,
                                          hamiltonian->problem->var.t);
    const int source = problem->evolution == CORDES_TERMINAL
                           ? CORDES_ADD(objective, u_t)
                           : CORDES_SUB(objective, u_t);
    return cordes_hamiltonian_compile(hamiltonian, objective, scan, 1, &source);
}

int cordes_improvement_create(cordes_context *ctx,
                              const cordes_problem *problem,
                              const cordes_improvement_options *options,
                              cordes_improvement **result)
{
    *result = NULL;
    if (!(options->lambda >= 0) ||
        !isfinite(options->lambda + options->reaction))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "the Hamiltonian cannot have lambda = %g and the reaction %g",
            options->lambda, options->reaction);
    int status;
    cordes_improvement *improvement = CORDES_ZEROS(ctx, cordes_improvement, 1);
    CORDES_NEED(improvement);
    if (problem->callbacks) {
        CORDES_TRY(cordes_callback_search_plan(ctx, problem, options,
                                               &improvement->callbacks));
    } else {
        CORDES_TRY(cordes_hamiltonian_begin(ctx, problem, options, false,
                                            &improvement->frozen));
        CORDES_TRY(build_frozen(&improvement->frozen, options));
    }
    if (problem->manufactured) {
        const cordes_improvement_options plain = {.log_range =
                                                      options->log_range};
        CORDES_TRY(cordes_hamiltonian_begin(ctx, problem, &plain, false,
                                            &improvement->source));
        CORDES_TRY(cordes_hamiltonian_compile_source(&improvement->source,
                                                     options->scan));
    }
    *result = improvement;
    improvement = NULL;
done:
    cordes_improvement_free(improvement);
    return status;
}

void cordes_improvement_free(cordes_improvement *improvement)
{
    if (!improvement)
        return;
    cordes_hamiltonian_clear(&improvement->frozen);
    cordes_hamiltonian_clear(&improvement->source);
    free(improvement);
}

int cordes_improvement_work_create(cordes_context *ctx,
                                   const cordes_improvement *improvement,
                                   cordes_improvement_work **result)
{
    cordes_improvement_work *work = *result =
        CORDES_ZEROS(ctx, cordes_improvement_work, 1);
    if (!work)
        return CORDES_ERROR_MEMORY;
    if (improvement->callbacks.problem)
        work->scanned =
            CORDES_NEW(ctx, double, (int64_t)improvement->callbacks.grid.count);
    else
        work->frozen = cordes_hamiltonian_workspace(ctx, &improvement->frozen);
    if (improvement->source.problem)
        work->source = cordes_hamiltonian_workspace(ctx, &improvement->source);
    if ((work->frozen || work->scanned) &&
        (work->source || !improvement->source.problem))
        return CORDES_OK;
    cordes_improvement_work_free(work);
    *result = NULL;
    return CORDES_ERROR_MEMORY;
}

void cordes_improvement_work_free(cordes_improvement_work *work)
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

int cordes_improve_policy(cordes_context *ctx,
                          const cordes_improvement *improvement,
                          cordes_improvement_work *work,
                          const cordes_points *points, const double *source,
                          const double *const *jet, const cordes_frozen *out)
{
    if (improvement->callbacks.problem)
        return cordes_callbacks_improve(ctx, &improvement->callbacks,
                                        work->scanned, points, source, jet,
                                        out);
    const cordes_hamiltonian *hamiltonian = &improvement->frozen;
    const int size = cordes_jet_size(hamiltonian->problem->dim, 2);
    const int width = cordes_problem_control_width(hamiltonian->problem);
    cordes_column *in = work->frozen;
    for (int64_t first = 0; first < points->n; first += CORDES_BLOCK) {
        const int n = (int)CORDES_MIN(points->n - first, CORDES_BLOCK);
        for (int k = 0; k < size; k++)
            if (hamiltonian->uses &
                CORDES_BIT(hamiltonian->problem->var.jet + k))
                cordes_column_load(in[hamiltonian->problem->var.jet + k], n,
                                   jet[k] + first);
        cordes_column_load(in[hamiltonian->problem->var.source], n,
                           source ? source + first : NULL);
        cordes_column *result =
            cordes_hamiltonian_run(ctx, hamiltonian, points, first, n, in);
        if (!result)
            return CORDES_ERROR_INPUT;
        store(out->value, first, n, result[VALUE]);
        store(out->rhs, first, n, result[RHS]);
        for (int k = 0; k < size; k++)
            store(out->coef[k], first, n, result[COEF + k]);
        if (!out->control)
            continue;
        result = cordes_hamiltonian_controls(hamiltonian, n, in);
        for (int k = 0; k < width; k++)
            store(out->control[k], first, n, result[k]);
    }
    return CORDES_OK;
}

int cordes_manufactured_source(cordes_context *ctx,
                               const cordes_improvement *improvement,
                               cordes_improvement_work *work,
                               const cordes_points *points, double *source)
{
    for (int64_t first = 0; first < points->n; first += CORDES_BLOCK) {
        const int n = (int)CORDES_MIN(points->n - first, CORDES_BLOCK);
        cordes_column zero = {0}, *result = &zero;
        if (improvement->source.problem)
            result = cordes_hamiltonian_run(ctx, &improvement->source, points,
                                            first, n, work->source);
        if (!result)
            return CORDES_ERROR_INPUT;
        store(source, first, n, *result);
    }
    return CORDES_OK;
}
