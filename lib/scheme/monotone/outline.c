/* The sample has one point in each cell of a fine grid, at an irregular place,
 * so that some fall in a wall that is much thinner than those cells.  No grid
 * reaches the tip of a sharp corner, so a node counts as near within a fixed
 * part of the box. */
#include "scheme/monotone/outline.h"

#include <math.h>

enum { SAMPLES = 1 << 16, CHUNK = 1 << 12, NEAR_PARTS = 32 };
enum { OUTSIDE = 1, INSIDE = 2 }; /* as bits */

static cordes_point place(const cordes_tensor_grid *grid,
                          const cordes_grid_index *at, bool irregular)
{
    cordes_point point = cordes_grid_point(grid, at);
    for (int a = 0; irregular && a < grid->dim; a++)
        if (at->i[a] + 1 < grid->n[a])
            point.x[a] +=
                grid->gap[a][at->i[a] + 1] * cordes_kronecker(0, at->node, a);
    return point;
}

/* side[] gets OUTSIDE or INSIDE; or both, on the boundary. */
static int find_sides(cordes_context *ctx, const cordes_domain *domain,
                      const cordes_tensor_grid *grid, bool irregular,
                      uint8_t *side)
{
    int status = CORDES_OK;
    cordes_point *point = CORDES_NEW(ctx, cordes_point, CHUNK);
    cordes_location *location = CORDES_NEW(ctx, cordes_location, CHUNK);
    CORDES_NEED(point && location);
    for (cordes_grid_index at = {0}; at.node < grid->size;) {
        const int64_t first = at.node,
                      n = CORDES_MIN(CHUNK, grid->size - first);
        for (int64_t k = 0; k < n; k++, cordes_grid_advance(grid, &at))
            point[k] = place(grid, &at, irregular);
        CORDES_TRY(cordes_domain_locate(ctx, domain, n, point, location));
        for (int64_t k = 0; k < n; k++)
            side[first + k] =
                (uint8_t)((location[k] != CORDES_INSIDE ? OUTSIDE : 0) |
                          (location[k] != CORDES_OUTSIDE ? INSIDE : 0));
    }
done:
    free(point);
    free(location);
    return status;
}

/* Give each node the sides of those that are near it: its neighbours, and with
 * `widely` all within a part of the box. */
static void spread(const cordes_tensor_grid *grid, bool widely, uint8_t *side)
{
    for (int a = 0; a < grid->dim; a++) {
        const int64_t stride = grid->stride[a], slab = stride * grid->n[a];
        const int64_t passes = 1 + (widely ? grid->n[a] / NEAR_PARTS : 0);
        for (uint8_t *s = side; s < side + grid->size; s += slab)
            for (int64_t pass = 0; pass < passes; pass++) {
                for (int64_t i = 0; i + stride < slab; i++)
                    s[i] |= s[i + stride];
                for (int64_t i = slab - 1; i >= stride; i--)
                    s[i] |= s[i - stride];
            }
    }
}

/* A thin passage between exits is left at once, and does not matter. */
static bool has_only_exits(const cordes_problem *problem)
{
    for (int k = 0; k < cordes_problem_boundary_count(problem); k++)
        if (cordes_problem_boundary_line(problem, k)->kind !=
            CORDES_BOUNDARY_EXIT)
            return false;
    return true;
}

int cordes_outline_init(cordes_context *ctx, const cordes_domain *domain,
                        const cordes_layout *layout, cordes_outline *outline)
{
    int status;
    const int unwanted = has_only_exits(layout->problem) ? INSIDE : 0;
    cordes_tensor_grid *grid = NULL;
    uint8_t *side = NULL;
    int64_t cells[CORDES_DIM_MAX];
    *outline = (cordes_outline){0};
    if (cordes_domain_bounds(domain)->fills)
        return CORDES_OK;
    for (int a = 0; a < layout->dim; a++)
        cells[a] = llround(pow(SAMPLES, 1.0 / layout->dim));
    CORDES_TRY(cordes_layout_grid_of_cells(ctx, layout, cells, &grid));
    side = CORDES_NEW(ctx, uint8_t, 2 * grid->size);
    CORDES_NEED(side);
    uint8_t *near = side + grid->size;
    CORDES_TRY(find_sides(ctx, domain, grid, true, side));
    for (int64_t i = 0; i < grid->size; i++)
        near[i] = side[i];
    spread(grid, false, near);
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        if (near[at.node] == side[at.node] || side[at.node] == unwanted)
            continue;
        CORDES_TRY(CORDES_RESERVE(ctx, outline->point, outline->capacity,
                                  outline->count + 1));
        outline->point[outline->count++] = (struct cordes_outline_point){
            place(grid, &at, true), side[at.node] == INSIDE};
    }
done:
    cordes_tensor_grid_free(grid);
    free(side);
    return status;
}

void cordes_outline_clear(cordes_outline *outline)
{
    free(outline->point);
    *outline = (cordes_outline){0};
}

int cordes_outline_compare(cordes_context *ctx, const cordes_outline *outline,
                           const cordes_domain *domain,
                           const cordes_tensor_grid *grid,
                           const cordes_point **missed)
{
    int status;
    *missed = NULL;
    if (outline->count == 0)
        return CORDES_OK;
    uint8_t *side = CORDES_NEW(ctx, uint8_t, grid->size);
    CORDES_NEED(side);
    CORDES_TRY(find_sides(ctx, domain, grid, false, side));
    spread(grid, true, side);
    for (int64_t k = 0; k < outline->count && !*missed; k++) {
        const struct cordes_outline_point *p = &outline->point[k];
        if (!(side[cordes_grid_nearest(grid, &p->at)] &
              (p->inside ? INSIDE : OUTSIDE)))
            *missed = &p->at;
    }
done:
    free(side);
    return status;
}
