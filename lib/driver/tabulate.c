/* A solution on a grid is its own table, unless its policy changes in time: the
 * few snapshots of a bundle are then too far apart, and it is solved again on
 * the same grid.  A DG solution is sampled on an even grid. */
#include "driver/tabulate.h"

#include "driver/evaluate.h"
#include "driver/pilot.h"

#include <math.h>
#include <string.h>

/* The most snapshots, and the most numbers in them all. */
enum { SNAPSHOTS_MAX = 400, NUMBERS_MAX = 40000000 };

static int copy_snapshot(cordes_context *ctx, const cordes_grid_snapshot *from,
                         cordes_grid_field *field)
{
    const size_t n = (size_t)field->grid->size,
                 width =
                     (size_t)cordes_problem_control_width(field->grid->problem);
    if (cordes_grid_field_add(ctx, field, from->t))
        return ctx->status;
    const cordes_grid_snapshot *to = &field->snapshot[field->count - 1];
    memcpy(to->u, from->u, n * sizeof *to->u);
    if (width)
        memcpy(to->control, from->control, n * width * sizeof *to->control);
    if (to->stop)
        memcpy(to->stop, from->stop, n * sizeof *to->stop);
    return CORDES_OK;
}

/* A DG solution's grid has about as many cells along a state as it has degrees
 * of freedom, within bounds. */
static int make_even_grid(cordes_context *ctx, const cordes_solution *solution,
                          cordes_tensor_grid **grid)
{
    enum { MOST = 257 };
    const cordes_coordinates box = cordes_solution_coordinates(solution);
    const double across =
        2 * pow((double)solution->scheme->all_dofs, 1.0 / box.dim);
    const int count = (int)(box.dim == 2 ? fmin(fmax(across, 65), MOST)
                                         : fmin(fmax(across, 25), 49)) |
                      1;
    double line[3][MOST];
    for (int a = 0; a < box.dim; a++)
        for (int i = 0; i < count; i++)
            line[a][i] =
                box.low[a] + (box.high[a] - box.low[a]) * i / (count - 1);
    return cordes_tensor_grid_create(
        ctx, solution->problem, (const int64_t[]){count, count, count},
        (const double *[]){line[0], line[1], line[2]}, (const double[3]){0},
        grid);
}

/* On the boundary the controls are often arbitrary, so the points are just
 * inside the box. */
static int sample_snapshot(cordes_context *ctx, const cordes_solution *solution,
                           cordes_grid_field *field)
{
    int status;
    const cordes_tensor_grid *grid = field->grid;
    cordes_sample sample = {0};
    cordes_point *point = CORDES_NEW(ctx, cordes_point, grid->size);
    CORDES_NEED(point);
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        point[at.node] = cordes_grid_point(grid, &at);
        for (int a = 0; a < grid->dim; a++)
            point[at.node].x[a] +=
                ((at.i[a] == 0) - (at.i[a] == grid->n[a] - 1)) *
                grid->gap[a][0] / 20;
    }
    CORDES_TRY(cordes_solution_evaluate(ctx, solution, grid->size, point,
                                        CORDES_SAMPLE_CONTROLS, &sample));
    CORDES_TRY(cordes_grid_field_add(ctx, field, solution->t));
    const cordes_grid_snapshot *to = &field->snapshot[field->count - 1];
    for (int64_t i = 0; i < grid->size; i++) {
        to->u[i] = sample.jet[0][i];
        for (int j = 0; j < sample.width; j++)
            to->control[i * sample.width + j] = sample.control[j][i];
    }
done:
    cordes_sample_clear(&sample);
    free(point);
    return status;
}

/* Between a DG solution's snapshots, u is interpolated and the controls
 * optimised afresh. */
static int take_snapshots(cordes_context *ctx, cordes_solution *solution,
                          cordes_grid_field *field)
{
    int status;
    const cordes_tensor_grid *grid = solution->field.grid;
    const int64_t n = solution->ntime;
    const int64_t parts =
        grid || n < 2 || cordes_problem_is_linear(solution->problem)
            ? 1
            : 1 + 39 / (n - 1);
    const int64_t skip = 1 + n / 100, last = CORDES_MAX(n - 1, 0) * parts;
    CORDES_TRY(grid ? cordes_tensor_grid_copy(ctx, grid, &field->grid)
                    : make_even_grid(ctx, solution, &field->grid));
    for (int64_t k = 0; k <= last; k++) {
        if (k % skip && k < last)
            continue;
        if (n > 0) {
            const double *t = solution->time + k / parts;
            CORDES_TRY(cordes_solution_seek(
                ctx, solution,
                k % parts
                    ? *t + (t[1] - *t) * (double)(k % parts) / (double)parts
                    : *t));
        }
        CORDES_TRY(grid ? copy_snapshot(ctx, solution->snapshot, field)
                        : sample_snapshot(ctx, solution, field));
    }
done:
    return status;
}

static int64_t count_in(const cordes_keys *report, const char *key,
                        int64_t otherwise)
{
    const char *text = cordes_keys_find(report, key);
    const int64_t count = text ? strtoll(text, NULL, 10) : 0;
    return count > 0 && count < 1000000 ? count : otherwise;
}

static int solve_again(cordes_context *ctx, const cordes_tensor_grid *grid,
                       const cordes_keys *report, cordes_grid_task *task,
                       cordes_policy_table *table)
{
    int status;
    const int64_t numbers =
        grid->size * (1 + cordes_problem_control_width(task->problem));
    int64_t cells[CORDES_DIM_MAX];
    cordes_layout layout;
    cordes_grid_solution pilot = {0}, fine = {0};
    for (int a = 0; a < grid->dim; a++)
        cells[a] = grid->n[a] - 1;
    cordes_layout_init(task->problem, task->domain, task->probe, &layout);
    cordes_grid_request request = {
        &layout,
        .cells = cells,
        .grid = grid,
        .steps = count_in(report, "steps", 100),
        .second_order = count_in(report, "order", 2) == 2,
        .dates = true,
        .snapshots = (int)CORDES_MAX(
            10, CORDES_MIN(SNAPSHOTS_MAX, NUMBERS_MAX / numbers))};
    CORDES_TRY(cordes_grid_task_init(ctx, task));
    CORDES_TRY(cordes_pilot_scales(ctx, task, &layout, &pilot));
    CORDES_TRY(cordes_grid_solve(ctx, task, &request, &fine));
    if (!fine.converged && request.second_order) {
        request.second_order = false;
        cordes_grid_solution_clear(&fine);
        CORDES_TRY(cordes_grid_solve(ctx, task, &request, &fine));
    }
    if (!fine.converged)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                        "%s: policy iteration does not converge on the "
                        "solution's grid, so there is no policy to follow",
                        task->problem->name));
    table->field = fine.field;
    table->dates = fine.dates;
    fine.field = fine.dates = (cordes_grid_field){0};
done:
    cordes_grid_solution_clear(&pilot);
    cordes_grid_solution_clear(&fine);
    return status;
}

int cordes_tabulate_policy(cordes_context *ctx, cordes_solution *solution,
                           const cordes_keys *report, cordes_grid_task *task,
                           cordes_policy_table *table)
{
    const cordes_problem *problem = solution->problem;
    const bool chooses = problem->ncontrol || problem->story.stop[0] >= 0 ||
                         problem->story.stop[1] >= 0;
    cordes_logger *const log = ctx->log;
    ctx->log =
        NULL; /* of times between snapshots, and controls on the boundary */
    const int status =
        solution->field.grid && solution->ntime && chooses
            ? solve_again(ctx, solution->field.grid, report, task, table)
            : take_snapshots(ctx, solution, &table->field);
    ctx->log = log;
    return status ? status : cordes_policy_table_complete(ctx, table);
}
