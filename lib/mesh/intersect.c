/* Cells that overlap, whether or not they share a facet. */
#include "mesh/faces.h"
#include "mesh/tree.h"

const char *cordes_advise_merging(const cordes_mesh *mesh)
{
    return mesh->tag
               ? "; if the parts of the geometry were meshed apart, merge them "
                 "first, in Gmsh by Coherence or BooleanFragments"
               : "";
}

int cordes_fail_overlap(cordes_context *ctx, const cordes_mesh *mesh, int64_t k,
                        int64_t l)
{
    const int n = cordes_cell_shape(mesh, k)->nvertex;
    const int64_t *v = cordes_cell_vertices(mesh, k);
    int shared = 0;
    for (int i = 0; mesh->type[k] == mesh->type[l] && i < n; i++)
        for (int j = 0; j < n; j++)
            shared += v[i] == cordes_cell_vertices(mesh, l)[j];
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s %s %s%s",
                       cordes_cell_name(mesh, CORDES_MAX(k, l)).text,
                       shared == n ? "is a duplicate of" : "overlaps",
                       cordes_cell_name(mesh, CORDES_MIN(k, l)).text,
                       shared == n ? "" : cordes_advise_merging(mesh));
}

/* Point 5 f + i is vertex i of face f, or its centre if i = 4. */
static void face_point(const cordes_mesh *mesh, int64_t point, double x[3])
{
    int64_t v[4];
    const int n = cordes_face_vertices(mesh, point / 5, v);
    const int i = (int)(point % 5);
    cordes_mean_point(mesh, i < 4 ? 1 : n, i < 4 ? &v[i] : v, x);
}

static int collect_boundary(cordes_context *ctx, const cordes_mesh *mesh,
                            cordes_tree *tree)
{
    bool *seen = CORDES_ZEROS(ctx, bool, mesh->nvertex);
    int status;
    CORDES_NEED(seen);
    for (int64_t f = 0; f < mesh->nface; f++) {
        if (mesh->face[f].cell[1] >= 0)
            continue;
        int64_t v[4];
        double x[3];
        face_point(mesh, 5 * f + 4, x);
        CORDES_TRY(cordes_tree_add_point(ctx, tree, x, 5 * f + 4));
        for (int i = cordes_face_vertices(mesh, f, v); i-- > 0;) {
            if (!seen[v[i]])
                CORDES_TRY(
                    cordes_tree_add_point(ctx, tree, mesh->x[v[i]], 5 * f + i));
            seen[v[i]] = true;
        }
    }
    CORDES_TRY(cordes_tree_build(ctx, tree));
done:
    free(seen);
    return status;
}

/* Cells that lie on opposite sides of each face cover every point as often as
 * the boundary winds round it.  So where they overlap, the boundary enters a
 * cell: look for a boundary face's vertex or centre there. */
int cordes_check_overlap(cordes_context *ctx, const cordes_mesh *mesh)
{
    cordes_tree tree = {0};
    int status;
    CORDES_TRY(collect_boundary(ctx, mesh, &tree));
    for (int64_t k = 0; k < mesh->ncell; k++) {
        /* Only points strictly inside the cell's box can be inside it. */
        cordes_box box = cordes_cell_box(mesh, k);
        for (int a = 0; a < mesh->dim; a++) {
            const double margin = cordes_tolerance(box.high[a] - box.low[a], 0);
            box.low[a] += margin;
            box.high[a] -= margin;
        }
        const int64_t count = cordes_tree_search(&tree, &box);
        cordes_hull hull;
        if (count > 0)
            cordes_cell_hull(mesh, k, &hull);
        for (int64_t j = 0; j < count; j++) {
            double x[3];
            face_point(mesh, tree.found[j], x);
            if (cordes_hull_height(&hull, x) <
                -4 * cordes_tolerance(hull.width, hull.magnitude))
                CORDES_TRY(cordes_fail_overlap(
                    ctx, mesh, k, mesh->face[tree.found[j] / 5].cell[0]));
        }
    }
done:
    cordes_tree_clear(&tree);
    return status;
}
