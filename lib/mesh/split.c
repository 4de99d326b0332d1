/* Splitting cells into simplices, or into one quadrilateral or hexahedron at
 * each corner.
 *
 * For simplices, each quadrilateral facet is cut along the diagonal from its
 * least vertex by cordes_generic_component, so that its two cells agree.  The
 * cell is then the cone over its facets from a vertex that is compatible with
 * all those cuts, or from its centre if that gives much better simplices.  A
 * grid of boxes becomes Kuhn's triangulation. */
#include "mesh/split.h"

#include "mesh/cutter.h"
#include "mesh/geometry.h"

#include <string.h>

bool cordes_mesh_is_all(const cordes_mesh *mesh, cordes_cell_type type)
{
    for (int64_t k = 0; k < mesh->ncell; k++)
        if (mesh->type[k] != type)
            return false;
    return true;
}

/* The index of the least of n vertices by cordes_generic_component. */
static int least_vertex(const cordes_mesh *m, int n, const int64_t *v)
{
    int first = 0;
    for (int i = 1; i < n; i++) {
        const double p = cordes_generic_component(m->x[v[i]]);
        const double q = cordes_generic_component(m->x[v[first]]);
        if (p < q || (p == q && v[i] < v[first]))
            first = i;
    }
    return first;
}

/* The cells that one cell is cut into. */
typedef struct {
    int count;
    int64_t vertex[12][8];
    double quality; /* of simplices: the least volume / (longest edge)^d */
} fragments;

static void add_simplex(const cordes_mesh *m, const int64_t v[4], fragments *p)
{
    const cordes_cell_type type =
        m->dim == 2 ? CORDES_TRIANGLE : CORDES_TETRAHEDRON;
    double longest = DBL_MIN;
    for (int i = 1; i <= m->dim; i++)
        for (int j = 0; j < i; j++)
            longest = fmax(longest, cordes_distance(m->x[v[i]], m->x[v[j]]));
    p->quality = fmin(p->quality,
                      cordes_signed_volume(m, type, v) / pow(longest, m->dim));
    memcpy(p->vertex[p->count++], v, 4 * sizeof *v);
}

/* The cone from a point over the facets that do not hold it.  Its quality is
 * negative if it folds over, or disagrees with the cut of a facet. */
static fragments cone(const cordes_mesh *m, const cordes_shape *shape,
                      const int64_t *v, int64_t apex)
{
    fragments p = {.quality = DBL_MAX};
    for (int f = 0; f < shape->nfacet; f++) {
        const int n = shape->size[f];
        int64_t w[4] = {0};
        int held = -1;
        for (int i = 0; i < n; i++) {
            w[i] = v[shape->facet[f][i]];
            held = w[i] == apex ? i : held;
        }
        const int i = n == 2 ? 0 : least_vertex(m, n, w);
        if (held >= 0 && n == 4 && (held + i) % 2)
            p.quality = -DBL_MAX;
        for (int j = 1; held < 0 && j < CORDES_MAX(n - 1, 2); j++)
            add_simplex(
                m, (int64_t[]){apex, w[i], w[(i + j) % n], w[(i + j + 1) % n]},
                &p);
    }
    return p;
}

static int cut_simplices(cordes_context *ctx, cordes_cutter *points,
                         const cordes_shape *shape, const int64_t *v,
                         fragments *best)
{
    const cordes_mesh *m = points->draft;
    const int n = shape->nvertex;
    int64_t centre;
    if (n == m->dim + 1) {
        *best = (fragments){.count = 1, .quality = 1};
        memcpy(best->vertex[0], v, (size_t)n * sizeof *v);
        return CORDES_OK;
    }
    *best = cone(m, shape, v, v[least_vertex(m, n, v)]);
    for (int i = 0; i < n; i++) {
        const fragments p = cone(m, shape, v, v[i]);
        if (p.quality > 1.01 * fmax(best->quality, 0))
            *best = p;
    }
    if (cordes_cutter_add(ctx, points, v, (1U << n) - 1, &centre))
        return CORDES_ERROR_MEMORY;
    const fragments p = cone(m, shape, v, centre);
    if (p.quality > 3 * fmax(best->quality, 0))
        *best = p;
    return CORDES_OK;
}

/* At each vertex, the cube whose other corners are the centres of the edges,
 * the facets and the cell that meet there. */
static int cut_cubes(cordes_context *ctx, cordes_cutter *points,
                     const cordes_shape *shape, const int64_t *v, fragments *p)
{
    static const int along[8] = {0, 1, 3, 2, 4, 5, 7, 6};
    *p = (fragments){.count = shape->nvertex, .quality = 1};
    for (int j = 0; j < shape->nvertex; j++) {
        unsigned edge[8] = {0};
        for (int i = 0, n = 0; i < shape->nvertex; i++) {
            const unsigned ends = 1U << i | 1U << j;
            if (i != j && cordes_shape_span(shape, ends) == ends)
                edge[n++] = ends;
        }
        for (int c = 0; c < 1 << shape->dim; c++) {
            unsigned set = 1U << j;
            for (int a = 0; a < shape->dim; a++)
                set |= along[c] >> a & 1 ? edge[a] : 0;
            if (cordes_cutter_add(ctx, points, v, cordes_shape_span(shape, set),
                                  &p->vertex[j][c]))
                return CORDES_ERROR_MEMORY;
        }
    }
    return CORDES_OK;
}

static int split_cells(cordes_context *ctx, const cordes_mesh *mesh,
                       cordes_cell_type type, cordes_mesh **result)
{
    const int n = cordes_shapes[type].nvertex;
    const bool simplices = n == mesh->dim + 1;
    cordes_cutter points = {0};
    int64_t most = 0;
    int status;
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const int nvertex = cordes_cell_shape(mesh, k)->nvertex;
        most += !simplices ? nvertex : nvertex == n ? 1 : 2 * nvertex - 4;
    }
    CORDES_TRY(cordes_cutter_begin(ctx, mesh, most, most * n, true, &points));
    cordes_mesh *m = points.draft;
    if (mesh->tag) {
        m->tag = CORDES_NEW(ctx, int64_t, most);
        CORDES_NEED(m->tag);
    }
    for (int64_t k = 0; k < mesh->ncell; k++) {
        const cordes_shape *shape = cordes_cell_shape(mesh, k);
        int64_t v[8];
        fragments p;
        memcpy(v, cordes_cell_vertices(mesh, k),
               (size_t)shape->nvertex * sizeof *v);
        cordes_orient(mesh, mesh->type[k], v);
        CORDES_TRY((simplices ? cut_simplices : cut_cubes)(ctx, &points, shape,
                                                           v, &p));
        if (!(p.quality > 0) || p.count == 0)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s is degenerate, or too twisted to split",
                                   cordes_cell_name(mesh, k).text));
        for (int i = 0; i < p.count; i++) {
            if (mesh->tag)
                m->tag[m->ncell] = mesh->tag[k];
            cordes_draft_cell(m, type, p.vertex[i]);
        }
    }
done:
    return cordes_cutter_end(ctx, status, &points, CORDES_DRAFT_UNKNOWN,
                             result);
}

int cordes_mesh_split(cordes_context *ctx, const cordes_mesh *mesh,
                      cordes_cell_type type, cordes_mesh **result)
{
    *result = NULL;
    if (cordes_shapes[type].dim != mesh->dim || type > CORDES_HEXAHEDRON)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "a %dD mesh cannot be split with a %s as its cell",
                           mesh->dim, cordes_shapes[type].name);
    /* A pyramid has four edges at its apex, and the cubes in a prism or a
     * hexahedron may not have flat faces; those in a tetrahedron do. */
    bool pyramids = false;
    for (int64_t k = 0; k < mesh->ncell; k++)
        pyramids |= mesh->type[k] == CORDES_PYRAMID;
    if (type != CORDES_HEXAHEDRON || !pyramids) {
        const int status = split_cells(ctx, mesh, type, result);
        if (type != CORDES_HEXAHEDRON || status != CORDES_ERROR_INPUT)
            return status;
        cordes_clear(ctx);
    }
    cordes_mesh *simplices;
    int status = split_cells(ctx, mesh, CORDES_TETRAHEDRON, &simplices);
    if (!status)
        status = split_cells(ctx, simplices, type, result);
    cordes_mesh_free(simplices);
    return status;
}
