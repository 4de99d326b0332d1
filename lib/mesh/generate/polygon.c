/* A simple polygon: clip its ears, improve those triangles to a coarse mesh,
 * and refine that uniformly, which gives multigrid its levels. */
#include "mesh/build.h"
#include "mesh/generate/delaunay.h"
#include "mesh/generate/generate.h"
#include "mesh/geometry.h"
#include "mesh/refine.h"
#include "mesh/split.h"

#include <inttypes.h>

/* The smallest feature that a polygon may have, relative to its size. */
#define FEATURE 1e-9

/* The distance from x to the segment ab. */
static double gap(const double *a, const double *b, const double *x)
{
    double along[3];
    cordes_minus3(b, a, along);
    const double length = cordes_normalise3(along);
    const double s = cordes_height(along, a, x);
    return s <= 0        ? cordes_distance(a, x)
           : s >= length ? cordes_distance(b, x)
                         : fabs(cordes_orient2d(a, b, x)) / length;
}

static bool straddles(const double *a, const double *b, const double *c,
                      const double *d, double tol)
{
    const double s = cordes_orient2d(a, b, c), t = cordes_orient2d(a, b, d);
    const double margin = tol * cordes_distance(a, b);
    return fmin(s, t) < -margin && fmax(s, t) > margin;
}

static int check_simple(cordes_context *ctx, const cordes_triangulation *t,
                        double tol)
{
    const int64_t n = t->nvertex;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) {
            const double *a = t->x[i], *b = t->x[(i + 1) % n];
            const double *c = t->x[j], *d = t->x[(j + 1) % n];
            if (c != a && c != b &&
                (gap(a, b, c) <= tol ||
                 (straddles(a, b, c, d, tol) && straddles(c, d, a, b, tol))))
                return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                   "the polygon touches or crosses itself: its "
                                   "sides from corners %" PRId64 " and %" PRId64
                                   " meet",
                                   i + 1, j + 1);
        }
    return CORDES_OK;
}

/* Whether three corners turn left, and the remaining ones are clear of them. */
static bool is_ear(const cordes_triangulation *t, const int64_t v[3],
                   const int64_t *after, double tol)
{
    const double *a = t->x[v[0]], *b = t->x[v[1]], *c = t->x[v[2]];
    bool ear = cordes_orient2d(a, b, c) > tol * cordes_distance(a, c);
    for (int64_t i = after[v[2]]; ear && i != v[0]; i = after[i]) {
        const double *x = t->x[i];
        ear = gap(c, a, x) > tol &&
              (cordes_orient2d(a, b, x) < 0 || cordes_orient2d(b, c, x) < 0 ||
               cordes_orient2d(c, a, x) < 0);
    }
    return ear;
}

static int clip_ears(cordes_context *ctx, cordes_triangulation *t, double tol)
{
    const int64_t n = t->nvertex;
    int64_t *after = CORDES_NEW(ctx, int64_t, n);
    double area = 0;
    int status;
    CORDES_NEED(after);
    CORDES_TRY(CORDES_RESERVE(ctx, t->edge, t->edge_capacity, 3 * n));
    for (int64_t i = 2; i < n; i++)
        area += cordes_orient2d(t->x[0], t->x[i - 1], t->x[i]);
    for (int64_t i = 0; i < n; i++)
        after[i] = (i + (area > 0 ? 1 : n - 1)) % n;
    for (int64_t i = 0, left = n, tries = 0; left > 2; i = after[i]) {
        const int64_t v[3] = {i, after[i], after[after[i]]};
        if (is_ear(t, v, after, tol)) {
            for (int j = 0; j < 3; j++)
                t->edge[t->nedge++].from = v[j];
            after[i] = v[2];
            left--;
            tries = 0;
        } else if (tries++ > left) {
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                   "the polygon is too thin near corner "
                                   "%" PRId64,
                                   v[1] + 1));
        }
    }
done:
    free(after);
    return status;
}

/* Triangles with edges of about 1/n of the polygon's extent. */
static int triangulate(cordes_context *ctx, int64_t ncorner, const double *x,
                       double n, cordes_mesh **mesh)
{
    cordes_triangulation t = {.nvertex = ncorner};
    cordes_box box = {{x[0], x[1], 0}, {x[0], x[1], 0}};
    int status;
    CORDES_TRY(CORDES_RESERVE(ctx, t.x, t.vertex_capacity, ncorner));
    for (int64_t i = 0; i < ncorner; i++) {
        for (int a = 0; a < 3; a++)
            t.x[i][a] = a < 2 ? x[2 * i + a] : 0;
        if (!(cordes_dot3(t.x[i], t.x[i]) < 1e100))
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                   "corner %" PRId64 " is out of range",
                                   i + 1));
        cordes_box_add(&box, t.x[i]);
    }
    const double extent = cordes_box_extent(&box);
    const double tol =
        FEATURE * extent + 64 * cordes_tolerance(0, cordes_box_magnitude(&box));
    CORDES_TRY(check_simple(ctx, &t, tol));
    CORDES_TRY(clip_ears(ctx, &t, tol));
    CORDES_TRY(cordes_delaunay_refine(ctx, &t, 1.5 * extent / n));
    CORDES_TRY(
        cordes_draft_create(ctx, 2, t.nvertex, t.nedge / 3, t.nedge, mesh));
    for (int64_t v = 0; v < t.nvertex; v++)
        cordes_draft_vertex(*mesh, t.x[v][0], t.x[v][1], 0);
    for (const cordes_edge *e = t.edge; e < t.edge + t.nedge; e += 3)
        cordes_draft_cell(*mesh, CORDES_TRIANGLE,
                          (int64_t[]){e[0].from, e[1].from, e[2].from});
    CORDES_TRY(cordes_draft_finish(ctx, CORDES_DRAFT_CONFORMING, mesh));
done:
    free(t.x);
    free(t.edge);
    return status;
}

int cordes_mesh_polygon(cordes_context *ctx, int64_t ncorner, const double *x,
                        int64_t n, cordes_cell_type type, cordes_mesh **mesh)
{
    *mesh = NULL;
    if (ncorner < 3 || n < 1 || cordes_shapes[type].dim != 2)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a polygon takes at least 3 corners, and triangles "
                           "or quadrilaterals, at least 1 across");
    /* Each refinement doubles the cells across, and so does the split. */
    double across = (double)n / (type == CORDES_TRIANGLE ? 1 : 2);
    int times = 0;
    for (; across >= 8; times++)
        across /= 2;
    int status = triangulate(ctx, ncorner, x, across, mesh);
    if (!status && type != CORDES_TRIANGLE) {
        cordes_mesh *triangles = *mesh;
        status = cordes_mesh_split(ctx, triangles, type, mesh);
        cordes_mesh_free(triangles);
    }
    return status ? status : cordes_mesh_refine_all(ctx, times, mesh);
}
