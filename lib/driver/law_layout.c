/* It starts from the value's layout, and works with the chain on coarse grids.
 */
#include "driver/law_layout.h"

#include "driver/cuts.h"
#include "driver/pilot.h"
#include "driver/probes.h"

#include <math.h>
#include <stdio.h>

enum { ESCAPES = 12, REFITS = 4, WIDENINGS = 12, GROWTHS = 3 };

/* The levels, by the number of states, on which the layout is fitted; and on
 * which weak noise must have joined the chain's classes. */
static const int64_t fit_level[CORDES_DIM_MAX + 1] = {0, 16, 4, 3, 2, 2, 2};
static const int64_t joined_level[CORDES_DIM_MAX + 1] = {0, 512, 24, 6,
                                                         3, 2,   2};

/* The part of the nodes next to a cut, and the most mass that may be there. */
static const double outer_nodes = 0.06, outer_mass = 1e-3;

typedef struct {
    const cordes_law_task *task;
    cordes_layout *layout;
    cordes_grid_law *pilot;
    double least[CORDES_DIM_MAX][2]; /* what the cuts must cover */
    int escape; /* a cut that the mass reaches, as 2 state + end; or -1 */
} fitting;

static bool is_stationary(const fitting *f)
{
    return isinf(f->task->time);
}

/* Replace the pilot by the chain's law on a layout, if that converges. */
static int solve(cordes_context *ctx, const fitting *f,
                 const cordes_layout *layout, bool *converged)
{
    cordes_grid_law next = {0};
    int status =
        cordes_law_solve(ctx, f->task,
                         (cordes_grid_request){layout, fit_level[layout->dim],
                                               .guess = &f->pilot->solution},
                         false, &next);
    if (!status && next.classes.split && !f->pilot->m)
        status = cordes_law_refuse_split(ctx, &next);
    *converged = !status && next.converged;
    cordes_grid_law_clear(*converged ? f->pilot : &next);
    if (*converged)
        *f->pilot = next;
    return status;
}

/* Replace `chain` by one on this level, with its classes. */
static int find_classes(cordes_context *ctx, const fitting *f, int64_t level,
                        cordes_grid_law *chain)
{
    cordes_grid_law_clear(chain);
    const int status = cordes_law_solve(
        ctx, f->task,
        (cordes_grid_request){f->layout, level, .guess = &f->pilot->solution},
        true, chain);
    chain->classes.lasts = true;
    return status || !chain->converged
               ? status
               : cordes_classes_find(
                     ctx, cordes_monotone_generator(chain->solution.scheme),
                     &chain->transport, &chain->classes);
}

static int refuse(cordes_context *ctx, const char *verdict, const char *reason)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s: %s; %s gives the law after a time", verdict, reason,
                       cordes_name_option(ctx, "time").text);
}

static int refuse_ending(cordes_context *ctx)
{
    return refuse(ctx, "a stationary law does not exist",
                  "the story ends for certain, at an exit or by stopping");
}

static int check_classes(cordes_context *ctx, const fitting *f)
{
    int status;
    const cordes_problem *problem = f->layout->problem;
    cordes_grid_law chain = {0};
    const cordes_classes *classes = &chain.classes;
    CORDES_TRY(find_classes(ctx, f, fit_level[problem->dim], &chain));
    if (classes->split || (classes->lasts && problem->story.default_exit >= 0))
        CORDES_TRY(find_classes(ctx, f, joined_level[problem->dim], &chain));
    if (!classes->lasts)
        status = refuse_ending(ctx);
    else if (classes->split)
        status = cordes_law_refuse_split(ctx, &chain);
done:
    cordes_grid_law_clear(&chain);
    return status;
}

/* The shares of the mass along a state: half as it is in the end, and half as
 * it is on the way.  Returns their median's node. */
static int64_t find_shares(const cordes_grid_law *law, int a, double *share)
{
    const cordes_tensor_grid *grid = law->solution.grid;
    double total = 0, sum = 0;
    int64_t median = 0;
    for (int64_t i = 0; i < grid->n[a]; i++)
        share[i] = 0;
    for (int64_t i = 0; i < grid->size; i++) {
        const double part =
            fmax(law->visits[i], 0) +
            (*law->mean > 1e-12 ? fmax(law->m[i], 0) / *law->mean : 0);
        share[i / grid->stride[a] % grid->n[a]] += part;
        total += part;
    }
    for (int64_t i = 0; i < grid->n[a]; i++) {
        share[i] = share[i] > 1e-8 * total ? share[i] / total : 0;
        median = sum < 0.5 ? i : median;
        sum += share[i];
    }
    return sum > 0 ? median : -1;
}

/* Whether much mass is at a cut; if so, that must recede. */
static bool push_cuts(fitting *f, int a, const double *share, int64_t n)
{
    bool pushed = false;
    for (int e = 0; e < 2; e++) {
        cordes_axis_layout wider = f->layout->axis[a];
        double outer = 0;
        for (int64_t k = 0;
             wider.cut[e] && (double)k < 1 + outer_nodes * (double)n; k++)
            outer += share[e ? n - 1 - k : k];
        if (outer <= outer_mass)
            continue;
        cordes_axis_widen(&wider, e, wider.map == CORDES_MAP_LINEAR ? 2 : 0.7);
        f->least[a][e] = cordes_axis_last_node(&wider, e);
        f->escape = 2 * a + e;
        pushed = true;
    }
    return pushed;
}

/* A stationary law forgets the start, and its grid is centred on the median.  A
 * point mass would narrow the grid without end. */
static int fit_once(cordes_context *ctx, fitting *f, cordes_point *centre,
                    bool *changed)
{
    const cordes_tensor_grid *grid = f->pilot->solution.grid;
    double *share = CORDES_NEW(ctx, double, cordes_grid_longest_line(grid));
    f->escape = -1;
    *changed = false;
    for (int a = 0; share && a < grid->dim; a++) {
        cordes_axis_layout *axis = &f->layout->axis[a];
        const int64_t n = grid->n[a], median = find_shares(f->pilot, a, share);
        if (axis->uniform || median < 0)
            continue;
        const double *line = grid->line[a],
                     range = cordes_axis_to_y(axis, line[n - 1]) -
                             cordes_axis_to_y(axis, *line);
        const double shift = fabs(cordes_axis_to_y(axis, line[median]) -
                                  cordes_axis_to_y(axis, axis->start));
        const bool pushed = push_cuts(f, a, share, n),
                   moves =
                       is_stationary(f) && !pushed && shift > axis->width / 3;
        if (!pushed && !moves && axis->width < range / 1000)
            continue;
        const int64_t cells = cordes_axis_cells(axis);
        if (moves) {
            centre->x[a] = axis->start = line[median];
            cordes_axis_set_cells(axis, (double)cells);
        }
        *changed |=
            moves | cordes_pilot_fit_axis(axis, line, share, n, f->least[a]);
        cordes_axis_set_cells(axis, (double)cells);
    }
    free(share);
    return share ? CORDES_OK : CORDES_ERROR_MEMORY;
}

static int refuse_escape(cordes_context *ctx, const fitting *f)
{
    const cordes_state *state =
        cordes_problem_state(f->layout->problem, f->escape / 2);
    char reason[200];
    snprintf(reason, sizeof reason,
             "the mass goes off towards %s = %g, however far the grid reaches",
             state->name, state->end[f->escape % 2]);
    return is_stationary(f)
               ? refuse(ctx, "a stationary law does not exist", reason)
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "there is no law at that time: %s", reason);
}

/* Far out, the coefficients may overflow or policy iteration fail. */
static int fit(cordes_context *ctx, fitting *f, cordes_point *centre)
{
    int status;
    bool converged, changed = true;
    cordes_layout last = *f->layout;
    for (int escapes = 0, refits = 0;;) {
        status = solve(ctx, f, f->layout, &converged);
        if (f->escape >= 0 && !converged && status != CORDES_ERROR_MEMORY) {
            cordes_clear(ctx);
            return refuse_escape(ctx, f);
        }
        CORDES_TRY(status);
        if (!converged && !f->pilot->m)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s: policy iteration or the forward equation does not "
                "converge, as when the value is infinite",
                f->layout->problem->name);
        if (!converged)
            *f->layout = last;
        if (is_stationary(f) && *f->pilot->mean < 1e-9)
            return refuse_ending(ctx);
        if (!converged || (f->escape < 0 && (!changed || refits++ == REFITS)))
            return CORDES_OK;
        last = *f->layout;
        CORDES_TRY(fit_once(ctx, f, centre, &changed));
        if (f->escape >= 0 && ++escapes == ESCAPES)
            return refuse_escape(ctx, f);
        changed |= f->escape >= 0;
    }
done:
    return status;
}

static bool widen_cuts(cordes_layout *layout)
{
    bool moved = false;
    for (int k = 0; k < 2 * layout->dim; k++) {
        cordes_axis_layout *axis = &layout->axis[k / 2];
        if (axis->cut[k % 2])
            moved |= cordes_axis_widen(axis, k % 2,
                                       layout->dim > 3                  ? 0.3
                                       : axis->map == CORDES_MAP_LINEAR ? 1.2
                                                                        : 0.5);
    }
    return moved;
}

/* A mean has no bound if it still moves when the cuts can go no further, or if
 * it has moved ever more for some rounds. */
static int settle_cuts(cordes_context *ctx, const fitting *f, double *error)
{
    const cordes_law_task *task = f->task;
    const double share = f->layout->dim < 4 ? 0.05 : 0.3;
    double last[CORDES_MEANS_MAX] = {0};
    int growths[CORDES_MEANS_MAX] = {0};
    for (int round = 0; round < WIDENINGS; round++) {
        cordes_layout wide = *f->layout;
        double before[CORDES_MEANS_MAX] = {0};
        bool converged, settled = true;
        for (int q = 0; q < task->nmean; q++)
            before[q] = f->pilot->mean[q];
        if (!widen_cuts(&wide))
            break;
        const int status = solve(ctx, f, &wide, &converged);
        if (status == CORDES_ERROR_MEMORY)
            return status;
        cordes_clear(ctx);
        if (!converged)
            break;
        for (int q = 0; q < task->nmean; q++) {
            const double change = fabs(f->pilot->mean[q] - before[q]);
            if (growths[q] == GROWTHS)
                continue;
            growths[q] = change > fmax(last[q], 0.01 * f->pilot->size[q])
                             ? growths[q] + 1
                             : 0;
            last[q] = change;
            const bool small =
                change <= share * cordes_law_allowance(task, f->pilot, q);
            error[q] = small || change < 1e-3 * f->pilot->size[q] ? 2 * change
                                                                  : INFINITY;
            settled &= small;
        }
        if (settled)
            break;
        *f->layout = wide;
    }
    return CORDES_OK;
}

/* Another class or another well may lie anywhere in the first grid, so a
 * stationary law keeps that.  A policy needs the reach of the value's. */
static void find_cover(fitting *f, const cordes_layout *first, bool decides)
{
    for (int a = 0; a < first->dim; a++) {
        cordes_axis_layout *axis = &f->layout->axis[a];
        double distance[2] = {0, 0};
        for (int e = 0; e < 2; e++) {
            double *least = &f->least[a][e];
            *least = decides && axis->cut[e] ? cordes_axis_last_node(axis, e)
                                             : axis->start;
            if (!axis->cut[e])
                continue;
            if (is_stationary(f))
                *least = (e ? fmax : fmin)(
                    *least, cordes_axis_last_node(&first->axis[a], e));
            distance[e] = fmax(cordes_axis_extent(axis, e),
                               fabs(cordes_axis_to_y(axis, *least) -
                                    cordes_axis_to_y(axis, axis->start)));
        }
        if (axis->cut[0] || axis->cut[1])
            cordes_axis_stretch(axis, axis->width, distance);
    }
}

int cordes_law_lay_out(cordes_context *ctx, const cordes_law_task *task,
                       cordes_point *centre, cordes_layout *layout,
                       cordes_grid_law *pilot, double *cut_error)
{
    int status;
    cordes_grid_task *grid = task->grid;
    const cordes_problem *problem = grid->problem;
    const bool decides = problem->ncontrol || problem->story.stop[0] >= 0 ||
                         problem->story.stop[1] >= 0;
    double value_error[CORDES_PROBES];
    cordes_cut_test test = {.error = value_error};
    fitting f = {task, layout, pilot, .escape = -1};
    cordes_layout_init(problem, grid->domain, task->start, layout);
    CORDES_TRY(cordes_layout_find_breaks(ctx, grid->domain, layout));
    const cordes_layout first = *layout;
    CORDES_TRY(cordes_pilot_scales(ctx, grid, layout, &pilot->solution));
    if (decides)
        CORDES_TRY(cordes_cuts_settle(ctx, grid, layout,
                                      cordes_pilot_level(layout),
                                      &pilot->solution, &test));
    find_cover(&f, &first, decides);
    if (is_stationary(&f))
        CORDES_TRY(check_classes(ctx, &f));
    CORDES_TRY(fit(ctx, &f, centre));
    status = settle_cuts(ctx, &f, cut_error);
done:
    cordes_grid_field_clear(&test.influence);
    return status;
}
