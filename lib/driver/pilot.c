/* The pilot solves make the grids efficient.  The bound on the error does not
 * rely on them. */
#include "driver/pilot.h"

#include "scheme/monotone/occupation.h"

#include <math.h>

enum { SCALE_PASSES = 8, STARTS_MAX = 64, SPREADS_MAX = 8 };

int64_t cordes_pilot_level(const cordes_layout *layout)
{
    return layout->dim == 4 || layout->dim == 5 ? 2 : 3;
}

/* The distance from a closed end within which the chain spends a part of its
 * time. */
static double quantile(const cordes_axis_layout *axis, const double *line,
                       const double *time, int64_t n, double part)
{
    int64_t i = axis->unit > 0 ? 0 : n - 1;
    for (int64_t k = 1; k < n && (part -= time[i]) > 0; k++)
        i += axis->unit > 0 ? 1 : -1;
    return fabs(line[i] - axis->origin);
}

/* Returns whether the axis has changed much.  least[] is what its cuts must
 * cover.  If one stops at the start, the paths do not count for its width.  The
 * unit of its map is at most `finest` times the start's distance from the end.
 */
static bool fit_axis(cordes_axis_layout *axis, const double *line,
                     const double *time, int64_t n, double deviations,
                     const double least[2], bool stops, double finest)
{
    const int64_t cells = cordes_axis_cells(axis);
    const cordes_axis_layout before = *axis;
    if (axis->map == CORDES_MAP_ASINH) {
        const double start = fabs(axis->start - axis->origin);
        const double median = quantile(axis, line, time, n, 0.5);
        const double most = quantile(axis, line, time, n, 0.9);

        /* A singular control may take the state far from its start at once. */
        const double typical = median > 0 && most < start / 8
                                   ? most
                                   : fmax(start, fmax(median, most / 4));
        const double unit =
            fmax(quantile(axis, line, time, n, 0.1), typical / 8);
        if (unit > 0)
            axis->unit = copysign(fmax(unit, fabs(axis->unit) / 8), axis->unit);
        if (start > 0)
            axis->unit =
                copysign(fmin(fabs(axis->unit), finest * start), axis->unit);
    }
    const double centre = cordes_axis_to_y(axis, axis->start);
    const double range =
        cordes_axis_to_y(axis, line[n - 1]) - cordes_axis_to_y(axis, line[0]);
    double square = 0, cell = INFINITY, furthest[2] = {0, 0}, distance[2];
    for (int64_t i = 0; i < n; i++) {
        const double y = cordes_axis_to_y(axis, line[i]) - centre;
        square += time[i] * y * y;
        if (fabs(y) > 1e-9 * range)
            cell = fmin(cell, fabs(y));
        if (time[i] > 0)
            furthest[y > 0] = fmax(furthest[y > 0], fabs(y));
    }

    /* A heavy tail does not count, and a coarse grid cannot show a spread far
     * below its cells. */
    double deviation = sqrt(square);
    for (int pass = 0; pass < 8; pass++) {
        const double most = fmax(3 * deviation, 1.5 * cell);
        square = 0;
        for (int64_t i = 0; i < n; i++) {
            const double y = cordes_axis_to_y(axis, line[i]) - centre;
            square += time[i] * fmin(y * y, most * most);
        }
        deviation = sqrt(square);
    }
    deviation = fmax(deviation, fmin(before.width, range) / 24);

    /* Paths that fill the grid would go much further. */
    if ((axis->cut[0] || axis->cut[1]) && axis->map == CORDES_MAP_LINEAR &&
        deviation > range / 4)
        deviation *= 8;
    double width = exp2(round(2 * log2(1.5 * deviation)) / 2);
    for (int e = 0; e < 2; e++)
        distance[e] = fmax(
            fmin(deviations * width / 1.5, fmax(1.7 * furthest[e], 2 * width)),
            fabs(cordes_axis_to_y(axis, least[e]) - centre));
    if (stops)
        width = fmin(width, before.width);
    if (!axis->cut[0] && !axis->cut[1] && width > range / 3)
        width = INFINITY;
    cordes_axis_stretch(axis, width, distance);
    cordes_axis_set_cells(axis, (double)cells);
    return fabs(log(fmin(width, range) / fmin(before.width, range))) > 0.6 ||
           fabs(log(axis->unit / before.unit)) > 1;
}

bool cordes_pilot_fit_axis(cordes_axis_layout *axis, const double *line,
                           const double *share, int64_t n,
                           const double least[2])
{
    return fit_axis(axis, line, share, n, 10, least, false, INFINITY);
}

/* The ends of what the cuts of a state must cover: well beyond every probe and,
 * as a control may take the state to what a narrow grid cannot show, all of the
 * first grid if one steers it. */
static void find_cover(const cordes_grid_task *task,
                       const cordes_tensor_grid *first, int a, double least[2])
{
    least[0] = least[1] = task->probe->x[a];
    for (int64_t p = 0; p < task->nprobe; p++) {
        least[0] = fmin(least[0], task->probe[p].x[a]);
        least[1] = fmax(least[1], task->probe[p].x[a]);
    }
    if (task->policy->controls_drift[a]) {
        least[0] = fmin(least[0], first->line[a][0]);
        least[1] = fmax(least[1], first->line[a][first->n[a] - 1]);
    }
}

/* A singular control at the start may stop just short of a closed end, in a
 * layer that coarse grids take for the end itself. */
static double finest_unit(const cordes_grid_task *task,
                          const cordes_grid_solution *chain, int a)
{
    for (int j = 0; j < task->policy->width; j++)
        if (isinf(chain->control[j]) && task->policy->controls_drift[a])
            return fmax(10 * task->accuracy, 1e-4);
    return INFINITY;
}

/* Make the cuts lie beyond every probe. */
static void cover_probes(const cordes_grid_task *task, cordes_layout *layout)
{
    for (int a = 0; a < layout->dim; a++) {
        cordes_axis_layout *axis = &layout->axis[a];
        for (int64_t p = 1; p < task->nprobe && (axis->cut[0] || axis->cut[1]);
             p++) {
            const double y = cordes_axis_to_y(axis, task->probe[p].x[a]) -
                             cordes_axis_to_y(axis, axis->start);
            while (axis->cut[y > 0] &&
                   cordes_axis_extent(axis, y > 0) <
                       1.5 * fabs(y) + 2 * axis->width &&
                   cordes_axis_widen(axis, y > 0, 0.25))
                ;
        }
    }
}

/* Several probes may have values of very different sizes, and each is to be
 * accurate on its own scale.  Beyond the first few, the least spread serves. */
static int find_spreads(cordes_context *ctx, cordes_grid_task *task,
                        const cordes_grid_solution *chain)
{
    int status = CORDES_OK;
    const double horizon = cordes_problem_horizon(task->problem);
    cordes_occupation occupation = {0};
    double least = INFINITY;
    if (!task->spreads)
        task->spreads = CORDES_NEW(ctx, double, task->nprobe);
    CORDES_NEED(task->spreads);
    task->ceiling = INFINITY;
    for (int64_t p = 0; p < task->nprobe; p++) {
        const int64_t start = cordes_grid_nearest(chain->grid, &task->probe[p]);
        task->spreads[p] = least;
        if (p < SPREADS_MAX) {
            cordes_occupation_clear(&occupation);
            CORDES_TRY(cordes_occupation_sample(
                ctx, cordes_monotone_generator(chain->scheme), chain->u,
                &(cordes_paths){1, &start,
                                .horizon = horizon > 0 ? horizon : INFINITY},
                &occupation));
            task->spreads[p] =
                isfinite(occupation.spread) ? occupation.spread : 0;
        }
        const double size = fabs(chain->value[p]) + task->spreads[p];
        least = fmin(least, task->spreads[p]);
        task->ceiling = size > 0 ? fmin(task->ceiling, size) : task->ceiling;
    }
    task->spread = *task->spreads;
done:
    cordes_occupation_clear(&occupation);
    return status;
}

/* For dynamics that change with time: the mean of the occupations that the
 * chains of the single steps would have. */
typedef struct {
    const cordes_grid_task *task;
    cordes_occupation mean;
} history;

static int add_step(cordes_context *ctx, void *data,
                    const cordes_generator *generator, const double *u,
                    double length)
{
    int status;
    history *h = data;
    const cordes_tensor_grid *grid = generator->nodes->grid;
    const double horizon = cordes_problem_horizon(h->task->problem);
    const int64_t start = cordes_grid_nearest(grid, h->task->probe);
    cordes_occupation step;
    CORDES_TRY(cordes_occupation_sample(
        ctx, generator, u, &(cordes_paths){1, &start, .horizon = horizon},
        &step));
    h->mean.moves |= step.moves;
    for (int a = 0; a < grid->dim; a++) {
        if (!h->mean.time[a])
            h->mean.time[a] = CORDES_ZEROS(ctx, double, grid->n[a]);
        CORDES_NEED(h->mean.time[a]);
        for (int64_t i = 0; i < grid->n[a]; i++)
            h->mean.time[a][i] += length / horizon * step.time[a][i];
    }
done:
    cordes_occupation_clear(&step);
    return status;
}

/* The only way out may be a side of the `domain` that lies beyond the cuts. */
static int solve_chain(cordes_context *ctx, cordes_grid_task *task,
                       cordes_layout *layout, const cordes_grid_solution *guess,
                       history *h, cordes_grid_solution *chain)
{
    const bool changes = cordes_problem_horizon(task->problem) > 0 &&
                         task->policy->varies_in_time &&
                         task->periods.count <= 8 && task->nprobe == 1;
    const cordes_grid_request request = {layout,
                                         cordes_pilot_level(layout),
                                         .keep_scheme = true,
                                         .snapshots = 1,
                                         .guess = guess,
                                         .stepped = changes ? add_step : NULL,
                                         .data = h};
    int status = cordes_grid_solve(ctx, task, &request, chain);
    for (int k = 0;
         k < 8 && task->trapped && !cordes_domain_bounds(task->domain)->fills;
         k++) {
        for (int a = 0; a < layout->dim; a++) {
            cordes_axis_layout *axis = &layout->axis[a];
            const double distance[2] = {8 * cordes_axis_extent(axis, 0),
                                        8 * cordes_axis_extent(axis, 1)};
            if (axis->cut[0] || axis->cut[1])
                cordes_axis_stretch(axis, 8 * axis->width, distance);
        }
        cordes_clear(ctx);
        task->trapped = false;
        status = cordes_grid_solve(ctx, task, &request, chain);
    }
    return status;
}

int cordes_pilot_scales(cordes_context *ctx, cordes_grid_task *task,
                        cordes_layout *layout, cordes_grid_solution *chain)
{
    int status = CORDES_OK;
    const double horizon = cordes_problem_horizon(task->problem);
    const bool ergodic = cordes_problem_story(task->problem)->ergodic;
    const int64_t nstart = CORDES_MIN(task->nprobe, STARTS_MAX);
    cordes_occupation occupation = {0};
    history history = {.task = task};
    double least[CORDES_DIM_MAX][2];
    bool changed = true;
    task->relaxation = 0.01;
    task->pace = horizon > 0 ? 1 / horizon : 1;
    for (int pass = 0; changed && pass < SCALE_PASSES; pass++) {
        cordes_grid_solution next = {0};
        int64_t start[STARTS_MAX];
        cover_probes(task, layout);
        cordes_occupation_clear(&history.mean);
        CORDES_TRY(solve_chain(ctx, task, layout, chain, &history, &next));
        cordes_grid_solution_clear(chain);
        *chain = next;
        const cordes_tensor_grid *grid = chain->grid;
        for (int64_t p = 0; p < nstart; p++)
            start[p] = cordes_grid_nearest(grid, &task->probe[p]);
        cordes_occupation_clear(&occupation);
        CORDES_TRY(cordes_occupation_sample(
            ctx, cordes_monotone_generator(chain->scheme), chain->u,
            &(cordes_paths){nstart, start, horizon > 0 ? horizon : INFINITY,
                            horizon > 0 || chain->stops || !chain->field.count
                                ? NULL
                                : chain->field.snapshot->stop},
            &occupation));
        const cordes_occupation *spent = *history.mean.time && chain->converged
                                             ? &history.mean
                                             : &occupation;
        task->spread = isfinite(occupation.spread) ? occupation.spread : 0;
        if (task->nprobe > 1 && !task->mean_square)
            CORDES_TRY(find_spreads(ctx, task, chain));
        cordes_scheme_free(chain->scheme);
        chain->scheme = NULL;
        task->scale = horizon > 0 && chain->converged ? INFINITY : 0;
        for (int64_t p = 0; p < task->nprobe; p++)
            task->scale = fmin(task->scale, fabs(chain->value[p]) / 2);
        changed = false;
        for (int a = 0; a < layout->dim; a++) {
            if (pass == 0)
                find_cover(task, grid, a, least[a]);
            if (!layout->axis[a].uniform && spent->moves >> a & 1)
                changed |=
                    fit_axis(&layout->axis[a], grid->line[a], spent->time[a],
                             grid->n[a], horizon > 0 ? 7 : 10, least[a],
                             chain->stops, finest_unit(task, chain, a));
        }
        if (occupation.jump_rate > 0)
            task->pace = occupation.jump_rate /
                         pow((double)cordes_grid_longest_line(grid), 2);
        if (ergodic) {
            const double rate = 0.1 * task->pace;
            for (int64_t i = 0; i < grid->size; i++)
                chain->u[i] +=
                    *chain->value * (1 / rate - 1 / task->relaxation);
            task->relaxation = rate;
        }
    }
    cover_probes(task, layout);
done:
    cordes_occupation_clear(&history.mean);
    cordes_occupation_clear(&occupation);
    return status;
}

int cordes_pilot_solve(cordes_context *ctx, cordes_grid_task *task,
                       cordes_grid_request *request,
                       cordes_grid_solution *solution)
{
    int status;
    cordes_grid_solution_clear(solution);
    request->second_order = true;
    CORDES_TRY(cordes_grid_solve(ctx, task, request, solution));
    if (solution->converged)
        return CORDES_OK;
    cordes_grid_solution_clear(solution);
    if (task->policy->unbounded && request->layout->dim < 3 &&
        request->level <= 4) {
        request->level *= 2;
        CORDES_TRY(cordes_grid_solve(ctx, task, request, solution));
        if (solution->converged)
            return CORDES_OK;
        cordes_grid_solution_clear(solution);
        request->level /= 2;
    }
    request->second_order = false;
    status = cordes_grid_solve(ctx, task, request, solution);
done:
    return status;
}

/* For errors e_a / n_a^2, the work is least when they are equal.  Errors may
 * cancel by chance, so the counts change only within bounds. */
int cordes_pilot_balance(cordes_context *ctx, cordes_grid_task *task,
                         cordes_layout *layout,
                         const cordes_grid_solution *guess)
{
    int status = CORDES_OK;
    const int dim = layout->dim;
    const int count = dim + (cordes_problem_horizon(task->problem) > 0);
    cordes_grid_request request = {layout, cordes_pilot_level(layout),
                                   .guess = guess};
    cordes_grid_solution base = {0}, finer = {0};
    double error[CORDES_DIM_MAX + 1] = {0}, largest = 0, mean = 0;
    if (count == 1 || dim > 4 || !cordes_domain_bounds(task->domain)->fills)
        return status;
    CORDES_TRY(cordes_pilot_solve(ctx, task, &request, &base));
    request.guess = &base;
    for (int a = 0; a < count; a++) {
        request.doubled = a < dim ? a + 1 : -1;
        cordes_grid_solution_clear(&finer);
        CORDES_TRY(cordes_grid_solve(ctx, task, &request, &finer));
        error[a] = cordes_grid_distance(task, base.value, finer.value);
        largest = fmax(largest, finer.converged ? error[a] : INFINITY);
    }
    if (!(largest > 0.01 && isfinite(largest)))
        goto done;
    for (int a = 0; a < count; a++) {
        error[a] = sqrt(fmax(error[a] / largest, dim < 3 ? 0.03 : 0.15));
        mean += log(error[a]) / count;
    }
    for (int a = 0; a < dim; a++) {
        cordes_axis_layout *axis = &layout->axis[a];
        cordes_axis_set_cells(axis,
                              fmax(4, round((double)cordes_axis_cells(axis) *
                                            error[a] / exp(mean))));
    }
    if (count > dim)
        layout->steps = CORDES_MAX(
            2, llround((double)layout->steps * error[dim] / exp(mean)));
done:
    cordes_grid_solution_clear(&base);
    cordes_grid_solution_clear(&finer);
    return status;
}
