/* Tensor grids of boxes, prisms or Kuhn's simplices. */
#include "mesh/build.h"
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"

#include <inttypes.h>

/* The cells of one box, by its corners x + 2y + 4z.  Kuhn's simplices are in
 * the order x>y>z, x>z>y, y>x>z, y>z>x, z>x>y, z>y>x.  Each lists its path from
 * corner 0 to corner 7 as a cycle, which refinement relies on. */
static const struct {
    int count, corner[6][8];
} pattern[CORDES_CELL_TYPES] = {
    [CORDES_TRIANGLE] = {2, {{0, 1, 3}, {0, 3, 2}}},
    [CORDES_QUADRILATERAL] = {1, {{0, 1, 3, 2}}},
    [CORDES_TETRAHEDRON] = {6,
                            {{0, 1, 3, 7},
                             {0, 7, 5, 1},
                             {0, 7, 3, 2},
                             {0, 2, 6, 7},
                             {0, 4, 5, 7},
                             {0, 7, 6, 4}}},
    [CORDES_HEXAHEDRON] = {1, {{0, 1, 3, 2, 4, 5, 7, 6}}},
    [CORDES_PRISM] = {2, {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}}}};

static int check_counts(cordes_context *ctx, int dim, const int64_t n[3],
                        cordes_cell_type type)
{
    if (dim < 2 || dim > 3 || cordes_shapes[type].dim != dim ||
        pattern[type].count == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a %dD grid cannot have a %s as its cell", dim,
                           cordes_shapes[type].name);
    double ncell = pattern[type].count;
    for (int a = 0; a < dim; a++) {
        if (n[a] < 1)
            return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                               "a grid needs at least 1 cell along %c, "
                               "not %" PRId64,
                               "xyz"[a], n[a]);
        ncell *= (double)n[a];
    }
    return cordes_mesh_check_size(ctx, ncell);
}

/* Refuse lines so close that rounding would make a cell degenerate. */
static int check_lines(cordes_context *ctx, int dim,
                       const double *const line[3], const int64_t n[3])
{
    double magnitude = 0;
    for (int a = 0; a < dim; a++)
        magnitude = fmax(magnitude, fmax(-line[a][0], line[a][n[a]]));
    for (int a = 0; a < dim; a++)
        for (int64_t i = 0; i < n[a]; i++)
            if (!(line[a][i + 1] - line[a][i] >
                  16 * CORDES_MESH_ROUNDING * magnitude))
                return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "the cells from %c = %.17g to %.17g are "
                                   "degenerate: they have no width, to within "
                                   "rounding",
                                   "xyz"[a], line[a][i], line[a][i + 1]);
    return CORDES_OK;
}

static void add_box(cordes_mesh *m, cordes_cell_type type, int64_t first,
                    int64_t row, int64_t layer)
{
    for (int s = 0; s < pattern[type].count; s++) {
        int64_t v[8];
        for (int i = 0; i < 8; i++) {
            const int c = pattern[type].corner[s][i];
            v[i] = first + (c & 1) + (c >> 1 & 1) * row + (c >> 2) * layer;
        }
        cordes_draft_cell(m, type, v);
    }
}

int cordes_mesh_tensor(cordes_context *ctx, int dim,
                       const double *const line[3], const int64_t n[3],
                       cordes_cell_type type, cordes_mesh **mesh)
{
    int status;
    *mesh = NULL;
    CORDES_TRY(check_counts(ctx, dim, n, type));
    CORDES_TRY(check_lines(ctx, dim, line, n));
    const int64_t nz = dim == 3 ? n[2] : 1, planes = dim == 3 ? nz + 1 : 1;
    const int64_t row = n[0] + 1, layer = row * (n[1] + 1);
    const int64_t ncell = n[0] * n[1] * nz * pattern[type].count;
    CORDES_TRY(cordes_draft_create(ctx, dim, layer * planes, ncell,
                                   ncell * cordes_shapes[type].nvertex, mesh));
    for (int64_t k = 0; k < planes; k++)
        for (int64_t j = 0; j <= n[1]; j++)
            for (int64_t i = 0; i <= n[0]; i++) {
                const int64_t v = cordes_draft_vertex(
                    *mesh, line[0][i], line[1][j], dim == 3 ? line[2][k] : 0);
                if (i < n[0] && j < n[1] && k < nz)
                    add_box(*mesh, type, v, row, layer);
            }
    CORDES_TRY(cordes_draft_finish(ctx, CORDES_DRAFT_VALID, mesh));
done:
    return status;
}

int cordes_mesh_box(cordes_context *ctx, int dim, const double low[3],
                    const double high[3], const int64_t n[3],
                    cordes_cell_type type, cordes_mesh **mesh)
{
    double *line[3] = {NULL};
    int status;
    *mesh = NULL;
    CORDES_TRY(check_counts(ctx, dim, n, type));
    for (int a = 0; a < dim; a++) {
        if (!(low[a] < high[a]) || !isfinite(high[a] - low[a]))
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                   "a box must run from low to high, and %c "
                                   "runs from %g to %g",
                                   "xyz"[a], low[a], high[a]));
        line[a] = CORDES_NEW(ctx, double, n[a] + 1);
        CORDES_NEED(line[a]);
        for (int64_t i = 0; i < n[a]; i++)
            line[a][i] = low[a] + (high[a] - low[a]) * (double)i / (double)n[a];
        line[a][n[a]] = high[a];
    }
    CORDES_TRY(cordes_mesh_tensor(ctx, dim,
                                  (const double *[]){line[0], line[1], line[2]},
                                  n, type, mesh));
done:
    for (int a = 0; a < 3; a++)
        free(line[a]);
    return status;
}
