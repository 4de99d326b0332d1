/* Convexity in linear time.  A closed connected set that is convex near each
 * of its points is convex (Tietze and Nakajima), and a union of polytopes is so
 * if the cells at each boundary vertex lie behind the faces that end there. */
#include "mesh/faces.h"
#include "mesh/geometry.h"
#include "mesh/hierarchy.h"

/* A reentrant angle of up to this many radians is attributed to rounding in the
 * mesh file. */
#define ANGLE_TOLERANCE 1e-5

static int check_connected(cordes_context *ctx, const cordes_mesh *mesh)
{
    int64_t *up = CORDES_NEW(ctx, int64_t, mesh->ncell);
    int status;
    CORDES_NEED(up);
    for (int64_t k = 0; k < mesh->ncell; k++)
        up[k] = k;
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] >= 0)
            cordes_unite(up, mesh->face[f].cell[0], mesh->face[f].cell[1]);
    for (int64_t k = 1; k < mesh->ncell; k++)
        if (up[k] == k)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "the domain is not convex: no path of cells "
                                   "joins %s to %s",
                                   cordes_cell_name(mesh, 0).text,
                                   cordes_cell_name(mesh, k).text));
done:
    free(up);
    return status;
}

/* Whether the cell reaches in front of the plane through x, by more than an
 * error of `slope` in its normal and the rounding at x can explain. */
static bool in_front(const cordes_mesh *mesh, int64_t cell, const double x[3],
                     const double normal[3], double slope, double rounding)
{
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    for (int i = 0; i < cordes_cell_shape(mesh, cell)->nvertex; i++) {
        const double h = cordes_height(normal, x, mesh->x[v[i]]) - rounding;
        if (h > 0 && h > slope * cordes_distance(x, mesh->x[v[i]]))
            return true;
    }
    return false;
}

static int check_face(cordes_context *ctx, const cordes_mesh *mesh,
                      const cordes_lists *stars, int64_t f)
{
    cordes_hull hull;
    cordes_cell_hull(mesh, mesh->face[f].cell[0], &hull);
    const double *normal = hull.normal[mesh->face[f].facet];
    const double rounding = CORDES_MESH_ROUNDING * hull.magnitude;
    const double slope = ANGLE_TOLERANCE + rounding / hull.width;
    int64_t v[4];
    for (int i = cordes_face_vertices(mesh, f, v); i-- > 0;) {
        const double *x = mesh->x[v[i]];
        for (int64_t j = stars->start[v[i]]; j < stars->start[v[i] + 1]; j++)
            if (in_front(mesh, stars->item[j], x, normal, slope, rounding))
                return CORDES_FAIL(
                    ctx, CORDES_ERROR_INPUT,
                    "the domain is not convex: its boundary turns inwards "
                    "at %s",
                    cordes_point_name(mesh->dim, x, hull.width).text);
    }
    return CORDES_OK;
}

int cordes_mesh_check_convex(cordes_context *ctx, const cordes_mesh *mesh)
{
    cordes_lists stars = {0};
    int status;
    CORDES_TRY(check_connected(ctx, mesh));
    CORDES_TRY(cordes_mesh_stars(ctx, mesh, &stars));
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] < 0)
            CORDES_TRY(check_face(ctx, mesh, &stars, f));
done:
    cordes_lists_clear(&stars);
    return status;
}
