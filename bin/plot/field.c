/* From a field's name to its values and its key. */
#include "field.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The places of the names; the jet's are followed by the controls'. */
enum { MESH, SUBDOMAINS, DEGREE, ESTIMATE, ERROR, JET };

typedef struct {
    const cordes_solution *solution;
    const view *view;
    const double *range;
    cordes_labels labels;
    int controls; /* the place of the first */
    cordes_sample sample;
} source;

static int lacks(cordes_context *ctx, const char *what)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "the input has no %s", what);
}

/* Set the key's ends to the extremes of the values in view that it can show. */
static void find_extremes(const source *src, field *f)
{
    const view *v = src->view;
    const bool cells = f->kind == FIELD_CELLS;
    double low = INFINITY, high = -INFINITY, corner[CORDES_SLICE_MAX][2];
    for (int64_t i = 0; i < (cells ? v->slice.mesh->ncell : v->sites.n); i++) {
        const double x = f->value[i];
        if (!isfinite(x) || (f->key.kind == SCALE_LOG && x <= 0) ||
            (cells && !view_polygon(v, i, corner)))
            continue;
        low = fmin(low, x);
        high = fmax(high, x);
    }
    f->key.low = low <= high ? low : 0;
    f->key.high = low <= high ? high : 0;
}

/* A legend of n <= FIELD_LEGEND values, with digits that tell them apart. */
static void make_legend(int n, const double *value, field *f)
{
    scale *key = &f->key;
    bool alike = true;
    f->legend = true;
    for (int digits = 5; alike && digits <= 17; digits += 4) {
        *key = (scale){.low = -1e300, .high = 1e300};
        alike = false;
        for (int k = 0; k < n; k++) {
            scale_add_tick(key, value[k], digits);
            f->shade[k] = colour_category(k);
            for (int j = 0; j < k; j++)
                alike |= value[j] != value[k] &&
                         !strcmp(key->label[j], key->label[k]);
        }
    }
}

/* A colour bar, or a legend if there is only one value.  A cyclic bar has its
 * ends already. */
static void make_bar(const source *src, colour_map map, field *f)
{
    scale *key = &f->key;
    if (map != COLOUR_CYCLIC)
        find_extremes(src, f);
    const double size = fmax(-key->low, key->high);
    if (!src->range && key->high - key->low <= 1e-10 * size + 1e-290) {
        make_legend(1, &(double){key->high}, f);
        return;
    }
    if (map == COLOUR_DIVERGING) {
        key->low = -size;
        key->high = size;
    }

    /* Pixels just miss the boundary: reach a round value that is that near. */
    const double unit = pow(10, floor(log10(key->high - key->low) - 0.3));
    const double low = unit * floor(key->low / unit),
                 high = unit * ceil(key->high / unit);
    if (key->kind == SCALE_LINEAR && f->kind == FIELD_SITES && !src->range) {
        const double near = 0.005 * (key->high - key->low);
        key->low = key->low - low < near ? low : key->low;
        key->high = high - key->high < near ? high : key->high;
    }
    if (src->range && map != COLOUR_CYCLIC) {
        key->low = src->range[0];
        key->high = src->range[1];
    }
    if (key->low <= 0 && key->kind == SCALE_LOG)
        key->kind = SCALE_LINEAR;
    scale_choose_ticks(key, (int)fmin(fmax(src->view->size[1] / 24, 3), 10));
    for (int k = 0; k < FIELD_SHADES; k++)
        f->shade[k] = colour_at(map, k / (FIELD_SHADES - 1.0));
}

/* A legend of the integers from first to last, if it is not too long. */
static bool count_off(double first, double last, field *f)
{
    double value[FIELD_LEGEND];
    if (last - first >= FIELD_LEGEND)
        return false;
    for (int k = 0; k < FIELD_LEGEND; k++)
        value[k] = first + k;
    make_legend((int)(last - first) + 1, value, f);
    return true;
}

static int make_subdomains(cordes_context *ctx, const source *src, field *f)
{
    int64_t count = 0;
    f->kind = FIELD_SUBDOMAINS;
    if (cordes_solution_subdomains(ctx, src->solution, &f->parts))
        return ctx->status;
    if (!f->parts.count)
        return lacks(
            ctx, "subdomains; a two-level method of schwarz-setup adds them");
    for (int64_t k = 0; k < f->parts.start[f->parts.count]; k++)
        count = CORDES_MAX(count, f->parts.item[k] + 1);
    snprintf(f->caption, sizeof f->caption, "%lld subdomain%s",
             (long long)count, count > 1 ? "s" : "");
    count_off(1, (double)count, f);
    return CORDES_OK;
}

static int make_degree(cordes_context *ctx, const source *src, field *f)
{
    const cordes_space *space = src->solution->discretisation.space;
    if (!space)
        return lacks(ctx, "degrees; assemble or a solver adds them");
    f->value = CORDES_NEW(ctx, double, space->nelem);
    if (!f->value)
        return CORDES_ERROR_MEMORY;
    for (int64_t e = 0; e < space->nelem; e++)
        f->value[e] = cordes_space_basis(space, e)->degree;
    find_extremes(src, f);
    if (!count_off(f->key.low, f->key.high, f))
        make_bar(src, COLOUR_SEQUENTIAL, f);
    for (int k = 0; f->legend && k < f->key.ntick; k++)
        f->shade[k] =
            colour_at(COLOUR_SEQUENTIAL, 0.2 + 0.8 * (k + 0.5) / f->key.ntick);
    return CORDES_OK;
}

static int make_estimate(cordes_context *ctx, const source *src, field *f)
{
    if (cordes_solution_estimate(ctx, src->solution, &f->value))
        return ctx->status;
    if (!f->value)
        return lacks(ctx, src->solution->last
                              ? "estimate; the HJB solvers add one"
                              : "estimate but for the last time computed");
    f->key.kind = SCALE_LOG;
    make_bar(src, COLOUR_SEQUENTIAL, f);
    return CORDES_OK;
}

/* Component `offset` of the controls. */
static int make_control(cordes_context *ctx, const source *src, int offset,
                        field *f)
{
    const cordes_problem *problem = src->solution->problem;
    const cordes_control *control;
    double cycle[2];
    int k = -1;
    do
        control = cordes_problem_control(problem, ++k);
    while (offset >= control->offset + control->width);
    if (cordes_control_period(ctx, problem, k, cycle))
        return ctx->status;
    if (control->nvalue && control->nvalue <= FIELD_LEGEND &&
        control->width == 1) {
        make_legend(control->nvalue, control->value, f);
    } else if (cycle[0] < cycle[1]) {
        f->key =
            (scale){.kind = SCALE_ANGLE, .low = cycle[0], .high = cycle[1]};
        make_bar(src, COLOUR_CYCLIC, f);
    } else {
        make_bar(src, control->width > 1 ? COLOUR_DIVERGING : COLOUR_SEQUENTIAL,
                 f);
    }
    return CORDES_OK;
}

static int make_sampled(cordes_context *ctx, const source *src, int id,
                        field *f)
{
    const int64_t n = src->view->sites.n;
    const double *value = id == ERROR ? src->sample.error
                          : id < src->controls
                              ? src->sample.jet[id - JET]
                              : src->sample.control[id - src->controls];
    f->kind = FIELD_SITES;
    if (!value)
        return lacks(ctx, "problem that sets `exact`, so the error is unknown");
    f->value = CORDES_NEW(ctx, double, n);
    if (!f->value)
        return CORDES_ERROR_MEMORY;
    memcpy(f->value, value, (size_t)n * sizeof *value);
    if (id >= src->controls)
        return make_control(ctx, src, id - src->controls, f);
    make_bar(src, id == ERROR ? COLOUR_DIVERGING : COLOUR_SEQUENTIAL, f);
    return CORDES_OK;
}

static int make_field(cordes_context *ctx, const source *src, int id, field *f)
{
    snprintf(f->caption, sizeof f->caption, "%s",
             id == ERROR ? "u \u2212 exact" : src->labels.text[id]);
    f->kind = id == MESH ? FIELD_MESH : FIELD_CELLS;
    f->edges = id <= DEGREE;
    switch (id) {
    case MESH:
        return CORDES_OK;
    case SUBDOMAINS:
        return make_subdomains(ctx, src, f);
    case DEGREE:
        return make_degree(ctx, src, f);
    case ESTIMATE:
        return make_estimate(ctx, src, f);
    default:
        return make_sampled(ctx, src, id, f);
    }
}

static int unknown(cordes_context *ctx, const cordes_labels *labels,
                   const char *name)
{
    cordes_buffer known = {0};
    for (int k = 0; k < labels->count; k++)
        cordes_buffer_printf(ctx, &known, "%s%s", k ? ", " : "",
                             labels->text[k]);
    if (!ctx->status)
        cordes_record(ctx, CORDES_ERROR_INPUT,
                      "there is no field '%.80s'; the fields are %s", name,
                      known.data);
    cordes_buffer_clear(&known);
    return ctx->status;
}

/* Append the places that a name stands for: three if it is a 3D rotation's. */
static int look_up(cordes_context *ctx, const source *src, const char *name,
                   int *count, int *id)
{
    const cordes_problem *problem = src->solution->problem;
    id[*count] = cordes_labels_find(&src->labels, name);
    if (id[*count] >= 0) {
        ++*count;
        return CORDES_OK;
    }
    for (int k = 0; problem && k < cordes_problem_control_count(problem); k++) {
        const cordes_control *control = cordes_problem_control(problem, k);
        if (strcmp(control->name, name) != 0)
            continue;
        for (int i = 0; i < control->width; i++)
            id[(*count)++] = src->controls + control->offset + i;
        return CORDES_OK;
    }
    return unknown(ctx, &src->labels, name);
}

int fields_create(cordes_context *ctx, const cordes_solution *solution, view *v,
                  int n, const char *const *name, const double *range,
                  fields *result)
{
    int status = CORDES_OK, count = 0, id[CORDES_WIDTH_MAX * FIELD_NAMES],
        highest = MESH;
    source src = {.solution = solution, .view = v, .range = range};
    *result = (fields){0};
    cordes_labels_add(&src.labels, "mesh subdomains degree estimate error");
    cordes_labels_add_jet(&src.labels, solution->discretisation.mesh->dim);
    src.controls = src.labels.count;
    cordes_labels_add_controls(&src.labels, solution->problem, true);
    for (int k = 0; k < n; k++)
        CORDES_TRY(look_up(ctx, &src, name[k], &count, id));
    for (int k = 0; k < count; k++)
        highest = CORDES_MAX(highest, id[k]);
    if (highest >= ERROR) {
        const int wanted =
            CORDES_SAMPLE_ERROR |
            (highest >= src.controls ? CORDES_SAMPLE_CONTROLS : 0);
        CORDES_TRY(cordes_solution_require(ctx, solution));
        CORDES_TRY(view_rasterise(ctx, v));
        CORDES_TRY(cordes_solution_sample(ctx, solution, &v->sites, wanted,
                                          &src.sample));
    }
    result->item = CORDES_ZEROS(ctx, field, count);
    CORDES_NEED(result->item);
    result->count = count;
    for (int k = 0; k < count; k++)
        CORDES_TRY(make_field(ctx, &src, id[k], &result->item[k]));
done:
    cordes_sample_clear(&src.sample);
    return status;
}

void fields_clear(fields *list)
{
    for (int k = 0; k < list->count; k++) {
        free(list->item[k].value);
        cordes_lists_clear(&list->item[k].parts);
    }
    free(list->item);
}

/* Where subdomains overlap, their colours mix. */
static colour mix(const cordes_lists *parts, int64_t cell)
{
    const double n = (double)cordes_lists_length(parts, cell);
    colour sum = {0};
    for (int64_t k = parts->start[cell]; k < parts->start[cell + 1]; k++) {
        const colour c = colour_category(parts->item[k]);
        sum = (colour){sum.r + c.r / n, sum.g + c.g / n, sum.b + c.b / n};
    }
    return sum;
}

colour field_colour(const field *f, int64_t i)
{
    if (f->kind == FIELD_SUBDOMAINS)
        return mix(&f->parts, i);
    const double x = f->value[i];
    if (isnan(x))
        return (colour){0.6, 0.6, 0.6};
    if (f->legend) {
        int near = 0;
        for (int k = 1; k < f->key.ntick; k++)
            if (fabs(x - f->key.tick[k]) < fabs(x - f->key.tick[near]))
                near = k;
        return f->shade[near];
    }
    const double s = fmin(fmax(scale_place(&f->key, x), 0), 1);
    return f->shade[lround(s * (FIELD_SHADES - 1))];
}
