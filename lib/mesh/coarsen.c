/* The next coarser mesh: undo a refinement, or drop every other grid line. */
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"
#include "mesh/grid.h"
#include "mesh/hierarchy.h"
#include "mesh/history.h"

/* Semi-coarsening: an axis is not coarsened while its mean spacing is at least
 * this many times another's. */
#define ANISOTROPY_MAX 3.0

/* Merge n intervals in pairs if `merge` is set, else copy them.  If n is odd,
 * the widest interval of even index stays single.  Interval i lies in coarse
 * interval up[i].  Returns the number of coarse intervals. */
static int64_t pair_up(const double *line, int64_t n, bool merge,
                       double *coarse, int64_t *up)
{
    int64_t single = -1, count = 0;
    double widest = 0;
    for (int64_t i = 0; n % 2 && i < n; i += 2)
        if (line[i + 1] - line[i] > 0.999 * widest) {
            widest = fmax(widest, line[i + 1] - line[i]);
            single = i;
        }
    coarse[0] = line[0];
    for (int64_t i = 0; i < n;) {
        if (merge && i != single)
            up[i++] = count;
        up[i++] = count;
        coarse[++count] = line[i];
    }
    return count;
}

/* Whether the lines bisect m coarse intervals. */
static bool bisected(const double *line, int64_t n, int64_t m)
{
    for (int64_t i = 0; n == 2 * m && i < n; i += 2)
        if (fabs((line[i] + line[i + 2]) / 2 - line[i + 1]) >
            cordes_tolerance(line[i + 1] - line[i], fabs(line[i + 1])))
            return false;
    return n == 2 * m;
}

/* Whether each cell is a Kuhn simplex: its vertices form a monotone path along
 * the edges of its box, from the lowest corner to the highest. */
static bool is_kuhn(const cordes_mesh *mesh, const cordes_grid *grid)
{
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const int64_t *v = cordes_cell_vertices(mesh, k);
        if (cordes_cell_shape(mesh, k)->nvertex != mesh->dim + 1)
            return false;
        for (int i = 1; i <= mesh->dim; i++)
            for (int j = 0; j < i; j++) {
                const int32_t *p = grid->at[v[i]], *q = grid->at[v[j]];
                if ((p[0] < q[0] || p[1] < q[1] || p[2] < q[2]) &&
                    (p[0] > q[0] || p[1] > q[1] || p[2] > q[2]))
                    return false;
            }
    }
    return true;
}

/* Which of Kuhn's simplices of the doubled box holds cell k: the order of the
 * coordinates of its centre decides. */
static int kuhn_parent(const cordes_mesh *mesh, const cordes_grid *grid,
                       int64_t k)
{
    const int64_t *v = cordes_cell_vertices(mesh, k);
    int32_t s[3] = {0};
    for (int i = 0; i <= mesh->dim; i++)
        for (int a = 0; a < 3; a++)
            s[a] += grid->at[v[i]][a] - grid->box[k][a] / 2 * 2;
    if (mesh->dim == 2)
        return s[1] > s[0];
    if (s[0] > s[1] && s[0] > s[2])
        return s[2] > s[1];
    return s[1] > s[2] ? 2 + (s[2] > s[0]) : 4 + (s[1] > s[0]);
}

static int coarsen_grid(cordes_context *ctx, const cordes_mesh *mesh,
                        const cordes_grid *grid, cordes_mesh **coarse,
                        int64_t *parent)
{
    const int dim = mesh->dim;
    const int64_t *n = grid->n;
    double *line[3] = {NULL}, h[3], finest = DBL_MAX;
    int64_t *up[3] = {NULL}, m[3] = {1, 1, 1};
    bool simplices = true;
    int status;
    for (int a = 0; a < dim; a++) {
        h[a] = (grid->line[a][n[a]] - grid->line[a][0]) / (double)n[a];
        finest = n[a] > 1 ? fmin(finest, h[a]) : finest;
    }
    for (int a = 0; a < dim; a++) {
        line[a] = CORDES_NEW(ctx, double, n[a] + 1);
        up[a] = CORDES_NEW(ctx, int64_t, n[a]);
        CORDES_NEED(line[a] && up[a]);
        m[a] = pair_up(grid->line[a], n[a], h[a] / ANISOTROPY_MAX < finest,
                       line[a], up[a]);
        simplices &= bisected(grid->line[a], n[a], m[a]);
    }
    simplices = simplices && is_kuhn(mesh, grid);
    const cordes_cell_type type =
        dim == 2 ? (simplices ? CORDES_TRIANGLE : CORDES_QUADRILATERAL)
                 : (simplices ? CORDES_TETRAHEDRON : CORDES_HEXAHEDRON);
    CORDES_TRY(cordes_mesh_tensor(ctx, dim,
                                  (const double *[]){line[0], line[1], line[2]},
                                  m, type, coarse));
    for (int64_t k = 0; k < mesh->ncell; k++) {
        int64_t box = 0;
        for (int a = dim; a-- > 0;)
            box = box * m[a] + up[a][grid->box[k][a]];
        parent[k] = simplices
                        ? box * (dim == 2 ? 2 : 6) + kuhn_parent(mesh, grid, k)
                        : box;
    }
done:
    for (int a = 0; a < 3; a++) {
        free(line[a]);
        free(up[a]);
    }
    return status;
}

int cordes_mesh_coarsen(cordes_context *ctx, const cordes_mesh *mesh,
                        cordes_mesh **coarse, int64_t *parent)
{
    *coarse = NULL;
    if (mesh->level)
        return cordes_history_coarsen(ctx, mesh, coarse, parent);
    cordes_grid grid;
    int status = cordes_grid_find(ctx, mesh, &grid);
    if (grid.box && mesh->ncell > 1)
        status = coarsen_grid(ctx, mesh, &grid, coarse, parent);
    cordes_grid_clear(&grid);
    return status;
}
