/* One solve by the monotone scheme, on one grid. */
#include "driver/grid_solve.h"

#include "base/threads.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int cordes_grid_task_init(cordes_context *ctx, cordes_grid_task *task)
{
    if (!cordes_periods_init(ctx, task->problem, &task->periods) &&
        !cordes_problem_jumps_in_space(ctx, task->problem, &task->rough))
        cordes_policy_create(ctx, task->problem, task->log_range,
                             &task->policy);
    return ctx->status;
}

void cordes_grid_task_clear(cordes_grid_task *task)
{
    cordes_periods_clear(&task->periods);
    free(task->spreads);
    task->spreads = NULL;
    cordes_policy_free(task->policy);
    task->policy = NULL;
}

void cordes_grid_solution_clear(cordes_grid_solution *solution)
{
    cordes_scheme_free(solution->scheme);
    cordes_grid_field_clear(&solution->field);
    cordes_grid_field_clear(&solution->dates);
    free(solution->u);
    free(solution->value);
    *solution = (cordes_grid_solution){0};
}

/* Short of an overflow, a wider layout still gets a wider range. */
static int choose_policy(cordes_context *ctx, cordes_grid_task *task,
                         const cordes_layout *layout)
{
    double log_range = cordes_problem_has_infinite_control(task->problem)
                           ? cordes_layout_control_range(layout)
                           : 0;
    if (task->overflow > 0)
        log_range = fmin(log_range,
                         task->overflow - CORDES_LOG_RANGE / layout->log_range);
    if (task->policy && log_range == task->log_range)
        return CORDES_OK;
    cordes_policy_free(task->policy);
    task->log_range = log_range;
    return cordes_policy_create(ctx, task->problem, log_range, &task->policy);
}

static void interpolate(const cordes_grid_solution *from,
                        const cordes_tensor_grid *grid, double *u)
{
    enum { CHUNK = 1024 };
    CORDES_OMP(parallel for schedule(static) if (grid->size > 8 * CHUNK))
    for (int64_t first = 0; first < grid->size; first += CHUNK)
        for (cordes_grid_index at = cordes_grid_index_of(grid, first);
             at.node < CORDES_MIN(first + CHUNK, grid->size);
             cordes_grid_advance(grid, &at)) {
            const cordes_point point = cordes_grid_point(grid, &at);
            const double value = cordes_grid_interpolate(
                from->grid, from->u, 1, grid->dim < 4 ? 3 : 1, &point);
            u[at.node] = isfinite(value) ? value : 0;
        }
}

static int check_way_out(cordes_context *ctx, cordes_grid_task *task,
                         const cordes_scheme *scheme)
{
    const cordes_problem *problem = task->problem;
    const cordes_story *story = cordes_problem_story(problem);
    if (problem->term[CORDES_TERM_C] != CORDES_ZERO || story->ergodic ||
        story->stop[0] >= 0 || story->stop[1] >= 0 ||
        cordes_monotone_generator(scheme)->nodes->has_exit)
        return CORDES_OK;
    task->trapped = true;
    const int nline = cordes_problem_boundary_count(problem);
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s:%d: there is no discount and no way out, so the total has "
        "no limit; add 'discount = ...', an exit, a stop or a "
        "horizon, or 'ergodic = yes' for the long-run average",
        problem->name,
        nline ? cordes_problem_boundary_line(problem, nline - 1)->line
              : cordes_problem_state(problem, 0)->line);
}

static bool has_growth(const cordes_scheme *scheme)
{
    const cordes_generator *generator = cordes_monotone_generator(scheme);
    for (int64_t i = 0; i < generator->n; i++)
        if (generator->kill[i] < 0)
            return true;
    return false;
}

/* An ergodic problem's u is relative to the anchor. */
static int add_snapshot(cordes_context *ctx, cordes_grid_solution *solution,
                        double t, const double *u, double offset)
{
    const cordes_generator *generator =
        cordes_monotone_generator(solution->scheme);
    if (cordes_grid_field_add(ctx, &solution->field, t))
        return ctx->status;
    const cordes_grid_snapshot *s =
        &solution->field.snapshot[solution->field.count - 1];
    const size_t size =
        (size_t)(generator->n * generator->policy->width) * sizeof(double);
    for (int64_t i = 0; i < generator->n; i++) {
        s->u[i] = generator->nodes->role[i] == CORDES_NODE_OUTSIDE
                      ? NAN
                      : u[i] - offset;
        if (s->stop)
            s->stop[i] = cordes_monotone_stops(solution->scheme, i);
    }
    memcpy(s->control, generator->control, size);
    return CORDES_OK;
}

typedef struct {
    cordes_grid_solution *solution;
    double spacing; /* of the snapshots */
    int64_t calls;
    const cordes_grid_request *request;
    double t; /* of the last call */
} recorder;

/* Keep the data, and the first u at or after each of the evenly spread marks.
 * The data get the policy of the first step. */
static int reached(cordes_context *ctx, void *data, double t, const double *u)
{
    recorder *r = data;
    const cordes_grid_field *field = &r->solution->field;
    const double length = fabs(t - r->t);
    r->t = t;
    if (r->calls++ == 0)
        return add_snapshot(ctx, r->solution, t, u, 0);
    const cordes_generator *generator =
        cordes_monotone_generator(r->solution->scheme);
    const double first = field->snapshot->t,
                 last = field->snapshot[field->count - 1].t;
    if (r->request->stepped &&
        r->request->stepped(ctx, r->request->data, generator, u, length))
        return ctx->status;
    if (r->calls == 2)
        memcpy(field->snapshot->control, generator->control,
               (size_t)(generator->n * generator->policy->width) *
                   sizeof(double));
    return floor(fabs(t - first) / r->spacing + 1e-12) >
                   floor(fabs(last - first) / r->spacing + 1e-12)
               ? add_snapshot(ctx, r->solution, t, u, 0)
               : CORDES_OK;
}

static int dated(cordes_context *ctx, void *data, double t, const double *u)
{
    cordes_grid_solution *solution = ((recorder *)data)->solution;
    const uint8_t *role =
        cordes_monotone_generator(solution->scheme)->nodes->role;
    cordes_grid_field *dates = &solution->dates;
    if (CORDES_RESERVE(ctx, dates->snapshot, dates->capacity, dates->count + 1))
        return CORDES_ERROR_MEMORY;
    double *kept = CORDES_NEW(ctx, double, solution->grid->size);
    dates->snapshot[dates->count++] = (cordes_grid_snapshot){t, .u = kept};
    for (int64_t i = 0; kept && i < solution->grid->size; i++)
        kept[i] = role[i] == CORDES_NODE_OUTSIDE ? NAN : u[i];
    return kept ? CORDES_OK : CORDES_ERROR_MEMORY;
}

static int solve(cordes_context *ctx, cordes_grid_task *task,
                 const cordes_grid_request *request, cordes_howard *howard,
                 cordes_grid_solution *solution)
{
    int status;
    cordes_scheme *scheme = solution->scheme;
    CORDES_TRY(scheme->methods->setup(ctx, scheme, 0));
    if (request->unsolved) {
        howard->converged = true;
        return CORDES_OK;
    }
    if (cordes_problem_evolution(task->problem) != CORDES_STATIONARY) {
        recorder r = {solution, .request = request,
                      .spacing = cordes_problem_horizon(task->problem) /
                                 CORDES_MAX(request->snapshots, 1)};
        const cordes_time_grid times = {
            &task->periods,
            .reached = request->snapshots ? reached : NULL,
            .data = &r,
            .dated = request->dates ? dated : NULL,
            .steps = request->cells ? request->steps : request->layout->steps,
            .level = request->cells
                         ? 1
                         : request->level * (request->doubled < 0 ? 2 : 1)};
        solution->time_steps = cordes_time_grid_count(&times);
        return cordes_howard_evolve(ctx, scheme, howard, &times, solution->u);
    }
    CORDES_TRY(check_way_out(ctx, task, scheme));
    if (request->guess && request->guess->u) {
        interpolate(request->guess, solution->grid, solution->u);
        CORDES_TRY(cordes_howard_solve(ctx, scheme, howard, solution->u));
        if (howard->converged || request->second_order)
            return CORDES_OK;
        for (int64_t i = 0; i < scheme->own_dofs; i++)
            solution->u[i] = 0;
    }
    status = scheme->is_linear
                 ? cordes_howard_solve(ctx, scheme, howard, solution->u)
                 : cordes_howard_continue(ctx, scheme, howard, 10, solution->u);
done:
    return status;
}

/* An unbounded control that only its cut stops, or the limit on the jumps, is
 * singular. */
static void mark_infinite_control(const cordes_grid_task *task,
                                  const cordes_generator *generator,
                                  int64_t anchor, double *value)
{
    double rate = 0, *largest = NULL;
    for (int k = 0; k < generator->count[anchor]; k++)
        rate += fabs(generator->weight[anchor * generator->stride + k]);
    for (int c = 0; c < cordes_problem_control_count(task->problem); c++) {
        const cordes_control *control =
            cordes_problem_control(task->problem, c);
        double *x = &value[control->offset];
        if (control->kind == CORDES_CONTROL_INTERVAL &&
            control->infinite[*x > 0] &&
            fabs(*x) > (largest ? fabs(*largest) : 0))
            largest = x;
    }
    if (largest &&
        (fabs(*largest) > 0.4 * exp(task->log_range) ||
         (task->policy->unbounded && rate > 0.45 * generator->rate_limit)))
        *largest = copysign(INFINITY, *largest);
}

/* Near a curved side, some of the nodes around a point have no value. */
static double value_at(const cordes_grid_task *task,
                       const cordes_grid_solution *solution,
                       const cordes_point *point)
{
    double value = NAN;
    if (!cordes_domain_bounds(task->domain)->fills)
        cordes_grid_reconstruct(
            solution->grid, &(cordes_nodal_data){solution->u, 1, .degree = 3},
            point, 0, &value);
    return isnan(value) ? cordes_grid_interpolate(solution->grid, solution->u,
                                                  1, 3, point)
                        : value;
}

static void read_answer(const cordes_grid_task *task, int64_t anchor,
                        cordes_grid_solution *solution)
{
    const cordes_tensor_grid *grid = solution->grid;
    const cordes_generator *generator =
        cordes_monotone_generator(solution->scheme);
    const int width = task->policy->width;
    const bool ergodic = cordes_problem_story(task->problem)->ergodic;
    for (int64_t i = 0; i < grid->size; i++)
        if (generator->nodes->role[i] == CORDES_NODE_OUTSIDE)
            solution->u[i] = NAN;
    for (int64_t p = 0; p < task->nprobe; p++) {
        solution->value[p] = ergodic
                                 ? task->relaxation * solution->u[anchor]
                                 : value_at(task, solution, &task->probe[p]);
    }
    for (int c = 0; c < cordes_problem_control_count(task->problem); c++) {
        const cordes_control *control =
            cordes_problem_control(task->problem, c);
        for (int k = control->offset; k < control->offset + control->width; k++)
            solution->control[k] =
                control->kind == CORDES_CONTROL_INTERVAL
                    ? cordes_grid_interpolate(grid, generator->control + k,
                                              width, 1, task->probe)
                    : generator->control[anchor * width + k];
    }
    mark_infinite_control(task, generator, anchor, solution->control);
    solution->stops = cordes_monotone_stops(solution->scheme, anchor);
    for (int64_t p = 0; p < generator->nodes->npoint; p++) {
        const cordes_boundary_point *point = &generator->nodes->point[p];
        if (point->kind != CORDES_BOUNDARY_NATURAL && point->source < 64)
            solution->lines |= UINT64_C(1) << point->source;
    }
    solution->monotone = generator->monotone;
    solution->defect = generator->defect;
}

static void log_solution(cordes_context *ctx,
                         const cordes_grid_request *request,
                         const cordes_howard *howard,
                         const cordes_grid_solution *solution, double seconds)
{
    const cordes_tensor_grid *grid = solution->grid;
    char lines[CORDES_DIM_MAX * 64] = "";
    for (int a = 0; a < grid->dim; a++)
        snprintf(lines + strlen(lines), 64, "%lld in [%.3g, %.3g], ",
                 (long long)grid->n[a], grid->line[a][0],
                 grid->line[a][grid->n[a] - 1]);
    cordes_log(
        ctx, CORDES_LOG_INFO,
        "order %d, %s%lld steps: value %.10g%s, newton %lld, krylov "
        "%lld, %.3f s",
        1 + request->second_order, lines, (long long)solution->time_steps,
        *solution->value, solution->converged ? "" : " (not converged)",
        (long long)howard->steps, (long long)howard->iterations, seconds);
}

static int solve_once(cordes_context *ctx, cordes_grid_task *task,
                      const cordes_grid_request *request,
                      cordes_grid_solution *solution)
{
    int status;
    const cordes_layout *layout = request->layout;
    cordes_howard howard = {
        .tol = fmin(1e-3 * task->accuracy, 1e-6),
        .max_steps = request->second_order ? 60 : 300,
        .patience = request->second_order ? 12 : 40,
        .guessed =
            request->second_order &&
            cordes_problem_control_count(task->problem) > 0 &&
            (task->scale > 0 || cordes_problem_horizon(task->problem) == 0),
        .interrupt = task->interrupt};
    int64_t level[CORDES_DIM_MAX];
    for (int a = 0; a < layout->dim; a++)
        level[a] = request->level * (request->doubled == a + 1 ? 2 : 1);
    CORDES_TRY(choose_policy(ctx, task, layout));
    CORDES_TRY(request->grid ? cordes_tensor_grid_copy(ctx, request->grid,
                                                       &solution->field.grid)
               : request->cells
                   ? cordes_layout_grid_of_cells(ctx, layout, request->cells,
                                                 &solution->field.grid)
                   : cordes_layout_grid(ctx, layout, level, request->shift,
                                        &solution->field.grid));
    solution->grid = solution->field.grid;
    const cordes_monotone_options options = {
        .second_order = request->second_order,
        .smooth = true,
        .tol = howard.tol,
        .scale = task->scale,
        .ceiling = task->ceiling,
        .reach = (int)sqrt(request->cells ? (double)*request->cells
                                          : 8.0 * (double)request->level),
        .anchor = cordes_grid_nearest(solution->grid, task->probe),
        .relaxation = task->relaxation,
        .haste = exp(layout->log_range - 3),
        .pace = task->pace};
    solution->options = options;

    /* The chain converges, but a free boundary may move by one node a step. */
    if (!request->second_order && layout->dim == 1) {
        howard.patience += solution->grid->n[0] / 4;
        howard.max_steps += solution->grid->n[0];
    }
    solution->u = CORDES_ZEROS(ctx, double, solution->grid->size);
    solution->value = CORDES_NEW(ctx, double, task->nprobe);
    CORDES_NEED(solution->u && solution->value);
    CORDES_TRY(cordes_monotone_create(ctx, solution->grid, task->domain,
                                      task->policy, &options,
                                      &solution->scheme));
    const double start = cordes_seconds();
    CORDES_TRY(solve(ctx, task, request, &howard, solution));
    if (howard.converged && !solution->time_steps &&
        has_growth(solution->scheme))
        CORDES_TRY(
            cordes_howard_check_stability(ctx, solution->scheme, &howard));
    solution->converged = howard.converged;
    solution->noise =
        2 * howard.error + 1e-14 +
        (task->policy->controlled && !solution->time_steps ? 2 * howard.tol
                                                           : 0);
    if (request->snapshots && !solution->field.count)
        CORDES_TRY(add_snapshot(ctx, solution, 0, solution->u,
                                cordes_problem_story(task->problem)->ergodic
                                    ? solution->u[options.anchor]
                                    : 0));
    read_answer(task, options.anchor, solution);
    task->staircase |= cordes_grid_nodes_have_staircase(
        cordes_monotone_generator(solution->scheme)->nodes);
    if (task->verbose)
        log_solution(ctx, request, &howard, solution, cordes_seconds() - start);
    if (!request->keep_scheme) {
        cordes_scheme_free(solution->scheme);
        solution->scheme = NULL;
    }
done:
    task->steps += howard.steps;
    task->iterations += howard.iterations;
    cordes_howard_clear(&howard);
    if (status)
        cordes_grid_solution_clear(solution);
    return status;
}

/* Data such as exp(-k c) overflow far out in an infinite range of c, which is
 * then narrowed.  If that does not help, the fault is the model's. */
static int solve_on_grid(cordes_context *ctx, cordes_grid_task *task,
                         const cordes_grid_request *request,
                         cordes_grid_solution *solution)
{
    const double overflow = task->overflow;
    int status = solve_once(ctx, task, request, solution);
    while (status == CORDES_ERROR_INPUT && !task->trapped &&
           task->log_range > 3) {
        cordes_clear(ctx);
        task->overflow =
            fmin(task->log_range + 0.5, 0.9 * task->log_range + 0.8);
        status = solve_once(ctx, task, request, solution);
    }
    if (status)
        task->overflow = overflow;
    return status;
}

/* Whether a solution of the second-order scheme is near its guess.  It may have
 * others, which mean nothing. */
static bool is_near(const cordes_grid_task *task,
                    const cordes_grid_solution *solution,
                    const cordes_grid_solution *guess)
{
    return fabs(*solution->value - *guess->value) <=
           0.5 * (fabs(*guess->value) + task->spread);
}

/* Whether a grid reaches as far as those of a layout. */
static bool covers(const cordes_tensor_grid *grid, const cordes_layout *layout)
{
    for (int k = 0; k < 2 * layout->dim; k++) {
        const cordes_axis_layout *axis = &layout->axis[k / 2];
        const double end = grid->line[k / 2][k % 2 ? grid->n[k / 2] - 1 : 0];
        if (axis->cut[k % 2] && fabs(cordes_axis_to_y(axis, end) -
                                     cordes_axis_to_y(axis, axis->start)) <
                                    0.999 * cordes_axis_extent(axis, k % 2))
            return false;
    }
    return true;
}

/* A policy can exploit the negative weights of the second-order scheme, so that
 * needs a good guess.  Failing one, the chain on the same grid makes it. */
int cordes_grid_solve(cordes_context *ctx, cordes_grid_task *task,
                      const cordes_grid_request *request,
                      cordes_grid_solution *solution)
{
    int status;
    cordes_grid_solution chain = {0};
    cordes_grid_request again = *request;
    if (!request->second_order || !cordes_problem_control_count(task->problem))
        return solve_on_grid(ctx, task, request, solution);
    if (cordes_problem_evolution(task->problem) != CORDES_STATIONARY) {
        status = solve_on_grid(ctx, task, request, solution);
        if (!status && task->policy->unbounded && request->guess &&
            request->guess->converged)
            solution->converged &= is_near(task, solution, request->guess);
        return status;
    }
    if (request->guess && request->guess->u &&
        covers(request->guess->grid, request->layout)) {
        CORDES_TRY(solve_on_grid(ctx, task, request, solution));
        if (solution->converged && is_near(task, solution, request->guess))
            return CORDES_OK;
        cordes_grid_solution_clear(solution);
    }
    again.second_order = again.keep_scheme = false;
    again.snapshots = 0;
    CORDES_TRY(solve_on_grid(ctx, task, &again, &chain));
    again = *request;
    again.guess = &chain;
    CORDES_TRY(solve_on_grid(ctx, task, &again, solution));
    solution->converged &= is_near(task, solution, &chain);
done:
    cordes_grid_solution_clear(&chain);
    return status;
}

static double root_mean_square(int64_t n, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t p = 0; p < n; p++)
        sum += y ? (x[p] - y[p]) * (x[p] - y[p]) : x[p] * x[p];
    return sqrt(sum / (double)n);
}

double cordes_grid_allowance(const cordes_grid_task *task, const double *value,
                             int64_t p, double error)
{
    const double size = task->mean_square
                            ? root_mean_square(task->nprobe, value, NULL)
                            : fabs(value[p]);
    return task->accuracy *
           (size <= error ? fmax(size, cordes_grid_spread(task, p)) : size);
}

/* A value that is small beside the spread may yet prove to be 0. */
double cordes_grid_distance(const cordes_grid_task *task, const double *value,
                            const double *other)
{
    double most = 0;
    for (int64_t p = 0; p < (task->mean_square ? 1 : task->nprobe); p++) {
        const double gap = task->mean_square
                               ? root_mean_square(task->nprobe, value, other)
                               : fabs(value[p] - other[p]);
        const double least =
            1e-6 * task->accuracy * cordes_grid_spread(task, p);
        if (gap != 0)
            most = isnan(gap)
                       ? INFINITY
                       : fmax(most, gap / fmax(least, cordes_grid_allowance(
                                                          task, value, p, 0)));
    }
    return most;
}
