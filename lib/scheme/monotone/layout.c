/* The axes of a problem, and their products. */
#include "scheme/monotone/layout.h"

#include <math.h>

/* The cells along a state at level 1, by the number of states. */
static const int first_cells[CORDES_DIM_MAX + 1] = {0, 16, 8, 6, 4, 3, 2};

void cordes_layout_init(const cordes_problem *problem,
                        const cordes_domain *domain, const cordes_point *start,
                        cordes_layout *layout)
{
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    const int dim = cordes_problem_dim(problem);
    *layout = (cordes_layout){.problem = problem,
                              .dim = dim,
                              .steps = dim < 3 ? 4 : 2,
                              .log_range = 12};
    for (int a = 0; a < dim; a++) {
        cordes_axis_layout *axis = &layout->axis[a];
        const bool bounded = !box->open[a][0] && !box->open[a][1];
        *axis = (cordes_axis_layout){.unit = 1,
                                     .end = {box->end[a][0], box->end[a][1]},
                                     .cut = {box->open[a][0], box->open[a][1]},
                                     .periodic = box->periodic[a],
                                     .uniform = !start || box->periodic[a] ||
                                                (bounded && !box->fills),
                                     .start = start ? start->x[a] : NAN,
                                     .width = INFINITY,
                                     .span = INFINITY};
        if (start)
            cordes_axis_choose_map(axis);
        if (axis->map != CORDES_MAP_LINEAR)
            axis->span = cordes_problem_control_count(problem) ? 3 : 8;
        if (!bounded) {
            axis->width =
                axis->map == CORDES_MAP_LINEAR ? fmax(fabs(axis->start), 1) : 1;
            cordes_axis_set_reach(axis,
                                  (double[]){5 * axis->width, 5 * axis->width});
        }
        cordes_axis_set_cells(axis, first_cells[dim]);
    }
}

int cordes_layout_find_breaks(cordes_context *ctx, const cordes_domain *domain,
                              cordes_layout *layout)
{
    for (int a = 0; a < layout->dim; a++) {
        cordes_axis_layout *axis = &layout->axis[a];
        double x[CORDES_BREAK_SAMPLES];
        cordes_axis_sample(axis, CORDES_BREAK_SAMPLES, x);
        cordes_breaks all;
        if (cordes_problem_breaks(ctx, layout->problem, a, true, x, &all) ||
            cordes_problem_breaks(
                ctx, layout->problem, a,
                cordes_problem_control_count(layout->problem) > 0, x,
                &axis->breaks))
            break;
        for (int e = 0; e < 2; e++) {
            const double centre = cordes_axis_to_y(axis, axis->start);
            const double y =
                all.count
                    ? cordes_axis_to_y(axis, all.at[e ? all.count - 1 : 0])
                    : centre;
            axis->far[e] = fmax(cordes_axis_extent(axis, e),
                                2 * (e ? y - centre : centre - y));
        }
        cordes_domain_add_walls(domain, a, &axis->breaks);
        if (axis->breaks.count > first_cells[layout->dim] || layout->dim > 3)
            axis->breaks.count = 0;
    }
    return ctx->status;
}

double cordes_layout_size(const cordes_layout *layout, int64_t level)
{
    double size = 1;
    for (int a = 0; a < cordes_problem_state_count(layout->problem); a++)
        size *= a < layout->dim
                    ? (double)(level * cordes_axis_all_cells(&layout->axis[a]) +
                               !layout->axis[a].periodic)
                    : cordes_problem_state(layout->problem, a)->nvalue;
    return size;
}

/* A control is often in proportion to a state. */
double cordes_layout_control_range(const cordes_layout *layout)
{
    double most = 0;
    for (int a = 0; a < layout->dim; a++) {
        const cordes_axis_layout *axis = &layout->axis[a];
        for (int e = 0; e < 2; e++) {
            const double x = cordes_axis_last_node(axis, e);
            const bool vanishes = axis->cut[e] && isfinite(axis->end[e]);
            most = fmax(most,
                        vanishes ? -log(fabs(x - axis->end[e])) : log(fabs(x)));
        }
    }
    return layout->log_range + fmax(ceil(most) - 7, 0);
}

static int make_grid(cordes_context *ctx, const cordes_layout *layout,
                     const int64_t *cells, const int64_t *level, double shift,
                     cordes_tensor_grid **grid)
{
    int status = CORDES_OK;
    double *line[CORDES_DIM_MAX] = {0}, period[CORDES_DIM_MAX];
    const double *kept[CORDES_DIM_MAX];
    int64_t n[CORDES_DIM_MAX];
    *grid = NULL;
    for (int a = 0; a < layout->dim; a++) {
        const cordes_axis_layout *axis = &layout->axis[a];
        line[a] = CORDES_NEW(ctx, double, cells[a] + 1);
        CORDES_NEED(line[a]);
        cordes_axis_place_nodes(axis, cells[a], level ? level[a] : 0, shift,
                                line[a]);
        n[a] = cells[a] + !axis->periodic;
        period[a] = axis->periodic ? axis->end[1] - axis->end[0] : 0;
        const int64_t half = level ? (level[a] + 1) / 2 : 0;
        kept[a] = line[a] + half * axis->halved[0];
        n[a] -= half * (axis->halved[0] + axis->halved[1]);
        for (int64_t i = 0; i < cells[a]; i++)
            if (!(line[a][i] < line[a][i + 1]))
                CORDES_TRY(CORDES_FAIL(
                    ctx, CORDES_ERROR_INPUT,
                    "rounding merges the nodes of the grid near %s = %.17g",
                    cordes_problem_state(layout->problem, a)->name,
                    line[a][i]));
    }
    status =
        cordes_tensor_grid_create(ctx, layout->problem, n, kept, period, grid);
done:
    for (int a = 0; a < layout->dim; a++)
        free(line[a]);
    return status;
}

int cordes_layout_grid(cordes_context *ctx, const cordes_layout *layout,
                       const int64_t *level, double shift,
                       cordes_tensor_grid **grid)
{
    int64_t cells[CORDES_DIM_MAX];
    for (int a = 0; a < layout->dim; a++)
        cells[a] = level[a] * cordes_axis_all_cells(&layout->axis[a]);
    return make_grid(ctx, layout, cells, level, shift, grid);
}

int cordes_layout_grid_of_cells(cordes_context *ctx,
                                const cordes_layout *layout,
                                const int64_t *cells, cordes_tensor_grid **grid)
{
    return make_grid(ctx, layout, cells, NULL, 0, grid);
}

/* 2, 3, 4, 6, 8, 12, ...; or, where each costs far more than the last, 2, 3, 4,
 * 5, 6, 8, 10, 12, 16, ...  Five states have more cells than they can afford,
 * and start from 1. */
int64_t cordes_layout_level(int dim, int k)
{
    if (dim == 5 && k-- == 0)
        return 1;
    if (dim < 4 || k < 2)
        return (int64_t)(2 + k % 2) << k / 2;
    return (int64_t)(4 + (k - 2) % 3) << (k - 2) / 3;
}
