/* From the options and the problem's states to the views. */
#include "section.h"

#include "driver/points.h"
#include "extent.h"
#include "mesh/geometry.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DEFAULT_TIMES = 5 };

/* The part of a law's mass that a view may leave out at each end. */
static const double tail = 2e-3;

/* A state, also of a bare mesh, and its part in the picture. */
typedef struct {
    const char *name;
    double end[2];    /* of its range, or of the mesh */
    bool open[2];     /* as in cordes_state */
    double solved[2]; /* the ends of the grid or the mesh */
    bool periodic;
    int nvalue; /* of a regime */
    const double *value;
    enum { FREE, ON_AXIS, FIXED } role;
} coordinate;

typedef struct {
    const cordes_solution *solution;
    const cordes_mesh *mesh; /* or NULL */
    int dim, count;
    coordinate item[CORDES_STATES_MAX];
    bool has_start;
    cordes_point start; /* or the middle */
} state_space;

/* The start is the first point at which the solver was asked for the value. */
static int describe(cordes_context *ctx, const cordes_solution *solution,
                    state_space *s)
{
    const cordes_coordinates all = cordes_solution_coordinates(solution);
    const cordes_mesh *mesh = solution->discretisation.mesh;
    const cordes_box box =
        mesh ? cordes_box_around(mesh, mesh->nvertex, NULL) : (cordes_box){0};
    cordes_point_list starts = {0};
    const int status = cordes_points_of_start(ctx, solution, &starts);
    *s = (state_space){solution, mesh, all.dim, all.count,
                       .has_start = starts.n > 0};
    if (s->has_start)
        s->start = *starts.item;
    free(starts.item);
    for (int a = 0; a < s->count; a++) {
        const cordes_state state =
            solution->problem ? *cordes_problem_state(solution->problem, a)
                              : (cordes_state){0};
        coordinate *c = &s->item[a];
        *c = (coordinate){all.name[a], .periodic = state.periodic,
                          .nvalue = state.nvalue, .value = state.value};
        for (int e = 0; e < 2 && a < s->dim; e++) {
            c->open[e] = !mesh && state.open[e];
            c->end[e] = !mesh ? state.end[e] : e ? box.high[a] : box.low[a];
            c->solved[e] = !c->open[e] ? c->end[e]
                           : e         ? all.high[a]
                                       : all.low[a];
        }
        if (!s->has_start)
            s->start.x[a] =
                c->nvalue ? *c->value : (c->solved[0] + c->solved[1]) / 2;
    }
    return status;
}

static int find_state(cordes_context *ctx, const state_space *s,
                      const char *option, const char *name, int *a)
{
    cordes_buffer known = {0};
    for (*a = 0; *a < s->count; ++*a)
        if (!strcmp(s->item[*a].name, name))
            return CORDES_OK;
    if (s->mesh && s->dim == 2 && !strcmp(name, "z"))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s with z needs a 3D mesh, but this one is 2D",
                           option);
    for (int k = 0; k < s->count; k++)
        cordes_buffer_printf(ctx, &known, "%s%s", k ? ", " : "",
                             s->item[k].name);
    if (!ctx->status)
        cordes_record(ctx, CORDES_ERROR_USAGE,
                      "%s: there is no state '%.80s'; the states are %s",
                      option, name, known.data);
    cordes_buffer_clear(&known);
    return ctx->status;
}

/* Set *x to the level, or to the regime's value that it stands for. */
static int fix(cordes_context *ctx, const state_space *s, int a, double level,
               double *x)
{
    const coordinate *c = &s->item[a];
    const double noise =
        s->mesh ? CORDES_MESH_ROUNDING * fmax(fabs(c->end[0]), fabs(c->end[1]))
                : 0;
    int near = 0;
    *x = level;
    if (!c->value)
        return c->periodic || (level >= c->solved[0] - noise &&
                               level <= c->solved[1] + noise)
                   ? CORDES_OK
                   : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                 "the plane %s = %.12g misses the %s, where %s "
                                 "runs from %.12g to %.12g",
                                 c->name, level, s->mesh ? "mesh" : "grid",
                                 c->name, c->solved[0], c->solved[1]);
    for (int k = 1; k < c->nvalue; k++)
        if (fabs(c->value[k] - level) < fabs(c->value[near] - level))
            near = k;
    *x = c->value[near];
    return fabs(*x - level) <= 1e-5 * fabs(*x)
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "the regime %s is never %.12g; its nearest value "
                             "is %.12g",
                             c->name, level, *x);
}

/* Put one or two continuous states on the axes, and fix the others. */
static int choose_states(cordes_context *ctx, const section *asked,
                         state_space *s, view *v)
{
    int status = CORDES_OK, a;
    v->at = s->start;
    v->dim = s->dim;
    v->nstate = s->count;
    for (int k = 0; k < asked->nfixed; k++) {
        CORDES_TRY(find_state(ctx, s, "--slice", asked->fixed[k], &a));
        CORDES_TRY(fix(ctx, s, a, asked->level[k], &v->at.x[a]));
        s->item[a].role = FIXED;
    }
    for (int k = 0; k < asked->naxis; k++) {
        CORDES_TRY(find_state(ctx, s, "--axes", asked->axis[k], &a));
        if (a >= s->dim || s->item[a].role != FREE)
            return CORDES_FAIL(ctx, CORDES_ERROR_USAGE, "--axes: %s is %s",
                               s->item[a].name,
                               a >= s->dim ? "a regime, not a continuous state"
                               : s->item[a].role == FIXED ? "fixed by --slice"
                                                          : "named twice");
        s->item[a].role = ON_AXIS;
        v->state[v->naxis++] = a;
    }
    for (a = 0; a < s->dim; a++) {
        if (s->item[a].role != FREE)
            continue;
        s->item[a].role = asked->naxis || v->naxis == 2 ? FIXED : ON_AXIS;
        if (s->item[a].role == ON_AXIS)
            v->state[v->naxis++] = a;
        else
            v->summed |= 1U << a;
    }
    if (v->naxis == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "--slice leaves no continuous state to draw; "
                           "hjb-eval gives the values at a point");
done:
    return status;
}

static bool fills_its_box(const state_space *s)
{
    double share = 0;
    if (!s->mesh)
        return cordes_problem_story(s->solution->problem)->domain < 0;
    for (int64_t c = 0; c < s->mesh->ncell; c++)
        share += cordes_cell_volume(s->mesh, c);
    for (int a = 0; a < s->dim; a++)
        share /= s->item[a].end[1] - s->item[a].end[0];
    return share >= 0.9999;
}

/* A period of pi or 2 pi, from a multiple of pi/2. */
static bool is_angle(const coordinate *c)
{
    const double turns = (c->end[1] - c->end[0]) / M_PI;
    return c->periodic && fabs(fabs(turns - 1.5) - 0.5) < 1e-9 &&
           fabs(remainder(c->end[0], M_PI / 2)) < 1e-9;
}

/* The states of a box may have any units, unless they are called x, y or z. */
static bool is_length(const state_space *s, int a)
{
    const coordinate *c = &s->item[a];
    const cordes_problem *problem = s->solution->problem;
    return !problem || !cordes_problem_state(problem, a)->has_range ||
           (c->name && strlen(c->name) == 1 && strchr("xyz", *c->name) &&
            !c->open[0] && !c->open[1]);
}

/* Widen the range of state a to that of the law, or replace it.  An end of the
 * state's own that is near is kept. */
static void fit_to_law(const state_space *s, int a, bool alone, double range[2])
{
    const cordes_tensor_grid *grid = s->solution->law.grid;
    const coordinate *c = &s->item[a];
    double own[2];
    cordes_law_range(&s->solution->law, a, tail, own);
    const double span = fmax(own[1] - own[0], 0.02 * (range[1] - range[0]));
    for (int e = 0; e < 2; e++) {
        const double last = grid->line[a][e ? grid->n[a] - 1 : 0];
        const double x = e ? fmin(own[e] + 0.05 * span, last)
                           : fmax(own[e] - 0.05 * span, last);
        const bool near = fabs(x - c->end[e]) < span / 3 &&
                          fabs(last - c->end[e]) < span / 300;
        own[e] = near ? c->end[e] : x;
        range[e] = alone ? own[e]
                   : e   ? fmax(range[e], own[e])
                         : fmin(range[e], own[e]);
    }
}

/* An axis from 0 begins as far below the start, in ratio, as it ends above; but
 * it spans from two to four decades. */
static int make_logarithmic(cordes_context *ctx, const state_space *s, int a,
                            bool on_mesh, scale *axis)
{
    const coordinate *c = &s->item[a];
    const double ratio = s->start.x[a] / axis->high;
    if (on_mesh)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "--log %s: a map of a mesh has only linear axes",
                           c->name);
    if (axis->low < 0)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "--log %s: the axis begins at %g; --window can make it positive",
            c->name, axis->low);
    if (axis->low == 0)
        axis->low = fmax(axis->high * fmin(fmax(ratio * ratio, 1e-4), 1e-2),
                         fmin(c->solved[0], axis->high / 2));
    axis->kind = SCALE_LOG;
    return CORDES_OK;
}

/* A domain that does not fill its box gets a margin, and is drawn to scale. */
static int frame(cordes_context *ctx, const section *asked,
                 const state_space *s, view *v)
{
    const bool fills = fills_its_box(s);
    bool linear = true;
    for (int k = 0; k < v->naxis; k++) {
        const int a = v->state[k];
        const coordinate *c = &s->item[a];
        double range[2] = {c->end[0], c->end[1]};
        if (c->open[0] || c->open[1])
            extent_choose(s->solution->field.grid, a, s->start.x[a], c->end,
                          c->open, range);
        if (asked->law != LAW_HIDDEN && fills && !s->mesh && !c->periodic)
            fit_to_law(s, a, asked->law == LAW_ALONE, range);
        v->period[k] = c->periodic ? c->end[1] - c->end[0] : 0;
        const double margin = fills || c->periodic || v->naxis == 1
                                  ? 0
                                  : 0.03 * (range[1] - range[0]);
        for (int e = 0; e < 2; e++) {
            range[e] += c->open[e] ? 0 : e ? margin : -margin;
            range[e] = k < asked->nwindow ? asked->window[2 * k + e] : range[e];
            v->end[k][e] = c->periodic ? INFINITY : c->end[e];
            v->open[k][e] = c->open[e];
        }
        v->axis[k] =
            (scale){.kind = is_angle(c) && k >= asked->nwindow ? SCALE_ANGLE
                                                               : SCALE_LINEAR,
                    .low = range[0],
                    .high = range[1]};
        if (wishes_find(asked->wishes, WISH_LOG, c->name) &&
            make_logarithmic(ctx, s, a, s->mesh && v->naxis == 2, &v->axis[k]))
            return ctx->status;
        linear &= v->axis[k].kind != SCALE_LOG;
    }
    if (s->mesh && v->naxis == 2) {
        const int normal = 3 - v->state[0] - v->state[1];
        if (cordes_slice_init(ctx, s->mesh, normal,
                              s->dim == 3 ? v->at.x[normal] : 0, &v->slice))
            return ctx->status;
        memcpy(v->slice.axis, v->state, sizeof v->state);
    }
    return view_frame(ctx, v,
                      linear && (!fills || (is_length(s, v->state[0]) &&
                                            is_length(s, v->state[1]))),
                      asked->inches, asked->dpi);
}

/* The number of combinations of the free regimes.  The last regimes are fixed
 * at the start until there are at most `most`. */
static int count_regimes(state_space *s, int most)
{
    int count = 1;
    for (int a = s->dim; a < s->count; a++) {
        coordinate *c = &s->item[a];
        if (c->role == FREE && c->nvalue > most / count)
            c->role = FIXED;
        count *= c->role == FREE ? c->nvalue : 1;
    }
    return count;
}

/* The snapshots nearest to evenly spread times, from the last computed. */
static int spread_times(const cordes_solution *solution, double *time)
{
    const double *all = solution->time, last = all[solution->ntime - 1];
    int count = 0;
    for (int k = 0; k < DEFAULT_TIMES; k++) {
        const double t = last + (*all - last) * k / (DEFAULT_TIMES - 1);
        time[count] = last;
        for (int64_t j = 0; j < solution->ntime; j++)
            if (fabs(all[j] - t) < fabs(time[count] - t))
                time[count] = all[j];
        count += count == 0 || time[count] != time[count - 1];
    }
    return count;
}

static void add_words(char *text, const char *name, int digits, double x)
{
    const size_t used = strlen(text);
    snprintf(text + used, VIEW_TEXT - used, "%s%s = %.*g", used ? ", " : "",
             name, digits, x);
}

/* Say where and when a view is.  What tells curves apart goes in the legend.
 * The time gets so many digits. */
static void describe_view(const state_space *s, bool several_times, int digits,
                          view *v)
{
    const cordes_solution *solution = s->solution;
    const bool curves = v->naxis == 1;
    v->has_start =
        s->has_start &&
        (!solution->ntime || v->t == solution->time[solution->ntime - 1]);
    for (int a = 0; a < s->count; a++) {
        const coordinate *c = &s->item[a];
        v->has_start &= v->at.x[a] == s->start.x[a];
        if (c->role != ON_AXIS)
            add_words(curves && c->role == FREE ? v->name : v->note, c->name,
                      a < s->dim ? 9 : 6, v->at.x[a]);
        if (c->role != ON_AXIS && !(curves && c->role == FREE) &&
            !(v->summed >> a & 1))
            add_words(v->law_note, c->name, a < s->dim ? 9 : 6, v->at.x[a]);
    }
    if (solution->law.grid && isfinite(solution->law.time))
        add_words(v->law_note, "t", 6,
                  cordes_problem_evolution(solution->problem) == CORDES_INITIAL
                      ? solution->problem->horizon - solution->law.time
                      : solution->law.time);
    if (solution->ntime)
        add_words(curves && several_times ? v->name : v->note, "t", digits,
                  v->t);
}

int section_views(cordes_context *ctx, const cordes_solution *solution,
                  const section *asked, int *nview, view views[SECTION_VIEWS],
                  const char *label[2])
{
    state_space s;
    view first = {.start = -1};
    double time[SECTION_VIEWS] = {solution->ntime ? solution->t : NAN};
    int ntime = CORDES_MAX(asked->ntime, 1);
    if (describe(ctx, solution, &s) || choose_states(ctx, asked, &s, &first) ||
        frame(ctx, asked, &s, &first))
        return ctx->status;
    for (int k = 0; k < first.naxis; k++)
        label[k] = label[k] ? label[k] : s.item[first.state[k]].name;
    const int nregime = count_regimes(&s, SECTION_VIEWS / ntime);
    memcpy(time, asked->time, (size_t)asked->ntime * sizeof *time);
    if (asked->may_choose_times && solution->ntime && first.naxis == 1 &&
        nregime == 1)
        ntime = spread_times(solution, time);
    *nview = nregime * ntime;
    for (int k = 0; k < *nview; k++) {
        view *v = &views[k];
        const int regime = k % nregime, when = k / nregime;
        *v = first;
        for (int a = s.dim, rest = regime; a < s.count; a++)
            if (s.item[a].role == FREE) {
                v->at.x[a] = s.item[a].value[rest % s.item[a].nvalue];
                rest /= s.item[a].nvalue;
            }
        v->t = time[when];
        v->pen = (pen){
            ntime > 1 ? colour_at(COLOUR_SEQUENTIAL, 0.8 * when / (ntime - 1))
                      : colour_line(regime),
            regime};
        describe_view(&s, ntime > 1, ntime > 1 && !asked->ntime ? 3 : 6, v);
        v->has_start &= asked->law != LAW_ALONE; /* it may have had another */
    }
    return CORDES_OK;
}
