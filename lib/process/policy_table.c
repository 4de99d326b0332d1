/* A control from an interval is multilinear between the nodes.  An angle, a
 * rotation and a member of a set are those of the nearest node. */
#include "process/policy_table.h"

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

/* All the points bisect together, without branches. */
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
            cell[i] = 0;
            part[i] = x[a][i] + (x[a][i] < *line             ? period
                                 : x[a][i] >= *line + period ? -period
                                                             : 0);
        }
        for (int64_t count = grid->n[a] - (period == 0); count > 1;
             count -= count / 2)
            for (int i = 0; i < n; i++)
                cell[i] += (line[cell[i] + count / 2] <= part[i]) * (count / 2);
        for (int i = 0; i < n; i++) {
            const double s = (part[i] - line[cell[i]]) / gap[cell[i] + 1];
            part[i] = s > 0 ? CORDES_MIN(s, 1) : 0;
        }
    }
}

int64_t cordes_policy_table_look_up(const cordes_policy_table *table,
                                    const cordes_grid_snapshot *snapshot,
                                    const cordes_table_places *places, int i,
                                    int64_t regimes, double *setting)
{
    const cordes_tensor_grid *grid = table->field.grid;
    const cordes_problem *problem = grid->problem;
    const cordes_control *last =
        &problem->control[CORDES_MAX(problem->ncontrol, 1) - 1];
    const int width = problem->ncontrol ? last->offset + last->width : 0;
    int64_t corner[1 << CORDES_DIM_MAX], nearest = regimes;
    double weight[1 << CORDES_DIM_MAX];
    int count = 1;
    corner[0] = regimes;
    weight[0] = 1;
    for (int a = 0; a < grid->dim; a++) {
        const int64_t cell = places->cell[a][i], low = cell * grid->stride[a];
        const int64_t high = cell + 1 < grid->n[a] ? low + grid->stride[a] : 0;
        const double part = places->part[a][i];
        nearest += part > 0.5 ? high : low;
        for (int k = 0; width && k < count; k++) {
            corner[count + k] = corner[k] + high;
            corner[k] += low;
            weight[count + k] = weight[k] * part;
            weight[k] -= weight[count + k];
        }
        count *= 2;
    }
    for (int j = 0; j < width; j++) {
        const double *nodal = snapshot->control + j;
        double sum = 0;
        for (int k = 0; table->linear[j] && k < count; k++)
            sum += weight[k] * nodal[corner[k] * width];
        setting[j] = table->linear[j] ? sum : nodal[nearest * width];
    }
    return nearest;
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
