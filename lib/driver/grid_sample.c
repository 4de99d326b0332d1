/* What the problem states is not interpolated: the initial or terminal value,
 * and the payoff where one stops, come from their formulas.
 *
 * A control from an interval is linear between the nodes, but for its jumps; an
 * angle is unrolled first, and the result is brought within its bounds.  Any
 * other control is that of the nearest node. */
#include "driver/grid_sample.h"

#include "base/threads.h"
#include "problem/private.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>

enum { CHUNK = 128 }; /* points that a thread takes at once */

typedef struct {
    const cordes_tensor_grid *grid;
    const cordes_grid_snapshot *snapshot;
    const double *estimate;
    const cordes_point *point;
    const cordes_sample *out;

    /* NULL where they do not apply at the snapshot's time: */
    const cordes_formula *start;
    cordes_formula *payoff[2], *bound[CORDES_CONTROL_MAX][2];
    double turn[CORDES_CONTROL_MAX][2]; /* see cordes_control_period */
} job;

/* The points in hand. */
typedef struct {
    int64_t first, n;
    double x[CORDES_STATES_MAX + 1][CHUNK];      /* and then the time */
    const double *variable[CORDES_VARIABLE_MAX]; /* of the problem's graph */
    int64_t nearest[CHUNK]; /* node with a control, or -1 */
    bool stopped[CHUNK];    /* at all the corners of the point's cell */
} chunk;

/* The variables of control k's bounds. */
static uint64_t bound_uses(const cordes_problem *problem, int k)
{
    return problem->graph.node[problem->bound[k][0]].uses |
           problem->graph.node[problem->bound[k][1]].uses;
}

static bool is_scalar(const cordes_control *control)
{
    return control->width == 1 && control->kind != CORDES_CONTROL_ROTATION;
}

/* Whether control k is from an interval whose ends the outputs determine. */
static bool is_interval(const cordes_problem *problem, int k)
{
    bool result = problem->control[k].kind == CORDES_CONTROL_INTERVAL;
    for (int j = 0; result && j < k; j++)
        result = is_scalar(&problem->control[j]) ||
                 !(bound_uses(problem, k) & cordes_control_bits(problem, j));
    return result;
}

static int prepare(cordes_context *ctx, job *task)
{
    int status;
    const cordes_problem *problem = task->grid->problem;
    const cordes_story *story = &problem->story;
    const double t = task->snapshot->t;
    bool may_stop = story->ndate == 0;
    cordes_dag graph = {0};
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, &graph));
    if (t == (problem->evolution == CORDES_TERMINAL ? problem->horizon : 0))
        task->start = cordes_problem_start(problem);
    for (int k = 0; k < story->ndate; k++)
        may_stop |= story->date[k] == t;
    for (int k = 0; may_stop && k < 2; k++)
        if (story->stop[k] >= 0)
            CORDES_TRY(cordes_formula_compile(
                &graph, story->stop[k], problem->var.control, problem->dim, 2,
                &task->payoff[k]));
    for (int k = 0; task->out->width && k < problem->ncontrol; k++) {
        CORDES_TRY(cordes_control_period(ctx, problem, k, task->turn[k]));
        for (int end = 0; end < 2 && is_interval(problem, k); end++)
            if (!problem->control[k].infinite[end])
                CORDES_TRY(cordes_formula_compile(
                    &graph, problem->bound[k][end], problem->variable[k], 0, 0,
                    &task->bound[k][end]));
    }
done:
    cordes_dag_clear(&graph);
    return status;
}

static void interpolate_controls(const job *task, int64_t q, int64_t *nearest)
{
    const cordes_problem *problem = task->grid->problem;
    const cordes_sample *out = task->out;
    const double *nodal = task->snapshot->control;
    *nearest = cordes_grid_nearest_value(
        task->grid, &(cordes_nodal_data){nodal, .stride = out->width},
        &task->point[q]);
    for (int j = 0; j < out->width; j++)
        out->control[j][q] =
            *nearest < 0 ? NAN : nodal[*nearest * out->width + j];
    for (int k = 0; *nearest >= 0 && k < problem->ncontrol; k++) {
        const int j = problem->control[k].offset;
        const double *turn = task->turn[k], period = turn[1] - turn[0];
        const cordes_nodal_data data = {nodal + j, out->width, 1, period,
                                        out->control[j][q]};
        double value;
        if (!is_interval(problem, k) && period == 0)
            continue;
        cordes_grid_reconstruct(task->grid, &data, &task->point[q], 0, &value);
        if (period > 0 && (value < turn[0] || value > turn[1]))
            value -= period * floor((value - turn[0]) / period);
        if (!isnan(value))
            out->control[j][q] = value;
    }
}

static void interpolate(const job *task, chunk *c, int64_t i)
{
    const cordes_tensor_grid *grid = task->grid;
    const cordes_sample *out = task->out;
    const int64_t q = c->first + i;
    const cordes_point *point = &task->point[q];
    const cordes_nodal_data u = {task->snapshot->u, 1, .degree = 3};
    const bool *stop = task->snapshot->stop;
    double jet[CORDES_JET_MAX];
    cordes_grid_reconstruct(grid, &u, point, 2, jet);
    for (int k = 0; k < cordes_jet_size(grid->dim, 2); k++)
        out->jet[k][q] = jet[k];
    if (out->width)
        interpolate_controls(task, q, &c->nearest[i]);
    if (out->estimate) {
        cordes_grid_reconstruct(
            grid, &(cordes_nodal_data){task->estimate, 1, .degree = 1}, point,
            0, jet);
        out->estimate[q] = fabs(*jet);
    }
    c->stopped[i] = stop;
    if (!stop)
        return;
    int64_t corner[1 << CORDES_DIM_MAX];
    for (int k = cordes_grid_corners(grid, point, corner); k-- > 0;)
        c->stopped[i] &= stop[corner[k]];
    if (out->stop) {
        const int64_t node = cordes_grid_nearest_value(grid, &u, point);
        out->stop[q] = node >= 0 && stop[node];
    }
}

/* A value beyond a closed end becomes that end, and one beyond an open end the
 * nearest node's. */
static int bound_control(cordes_context *ctx, const job *task, const chunk *c,
                         int k, int end)
{
    const cordes_control *control = &task->grid->problem->control[k];
    double bound[CHUNK],
        *value = task->out->control[control->offset] + c->first;
    const int status = cordes_formula_eval(ctx, task->bound[k][end], c->n,
                                           c->variable, (double *[]){bound});
    for (int64_t i = 0; !status && i < c->n; i++)
        if (c->nearest[i] >= 0 &&
            (end ? value[i] >= bound[i] : value[i] <= bound[i])) {
            const double near =
                task->snapshot->control[c->nearest[i] * task->out->width +
                                        control->offset];
            value[i] =
                control->open[end] && (end ? near < bound[i] : near > bound[i])
                    ? near
                    : bound[i];
        }
    return status;
}

/* Where the payoff of a player of this sense is better than u, or where the
 * whole cell stops for it, it is u. */
static int apply_payoff(cordes_context *ctx, const job *task, const chunk *c)
{
    int status = CORDES_OK;
    const int size = cordes_jet_size(task->grid->dim, 2);
    double *const *jet = task->out->jet;
    double payoff[2][CORDES_JET_MAX][CHUNK] = {0}, *column[CORDES_JET_MAX];
    for (int k = 0; k < 2; k++) {
        for (int j = 0; j < size; j++)
            column[j] = payoff[k][j];
        for (int64_t i = 0; i < c->n; i++)
            payoff[k][0][i] = k ? INFINITY : -INFINITY;
        if (task->payoff[k])
            CORDES_TRY(cordes_formula_eval(ctx, task->payoff[k], c->n,
                                           c->variable, column));
    }
    for (int64_t i = 0, q = c->first; i < c->n; i++, q++) {
        const double gap[2] = {jet[0][q] - payoff[0][0][i],
                               payoff[1][0][i] - jet[0][q]};
        const int k = gap[1] < gap[0];
        if (task->payoff[k] && (gap[k] < 0 || (c->stopped[i] && !task->start &&
                                               gap[k] < INFINITY)))
            for (int j = 0; j < size; j++)
                jet[j][q] = payoff[k][j][i];
        if (task->start && task->out->stop)
            task->out->stop[q] = gap[k] <= 0;
    }
done:
    return status;
}

static int sample_chunk(cordes_context *ctx, const job *task, int64_t first,
                        int64_t n)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = task->grid;
    const cordes_problem *problem = grid->problem;
    const cordes_sample *out = task->out;
    double *jet[CORDES_JET_MAX] = {0};
    chunk c = {.first = first, .n = n};
    for (int a = 0; a < grid->nstate; a++)
        c.variable[cordes_problem_state_variable(problem, a)] = c.x[a];
    c.variable[problem->var.t] = c.x[CORDES_STATES_MAX];
    for (int k = 0; out->width && k < problem->ncontrol; k++)
        if (is_scalar(&problem->control[k]))
            c.variable[problem->variable[k]] =
                out->control[problem->control[k].offset] + first;
    for (int64_t i = 0; i < n; i++) {
        for (int a = 0; a < grid->nstate; a++)
            c.x[a][i] = task->point[first + i].x[a];
        c.x[CORDES_STATES_MAX][i] = task->snapshot->t;
        interpolate(task, &c, i);
    }
    for (int k = 0; k < cordes_jet_size(grid->dim, 2); k++)
        jet[k] = out->jet[k] + first;
    if (task->start)
        CORDES_TRY(cordes_formula_eval(ctx, task->start, n, c.variable, jet));
    if (task->payoff[0] || task->payoff[1])
        CORDES_TRY(apply_payoff(ctx, task, &c));
    for (int k = 0; k < 2 * problem->ncontrol; k++)
        if (task->bound[k / 2][k % 2])
            CORDES_TRY(bound_control(ctx, task, &c, k / 2, k % 2));
    if (!out->error)
        goto done;
    CORDES_TRY(
        cordes_formula_eval(ctx, cordes_problem_exact(problem), n, c.variable,
                            (double *[CORDES_JET_MAX]){out->error + first}));
    for (int64_t q = first; q < first + n; q++)
        out->error[q] = out->jet[0][q] - out->error[q];
done:
    return status;
}

int cordes_grid_sample(cordes_context *ctx, const cordes_tensor_grid *grid,
                       const cordes_grid_snapshot *snapshot,
                       const double *estimate, int64_t n,
                       const cordes_point *point, const cordes_sample *sample)
{
    job task = {grid, snapshot, estimate, point, .out = sample};
    prepare(ctx, &task);
    CORDES_OMP(parallel for schedule(dynamic) if (n > CHUNK))
    for (int64_t first = 0; first < n; first += CHUNK)
        if (!cordes_status(ctx))
            sample_chunk(ctx, &task, first, CORDES_MIN(n - first, CHUNK));
    for (int end = 0; end < 2; end++) {
        cordes_formula_free(task.payoff[end]);
        for (int k = 0; k < CORDES_CONTROL_MAX; k++)
            cordes_formula_free(task.bound[k][end]);
    }
    return ctx->status;
}

/* The largest change that control k is taken to make gradually: half the width
 * of a constant interval.  A control that cannot do so gets -1. */
static double gradual_change(const cordes_problem *problem, int k)
{
    if (!is_interval(problem, k))
        return -1;
    const cordes_control *control = &problem->control[k];
    if (control->infinite[0] || control->infinite[1])
        return INFINITY;
    const cordes_node *node = problem->graph.node;
    return bound_uses(problem, k) ? INFINITY
                                  : (node[problem->bound[k][1]].value -
                                     node[problem->bound[k][0]].value) /
                                        2;
}

/* The policy is that of the nearer snapshot, but for gradual changes.  An angle
 * that crosses its seam changes by more than half its interval. */
int cordes_grid_blend(cordes_context *ctx, const cordes_tensor_grid *grid,
                      const cordes_grid_snapshot pair[2], double t,
                      cordes_grid_snapshot *result)
{
    const cordes_problem *problem = grid->problem;
    const int width = cordes_problem_control_width(problem);
    const double w = (t - pair[0].t) / (pair[1].t - pair[0].t);
    const cordes_grid_snapshot *nearer = &pair[w > 0.5];
    if (cordes_grid_snapshot_init(ctx, grid, t, result))
        return ctx->status;
    for (int64_t i = 0; i < grid->size; i++) {
        result->u[i] = pair[0].u[i] + w * (pair[1].u[i] - pair[0].u[i]);
        if (result->stop)
            result->stop[i] = nearer->stop[i];
    }
    for (int64_t j = 0; j < grid->size * width; j++)
        result->control[j] = nearer->control[j];
    for (int k = 0; k < problem->ncontrol; k++) {
        const double most = gradual_change(problem, k);
        for (int64_t j = problem->control[k].offset; j < grid->size * width;
             j += width) {
            const double change = pair[1].control[j] - pair[0].control[j];
            if (fabs(change) <= most)
                result->control[j] = pair[0].control[j] + w * change;
        }
    }
    return CORDES_OK;
}
