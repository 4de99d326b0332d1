/* After the pilot, the problem is solved on ever finer levels, and the values
 * are extrapolated.  The second-order scheme gives the answer where it can.  It
 * is not monotone, so for a nonlinear problem the chain, a few levels behind,
 * must agree with it within their bounds.  Until it does, the bound covers
 * both: the chain's own error may have made it take a strategy that nearly
 * ties.  If they are twice far apart, or if policy iteration fails on the
 * second-order scheme, the chain goes on alone.  At the end the cuts are tested
 * again. */
#include "driver/accuracy.h"

#include "base/available_memory.h"
#include "driver/cuts.h"
#include "driver/nodal_error.h"
#include "driver/pilot.h"
#include "scheme/monotone/outline.h"
#include "solve/extrapolate.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    LEVELS_MAX = 40,
    FAILURES_MAX = 3,
    RESTARTS_MAX = 3,
    FIXED_LEVELS = 5,
    SNAPSHOTS = 10
};

/* Nodes times time steps, on one level: some hours of work. */
static const double work_max = 2e10;

/* The solutions of one scheme on successive levels. */
typedef struct {
    bool second_order;
    int next;  /* the number of the next level */
    int count; /* the values that are kept */
    int failures;
    const cordes_point *missed; /* see cordes_outline_compare */
    double level[LEVELS_MAX];
    double *value; /* count for each probe, LEVELS_MAX apart */
    double control[CORDES_WIDTH_MAX][LEVELS_MAX]; /* at the first probe */
    double noise;
    cordes_grid_solution last, previous;
    double order;          /* by which the first probe was extrapolated, or 0 */
    double *limit, *error; /* for each probe, with the cuts' error */
} sequence;

typedef struct {
    cordes_grid_task *task;
    const cordes_accuracy_options *options;
    cordes_accuracy_result *result;
    cordes_layout layout;
    cordes_grid_solution pilot;
    cordes_cut_test cuts;
    cordes_outline outline;
    int disagreements; /* between the two sequences, that were wide */
    bool disagree;     /* on the present level */
    sequence chain, second;
    sequence *adopted; /* the one that the result is from, or NULL */
    double shortfall;  /* of the result: its error over what is allowed */
} solver;

/* The bound on the error, over what the accuracy allows; at most 1 is enough.
 */
static double shortfall(const cordes_grid_task *task, const sequence *s,
                        double *mean_square)
{
    double most = 0, sum = 0;
    for (int64_t p = 0; p < task->nprobe; p++) {
        sum += s->error[p] * s->error[p];
        if (s->error[p] != 0 && !task->mean_square)
            most =
                fmax(most, s->error[p] / cordes_grid_allowance(task, s->limit,
                                                               p, s->error[p]));
    }
    *mean_square = sqrt(sum / (double)task->nprobe);
    if (!isfinite(sum))
        return INFINITY;
    return task->mean_square && sum > 0
               ? *mean_square /
                     cordes_grid_allowance(task, s->limit, 0, *mean_square)
               : most;
}

static double noise_of(const cordes_grid_task *task, const sequence *s,
                       int64_t p)
{
    const bool ergodic = cordes_problem_story(task->problem)->ergodic;
    return s->noise * (fabs(s->last.value[p]) +
                       (ergodic ? 0 : cordes_grid_spread(task, p)));
}

static double work_of(const cordes_grid_solution *solution)
{
    return (double)solution->grid->size *
           (1 + (double)solution->time_steps / 4);
}

/* Coarse grids that agree exactly may all have missed something, such as a
 * small region in which to go on.  And an error of order 1 may hide a better
 * strategy, or a free boundary within the first cell; with one state, finer
 * grids are cheap. */
static bool is_suspect(const cordes_grid_task *task, const sequence *s)
{
    const bool first_order = (s->order > 0 && s->order < 1.5) ||
                             cordes_problem_may_stop(task->problem);
    if (task->policy->dim == 1 && task->policy->controlled &&
        (!s->second_order || (first_order && !s->last.time_steps)))
        return work_of(&s->last) < 3e3;
    for (int k = 1; k < CORDES_MIN(s->count, 3); k++)
        if (fabs(s->value[s->count - 1 - k] - *s->last.value) >
            noise_of(task, s, 0))
            return false;
    return work_of(&s->last) < (task->policy->dim == 1 ? 3e3 : 3e4);
}

/* On a fixed grid the answer is that grid's own. */
static void extrapolate(const solver *run, sequence *s)
{
    for (int64_t p = 0; p < run->task->nprobe; p++) {
        const double *value = s->value + p * LEVELS_MAX;
        const cordes_limit limit =
            (run->task->staircase ? cordes_bound_last : cordes_extrapolate)(
                s->count, s->level, value, noise_of(run->task, s, p));
        s->limit[p] = run->options->cells ? value[s->count - 1] : limit.value;
        if (p == 0)
            s->order = run->options->cells ? 0 : limit.order;
        s->error[p] =
            limit.error + fabs(s->limit[p] - limit.value) + run->cuts.error[p];
    }
}

/* Only unbounded ones, and only by a little, so that they stay in range. */
static void extrapolate_controls(const cordes_problem *problem,
                                 const sequence *s, double *value)
{
    for (int c = 0; c < cordes_problem_control_count(problem); c++) {
        const cordes_control *control = cordes_problem_control(problem, c);
        const int j = control->offset;
        if (control->kind != CORDES_CONTROL_INTERVAL ||
            !(control->infinite[0] || control->infinite[1]))
            continue;
        const double limit =
            cordes_extrapolate(s->count, s->level, s->control[j], 0).value;
        if (fabs(limit - value[j]) < 0.02 * fabs(value[j]))
            value[j] = limit;
    }
}

static void adopt(cordes_context *ctx, solver *run, sequence *s)
{
    cordes_accuracy_result *result = run->result;
    double mean_square;
    run->shortfall = shortfall(run->task, s, &mean_square);
    run->adopted = s;
    result->value = *s->limit;
    result->error = run->task->mean_square ? mean_square : *s->error;
    result->dofs = s->last.grid->size;
    result->time_steps = s->last.time_steps;
    result->second_order = s->second_order;
    result->stops = s->last.stops;
    memcpy(result->control, s->last.control, sizeof result->control);
    if (!run->options->cells)
        extrapolate_controls(run->task->problem, s, result->control);
    cordes_log(ctx, CORDES_LOG_PROGRESS,
               "%lld unknowns: value %.8g, error %.1e", (long long)result->dofs,
               result->value, result->error);
}

static bool is_nonlinear(const cordes_grid_task *task)
{
    return task->policy->controlled || cordes_problem_may_stop(task->problem);
}

/* Level k of a fixed grid's sequence, whose last is that grid. */
static double fixed_part(int k)
{
    return (double)cordes_layout_level(1, k) /
           (double)cordes_layout_level(1, FIXED_LEVELS - 1);
}

/* A jump in the data, a constraint, or a free boundary along a line of the
 * grid, can stay at one node of nested grids, whose values then converge
 * smoothly to a wrong limit.  Shifts of the nodes expose that. */
static bool has_sharp_features(const cordes_grid_task *task)
{
    return task->rough || task->staircase ||
           (task->policy->dim == 1 && is_nonlinear(task));
}

/* The grids that lead up to a very coarse fixed one may have the same nodes
 * along a state, or the same steps, and would hide that error. */
static bool is_finer(const cordes_grid_solution *next,
                     const cordes_grid_solution *last)
{
    for (int a = 0; a < next->grid->dim; a++)
        if (next->grid->n[a] <= last->grid->n[a])
            return false;
    return !next->time_steps || next->time_steps > last->time_steps;
}

/* Solve on the sequence's next level.  If that fails to converge, or the grid
 * misses a part of the domain, the sequence starts anew. */
static int advance(cordes_context *ctx, solver *run, sequence *s)
{
    const int k = s->next++;
    const int64_t *fixed = run->options->cells;
    const cordes_grid_solution *chain =
        run->chain.last.u ? &run->chain.last : &run->pilot;
    int64_t cells[CORDES_DIM_MAX];
    cordes_grid_request request = {
        &run->layout, cordes_layout_level(run->layout.dim, k),
        .second_order = s->second_order, .snapshots = SNAPSHOTS,
        .guess = s->count ? &s->last : chain};
    cordes_grid_solution next = {0};
    if (has_sharp_features(run->task))
        request.shift = fmod(0.5 + 0.381966 * k, 1) - 0.5;
    if (fixed) {
        const int64_t steps =
            run->options->steps ? run->options->steps : (*fixed + 3) / 4;
        for (int a = 0; a < run->layout.dim; a++)
            cells[a] = CORDES_MAX(2, llround(fixed_part(k) * (double)fixed[a]));
        request.cells = cells;
        request.steps = CORDES_MAX(1, llround(fixed_part(k) * (double)steps));
        request.level = cordes_layout_level(1, k);
    }
    const int status = cordes_grid_solve(ctx, run->task, &request, &next);
    bool valid = !status && next.converged;
    for (int64_t p = 0; valid && p < run->task->nprobe; p++)
        valid = isfinite(next.value[p]);
    if (!valid) {
        s->failures += !s->second_order || status || work_of(&next) > 3e3;
        s->count = 0;
        cordes_grid_solution_clear(&next);
        return status;
    }
    const bool missed = s->missed;
    if (cordes_outline_compare(ctx, &run->outline, run->task->domain, next.grid,
                               &s->missed)) {
        cordes_grid_solution_clear(&next);
        return ctx->status;
    }
    if (missed || s->missed || (s->count && !is_finer(&next, &s->last)))
        s->count = 0;
    for (int64_t p = 0; p < run->task->nprobe; p++)
        s->value[p * LEVELS_MAX + s->count] = next.value[p];
    for (int j = 0; j < run->task->policy->width; j++)
        s->control[j][s->count] = next.control[j];
    s->level[s->count++] = (double)request.level;
    s->noise = fmax(next.noise, s->count > 1 ? s->last.noise : 0);
    cordes_grid_solution_clear(&s->previous);
    s->previous = s->last;
    s->last = next;
    extrapolate(run, s);
    if (run->task->verbose)
        cordes_log(
            ctx, CORDES_LOG_INFO,
            "level %lld of order %d: value %.14g, limit %.14g, error %.2e",
            (long long)request.level, 1 + s->second_order, *next.value,
            *s->limit, *s->error);
    return CORDES_OK;
}

#define GIVE_UP(run, ...) \
    snprintf((run)->result->failure, sizeof(run)->result->failure, __VA_ARGS__)

/* Whether level k may be tried; if not, the result says why. */
static bool is_affordable(const cordes_context *ctx, solver *run, int k)
{
    const cordes_layout *layout = &run->layout;
    const cordes_policy *policy = run->task->policy;
    const int64_t level = cordes_layout_level(layout->dim, k),
                  most = run->options->max_dofs;
    const double size = cordes_layout_size(layout, level);
    const double entries =
        policy->nrate +
        cordes_stencil_width(layout->dim, policy->pairs.count, true);
    const int64_t steps =
        cordes_problem_horizon(layout->problem) > 0
            ? cordes_time_grid_count(&(cordes_time_grid){
                  &run->task->periods, layout->steps, .level = level})
            : 100;
    if (run->options->cells && k < FIXED_LEVELS)
        return true;
    if (run->options->cells)
        GIVE_UP(run, "the fixed grid is too coarse for it");
    else if (most && size > (double)most)
        GIVE_UP(run, "a finer grid would have more unknowns than %s",
                cordes_name_option(ctx, "max-dofs").text);
    else if (size > 1e5 &&
             size * (600 + 38 * entries) > cordes_memory_available())
        GIVE_UP(run, "a finer grid would not fit in memory");
    else if (k == LEVELS_MAX || size * (double)steps > work_max)
        GIVE_UP(run, "a finer grid would take too long");
    else
        return true;
    return false;
}

/* Whether the limit on the unknowns allows a level beyond number k. */
static bool may_refine(const solver *run, int k)
{
    return !run->options->max_dofs ||
           cordes_layout_size(&run->layout,
                              cordes_layout_level(run->layout.dim, k + 1)) <=
               (double)run->options->max_dofs;
}

/* The chain mixes errors of orders 1 and 2, which can fool its extrapolation.
 * So its last change counts too. */
static bool chain_agrees(const solver *run)
{
    const sequence *chain = &run->chain;
    for (int64_t p = 0; chain->count > 1 && p < run->task->nprobe; p++) {
        const double *last = chain->value + p * LEVELS_MAX + chain->count - 1;
        if (!run->task->mean_square &&
            fabs(chain->limit[p] - run->second.limit[p]) >
                chain->error[p] + run->second.error[p] +
                    3 * fabs(*last - last[-1]))
            return false;
    }
    return true;
}

/* Widen the second-order scheme's bounds to hold whichever of the two is right.
 */
static void cover_chain(solver *run)
{
    for (int64_t p = 0; p < run->task->nprobe; p++)
        run->second.error[p] =
            fmax(run->second.error[p],
                 fabs(run->chain.limit[p] - run->second.limit[p]) +
                     run->chain.error[p]);
}

/* Bring the chain up to the level before number `end`. */
static int catch_up(cordes_context *ctx, solver *run, int end)
{
    int status = CORDES_OK;
    while (!status && run->chain.next < end &&
           run->chain.failures < FAILURES_MAX)
        status = advance(ctx, run, &run->chain);
    return status;
}

/* Solve on level k, and update the result. */
static int refine(cordes_context *ctx, solver *run, int k)
{
    int status = CORDES_OK;
    sequence *second = &run->second;
    run->disagree = false;
    if (second->failures < FAILURES_MAX)
        CORDES_TRY(advance(ctx, run, second));
    if (second->count) {
        adopt(ctx, run, second);
        if (!is_nonlinear(run->task) || second->last.monotone ||
            run->shortfall > 1)
            return CORDES_OK;
        CORDES_TRY(catch_up(ctx, run, CORDES_MAX(CORDES_SEQUENCE_MIN, k - 1)));
        if (run->chain.last.defect > 0.1 || chain_agrees(run))
            return CORDES_OK;
        CORDES_TRY(catch_up(ctx, run, k + 1));
        if (chain_agrees(run))
            return CORDES_OK;
        const double gap = fabs(*second->limit - *run->chain.limit);
        if (gap < 0.1 * (fabs(*run->chain.limit) + run->task->spread) ||
            run->disagreements++ == 0) {
            run->disagree = true;
            cover_chain(run);
            adopt(ctx, run, second);
            return CORDES_OK;
        }
        second->count = 0;
        second->failures = FAILURES_MAX;
    }
    CORDES_TRY(catch_up(ctx, run, k + 1));
    if (run->chain.count)
        adopt(ctx, run, &run->chain);
    else
        run->shortfall = INFINITY;
done:
    return status;
}

static void restart(sequence *s)
{
    cordes_grid_solution_clear(&s->last);
    cordes_grid_solution_clear(&s->previous);
    s->next = s->count = s->failures = 0;
}

/* The level on which the cuts are tested at the end.  Their effect on a coarse
 * grid can cancel by chance, so unless it was far too small to matter, this is
 * a finer one than the pilot's. */
static int64_t last_cut_level(const solver *run, int k)
{
    const int dim = run->layout.dim;
    const int back = dim == 1 || (dim == 2 && !run->cuts.negligible) ? 2 : 4;
    return cordes_layout_level(
        dim, CORDES_MAX(dim < 4 && !run->cuts.negligible ? 2 : 0, k - back));
}

static int converge(cordes_context *ctx, solver *run)
{
    int status;
    cordes_grid_task *task = run->task;
    int64_t tested = cordes_pilot_level(&run->layout);
    CORDES_TRY(cordes_pilot_scales(ctx, task, &run->layout, &run->pilot));
    run->result->value = *run->pilot.value;
    run->result->dofs = run->pilot.grid->size;
    memcpy(run->result->control, run->pilot.control,
           sizeof run->result->control);
    if (!run->options->cells)
        CORDES_TRY(cordes_pilot_balance(ctx, task, &run->layout, &run->pilot));
    CORDES_TRY(cordes_cuts_settle(ctx, task, &run->layout, tested, &run->pilot,
                                  &run->cuts));
    CORDES_TRY(
        cordes_outline_init(ctx, task->domain, &run->layout, &run->outline));
    for (int k = 0, restarts = 0; is_affordable(ctx, run, k); k++) {
        CORDES_TRY(refine(ctx, run, k));
        sequence *s = run->second.count ? &run->second : &run->chain;
        if (run->chain.failures >= FAILURES_MAX && run->second.count == 0 &&
            (k >= 5 || run->second.failures >= FAILURES_MAX)) {
            run->result->error = INFINITY;
            GIVE_UP(run,
                    "policy iteration does not converge, as when the value is "
                    "infinite or a state cannot be left");
            break;
        }
        const bool hopeless = k >= 5 && isinf(*run->cuts.error);
        if ((run->shortfall > 1 && !hopeless) ||
            (!hopeless && !run->options->cells && is_suspect(task, s) &&
             may_refine(run, k)) ||
            (run->options->cells && k < FIXED_LEVELS - 1))
            continue;
        if (last_cut_level(run, k) > tested) {
            tested = last_cut_level(run, k);
            CORDES_TRY(cordes_cuts_settle(ctx, task, &run->layout, tested,
                                          &s->last, &run->cuts));
            if (s->count) {
                extrapolate(run, s);
                if (run->disagree)
                    cover_chain(run);
                adopt(ctx, run, s);
            }
            if (run->cuts.moved && !run->cuts.unsettled &&
                restarts++ < RESTARTS_MAX) {
                run->shortfall = run->result->error = INFINITY;
                restart(&run->chain);
                restart(&run->second);
                run->disagreements = 0;
                k = -1;
                continue;
            }
            run->cuts.unsettled |= run->cuts.moved;
        }
        if (run->cuts.unsettled || isinf(*run->cuts.error)) {
            run->result->error = INFINITY;
            GIVE_UP(run, "%s, so the value may be infinite",
                    run->cuts.unsettled ? "the answer keeps moving as the cuts "
                                          "of the open ranges recede"
                                        : "policy iteration fails when the "
                                          "cuts of the open ranges recede");
            break;
        }
        run->result->converged = run->shortfall <= 1;
        if (run->result->converged)
            break;
    }
done:
    return status;
}

static void warn_of_idle_lines(cordes_context *ctx,
                               const cordes_problem *problem,
                               const cordes_grid_solution *finest)
{
    for (int k = 0; k < CORDES_MIN(cordes_problem_boundary_count(problem), 64);
         k++) {
        const cordes_boundary_line *line =
            cordes_problem_boundary_line(problem, k);
        if (line->place == CORDES_PLACE_WHERE && !(finest->lines >> k & 1))
            cordes_log(
                ctx, CORDES_LOG_WARNING,
                "%s:%d: this condition applies nowhere on the finest grid, so "
                "the answer ignores it; check its place, and the lines after "
                "it",
                problem->name, line->line);
    }
}

/* Give the result the finest solution.  The estimate at a node is the error of
 * that grid's own value, by its change from the grid before. */
static int hand_over(cordes_context *ctx, solver *run)
{
    sequence *s = run->adopted;
    cordes_grid_solution *finest = s && s->last.u ? &s->last : &run->pilot;
    cordes_grid_field *field = &run->result->field;
    warn_of_idle_lines(ctx, run->task->problem, finest);
    *field = finest->field;
    run->result->options = finest->options;
    finest->field = (cordes_grid_field){0};
    if (finest == &run->pilot || s->count < 2)
        return CORDES_OK;
    const double ratio = s->level[s->count - 1] / s->level[s->count - 2];
    const double gain = 1 / (pow(ratio, s->order > 0 ? s->order : 1) - 1);
    return cordes_nodal_extrapolate(ctx, &s->previous.field, gain, s->order > 0,
                                    field);
}

int cordes_solve_to_accuracy(cordes_context *ctx, cordes_grid_task *task,
                             const cordes_accuracy_options *options,
                             cordes_accuracy_result *result)
{
    int status;
    const int64_t n = task->nprobe;
    solver run = {task, options, result, .second.second_order = true,
                  .shortfall = INFINITY};
    double *numbers = CORDES_ZEROS(ctx, double, (2 * LEVELS_MAX + 5) * n);
    *result = (cordes_accuracy_result){.value = NAN, .error = INFINITY};
    CORDES_NEED(numbers);
    run.cuts.error = numbers;
    for (int k = 0; k < 2; k++) {
        sequence *s = k ? &run.second : &run.chain;
        s->limit = numbers + n + k * (LEVELS_MAX + 2) * n;
        s->error = s->limit + n;
        s->value = s->error + n;
    }
    cordes_layout_init(task->problem, task->domain,
                       task->mean_square ? NULL : task->probe, &run.layout);
    CORDES_TRY(cordes_layout_find_breaks(ctx, task->domain, &run.layout));
    CORDES_TRY(cordes_grid_task_init(ctx, task));
    status = converge(ctx, &run);
    if ((status == CORDES_ERROR_UNCONVERGED || status == CORDES_ERROR_MEMORY) &&
        result->dofs > 0) {
        GIVE_UP(&run, "%.280s%s", ctx->message,
                run.shortfall <= 1 ? " before the bound was confirmed" : "");
        cordes_clear(ctx);
        status = CORDES_OK;
    }
    CORDES_TRY(status);
    if (!result->converged && run.adopted && run.adopted->missed) {
        const size_t used = strlen(result->failure);
        snprintf(
            result->failure + used, sizeof result->failure - used,
            "; the grids miss a thin part of the domain near %.100s",
            cordes_describe_point(task->problem, run.adopted->missed).text);
    }
    CORDES_TRY(hand_over(ctx, &run));
    status =
        cordes_nodal_add_cuts(ctx, task, &run.cuts.influence, &result->field);
done:
    cordes_grid_field_clear(&run.cuts.influence);
    cordes_outline_clear(&run.outline);
    restart(&run.chain);
    restart(&run.second);
    cordes_grid_solution_clear(&run.pilot);
    free(numbers);
    return status;
}
