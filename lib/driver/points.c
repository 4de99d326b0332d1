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
        snprintf(result.text, sizeof result.text,
                 "beyond the cuts: the grid has %.40s only from %g to %g; "
                 "hjb-solve --at "
                 "makes one that covers a point, and is accurate there",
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

/* Point i of n along a state; the ends are exact. */
static double lattice_node(const cordes_solution *solution, int a, double low,
                           double high, int64_t i, int64_t n)
{
    const cordes_tensor_grid *grid = solution->field.grid;
    const bool *open =
        grid ? cordes_domain_bounds(solution->domain)->open[a] : NULL;
    if (n > 1 && i == n - 1)
        return high;
    if (!open || !(open[0] || open[1]))
        return n == 1 ? (low + high) / 2
                      : low + (high - low) * (double)i / (double)(n - 1);
    const double place =
        (double)(grid->n[a] - 1) * (n == 1 ? 0.5 : (double)i / (double)(n - 1));
    const int64_t cell = (int64_t)place;
    return grid->line[a][cell] +
           (place - (double)cell) * grid->gap[a][cell + 1];
}

int cordes_points_of_lattice(cordes_context *ctx,
                             const cordes_solution *solution, int64_t n,
                             cordes_point_list *list)
{
    const cordes_tensor_grid *grid = solution->field.grid;
    const cordes_coordinates c = cordes_solution_coordinates(solution);
    const double size =
        pow((double)n, c.dim) * (grid ? (double)grid->nregime : 1);
    if (n < 1 || size > CORDES_GRID_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "a grid has from 1 to %d points, not %lld^%d%s",
                           CORDES_GRID_MAX, (long long)n, c.dim,
                           c.count > c.dim ? " for each regime" : "");
    const int64_t count = llround(size);
    if (CORDES_RESERVE(ctx, list->item, list->capacity, list->n + count))
        return CORDES_ERROR_MEMORY;
    for (int64_t q = 0; q < count; q++) {
        cordes_point *point = &list->item[list->n++];
        int64_t rest = q;
        *point = (cordes_point){{0}};
        for (int a = 0; a < c.dim; rest /= n, a++)
            point->x[a] =
                lattice_node(solution, a, c.low[a], c.high[a], rest % n, n);
        for (int a = c.dim; grid && a < c.count; rest /= grid->n[a++])
            point->x[a] = grid->line[a][rest % grid->n[a]];
    }
    return CORDES_OK;
}
