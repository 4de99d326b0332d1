/* Facets that meet without sharing their vertices, found from coordinates
 * alone. */
#include "mesh/faces.h"
#include "mesh/tree.h"

/* A facet that no other matches by vertex numbers. */
typedef struct {
    int64_t facet, cell, vertex[4];
    int n;
    double normal[3], area;
    double width, magnitude; /* of its cell */
    double covered;          /* the area of the facets that lie in it */
} facet_geometry;

static facet_geometry measure_facet(const cordes_mesh *m, int64_t facet)
{
    const int stride = 2 * m->dim;
    facet_geometry p = {.facet = facet, .cell = facet / stride};
    cordes_hull hull;
    cordes_cell_hull(m, p.cell, &hull);
    p.width = hull.width;
    p.magnitude = hull.magnitude;
    p.n = cordes_facet_vertices(m, p.cell, (int)(facet % stride), p.vertex);
    cordes_area_vector(m, p.n, p.vertex, p.normal);
    p.area = cordes_normalise3(p.normal);
    return p;
}

static cordes_box facet_box(const cordes_mesh *m, const facet_geometry *p)
{
    return cordes_box_widen(cordes_box_around(m, p->n, p->vertex),
                            cordes_tolerance(p->width, p->magnitude));
}

typedef enum { APART, ACROSS, INSIDE } position;

/* The position of p relative to the polygon or segment q, in q's plane. */
static position locate(const cordes_mesh *m, const facet_geometry *p,
                       const facet_geometry *q, double tol)
{
    position where = INSIDE;
    for (int i = 0; i < q->n; i++) {
        const double *a = m->x[q->vertex[i]];
        double along[3], in[3], least = DBL_MAX, most = -DBL_MAX;
        cordes_minus3(m->x[q->vertex[(i + 1) % q->n]], a, along);
        cordes_normalise3(along);
        cordes_cross3(q->normal, along, in);
        for (int j = 0; j < p->n; j++) {
            const double depth =
                cordes_height(q->n == 2 ? along : in, a, m->x[p->vertex[j]]);
            least = CORDES_MIN(least, depth);
            most = CORDES_MAX(most, depth);
        }
        if (most <= tol)
            return APART;
        if (least < -tol)
            where = ACROSS;
    }
    return where;
}

static int fail_partial(cordes_context *ctx, const cordes_mesh *m,
                        const facet_geometry *p, const facet_geometry *q)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s and %s meet in part of a face of each: at a hanging "
                       "node, one cell's face must lie within the other's%s",
                       cordes_cell_name(m, p->cell).text,
                       cordes_cell_name(m, q->cell).text,
                       cordes_advise_merging(m));
}

/* Match p to q, which is no smaller, if it lies within q. */
static int join(cordes_context *ctx, const cordes_mesh *m,
                const facet_geometry *p, facet_geometry *q, int64_t *mate,
                int64_t *same)
{
    const double tol = cordes_tolerance(CORDES_MIN(p->width, q->width),
                                        CORDES_MAX(p->magnitude, q->magnitude));
    for (int i = 0; i < p->n; i++)
        if (fabs(cordes_height(q->normal, m->x[q->vertex[0]],
                               m->x[p->vertex[i]])) > tol)
            return CORDES_OK;
    const position where = locate(m, p, q, tol);
    if (where == APART || (where == ACROSS && locate(m, q, p, tol) == APART))
        return CORDES_OK;
    if (cordes_dot3(p->normal, q->normal) > 0)
        return cordes_fail_overlap(ctx, m, p->cell, q->cell);
    if (where == ACROSS)
        return fail_partial(ctx, m, p, q);
    for (int i = 0; i < p->n; i++)
        for (int j = 0; j < q->n; j++)
            if (cordes_distance(m->x[p->vertex[i]], m->x[q->vertex[j]]) <=
                2 * tol)
                cordes_unite(same, p->vertex[i], q->vertex[j]);
    mate[p->facet] = q->facet;
    mate[q->facet] = CORDES_FACET_COVERED;
    q->covered += p->area;
    return CORDES_OK;
}

/* Refuse a facet that is partly against cells and partly on the boundary. */
static int check_covered(cordes_context *ctx, const cordes_mesh *m,
                         const facet_geometry *p)
{
    const double error = 64 * cordes_tolerance(1, p->magnitude / p->width);
    if (p->covered == 0 || p->covered >= (1 - fmin(error, 0.1)) * p->area)
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%s has a face that its neighbours cover only in part",
                       cordes_cell_name(m, p->cell).text);
}

int cordes_find_hanging(cordes_context *ctx, cordes_mesh *draft, int64_t *mate,
                        bool *merged)
{
    const int64_t nfacet = draft->ncell * 2 * draft->dim;
    int64_t n = 0;
    for (int64_t h = 0; h < nfacet; h++)
        n += mate[h] == CORDES_FACET_UNMATCHED;
    cordes_tree tree = {0};
    facet_geometry *unmatched = CORDES_ZEROS(ctx, facet_geometry, n);
    int64_t *same = CORDES_NEW(ctx, int64_t, draft->nvertex);
    int status;
    CORDES_NEED(unmatched && same);
    for (int64_t v = 0; v < draft->nvertex; v++)
        same[v] = v;
    for (int64_t h = 0, i = 0; h < nfacet; h++)
        if (mate[h] == CORDES_FACET_UNMATCHED) {
            unmatched[i] = measure_facet(draft, h);
            CORDES_TRY(cordes_tree_add(ctx, &tree,
                                       facet_box(draft, &unmatched[i]), i));
            i++;
        }
    CORDES_TRY(cordes_tree_build(ctx, &tree));
    for (int64_t i = 0; i < n; i++) {
        const facet_geometry *p = &unmatched[i];
        const cordes_box box = facet_box(draft, p);
        for (int64_t j = cordes_tree_search(&tree, &box); j-- > 0;) {
            facet_geometry *q = &unmatched[tree.found[j]];
            if (q->area > p->area || (q->area == p->area && q > p))
                CORDES_TRY(join(ctx, draft, p, q, mate, same));
        }
    }
    *merged = false;
    for (int64_t v = 0; v < draft->nvertex; v++)
        *merged |= same[v] != v;
    cordes_lists *cells = &draft->cell_vertices;
    for (int64_t i = 0; *merged && i < cells->start[cells->count]; i++)
        cells->item[i] = cordes_root(same, cells->item[i]);
    for (int64_t i = 0; !*merged && !draft->is_submesh && i < n; i++)
        CORDES_TRY(check_covered(ctx, draft, &unmatched[i]));
done:
    cordes_tree_clear(&tree);
    free(unmatched);
    free(same);
    return status;
}
