/* What must hold of any mesh, and some meshes to try it on. */
#ifndef CORDES_TESTS_FACTS_H
#define CORDES_TESTS_FACTS_H

#include "../check.h"
#include "mesh/build.h"
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"
#include "mesh/hierarchy.h"
#include "mesh/refine.h"

static cordes_context context, *const ctx = &context;

#define MUST(call) require(ctx, call)

/* Zeros that the test cannot do without. */
static inline void *zeros(int64_t n, size_t size)
{
    void *block = cordes_calloc(ctx, n, size);
    MUST(block == NULL);
    return block;
}

/* Uniform in [0, 1), from a seed that it advances. */
static inline double uniform(uint64_t *seed)
{
    return check_uniform(seed, 0, 1);
}

/* A grid on the unit square or cube, or the cube as six pyramids. */
static inline cordes_mesh *unit_box(cordes_cell_type type, int64_t nx,
                                    int64_t ny, int64_t nz)
{
    static const double x[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1,   0,   0,  0,
                               1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 0.5, 0.5, 0.5};
    static const int64_t v[] = {0, 1, 2, 3, 8, 4, 5, 6, 7, 8, 0, 1, 5, 4, 8,
                                1, 2, 6, 5, 8, 2, 3, 7, 6, 8, 3, 0, 4, 7, 8};
    const cordes_cell_type types[] = {type, type, type, type, type, type};
    cordes_mesh *m;
    if (type == CORDES_PYRAMID)
        MUST(cordes_mesh_create(ctx, 3, 9, x, 6, types, v, &m));
    else
        MUST(cordes_mesh_box(ctx, cordes_shapes[type].dim, (double[]){0, 0, 0},
                             (double[]){1, 1, 1}, (int64_t[]){nx, ny, nz}, type,
                             &m));
    return m;
}

/* The mesh of the same cells with no history, stretched along y, then turned,
 * scaled and shifted. */
static inline cordes_mesh *moved(const cordes_mesh *m, double stretch,
                                 double angle, double scale, double shift)
{
    double *x = zeros(m->nvertex * m->dim, sizeof *x);
    const double c = cos(angle), s = sin(angle);
    for (int64_t v = 0; v < m->nvertex; v++) {
        const double *p = m->x[v], y = s * p[0] + c * stretch * p[1];
        const double q[3] = {c * p[0] - s * stretch * p[1],
                             m->dim == 2 ? y : c * y - s * p[2],
                             s * y + c * p[2]};
        for (int a = 0; a < CORDES_MIN(m->dim, 3); a++)
            x[v * m->dim + a] = scale * q[a] + shift;
    }
    cordes_mesh *copy;
    MUST(cordes_mesh_create(ctx, m->dim, m->nvertex, x, m->ncell, m->type,
                            m->cell_vertices.item, &copy));
    free(x);
    return copy;
}

/* Replace *m by its refinement at about this share of its cells. */
static inline void refine_some(cordes_mesh **m, double share, uint64_t *seed)
{
    cordes_mesh *old = *m;
    bool *marked = zeros(old->ncell, sizeof *marked);
    for (int64_t k = 0; k < old->ncell; k++)
        marked[k] = uniform(seed) < share;
    MUST(cordes_mesh_refine(ctx, old, marked, m, NULL));
    cordes_mesh_free(old);
    free(marked);
}

static inline bool holds_point(const cordes_mesh *m, int64_t k,
                               const double x[3])
{
    cordes_hull hull;
    cordes_cell_hull(m, k, &hull);
    return cordes_hull_height(&hull, x) <=
           1e-9 * hull.width + 1e-15 * hull.magnitude;
}

/* The faces of cell k close it, lie on it and follow its facets' order. */
static inline bool is_closed(const cordes_mesh *m, int64_t k)
{
    double sum[3] = {0}, total = 0, centre[3];
    bool good = true;
    int last = 0;
    cordes_cell_centre(m, k, centre);
    for (int64_t i = m->cell_faces.start[k]; i < m->cell_faces.start[k + 1];
         i++) {
        const int64_t f = m->cell_faces.item[i];
        const bool first = m->face[f].cell[0] == k;
        const int facet = first ? m->face[f].facet : m->face[f].opposite;
        int64_t v[4];
        double area[3], normal[3];
        const int n = cordes_face_vertices(m, f, v);
        cordes_area_vector(m, n, v, area);
        cordes_face_normal(m, f, normal);
        good &= facet >= last && (first || m->face[f].cell[1] == k) &&
                (cordes_height(normal, centre, m->x[v[0]]) > 0) == first;
        last = facet;
        for (int j = 0; j < n; j++)
            good &= holds_point(m, k, m->x[v[j]]);
        for (int a = 0; a < 3; a++)
            sum[a] += first ? area[a] : -area[a];
        total += cordes_dot3(area, normal);
    }
    return good && sqrt(cordes_dot3(sum, sum)) <= 1e-7 * total;
}

/* Every cell is closed, and the domain has this volume and this surface. */
static inline bool fills(const cordes_mesh *m, double volume, double surface)
{
    double inside = 0, around = 0;
    bool good = true;
    for (int64_t k = 0; k < m->ncell; k++) {
        good &= is_closed(m, k) && cordes_cell_volume(m, k) > 0;
        inside += cordes_cell_volume(m, k);
    }
    for (int64_t f = 0; f < m->nface; f++) {
        int64_t v[4];
        double area[3];
        cordes_area_vector(m, cordes_face_vertices(m, f, v), v, area);
        around += m->face[f].cell[1] < 0 ? cordes_normalise3(area) : 0;
    }
    return good && fabs(inside - volume) <= 1e-8 * volume &&
           fabs(around - surface) <= 1e-8 * surface;
}

static inline bool fills_unit_box(const cordes_mesh *m)
{
    return fills(m, 1, 2 * m->dim);
}

/* Each fine cell lies in its parent, and together they fill it. */
static inline bool is_nested(const cordes_mesh *fine, const cordes_mesh *coarse,
                             const int64_t *parent)
{
    double *volume = zeros(coarse->ncell, sizeof *volume);
    bool good = true;
    for (int64_t k = 0; k < fine->ncell; k++) {
        volume[parent[k]] += cordes_cell_volume(fine, k);
        for (int i = 0; i < cordes_cell_shape(fine, k)->nvertex; i++)
            good &= holds_point(coarse, parent[k],
                                fine->x[cordes_cell_vertices(fine, k)[i]]);
    }
    for (int64_t k = 0; k < coarse->ncell; k++)
        good &= fabs(volume[k] / cordes_cell_volume(coarse, k) - 1) < 1e-7;
    free(volume);
    return good;
}

/* Coarsen until nothing is left, and free the mesh.  Returns the number of
 * steps, or -1 if one is not nested or the last has another count of cells. */
static inline int count_levels(cordes_mesh *m, int64_t last)
{
    int64_t *parent = zeros(m->ncell, sizeof *parent);
    bool good = true;
    int steps = -1;
    for (cordes_mesh *coarse; m; m = coarse, steps++) {
        MUST(cordes_mesh_coarsen(ctx, m, &coarse, parent));
        good &= coarse ? is_nested(m, coarse, parent) : m->ncell == last;
        cordes_mesh_free(m);
    }
    free(parent);
    return good ? steps : -1;
}

#endif
