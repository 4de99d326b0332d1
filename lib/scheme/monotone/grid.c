/* Tensor grids, and Lagrange interpolation on them. */
#include "scheme/monotone/grid.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int cordes_tensor_grid_create(cordes_context *ctx,
                              const cordes_problem *problem, const int64_t *n,
                              const double *const *line, const double *period,
                              cordes_tensor_grid **result)
{
    int status;
    cordes_tensor_grid *grid = CORDES_ZEROS(ctx, cordes_tensor_grid, 1);
    *result = NULL;
    CORDES_NEED(grid);
    grid->problem = problem;
    grid->dim = cordes_problem_dim(problem);
    grid->nstate = cordes_problem_state_count(problem);
    grid->size = 1;
    for (int a = grid->dim; a < grid->nstate; a++) {
        const cordes_state *regime = cordes_problem_state(problem, a);
        grid->n[a] = regime->nvalue;
        grid->stride[a] = grid->size;
        grid->size *= regime->nvalue;
        grid->line[a] = CORDES_NEW(ctx, double, regime->nvalue);
        CORDES_NEED(grid->line[a]);
        memcpy(grid->line[a], regime->value,
               (size_t)regime->nvalue * sizeof(double));
    }
    grid->nregime = grid->size;
    for (int a = 0; a < grid->dim; a++) {
        const int64_t m = grid->n[a] = n[a];
        double *x = grid->line[a] = CORDES_NEW(ctx, double, 2 * m + 1);
        CORDES_NEED(x);
        double *gap = grid->gap[a] = x + m;
        grid->stride[a] = grid->size;
        grid->size *= m;
        grid->period[a] = period[a];
        memcpy(x, line[a], (size_t)m * sizeof *x);
        for (int64_t i = 1; i < m; i++)
            gap[i] = x[i] - x[i - 1];
        gap[0] = period[a] > 0 ? x[0] + period[a] - x[m - 1] : gap[1];
        gap[m] = period[a] > 0 ? gap[0] : gap[m - 1];
    }
    *result = grid;
    grid = NULL;
done:
    cordes_tensor_grid_free(grid);
    return status;
}

void cordes_tensor_grid_free(cordes_tensor_grid *grid)
{
    for (int a = 0; grid && a < grid->nstate; a++)
        free(grid->line[a]);
    free(grid);
}

int64_t cordes_grid_longest_line(const cordes_tensor_grid *grid)
{
    int64_t most = 0;
    for (int a = 0; a < grid->dim; a++)
        most = CORDES_MAX(most, grid->n[a]);
    return most;
}

cordes_grid_index cordes_grid_index_of(const cordes_tensor_grid *grid,
                                       int64_t node)
{
    cordes_grid_index at = {.node = node};
    for (int a = 0; a < grid->nstate; a++)
        at.i[a] = node / grid->stride[a] % grid->n[a];
    return at;
}

cordes_point_text cordes_describe_point(const cordes_problem *problem,
                                        const cordes_point *point)
{
    cordes_point_text result = {""};
    for (int a = 0; a < cordes_problem_state_count(problem); a++) {
        const size_t used = strlen(result.text);
        snprintf(result.text + used, sizeof result.text - used, "%s%.20s = %g",
                 a ? ", " : "", cordes_problem_state(problem, a)->name,
                 point->x[a]);
    }
    return result;
}

int64_t cordes_grid_regime_offset(const cordes_tensor_grid *grid,
                                  const cordes_point *point)
{
    int64_t node = 0;
    for (int a = grid->dim; a < grid->nstate; a++) {
        int64_t best = 0;
        for (int64_t i = 1; i < grid->n[a]; i++)
            if (fabs(grid->line[a][i] - point->x[a]) <
                fabs(grid->line[a][best] - point->x[a]))
                best = i;
        node += best * grid->stride[a];
    }
    return node;
}

int64_t cordes_grid_find_cell(const cordes_tensor_grid *grid, int a, double *x)
{
    const double *line = grid->line[a], period = grid->period[a];
    int64_t low = 0, high = grid->n[a] - 1;
    *x = period > 0 ? *x - period * floor((*x - line[0]) / period)
                    : fmin(fmax(*x, line[0]), line[high]);
    while (low < high) {
        const int64_t middle = (low + high + 1) / 2;
        if (line[middle] <= *x)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

int64_t cordes_grid_nearest(const cordes_tensor_grid *grid,
                            const cordes_point *point)
{
    int64_t node = cordes_grid_regime_offset(grid, point);
    for (int a = 0; a < grid->dim; a++) {
        double x = point->x[a];
        int64_t i = cordes_grid_find_cell(grid, a, &x);
        i += x - grid->line[a][i] > grid->gap[a][i + 1] / 2;
        node += i % grid->n[a] * grid->stride[a];
    }
    return node;
}

/* The nodes along one state that a point's value comes from. */
typedef struct {
    int count;
    int64_t offset[4];
    double weight[4];
} factor;

static factor lagrange_factor(const cordes_tensor_grid *grid, int a, int degree,
                              double x)
{
    const int64_t n = grid->n[a], cell = cordes_grid_find_cell(grid, a, &x);
    const double *line = grid->line[a], period = grid->period[a];
    for (int64_t i = cell; i <= cell + 1 && i < n; i++)
        if (fabs(x - line[i]) <= 1e-9 * grid->gap[a][cell + 1])
            return (factor){1, {i * grid->stride[a]}, {1}};
    factor f = {.count = (int)CORDES_MIN(degree + 1, n)};
    double node[4];
    int64_t first = cell - (f.count - 1) / 2;
    if (period == 0)
        first = CORDES_MAX(0, CORDES_MIN(first, n - f.count));
    for (int k = 0; k < f.count; k++) {
        const int64_t i = first + k, turn = (i >= n) - (i < 0);
        node[k] = line[i - turn * n] + (double)turn * period;
        f.offset[k] = (i - turn * n) * grid->stride[a];
    }
    for (int k = 0; k < f.count; k++) {
        f.weight[k] = 1;
        for (int j = 0; j < f.count; j++)
            f.weight[k] *= j == k ? 1 : (x - node[j]) / (node[k] - node[j]);
    }
    return f;
}

/* The sum of the weighted values that are not NaN, and of the other weights. */
static void accumulate(const factor *f, int a, const double *value,
                       int64_t stride, double weight, double *sum, double *lost)
{
    if (a < 0) {
        if (isnan(*value))
            *lost += fabs(weight);
        else
            *sum += weight * *value;
        return;
    }
    for (int k = 0; k < f[a].count; k++)
        accumulate(f, a - 1, value + f[a].offset[k] * stride, stride,
                   weight * f[a].weight[k], sum, lost);
}

double cordes_grid_interpolate(const cordes_tensor_grid *grid,
                               const double *value, int64_t stride, int degree,
                               const cordes_point *point)
{
    factor f[CORDES_DIM_MAX] = {0};
    double sum = 0, lost = 0;
    for (int a = 0; a < grid->dim; a++)
        f[a] = lagrange_factor(grid, a, degree, point->x[a]);
    accumulate(f, grid->dim - 1,
               value + cordes_grid_regime_offset(grid, point) * stride, stride,
               1, &sum, &lost);
    if (lost > 0 && degree > 1)
        return cordes_grid_interpolate(grid, value, stride, 1, point);
    return lost < 1 - 1e-9 ? sum / (1 - lost) : NAN;
}

double cordes_kronecker(double first, int64_t k, int a)
{
    static const double prime[CORDES_STATES_MAX] = {2,  3,  5,  7,  11,
                                                    13, 17, 19, 23, 29};
    return fmod(first + (double)k * sqrt(prime[a]), 1);
}
