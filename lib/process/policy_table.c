/* A control from an interval is multilinear between the nodes.  An angle, a
 * rotation and a member of a set are those of the nearest node. */
#include "process/policy_table.h"

#include "base/threads.h"
#include "process/motion.h"

#include <math.h>
#include <string.h>

/* The solver's grids span about so many of their lengths of change. */
static const double lengths = 6;

/* Give nodes without settings those of the one before or after them, along one
 * state. */
static void spread_along(const cordes_tensor_grid *grid, int a, int width,
                         int reach, double *setting, uint8_t *age)
{
    const int64_t stride = grid->stride[a];
    for (int64_t i = 0; i < grid->size; i++)
        for (int step = -1; step <= 1 && age[i] == UINT8_MAX; step += 2) {
            const int64_t there = i / stride % grid->n[a] + step,
                          j = i + step * stride;
            if (there < 0 || there >= grid->n[a] || age[j] >= reach)
                continue;
            memcpy(setting + i * width, setting + j * width,
                   (size_t)width * sizeof *setting);
            age[i] = (uint8_t)reach;
        }
}

/* Exits and nodes outside the domain have no controls, but are corners of cells
 * that paths enter. */
static int fill_gaps(cordes_context *ctx, const cordes_tensor_grid *grid,
                     double *setting)
{
    const int width = cordes_problem_control_width(grid->problem);
    uint8_t *age = CORDES_NEW(ctx, uint8_t, grid->size);
    bool gaps = false;
    if (!age)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < grid->size; i++) {
        age[i] = 0;
        for (int j = 0; j < width; j++)
            age[i] = isfinite(setting[i * width + j]) ? age[i] : UINT8_MAX;
        if (age[i] == 0)
            cordes_controls_to_settings(grid->problem, setting + i * width);
        gaps |= age[i] != 0;
    }
    for (int k = 0; gaps && k < 4 * grid->dim; k++)
        spread_along(grid, k % grid->dim, width, k + 1, setting, age);
    free(age);
    return CORDES_OK;
}

int cordes_policy_table_complete(cordes_context *ctx,
                                 cordes_policy_table *table)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = table->field.grid;
    const cordes_problem *problem = grid->problem;
    for (int k = 0; k < problem->ncontrol; k++) {
        double turn[2];
        CORDES_TRY(cordes_control_period(ctx, problem, k, turn));
        table->linear[problem->control[k].offset] =
            problem->control[k].kind == CORDES_CONTROL_INTERVAL &&
            turn[0] == turn[1];
    }
    for (int64_t k = 0; problem->ncontrol && k < table->field.count; k++)
        CORDES_TRY(fill_gaps(ctx, grid, table->field.snapshot[k].control));
    for (int a = 0; a < grid->dim; a++) {
        const int64_t n = grid->n[a];
        const double *gap = grid->gap[a];
        table->length[a] = CORDES_NEW(ctx, double, n);
        CORDES_NEED(table->length[a]);
        for (int64_t i = 0; i < n; i++)
            table->length[a][i] =
                (double)n / lengths *
                (gap[i] + gap[i + 1] + gap[CORDES_MIN(i + 2, n)]) / 3;
    }
done:
    return status;
}

void cordes_policy_table_clear(cordes_policy_table *table)
{
    cordes_grid_field_clear(&table->dates);
    cordes_grid_field_clear(&table->field);
    for (int a = 0; a < CORDES_DIM_MAX; a++)
        free(table->length[a]);
    *table = (cordes_policy_table){0};
}

/* Find the points among so many cells.  A few at a time bisect together, in
 * registers and without branches. */
static void bisect(const double *line, int64_t cells, int n, const double *x,
                   int64_t *cell)
{
    enum { GROUP = 4 };
    for (int first = 0; first < n; first += GROUP) {
        const double *low[GROUP];
        double y[GROUP];
        for (int k = 0; k < GROUP; k++) {
            low[k] = line;
            y[k] = x[CORDES_MIN(first + k, n - 1)];
        }
        for (int64_t count = cells; count > 1; count -= count / 2)
            for (int k = 0; k < GROUP; k++)
                low[k] += count / 2 & -(int64_t)(low[k][count / 2] <= y[k]);
        for (int k = 0; k < GROUP; k++)
            cell[first + k] = low[k] - line;
    }
}

void cordes_policy_table_locate(const cordes_policy_table *table, int n,
                                cordes_column *x, cordes_table_places *places)
{
    const cordes_tensor_grid *grid = table->field.grid;
    for (int a = 0; a < grid->dim; a++) {
        const double *line = grid->line[a], *gap = grid->gap[a],
                     period = grid->period[a];
        int64_t *cell = places->cell[a];
        double *part = places->part[a];
        for (int i = 0; i < n; i++) {
            part[i] = x[a][i] + (x[a][i] < *line             ? period
                                 : x[a][i] >= *line + period ? -period
                                                             : 0);
        }
        bisect(line, grid->n[a] - (period == 0), n, part, cell);
        for (int i = 0; i < n; i++) {
            const double s = (part[i] - line[cell[i]]) / gap[cell[i] + 1];
            part[i] = s > 0 ? CORDES_MIN(s, 1) : 0;
            places->offset[a][0][i] = cell[i] * grid->stride[a];
            places->offset[a][1][i] =
                cell[i] + 1 < grid->n[a] ? (cell[i] + 1) * grid->stride[a] : 0;
        }
    }
}

/* Each point's node at a corner of its cell, whose bit a is set for the upper
 * end along state a; and that node's weight. */
CORDES_SIMD static void find_corner(const cordes_tensor_grid *grid, int n,
                                    const cordes_table_places *places,
                                    const int64_t *regimes, int corner,
                                    int64_t *restrict node,
                                    double *restrict weight)
{
    for (int i = 0; i < n; i++) {
        node[i] = regimes[i];
        weight[i] = 1;
    }
    for (int a = 0; a < grid->dim; a++) {
        const int64_t *offset = places->offset[a][corner >> a & 1];
        const double *part = places->part[a], upper = corner >> a & 1;
        for (int i = 0; i < n; i++) {
            node[i] += offset[i];
            weight[i] *= 1 - upper + (2 * upper - 1) * part[i];
        }
    }
}

void cordes_policy_table_look_up(const cordes_policy_table *table, int n,
                                 const cordes_table_places *places,
                                 const cordes_table_pages *pages,
                                 int64_t *nearest, double *const *setting)
{
    const cordes_tensor_grid *grid = table->field.grid;
    const int width = cordes_problem_control_width(grid->problem);
    bool any_linear = false;
    memcpy(nearest, pages->regimes, (size_t)n * sizeof *nearest);
    for (int a = 0; a < grid->dim; a++)
        for (int i = 0; i < n; i++)
            nearest[i] += places->offset[a][places->part[a][i] > 0.5][i];
    for (int j = 0; j < width; j++) {
        any_linear |= table->linear[j];
        for (int i = 0; i < n; i++)
            setting[j][i] = table->linear[j]
                                ? 0
                                : pages->control[i][nearest[i] * width + j];
    }
    for (int corner = 0; any_linear && corner < 1 << grid->dim; corner++) {
        int64_t node[CORDES_BLOCK];
        double weight[CORDES_BLOCK];
        find_corner(grid, n, places, pages->regimes, corner, node, weight);
        for (int j = 0; j < width; j++)
            for (int i = 0; table->linear[j] && i < n; i++)
                setting[j][i] +=
                    weight[i] * pages->control[i][node[i] * width + j];
    }
}

double cordes_policy_table_value(const cordes_policy_table *table,
                                 const cordes_point *point, double t)
{
    const cordes_grid_field *field = &table->field;
    const cordes_grid_snapshot *s = field->snapshot;
    while (s + 2 < field->snapshot + field->count &&
           (t - s[1].t) * (s[1].t - s[0].t) > 0)
        s++;
    const double u = cordes_grid_interpolate(field->grid, s->u, 1, 1, point);
    return field->count == 1 ? u
                             : u + (t - s[0].t) / (s[1].t - s[0].t) *
                                       (cordes_grid_interpolate(
                                            field->grid, s[1].u, 1, 1, point) -
                                        u);
}
