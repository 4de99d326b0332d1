/* A mean is the sum of a function's values at the nodes, times their masses. */
#include "driver/law_solve.h"

#include "process/law.h"
#include "scheme/monotone/payoff.h"

#include <math.h>
#include <string.h>

/* value[] = observable k at all the nodes, under the chain's policy. */
static void evaluate(const cordes_law_task *task, const cordes_generator *g,
                     int k, double t, cordes_column *work, double *value)
{
    const cordes_problem *problem = task->grid->problem;
    const cordes_tensor_grid *grid = g->nodes->grid;
    const int width = g->policy->width;
    cordes_grid_index at = {0};
    cordes_column_fill(work[problem->var.t], CORDES_BLOCK, t);
    for (int64_t first = 0; first < g->n; first += CORDES_BLOCK) {
        const int n = (int)CORDES_MIN(g->n - first, CORDES_BLOCK);
        for (int i = 0; i < n; i++, cordes_grid_advance(grid, &at)) {
            double setting[CORDES_WIDTH_MAX];
            memcpy(setting, g->control + at.node * width,
                   (size_t)width * sizeof *setting);
            cordes_controls_to_settings(problem, setting);
            for (int j = 0; j < width; j++)
                work[cordes_setting_variable(problem, j)][i] = setting[j];
            for (int a = 0; a < grid->nstate; a++)
                work[cordes_problem_state_variable(problem, a)][i] =
                    grid->line[a][at.i[a]];
        }
        memcpy(value + first,
               cordes_functions_run(&task->functions, n, work)[k],
               (size_t)n * sizeof *value);
    }
}

/* A bit for each side that holds mass. */
static unsigned holding_sides(const cordes_generator *g, const double *m)
{
    unsigned sides = 0;
    for (cordes_grid_index at = {0}; at.node < g->n;
         cordes_grid_advance(g->nodes->grid, &at)) {
        const int side = m[at.node] > 0 ? cordes_holding_side(g, &at) : -1;
        sides |= side < 0 ? 0 : 1U << side;
    }
    return sides;
}

/* A jump or a kink between nodes is treated as a payoff's is; but not in the
 * cells along a side that holds a point mass, which must see the value at that
 * point. */
static int smooth(cordes_context *ctx, const cordes_generator *g,
                  const double *m, int root, double t, double *value)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = g->nodes->grid;
    cordes_payoff payoff = {0};
    double *smoothed = NULL;
    if (grid->problem->graph.node[root].uses &
        cordes_all_control_bits(grid->problem))
        return CORDES_OK;
    CORDES_TRY(cordes_payoff_init(ctx, grid->problem, root,
                                  "the function of a mean", &payoff));
    if (!payoff.branch)
        goto done;
    smoothed = CORDES_NEW(ctx, double, g->n);
    CORDES_NEED(smoothed);
    memcpy(smoothed, value, (size_t)g->n * sizeof *value);
    CORDES_TRY(cordes_payoff_smooth(ctx, &payoff, g->nodes, t, smoothed));
    const unsigned sides = holding_sides(g, m);
    for (cordes_grid_index at = {0}; at.node < g->n;
         cordes_grid_advance(grid, &at)) {
        bool exact = !isfinite(smoothed[at.node]);
        for (int a = 0; a < grid->dim; a++)
            exact |= (sides >> 2 * a & 1 && at.i[a] < 2) ||
                     (sides >> 2 * a & 2 && at.i[a] >= grid->n[a] - 2);
        value[at.node] = exact ? value[at.node] : smoothed[at.node];
    }
done:
    free(smoothed);
    cordes_payoff_clear(&payoff);
    return status;
}

/* A periodic state jumps at its seam, where it has the mean of its two ends. */
static void fill_state(const cordes_generator *g, int a, double *value)
{
    const cordes_tensor_grid *grid = g->nodes->grid;
    const bool periodic = a < grid->dim && grid->period[a] > 0;
    for (int64_t i = 0; i < g->n; i++) {
        const int64_t place = i / grid->stride[a] % grid->n[a];
        value[i] = grid->line[a][place] +
                   (periodic && place == 0 ? grid->period[a] / 2 : 0);
    }
}

/* The size is the mean of the absolute value; but what has nearly all gone need
 * not be known to many digits, nor what is far below the function's usual
 * values. */
static int add_up(cordes_context *ctx, const cordes_law_task *task,
                  const double *value, int q, cordes_grid_law *law)
{
    const cordes_tensor_grid *grid = law->solution.grid;
    double sum = 0, absolute = 0, square = 0, mass = 0, logarithms = 0,
           count = 0;
    for (int64_t i = 0; i < grid->size; i++) {
        const double m = law->m[i];
        if (!isfinite(value[i]) && fabs(m) > 1e-14) {
            const cordes_grid_index at = cordes_grid_index_of(grid, i);
            const cordes_point point = cordes_grid_point(grid, &at);
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s: '%.200s' is not finite at %s, where the state can be",
                task->observables->origin,
                task->observables->text[q - 1 - grid->nstate],
                cordes_describe_point(grid->problem, &point).text);
        }
        if (!isfinite(value[i]))
            continue;
        sum += m * value[i];
        absolute += fabs(m * value[i]);
        square += fmax(m, 0) * fmin(value[i] * value[i], 1e200);
        mass += fabs(m);
        logarithms += value[i] == 0 ? 0 : log(fabs(value[i]));
        count += value[i] != 0;
    }
    law->size[q] = mass > 0
                       ? fmax(absolute * fmax(1, 1e-3 / mass),
                              fmin(0.1 * sqrt(square * mass), 30 * absolute))
                       : 0;
    law->size[q] =
        fmax(law->size[q], count > 0 ? 1e-6 * exp(logarithms / count) : 0);
    law->mean[q] = fabs(sum) > 1e-13 * law->size[q] ? sum : 0;
    return CORDES_OK;
}

/* Whether number j of the controls differs between neighbours by more than its
 * deviation under the law, at nodes that have a fair share of the mass. */
static bool switches(const cordes_generator *g, const cordes_grid_law *law,
                     int j)
{
    const cordes_tensor_grid *grid = g->nodes->grid;
    const int64_t width = g->policy->width;
    const double *control = g->control + j;
    double total = 0, sum = 0, square = 0, beside = 0;
    for (int64_t i = 0; i < g->n; i++) {
        const double x = control[i * width], m = law->visits[i];
        if (!(m > 0 && isfinite(x)))
            continue;
        total += m;
        sum += m * x;
        square += m * x * x;
    }
    const double mean = sum / total;
    const double least =
        1.2 * sqrt(fmax(square / total - mean * mean, 0)) + 0.01 * fabs(mean);
    for (cordes_grid_index at = {0}; at.node < g->n;
         cordes_grid_advance(grid, &at))
        for (int a = 0; a < grid->dim; a++) {
            const int64_t i = at.node, next = i + grid->stride[a];
            if (at.i[a] + 1 < grid->n[a] &&
                g->nodes->role[i] == CORDES_NODE_INTERIOR &&
                g->nodes->role[next] == CORDES_NODE_INTERIOR &&
                fabs(control[i * width] - control[next * width]) > least)
                beside += fmax(law->visits[i], law->visits[next]);
        }
    return beside * (double)cordes_grid_longest_line(grid) > 1e-3 * total;
}

int cordes_law_measure(cordes_context *ctx, const cordes_law_task *task,
                       double t, cordes_grid_law *law)
{
    int status = CORDES_OK;
    const cordes_generator *g = cordes_monotone_generator(law->solution.scheme);
    const int first = task->nmean - task->observables->count;
    double *value = CORDES_NEW(ctx, double, g->n);
    cordes_column *work =
        cordes_columns(ctx, cordes_functions_columns(&task->functions));
    CORDES_NEED(value && work);
    for (int j = 0; j < g->policy->width; j++)
        law->switches |= switches(g, law, j);
    for (int q = 0; q < task->nmean; q++) {
        for (int64_t i = 0; q == 0 && i < g->n; i++)
            value[i] = 1;
        if (q > 0 && q < first)
            fill_state(g, q - 1, value);
        if (q >= first) {
            evaluate(task, g, q - first, t, work, value);
            CORDES_TRY(smooth(ctx, g, law->m,
                              task->observables->root[q - first], t, value));
        }
        CORDES_TRY(add_up(ctx, task, value, q, law));
    }
done:
    free(value);
    free(work);
    return status;
}
