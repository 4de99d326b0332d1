/* Geometric grading: towards a point for a singularity, and towards a side for
 * a boundary layer. */
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"
#include "mesh/grid.h"
#include "mesh/groups.h"
#include "mesh/refine.h"
#include "mesh/split.h"

static int refine_at(cordes_context *ctx, const cordes_mesh *mesh,
                     const double x[3], bool cut, cordes_mesh **fine)
{
    bool *marked = CORDES_ZEROS(ctx, bool, mesh->ncell), inside = false;
    int status;
    *fine = NULL;
    CORDES_NEED(marked);
    for (int64_t k = 0; k < mesh->ncell; k++) {
        cordes_hull hull;
        cordes_cell_hull(mesh, k, &hull);
        if (cordes_hull_height(&hull, x) <=
            cordes_tolerance(hull.width, hull.magnitude)) {
            inside = true;
            marked[k] = cut;
        }
    }
    if (!inside)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                        "cannot grade towards %s: it is outside the mesh",
                        cordes_point_name(mesh->dim, x, 1e-10).text));
    CORDES_TRY(cordes_mesh_balance(ctx, mesh, marked));
    CORDES_TRY(cordes_mesh_refine(ctx, mesh, marked, fine, NULL));
done:
    free(marked);
    return status;
}

int cordes_mesh_grade_point(cordes_context *ctx, const cordes_mesh *mesh,
                            const double x[3], int layers, cordes_mesh **fine)
{
    int status = refine_at(ctx, mesh, x, layers > 0, fine);
    for (int i = 1; !status && i < layers; i++) {
        cordes_mesh *last = *fine;
        status = refine_at(ctx, last, x, true, fine);
        cordes_mesh_free(last);
    }
    return status;
}

int cordes_mesh_grade_side(cordes_context *ctx, const cordes_mesh *mesh,
                           int axis, double at, int layers, double ratio,
                           cordes_mesh **fine)
{
    cordes_grid grid = {0};
    double *line = NULL;
    int status;
    *fine = NULL;
    if (axis < 0 || axis >= mesh->dim || layers < 0 ||
        !(ratio > 0 && ratio < 1))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "grading towards a side needs one of the mesh's %d "
                           "axes, and a ratio between 0 and 1",
                           mesh->dim);
    CORDES_TRY(cordes_grid_find(ctx, mesh, &grid));
    if (!grid.box || !cordes_mesh_is_all(mesh, mesh->type[0]))
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "only a grid on a box, with one type of cell, "
                               "can be graded towards a side"));
    const double *old = grid.line[axis];
    const int64_t n = grid.n[axis];
    int64_t side = 0, count = 0;
    for (int64_t i = 1; i <= n; i++)
        side = fabs(old[i] - at) < fabs(old[side] - at) ? i : side;
    const double gap = fabs(old[side] - old[side ? side - 1 : 1]);
    if (!(fabs(old[side] - at) <= cordes_tolerance(gap, fabs(old[side]))))
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "cannot grade towards %c = %.15g: the nearest "
                               "grid line is at %.15g",
                               "xyz"[axis], at, old[side]));
    line = CORDES_NEW(ctx, double, n + 1 + 2 * (int64_t)layers);
    CORDES_NEED(line);
    for (int64_t i = 0; i <= n; i++) {
        for (int j = 1; i == side && i > 0 && j <= layers; j++)
            line[count++] = old[i] + (old[i - 1] - old[i]) * pow(ratio, j);
        line[count++] = old[i];
        for (int j = layers; i == side && i < n && j > 0; j--)
            line[count++] = old[i] + (old[i + 1] - old[i]) * pow(ratio, j);
    }
    const double *lines[3] = {grid.line[0], grid.line[1], grid.line[2]};
    lines[axis] = line;
    grid.n[axis] = count - 1;
    CORDES_TRY(
        cordes_mesh_tensor(ctx, mesh->dim, lines, grid.n, mesh->type[0], fine));
    status = cordes_groups_copy(ctx, mesh->groups, &(*fine)->groups);
    if (status) {
        cordes_mesh_free(*fine);
        *fine = NULL;
    }
done:
    cordes_grid_clear(&grid);
    free(line);
    return status;
}
