/* A series is a field whose values are a column of the paths' rows. */
#include "series.h"

#include "key.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The labels of a row's columns after the time. */
static void label_columns(const cordes_solution *solution,
                          cordes_labels *labels)
{
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    for (int a = 0; a < c.count; a++)
        cordes_labels_add(labels, c.name[a]);
    cordes_labels_add_controls(labels, solution->problem, true);
}

bool series_is_name(const cordes_solution *solution, const char *name)
{
    cordes_labels controls = {0};
    cordes_labels_add_controls(&controls, solution->problem, true);
    return (!strcmp(name, "paths") || !strncmp(name, "paths_", 6)) &&
           cordes_labels_find(&controls, name) < 0;
}

/* Of the numbers in a column that a scale of this kind can show. */
static bool find_extremes(const cordes_path_set *paths, int column,
                          scale_kind kind, double extreme[2])
{
    extreme[0] = INFINITY;
    extreme[1] = -INFINITY;
    for (const cordes_path *path = paths->item;
         path < paths->item + paths->count; path++)
        for (int64_t r = 0; r < path->count; r++) {
            const double x = path->row[r * paths->columns + column];
            if (kind == SCALE_LOG && x <= 0)
                continue;
            extreme[0] = fmin(extreme[0], x);
            extreme[1] = fmax(extreme[1], x);
        }
    return extreme[0] <= extreme[1];
}

/* Paths that are ended by chance may last far longer than most: the axis ends
 * where a quarter are left, if that is much sooner. */
static double choose_end(const cordes_path_set *paths)
{
    double time[2];
    find_extremes(paths, 0, SCALE_LINEAR, time);
    for (int k = 0; k < 100 && time[1] > 0; k++) {
        const double end = time[1] * pow(0.9, k);
        int64_t alive = 0;
        for (const cordes_path *path = paths->item;
             path < paths->item + paths->count; path++)
            alive += path->row[(path->count - 1) * paths->columns] >= end;
        if (4 * alive >= paths->count)
            return end < 0.7 * time[1] ? end : time[1];
    }
    return 1;
}

static int add_column(cordes_context *ctx, const cordes_solution *solution,
                      const cordes_path_set *paths, const view *others,
                      int column, const char *label, const char *name,
                      wishes *asked, series *s)
{
    const cordes_problem *problem = solution->problem;
    const cordes_state *state =
        column < problem->dim ? cordes_problem_state(problem, column) : NULL;
    const wish *range = wishes_find(asked, WISH_RANGE, name),
               *title = wishes_find(asked, WISH_TITLE, name);
    const bool log = wishes_find(asked, WISH_LOG, name) ||
                     (state && wishes_find(asked, WISH_LOG, label));
    s->view = (view){.naxis = 1,
                     .axis = {{.high = choose_end(paths)}},
                     .size = {others->size[0], others->size[1]},
                     .paths = paths,
                     .period = {0, state && state->periodic
                                       ? state->end[1] - state->end[0]
                                       : 0}};
    s->field = (field){&s->view, FIELD_SERIES, .column = 1 + column,
                       .title = title ? title->text : NULL};
    snprintf(s->field.caption, sizeof s->field.caption, "%s", label);
    const key_style style = {.kind = log ? SCALE_LOG : SCALE_LINEAR,
                             .range = range && *range->name ? range->x : NULL};
    double extreme[2];
    if (key_check_log(ctx, &style, name,
                      find_extremes(paths, 1 + column, style.kind, extreme)))
        return ctx->status;
    key_make_axis(&style, extreme, &s->field);
    return CORDES_OK;
}

int series_add(cordes_context *ctx, const cordes_solution *solution,
               const cordes_path_set *paths, const view *others,
               const char *name, wishes *asked, series_list *list)
{
    int status = CORDES_OK;
    cordes_labels labels = {0};
    if (paths->count == 0)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the input has no paths to draw; hjb-simulate adds them");
    label_columns(solution, &labels);
    const char *own = strchr(name, '_');
    const int named = own ? cordes_labels_find(&labels, own + 1) : 0;
    if (named < 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the field %.80s names no state or control", name);
    if (!list->item)
        CORDES_NEED(list->item = CORDES_NEW(ctx, series, SERIES_MAX));
    for (int k = 0; k < (own ? 1 : others->naxis); k++) {
        const int column = own ? named : others->state[k];
        CORDES_TRY(add_column(ctx, solution, paths, others, column,
                              labels.text[column], name, asked,
                              &list->item[list->count++]));
    }
done:
    return status;
}
