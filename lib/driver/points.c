/* Lists of points, and what is said of one at which there is no value. */
#include "driver/points.h"

#include "bundle/problem.h"
#include "format/csv.h"
#include "format/decimal.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

_Static_assert((int)CORDES_STATES_MAX <= (int)CORDES_CSV_COORDINATES_MAX,
               "a table can hold any point");

typedef struct {
    char text[400];
} phrase;

/* "1, 0.5", with all the digits. */
static phrase list_numbers(int n, const double *x)
{
    phrase result = {""};
    char *end = result.text;
    cordes_decimal decimal;
    cordes_decimal_init(&decimal);
    for (int k = 0; k < CORDES_MIN(n, CORDES_STATES_MAX); k++)
        end = cordes_decimal_put(&decimal, x[k], stpcpy(end, k ? ", " : ""));
    stpcpy(end, n > CORDES_STATES_MAX ? ", ..." : "");
    return result;
}

/* Why a point is not in the domain of a solution on a grid. */
static phrase explain(const cordes_solution *solution,
                      const cordes_point *point)
{
    const cordes_tensor_grid *grid = solution->field.grid;
    const cordes_domain_box *box = cordes_domain_bounds(solution->domain);
    phrase result = {"outside the domain"};
    for (int a = grid->nstate - 1; a >= 0; a--) {
        const char *name = cordes_problem_state(grid->problem, a)->name;
        const double x = point->x[a], *line = grid->line[a];
        if (cordes_grid_covers(grid, a, x))
            continue;
        if (a >= grid->dim) {
            snprintf(result.text, sizeof result.text,
                     "in no regime: %.40s takes the values %.300s", name,
                     list_numbers((int)grid->n[a], line).text);
            break;
        }
        const double *end = box->end[a];
        if (!(x > end[0] && x < end[1])) {
            snprintf(result.text, sizeof result.text,
                     "outside the domain: %.40s ranges over %c%.12g, %.12g%c",
                     name, box->open[a][0] ? '(' : '[', end[0], end[1],
                     box->open[a][1] ? ')' : ']');
            break;
        }
        snprintf(
            result.text, sizeof result.text,
            "beyond the cuts: the grid has %.40s only from %g to %g; hjb-solve "
            "--at makes one that covers a point, and is accurate there",
            name, line[0], line[grid->n[a] - 1]);
    }
    return result;
}

int cordes_points_add(cordes_context *ctx, const cordes_solution *solution,
                      int64_t n, const double *x, int64_t *bad,
                      cordes_point_list *list)
{
    int status;
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    int64_t outside = 0;
    bool *inside = CORDES_NEW(ctx, bool, n);
    CORDES_NEED(inside);
    CORDES_TRY(
        CORDES_RESERVE(ctx, list->item, list->capacity, list->n + n + 1));
    cordes_point *point = list->item + list->n;
    for (int64_t q = 0; q < n; q++) {
        point[q] = (cordes_point){{0}};
        for (int a = 0; a < c.count; a++)
            point[q].x[a] = x[q * c.count + c.position[a]];
    }
    CORDES_TRY(cordes_solution_locate(ctx, solution, n, point, inside));
    for (int64_t q = n - 1; q >= 0; q--)
        if (!inside[q]) {
            *bad = q;
            outside++;
        }
    if (outside)
        status = CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT, "the point (%s) is %s%s",
            list_numbers(c.count, x + *bad * c.count).text,
            solution->field.grid ? explain(solution, &point[*bad]).text
                                 : "outside the mesh",
            outside == 1           ? ""
            : solution->field.grid ? "; it is not the only one"
                                   : ", and is not the only one");
    else
        list->n += n;
done:
    free(inside);
    return status;
}

typedef struct {
    const cordes_solution *solution;
    cordes_point_list *list;
    const char *name[CORDES_STATES_MAX]; /* in the file's order */
} destination;

static int accept_points(cordes_context *ctx, void *data, int64_t n,
                         const double *x, int64_t *bad)
{
    const destination *to = data;
    return cordes_points_add(ctx, to->solution, n, x, bad, to->list);
}

static cordes_csv_points table_for(destination *to)
{
    const cordes_coordinates c = cordes_solution_coordinates(to->solution);
    for (int a = 0; a < c.count; a++)
        to->name[c.position[a]] = c.name[a];
    return (cordes_csv_points){c.count, c.declared ? to->name : NULL,
                               accept_points, to};
}

int cordes_points_read(cordes_context *ctx, const cordes_solution *solution,
                       const char *path, cordes_point_list *list)
{
    destination to = {solution, .list = list};
    const cordes_csv_points table = table_for(&to);
    return cordes_csv_read(ctx, path, &table);
}

int cordes_points_parse(cordes_context *ctx, const cordes_solution *solution,
                        const char *option, int64_t count,
                        const char *const *text, cordes_point_list *list)
{
    destination to = {solution, .list = list};
    const cordes_csv_points table = table_for(&to);
    return count ? cordes_csv_parse(ctx, option, count, text, &table)
                 : CORDES_OK;
}

int cordes_points_of_start(cordes_context *ctx, const cordes_solution *solution,
                           cordes_point_list *list)
{
    int status;
    const cordes_problem *problem = solution->problem;
    cordes_goal goal;
    cordes_point start = {{0}};
    CORDES_TRY(cordes_bundle_get_goal(ctx, solution->bundle, &goal));
    if (goal.count || !problem) {
        status = cordes_points_parse(ctx, solution, goal.keys.origin,
                                     goal.count, goal.at, list);
        goto done;
    }
    for (int a = 0; a < cordes_problem_state_count(problem); a++) {
        start.x[a] = cordes_problem_state(problem, a)->start;
        if (isnan(start.x[a]))
            goto done;
    }
    CORDES_TRY(CORDES_RESERVE(ctx, list->item, list->capacity, list->n + 1));
    list->item[list->n++] = start;
done:
    cordes_goal_clear(&goal);
    return status;
}

void cordes_spoilage_add(const cordes_solution *solution,
                         const cordes_point_list *list, const bool *inside,
                         cordes_spoilage *spoilage)
{
    const cordes_grid_field *field = &solution->field;
    const cordes_nodal_data data = {field->cut_error, 1, .degree = 1};
    spoilage->total += list->n;
    if (!field->cut_error ||
        (solution->ntime && solution->t == *solution->time))
        return;
    for (int64_t q = 0; q < list->n; q++) {
        const int64_t node =
            !inside || inside[q]
                ? cordes_grid_nearest(field->grid, &list->item[q])
                : -1;
        double error;
        if (node < 0 || !(field->cut_error[node] > 0))
            continue;
        cordes_grid_reconstruct(field->grid, &data, &list->item[q], 0, &error);
        spoilage->spoilt++;
        if (error > spoilage->most) {
            spoilage->most = error;
            spoilage->worst = list->item[q];
        }
    }
}

void cordes_spoilage_warn(cordes_context *ctx, const cordes_solution *solution,
                          const cordes_spoilage *spoilage)
{
    if (spoilage->most > 0)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the cuts of the open ranges spoil the solution at %lld of %lld "
            "points: u may be off by %.1e at %s; hjb-solve --at makes a point "
            "accurate",
            (long long)spoilage->spoilt, (long long)spoilage->total,
            spoilage->most,
            cordes_describe_point(solution->problem, &spoilage->worst).text);
}

/* Whether the cuts spoil u in any regime, at the place of a node. */
static bool is_spoilt(const cordes_grid_field *field, int64_t node)
{
    const int64_t n = field->grid->nregime;
    for (int64_t r = 0; field->cut_error && r < n; r++)
        if (field->cut_error[node - node % n + r] > 0)
            return true;
    return false;
}

/* How a lattice is spread along a state: evenly between two coordinates or, if
 * there is a line, between two of its nodes. */
typedef struct {
    const double *line;
    double end[2];
} span;

/* `anchor` is the node nearest to the start, or -1. */
static span span_of(const cordes_solution *solution, int a, int64_t anchor)
{
    const cordes_tensor_grid *grid = solution->field.grid;
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    const bool *open =
        grid ? cordes_domain_bounds(solution->domain)->open[a] : NULL;
    if (!open || !(open[0] || open[1]))
        return (span){NULL, {c.low[a], c.high[a]}};
    span s = {grid->line[a], {0, (double)grid->n[a] - 1}};
    for (int end = 0;
         end < 2 && anchor >= 0 && !is_spoilt(&solution->field, anchor);
         end++) {
        const int64_t start = cordes_grid_index_of(grid, anchor).i[a],
                      step = 2 * end - 1;
        int64_t i = start;
        while (open[end] && (double)i != s.end[end] &&
               !is_spoilt(&solution->field,
                          anchor + (i + step - start) * grid->stride[a]))
            i += step;
        s.end[end] = open[end] ? (double)i : s.end[end];
    }
    return s;
}

/* Point i of n; the ends are exact. */
static double place(const span *s, int64_t i, int64_t n)
{
    const double low = s->end[0], high = s->end[1];
    const double x = n == 1 ? (low + high) / 2
                     : i == n - 1
                         ? high
                         : low + (high - low) * (double)i / (double)(n - 1);
    if (!s->line)
        return x;
    const double *node = s->line + (int64_t)x, part = x - floor(x);
    return part == 0 ? *node : *node + part * (node[1] - *node);
}

int cordes_lattice_size(cordes_context *ctx, const cordes_solution *solution,
                        int64_t n, int64_t *size)
{
    const cordes_tensor_grid *grid = solution->field.grid;
    const int dim = cordes_solution_coordinates(solution).dim;
    const int64_t nregime = grid ? grid->nregime : 1;
    const double points = pow((double)n, dim) * (double)nregime;
    *size = llround(fmin(points, CORDES_GRID_MAX));
    return n >= 1 && points <= CORDES_GRID_MAX
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "a grid has from 1 to %d points, not %lld^%d%s",
                             CORDES_GRID_MAX, (long long)n, dim,
                             nregime > 1 ? " for each regime" : "");
}

int cordes_points_of_lattice(cordes_context *ctx,
                             const cordes_solution *solution, int64_t n,
                             int64_t first, int64_t count,
                             cordes_point_list *list)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = solution->field.grid;
    const int dim = cordes_solution_coordinates(solution).dim;
    cordes_point_list start = {0};
    span along[CORDES_DIM_MAX] = {{0}};
    if (grid)
        CORDES_TRY(cordes_points_of_start(ctx, solution, &start));
    for (int a = 0; a < dim; a++)
        along[a] = span_of(
            solution, a, start.n ? cordes_grid_nearest(grid, start.item) : -1);
    CORDES_TRY(
        CORDES_RESERVE(ctx, list->item, list->capacity, list->n + count));
    for (int64_t q = 0; q < count; q++) {
        cordes_point *point = &list->item[list->n++];
        int64_t rest = first + q;
        *point = (cordes_point){{0}};
        for (int a = 0; a < dim; rest /= n, a++)
            point->x[a] = place(&along[a], rest % n, n);
        for (int a = dim; grid && a < grid->nstate; rest /= grid->n[a++])
            point->x[a] = grid->line[a][rest % grid->n[a]];
    }
done:
    free(start.item);
    return status;
}
