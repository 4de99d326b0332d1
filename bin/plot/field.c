/* From a quantity to its values in each view, and then to their key. */
#include "field.h"

#include "density.h"
#include "driver/points.h"
#include "isolines.h"
#include "key.h"
#include "policy.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A key shows at least this part of the size of a control, so that the error of
 * a constant one does not fill the picture. */
static const double control_span = 0.2;

typedef struct {
    cordes_solution *solution;
    bool plain; /* a DG solution or a mesh, without `state` lines */
    int nview;
    view *views;
    wishes *asked;
    const double *range;
    names names;
    field *item;
} source;

static int lacks(cordes_context *ctx, const char *what)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "the input has no %s", what);
}

static int lacks_estimate(cordes_context *ctx, const cordes_solution *solution)
{
    return lacks(ctx,
                 !solution->last ? "estimate but for the last time computed"
                 : solution->field.grid
                     ? "estimate; hjb-solve adds one if it refines its grid"
                     : "estimate; the HJB solvers add one");
}

/* Chosen quantity k in each of the views. */
static field *fields_of(const source *src, int k)
{
    return src->item + (int64_t)k * src->nview;
}

/* The control that quantity `id` is a component of, or -1. */
static int control_of(const source *src, int id)
{
    const cordes_problem *problem = src->solution->problem;
    if (id < src->names.controls || id >= src->names.stop)
        return -1;
    int k = cordes_problem_control_count(problem) - 1;
    while (cordes_problem_control(problem, k)->offset >
           id - src->names.controls)
        k--;
    return k;
}

static int read_subdomains(cordes_context *ctx, const source *src, field *f)
{
    if (cordes_solution_subdomains(ctx, src->solution, &f->parts))
        return ctx->status;
    if (!f->parts.count)
        return lacks(
            ctx, "subdomains; a two-level method of schwarz-setup adds them");
    int64_t count = 0;
    for (int64_t k = 0; k < f->parts.start[f->parts.count]; k++)
        count = CORDES_MAX(count, f->parts.item[k] + 1);
    snprintf(f->caption, sizeof f->caption, "%lld subdomain%s",
             (long long)count, count > 1 ? "s" : "");
    key_count_off(1, (double)count, 1, f);
    return CORDES_OK;
}

static int read_degrees(cordes_context *ctx, const source *src, field *f)
{
    const cordes_space *space = src->solution->discretisation.space;
    if (!space)
        return lacks(ctx, "degrees; assemble or a solver adds them");
    f->value = CORDES_NEW(ctx, double, space->nelem);
    if (!f->value)
        return CORDES_ERROR_MEMORY;
    for (int64_t e = 0; e < space->nelem; e++)
        f->value[e] = cordes_space_basis(space, e)->degree;
    return CORDES_OK;
}

/* Read what belongs to cells, and make room for what must be sampled. */
static int begin_field(cordes_context *ctx, const source *src, int id, field *f)
{
    const cordes_solution *solution = src->solution;
    const bool cells = f->view->slice.mesh && !solution->field.grid;
    snprintf(f->caption, sizeof f->caption, "%s",
             id == NAME_ERROR ? "u \u2212 exact" : src->names.labels.text[id]);
    const wish *title =
        wishes_find(src->asked, WISH_TITLE, src->names.labels.text[id]);
    f->title = title ? title->text : NULL;
    f->edges = id <= NAME_DEGREE;
    f->is_density = id == src->names.density;
    if (id > NAME_ESTIMATE || (id == NAME_ESTIMATE && !cells)) {
        f->kind = FIELD_SITES;
        f->value = CORDES_NEW(ctx, double, f->view->nsite);
        return f->value ? CORDES_OK : CORDES_ERROR_MEMORY;
    }
    if (id == NAME_MESH ? !f->view->slice.mesh : !cells)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT, "the field %s needs %s", f->caption,
            f->view->naxis == 1 ? "two axes, and a mesh"
                                : "the DG scheme, but this solution is on a "
                                  "grid of the monotone scheme");
    f->kind = id == NAME_MESH         ? FIELD_MESH
              : id == NAME_SUBDOMAINS ? FIELD_SUBDOMAINS
                                      : FIELD_CELLS;
    if (id == NAME_SUBDOMAINS)
        return read_subdomains(ctx, src, f);
    if (id == NAME_DEGREE)
        return read_degrees(ctx, src, f);
    if (id == NAME_MESH || cordes_solution_estimate(ctx, solution, &f->value))
        return ctx->status;
    return f->value ? CORDES_OK : lacks_estimate(ctx, solution);
}

static const double *column(const names *list, const cordes_sample *sample,
                            int id)
{
    return id == NAME_ESTIMATE   ? sample->estimate
           : id == NAME_ERROR    ? sample->error
           : id < list->controls ? sample->jet[id - list->jet]
           : id < list->stop     ? sample->control[id - list->controls]
                                 : sample->stop;
}

/* The view is at the time of the initial or terminal value. */
static bool shows_data(const source *src, const view *v)
{
    return src->solution->ntime > 1 && v->t == src->solution->time[0];
}

/* Among the curves of several times some are left out: only the last time has
 * an estimate, and the data have no policy and may have kinks. */
static bool is_left_out(const source *src, const view *v, int id)
{
    if (v->naxis == 2 || src->views->t == src->views[src->nview - 1].t)
        return false;
    return id == NAME_ESTIMATE ? !src->solution->last
                               : id >= src->names.hessian && shows_data(src, v);
}

/* Copy a sample of the n sites from `first` on into the fields of view j. */
static int take_sample(cordes_context *ctx, const source *src, int j,
                       const cordes_sample *sample, int64_t first, int64_t n)
{
    for (int k = 0; k < src->names.count; k++) {
        const field *f = &fields_of(src, k)[j];
        const int id = src->names.chosen[k];
        if (f->kind != FIELD_SITES || f->is_density)
            continue;
        const double *value = column(&src->names, sample, id);
        const bool omitted = is_left_out(src, f->view, id);
        if (!value && !omitted)
            return id == NAME_ESTIMATE
                       ? lacks_estimate(ctx, src->solution)
                       : lacks(ctx, "problem that sets `exact`, so the error "
                                    "is unknown; try the field estimate");
        for (int64_t i = 0; i < n; i++)
            f->value[first + i] = omitted ? NAN : value[i];
    }
    return CORDES_OK;
}

/* What must be sampled besides the jet, or -1 if not even that. */
static int choose_wanted(const source *src)
{
    const bool cells = src->views->slice.mesh && !src->solution->field.grid;
    int wanted = 0;
    bool any = false;
    for (int k = 0; k < src->names.count; k++) {
        const int id = src->names.chosen[k];
        any |= id > NAME_ESTIMATE || (id == NAME_ESTIMATE && !cells);
        wanted |= id == NAME_ESTIMATE && !cells ? CORDES_SAMPLE_ESTIMATE
                  : id == NAME_ERROR            ? CORDES_SAMPLE_ERROR
                  : id == src->names.density    ? 0
                  : id >= src->names.controls   ? CORDES_SAMPLE_CONTROLS
                                                : 0;
    }
    return any ? wanted : -1;
}

/* Some of the view's sites are enough to tell. */
static int warn_of_cuts(cordes_context *ctx, const cordes_solution *solution,
                        const view *v)
{
    enum { MOST = 997 };
    const int64_t n = CORDES_MIN(v->nsite, MOST);
    cordes_point_list points = {n, n, CORDES_NEW(ctx, cordes_point, n)};
    if (!points.item)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < n; i++)
        points.item[i] = view_point(v, i * v->nsite / n);
    cordes_points_warn_of_cuts(ctx, solution, &points, NULL);
    free(points.item);
    return CORDES_OK;
}

static bool shows_only_density(const source *src)
{
    for (int k = 0; k < src->names.count; k++)
        if (src->names.chosen[k] != src->names.density)
            return false;
    return true;
}

/* Fill in the values of view j. */
static int read_view(cordes_context *ctx, const source *src, int j)
{
    int status = CORDES_OK;
    cordes_solution *solution = src->solution;
    view *v = &src->views[j];
    cordes_sample sample = {0};
    const int wanted = choose_wanted(src);
    if (!isnan(v->t) && (v->t != solution->t || !solution->ntime))
        CORDES_TRY(cordes_solution_seek(ctx, solution, v->t));
    if (wanted >= 0) {
        CORDES_TRY(cordes_solution_require(ctx, solution));
        CORDES_TRY(view_rasterise(ctx, solution, v));
    }
    for (int k = 0; k < src->names.count; k++) {
        field *f = &fields_of(src, k)[j];
        f->view = v;
        CORDES_TRY(begin_field(ctx, src, src->names.chosen[k], f));
    }
    for (int64_t first = 0, n; first < v->nsite; first += n) {
        cordes_sample_clear(&sample);
        CORDES_TRY(view_sample(ctx, solution, v, first, wanted, &n, &sample));
        CORDES_TRY(take_sample(ctx, src, j, &sample, first, n));
    }
    for (int k = 0; k < src->names.count; k++) {
        const int id = src->names.chosen[k], control = control_of(src, id);
        if (control >= 0 && !is_left_out(src, v, id))
            CORDES_TRY(policy_find_singular(
                ctx, solution, v,
                cordes_problem_control(solution->problem, control),
                fields_of(src, k)[j].value));
        if (id == src->names.density)
            CORDES_TRY(
                density_sample(ctx, solution, v, fields_of(src, k)[j].value));
    }
    if (wanted >= 0 && !shows_data(src, v) &&
        !(solution->ntime && shows_only_density(src)))
        status = policy_find_stopping(ctx, solution, v);
done:
    cordes_sample_clear(&sample);
    return status;
}

static void make_degree_key(const key_style *style, int n, field *f)
{
    double extreme[2];
    key_extremes(SCALE_LINEAR, n, f, extreme);
    if (!key_count_off(extreme[0], extreme[1], n, f))
        key_make_scale(style, n, f);
    for (int j = 0; j < n; j++)
        for (int k = 0; f->legend && k < f->key.ntick; k++)
            f[j].shade[k] = colour_at(COLOUR_SEQUENTIAL,
                                      0.2 + 0.8 * (k + 0.5) / f->key.ntick);
}

static int make_control_key(cordes_context *ctx, const source *src, int k,
                            key_style style, field *f)
{
    const cordes_problem *problem = src->solution->problem;
    const cordes_control *control = cordes_problem_control(problem, k);
    if (cordes_control_period(ctx, problem, k, style.cycle))
        return ctx->status;
    if (style.kind == SCALE_LOG) {
        key_make_scale(&style, src->nview, f);
        return CORDES_OK;
    }
    if (control->nvalue && control->nvalue <= FIELD_LEGEND &&
        control->width == 1 && f->view->naxis == 2) {
        key_make_legend(control->nvalue, control->value, src->nview, f);
        return CORDES_OK;
    }
    if (style.cycle[0] < style.cycle[1]) {
        style.map = COLOUR_CYCLIC;
        style.kind = SCALE_ANGLE;
    } else if (control->width > 1) {
        style.map = COLOUR_DIVERGING;
    }
    style.least_span = src->plain ? 0 : control_span;
    style.trim =
        control->infinite[0] || control->infinite[1] ? style.trim : KEY_ALL;
    key_make_scale(&style, src->nview, f);
    return CORDES_OK;
}

/* On a logarithmic scale an error is shown by its size. */
static void take_absolute(int n, field *f)
{
    for (int j = 0; j < n; j++) {
        snprintf(f[j].caption, sizeof f->caption, "|u \u2212 exact|");
        for (int64_t i = 0; i < f[j].view->nsite; i++)
            f[j].value[i] = fabs(f[j].value[i]);
    }
}

/* u may blow up only at an open end, but its derivatives at any. */
static int make_key(cordes_context *ctx, const source *src, int id, field *f)
{
    const char *name = src->names.labels.text[id];
    const wish *range = wishes_find(src->asked, WISH_RANGE, name);
    const bool log = id > NAME_DEGREE &&
                     id != (f->is_density ? -1 : src->names.stop) &&
                     wishes_find(src->asked, WISH_LOG, name);
    const key_style style = {
        id == NAME_ERROR && !log ? COLOUR_DIVERGING : COLOUR_SEQUENTIAL,
        log || (id == NAME_ESTIMATE && f->kind == FIELD_CELLS) ? SCALE_LOG
                                                               : SCALE_LINEAR,
        range ? range->x : src->range,
        .trim = f->is_density         ? log ? KEY_ALL : KEY_PEAKS
                : src->plain          ? KEY_ALL
                : id > src->names.jet ? KEY_ALL_ENDS
                                      : KEY_OPEN_ENDS};
    double extreme[2] = {0, 0};
    if (log && id == NAME_ERROR)
        take_absolute(src->nview, f);
    if (log)
        key_extremes(SCALE_LOG, src->nview, f, extreme);
    if (log && key_check_log(ctx, &style, name, extreme[1] > 0))
        return ctx->status;
    if (control_of(src, id) >= 0)
        return make_control_key(ctx, src, control_of(src, id), style, f);
    if (id == NAME_DEGREE)
        make_degree_key(&style, src->nview, f);
    else if (id == src->names.stop && !f->is_density && f->view->naxis == 2)
        key_count_off(0, 1, src->nview, f);
    else if (id > NAME_DEGREE)
        key_make_scale(&style, src->nview, f);
    return CORDES_OK;
}

int fields_create(cordes_context *ctx, cordes_solution *solution, int nview,
                  view *views, int n, const char *const *name, wishes *asked,
                  const double *range, fields *result)
{
    int status;
    source src = {solution,
                  !solution->field.grid &&
                      !cordes_solution_coordinates(solution).declared,
                  nview,
                  views,
                  asked,
                  .range = range};
    int64_t nsite = 0;
    *result = (fields){.per_panel = views->naxis == 1 ? nview : 1};
    CORDES_TRY(names_choose(ctx, solution, n, name, &src.names));
    src.item = result->item =
        CORDES_ZEROS(ctx, field, (int64_t)src.names.count * nview);
    CORDES_NEED(result->item);
    result->count = src.names.count * nview;
    for (int j = 0; j < nview; j++) {
        CORDES_TRY(read_view(ctx, &src, j));
        if (j == 0 && solution->field.cut_error && !shows_only_density(&src))
            CORDES_TRY(warn_of_cuts(ctx, solution, views));
        nsite += views[j].nsite;
    }
    if (nsite == 0 && !views->slice.mesh)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "no point at which u is known is in view");
    for (int k = 0; k < src.names.count; k++) {
        const int id = src.names.chosen[k];
        field *f = fields_of(&src, k);
        CORDES_TRY(make_key(ctx, &src, id, f));
        for (int j = 0; j < nview; j++)
            CORDES_TRY(
                isolines_trace(ctx, asked, src.names.labels.text[id], &f[j]));
    }
done:
    return status;
}

void fields_clear(fields *list)
{
    for (int k = 0; k < list->count; k++) {
        for (int j = 0; list->item[k].line && j < list->item[k].levels.ntick;
             j++)
            free(list->item[k].line[j].item);
        free(list->item[k].line);
        free(list->item[k].value);
        cordes_lists_clear(&list->item[k].parts);
    }
    free(list->item);
}
