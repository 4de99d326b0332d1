/* Sizes, normals and centres of cells and faces.  Everything is computed from
 * differences of vertices, so that a distant origin causes no further loss of
 * precision. */
#include "mesh/geometry.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

cordes_box cordes_box_around(const cordes_mesh *mesh, int64_t n,
                             const int64_t *vertex)
{
    cordes_box box = {{DBL_MAX, DBL_MAX, DBL_MAX},
                      {-DBL_MAX, -DBL_MAX, -DBL_MAX}};
    for (int64_t i = 0; i < n; i++)
        cordes_box_add(&box, mesh->x[vertex ? vertex[i] : i]);
    return box;
}

cordes_box cordes_cell_box(const cordes_mesh *mesh, int64_t cell)
{
    return cordes_box_around(mesh, cordes_cell_shape(mesh, cell)->nvertex,
                             cordes_cell_vertices(mesh, cell));
}

double cordes_box_magnitude(const cordes_box *box)
{
    double most = 0;
    for (int a = 0; a < 3; a++) {
        const double size = CORDES_MAX(-box->low[a], box->high[a]);
        most = CORDES_MAX(most, size);
    }
    return most;
}

double cordes_box_extent(const cordes_box *box)
{
    double most = 0;
    for (int a = 0; a < 3; a++)
        most = CORDES_MAX(most, box->high[a] - box->low[a]);
    return most;
}

cordes_box cordes_box_widen(cordes_box box, double margin)
{
    for (int a = 0; a < 3; a++) {
        box.low[a] -= margin;
        box.high[a] += margin;
    }
    return box;
}

void cordes_mean_point(const cordes_mesh *mesh, int n, const int64_t *vertex,
                       double x[3])
{
    for (int a = 0; a < 3; a++) {
        double s[8] = {0}, sum = 0;
        for (int i = 0; i < n; i++) {
            const double next = mesh->x[vertex[i]][a];
            int j = i;
            for (; j > 0 && s[j - 1] > next; j--)
                s[j] = s[j - 1];
            s[j] = next;
        }
        /* Average the sorted values in pairs from both ends, so that a box's
         * centre has exactly the coordinates of its edges' midpoints. */
        int m = n;
        for (; m > 1 && m % 2 == 0; m /= 2)
            for (int i = 0; i < m / 2; i++)
                s[i] = (s[i] + s[m - 1 - i]) / 2;
        for (int i = 1; i < m; i++)
            sum += s[i] - s[0];
        x[a] = m > 1 ? s[0] + sum / m : s[0];
    }
}

void cordes_area_vector(const cordes_mesh *mesh, int n, const int64_t *vertex,
                        double area[3])
{
    const double *a = mesh->x[vertex[0]], *b = mesh->x[vertex[1]];
    if (n == 2) {
        area[0] = b[1] - a[1];
        area[1] = a[0] - b[0];
        area[2] = 0;
        return;
    }
    /* Half the cross product of the diagonals; a triangle repeats its last
     * vertex. */
    double p[3], q[3];
    cordes_minus3(mesh->x[vertex[2]], a, p);
    cordes_minus3(mesh->x[vertex[n - 1]], b, q);
    cordes_cross3(p, q, area);
    for (int i = 0; i < 3; i++)
        area[i] /= 2;
}

/* |K| = (1/d) sum over facets F of |F| n . (x_F - x_0) */
double cordes_signed_volume(const cordes_mesh *mesh, cordes_cell_type type,
                            const int64_t *vertex)
{
    const cordes_shape *shape = &cordes_shapes[type];
    double volume = 0;
    for (int f = 0; f < shape->nfacet; f++) {
        const int n = shape->size[f];
        int64_t v[4];
        double area[3];
        for (int i = 0; i < 4; i++)
            v[i] = vertex[shape->facet[f][i]];
        cordes_area_vector(mesh, n, v, area);
        /* On a warped facet the vertices' heights take two values in turn. */
        for (int i = 0; i < 2; i++)
            volume += cordes_height(area, mesh->x[vertex[0]], mesh->x[v[i]]);
    }
    return volume / (2 * shape->dim);
}

void cordes_orient(const cordes_mesh *mesh, cordes_cell_type type,
                   int64_t *vertex)
{
    if (cordes_signed_volume(mesh, type, vertex) >= 0)
        return;
    const cordes_shape *shape = &cordes_shapes[type];
    int64_t old[8];
    memcpy(old, vertex, (size_t)shape->nvertex * sizeof *old);
    for (int i = 0; i < shape->nvertex; i++)
        vertex[i] = old[shape->mirror[i]];
}

void cordes_cell_hull(const cordes_mesh *mesh, int64_t cell, cordes_hull *hull)
{
    const cordes_shape *shape = cordes_cell_shape(mesh, cell);
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    const cordes_box box = cordes_cell_box(mesh, cell);
    double width = DBL_MAX, protrusion = 0;
    for (int f = 0; f < shape->nfacet; f++) {
        int64_t w[4];
        double normal[3], depth = 0;
        const int n = cordes_facet_vertices(mesh, cell, f, w);
        cordes_area_vector(mesh, n, w, normal);
        cordes_normalise3(normal);
        for (int i = 0; i < shape->nvertex; i++) {
            const double h =
                cordes_height(normal, mesh->x[w[0]], mesh->x[v[i]]);
            depth = CORDES_MAX(depth, -h);
            protrusion = CORDES_MAX(protrusion, h);
        }
        width = CORDES_MIN(width, depth);
        memcpy(hull->normal[f], normal, sizeof normal);
        hull->origin[f] = mesh->x[w[0]];
    }
    hull->nfacet = shape->nfacet;
    hull->width = width;
    hull->protrusion = protrusion;
    hull->magnitude = cordes_box_magnitude(&box);
}

double cordes_hull_height(const cordes_hull *hull, const double x[3])
{
    double most = -DBL_MAX;
    for (int f = 0; f < hull->nfacet; f++) {
        const double h = cordes_height(hull->normal[f], hull->origin[f], x);
        most = CORDES_MAX(most, h);
    }
    return most;
}

int cordes_face_vertices(const cordes_mesh *mesh, int64_t face,
                         int64_t vertex[4])
{
    const cordes_face *f = &mesh->face[face];
    return cordes_facet_vertices(mesh, f->cell[0], f->facet, vertex);
}

double cordes_face_area(const cordes_mesh *mesh, int64_t face)
{
    int64_t vertex[4];
    double area[3];
    const int n = cordes_face_vertices(mesh, face, vertex);
    cordes_area_vector(mesh, n, vertex, area);
    return cordes_norm3(area);
}

void cordes_face_normal(const cordes_mesh *mesh, int64_t face, double normal[3])
{
    int64_t v[4];
    const int n = cordes_face_vertices(mesh, face, v);
    cordes_area_vector(mesh, n, v, normal);
    cordes_normalise3(normal);
}

void cordes_cell_centre(const cordes_mesh *mesh, int64_t cell, double centre[3])
{
    const int n = cordes_cell_shape(mesh, cell)->nvertex;
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    for (int a = 0; a < 3; a++) {
        double sum = 0;
        for (int i = 1; i < n; i++)
            sum += mesh->x[v[i]][a] - mesh->x[v[0]][a];
        centre[a] = mesh->x[v[0]][a] + sum / n;
    }
}

double cordes_cell_volume(const cordes_mesh *mesh, int64_t cell)
{
    return cordes_signed_volume(mesh, mesh->type[cell],
                                cordes_cell_vertices(mesh, cell));
}

double cordes_cell_diameter(const cordes_mesh *mesh, int64_t cell)
{
    const int n = cordes_cell_shape(mesh, cell)->nvertex;
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    double most = 0;
    for (int i = 1; i < n; i++)
        for (int j = 0; j < i; j++) {
            double d[3];
            cordes_minus3(mesh->x[v[i]], mesh->x[v[j]], d);
            most = CORDES_MAX(most, cordes_dot3(d, d));
        }
    return sqrt(most);
}

cordes_description cordes_point_name(int dim, const double x[3], double size)
{
    const double wanted = 2 + log10(sqrt(cordes_dot3(x, x)) / size);
    const int p = wanted > 6 && size > 0 ? (int)fmin(wanted, 17) : 6;
    cordes_description name;
    if (dim == 2)
        snprintf(name.text, sizeof name.text, "(%.*g, %.*g)", p, x[0], p, x[1]);
    else
        snprintf(name.text, sizeof name.text, "(%.*g, %.*g, %.*g)", p, x[0], p,
                 x[1], p, x[2]);
    return name;
}

cordes_description cordes_cell_name(const cordes_mesh *mesh, int64_t cell)
{
    double centre[3];
    cordes_cell_centre(mesh, cell, centre);
    const cordes_description place =
        cordes_point_name(mesh->dim, centre, cordes_cell_diameter(mesh, cell));
    cordes_description name;
    if (mesh->tag)
        snprintf(name.text, sizeof name.text, "element %" PRId64 " at %.80s",
                 mesh->tag[cell], place.text);
    else
        snprintf(name.text, sizeof name.text, "the %s at %.80s",
                 cordes_cell_shape(mesh, cell)->name, place.text);
    return name;
}
