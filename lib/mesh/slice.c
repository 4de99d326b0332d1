/* Each vertex is above the plane or below it, and a corner of a slice is where
 * an edge goes from one side to the other. */
#include "mesh/slice.h"

#include "mesh/geometry.h"

#include <string.h>

int cordes_slice_init(cordes_context *ctx, const cordes_mesh *mesh, int normal,
                      double level, cordes_slice *slice)
{
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double low = box.low[normal], high = box.high[normal];
    const double noise = CORDES_MESH_ROUNDING * fmax(fabs(low), fabs(high));
    *slice = (cordes_slice){mesh,
                            {normal == 0, normal == 2 ? 1 : 2, normal},
                            level,
                            fmin(level + noise, high - noise)};
    if (level >= low - noise && level <= high + noise)
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "the plane %c = %.12g misses the mesh, where %c runs "
                       "from %.12g to %.12g",
                       "xyz"[normal], level, "xyz"[normal], low, high);
}

/* Whether the edge from vertex i to j rises through the plane, and where. */
static bool rises(const cordes_slice *slice, int64_t i, int64_t j, double at[2])
{
    const double *p = slice->mesh->x[i], *q = slice->mesh->x[j];
    const int *axis = slice->axis, z = axis[2];
    if (p[z] > slice->cut || q[z] <= slice->cut)
        return false;
    const double s = fmin(fmax((slice->level - p[z]) / (q[z] - p[z]), 0), 1);
    for (int a = 0; a < 2; a++)
        at[a] = p[axis[a]] + s * (q[axis[a]] - p[axis[a]]);
    return true;
}

/* Sort the corners of a convex polygon by their angle about its centre. */
static void sort_corners(int n, double (*corner)[2])
{
    double centre[2] = {0}, key[CORDES_SLICE_MAX];
    for (int i = 0; i < n; i++)
        for (int a = 0; a < 2; a++)
            centre[a] += corner[i][a] / n;
    for (int i = 0; i < n; i++) {
        const double next[2] = {corner[i][0], corner[i][1]};
        const double angle = atan2(next[1] - centre[1], next[0] - centre[0]);
        int j = i;
        for (; j > 0 && key[j - 1] > angle; j--) {
            key[j] = key[j - 1];
            memcpy(corner[j], corner[j - 1], sizeof next);
        }
        key[j] = angle;
        memcpy(corner[j], next, sizeof next);
    }
}

int cordes_slice_cell(const cordes_slice *slice, int64_t cell,
                      double corner[CORDES_SLICE_MAX][2])
{
    const cordes_mesh *mesh = slice->mesh;
    int n = 0;
    /* In 3D each edge is in two facets, once in each direction. */
    for (int f = 0; f < cordes_cell_shape(mesh, cell)->nfacet; f++) {
        int64_t v[4];
        const int m = cordes_facet_vertices(mesh, cell, f, v);
        if (mesh->dim == 2)
            memcpy(corner[n++], mesh->x[v[0]], sizeof *corner);
        for (int i = 0; mesh->dim == 3 && i < m; i++)
            n += rises(slice, v[i], v[(i + 1) % m], corner[n]);
    }
    if (mesh->dim == 3)
        sort_corners(n, corner);
    return n;
}

bool cordes_slice_face(const cordes_slice *slice, int64_t face,
                       double end[2][2])
{
    int64_t v[4];
    const int m = cordes_face_vertices(slice->mesh, face, v);
    bool meets = m == 2;
    for (int i = 0; i < m; i++) {
        if (m == 2)
            memcpy(end[i], slice->mesh->x[v[i]], sizeof *end);
        else if (!rises(slice, v[i], v[(i + 1) % m], end[0]))
            meets |= rises(slice, v[(i + 1) % m], v[i], end[1]);
    }
    return meets;
}
