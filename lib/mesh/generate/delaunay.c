/* Delaunay refinement by longest edges (Rivara's Lepp-centroid method): from a
 * bad triangle, cross longest edges until one is longest on both its sides or
 * is on the boundary; cut it, and restore the Delaunay property by flips. */
#include "mesh/generate/delaunay.h"

#include "mesh/build.h"
#include "mesh/geometry.h"

#define GOOD_ANGLE (27 * M_PI / 180)

static int64_t next(int64_t e)
{
    return e % 3 == 2 ? e - 2 : e + 1;
}

static int64_t previous(int64_t e)
{
    return next(next(e));
}

static const double *tail(const cordes_triangulation *t, int64_t e)
{
    return t->x[t->edge[e].from];
}

static double length(const cordes_triangulation *t, int64_t e)
{
    return cordes_distance(tail(t, e), tail(t, next(e)));
}

/* The angle at the start of edge e, negative in a clockwise triangle. */
static double angle(const cordes_triangulation *t, int64_t e)
{
    const double *a = tail(t, e), *b = tail(t, next(e));
    const double *c = tail(t, previous(e));
    return atan2(cordes_orient2d(a, b, c),
                 (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]));
}

/* The least angle of e's triangle, leaving out the polygon's own. */
static double least_angle(const cordes_triangulation *t, int64_t e)
{
    double least = M_PI;
    for (int i = 0; i < 3; i++, e = next(e))
        if (t->edge[e].twin >= 0 || t->edge[previous(e)].twin >= 0)
            least = fmin(least, angle(t, e));
    return least;
}

static int64_t longest(const cordes_triangulation *t, int64_t e)
{
    const int64_t f = length(t, next(e)) > length(t, e) ? next(e) : e;
    return length(t, previous(e)) > length(t, f) ? previous(e) : f;
}

static void set_edge(cordes_triangulation *t, int64_t e, int64_t from,
                     int64_t twin)
{
    t->edge[e] = (cordes_edge){from, twin};
    if (twin >= 0)
        t->edge[twin].twin = e;
}

/* Lawson's flip of edge e, if the angles across it add up to more than pi, and
 * then of the edges around it.  Returns whether there was one. */
static bool flip(cordes_triangulation *t, int64_t e)
{
    const int64_t f = t->edge[e].twin;
    if (f < 0 || angle(t, previous(e)) + angle(t, previous(f)) <= M_PI + 1e-9)
        return false;
    const cordes_edge a = t->edge[previous(e)], b = t->edge[previous(f)];
    set_edge(t, e, b.from, b.twin);
    set_edge(t, f, a.from, a.twin);
    set_edge(t, previous(e), a.from, previous(f));
    flip(t, e);
    flip(t, next(e));
    flip(t, f);
    flip(t, next(f));
    return true;
}

static void flip_all(cordes_triangulation *t)
{
    for (bool again = true; again;) {
        again = false;
        for (int64_t e = 0; e < t->nedge; e++)
            again |= flip(t, e);
    }
}

/* Cut e's triangle from vertex v on e.  The first half of e keeps its number,
 * and that of the second is returned; the caller sets their twins. */
static int64_t cut_triangle(cordes_triangulation *t, int64_t e, int64_t v)
{
    const cordes_edge old = t->edge[next(e)];
    const int64_t g = t->nedge;
    t->nedge += 3;
    set_edge(t, g, v, -1);
    set_edge(t, g + 1, old.from, old.twin);
    set_edge(t, g + 2, t->edge[previous(e)].from, -1);
    set_edge(t, next(e), v, g + 2);
    return g;
}

/* Cut edge e at its middle, or at the centroid of its two triangles. */
static int cut_edge(cordes_context *ctx, cordes_triangulation *t, int64_t e)
{
    if (t->nedge + 6 > t->edge_capacity &&
        cordes_mesh_check_size(ctx, (double)t->nedge))
        return CORDES_ERROR_MEMORY;
    if (CORDES_RESERVE(ctx, t->x, t->vertex_capacity, t->nvertex + 1) ||
        CORDES_RESERVE(ctx, t->edge, t->edge_capacity, t->nedge + 6))
        return CORDES_ERROR_MEMORY;
    const int64_t v = t->nvertex++, f = t->edge[e].twin;
    for (int a = 0; a < 3; a++) {
        t->x[v][a] = (tail(t, e)[a] + tail(t, next(e))[a]) / 2;
        if (f >= 0)
            t->x[v][a] =
                t->x[v][a] / 2 +
                (tail(t, previous(e))[a] + tail(t, previous(f))[a]) / 4;
    }
    const int64_t g = cut_triangle(t, e, v);
    if (f >= 0) {
        const int64_t h = cut_triangle(t, f, v);
        set_edge(t, g, v, f);
        set_edge(t, h, v, e);
        flip(t, previous(f));
        flip(t, next(h));
    }
    flip(t, previous(e));
    flip(t, next(g));
    return CORDES_OK;
}

/* The end of the path of longest edges from e, or the first boundary edge on
 * the way that is second longest in its triangle. */
static int64_t terminal_edge(const cordes_triangulation *t, int64_t e)
{
    for (int64_t last = -1; t->edge[e].twin >= 0;) {
        const int64_t second =
            length(t, next(e)) > length(t, previous(e)) ? next(e) : previous(e);
        if (t->edge[second].twin < 0)
            return second;
        if (last >= 0 && length(t, e) <= length(t, last))
            return last;
        last = e;
        e = longest(t, t->edge[e].twin);
    }
    return e;
}

/* Visit the triangles around the vertex at which edge `first` starts.  Sets the
 * mean of its neighbours, and returns the least angle of those triangles, or
 * -pi for a boundary vertex. */
static double inspect_star(const cordes_triangulation *t, int64_t first,
                           double mean[2])
{
    double least = M_PI, count = 0;
    int64_t e = first;
    mean[0] = mean[1] = 0;
    do {
        count++;
        for (int a = 0; a < 2; a++)
            mean[a] += (tail(t, next(e))[a] - mean[a]) / count;
        least = fmin(least, least_angle(t, e));
        e = t->edge[previous(e)].twin;
    } while (e >= 0 && e != first);
    return e < 0 ? -M_PI : least;
}

/* Laplacian smoothing, of only those vertices where it raises the least
 * angle. */
static void smooth(cordes_triangulation *t)
{
    for (int64_t e = 0; e < t->nedge; e++) {
        double *x = t->x[t->edge[e].from], mean[2];
        const double old[2] = {x[0], x[1]}, before = inspect_star(t, e, mean);
        x[0] = mean[0];
        x[1] = mean[1];
        if (!(inspect_star(t, e, mean) > before)) {
            x[0] = old[0];
            x[1] = old[1];
        }
    }
}

int cordes_delaunay_refine(cordes_context *ctx, cordes_triangulation *t,
                           double h)
{
    for (int64_t e = 0; e < t->nedge; e++) {
        t->edge[e].twin = -1;
        for (int64_t f = 0; f < e; f++)
            if (t->edge[f].from == t->edge[next(e)].from &&
                t->edge[e].from == t->edge[next(f)].from)
                set_edge(t, e, t->edge[e].from, f);
    }
    flip_all(t);
    /* No edge well below the least altitude is cut, so that the loop ends
     * however sharp a corner is. */
    double shortest = h / 4;
    for (int64_t e = 0; e < t->nedge; e++)
        shortest = fmin(shortest, length(t, e) * sin(angle(t, e)) / 4);
    for (bool again = true; again;) {
        again = false;
        for (int64_t first = 0; first < t->nedge; first += 3) {
            int64_t e = longest(t, first);
            if (length(t, e) <= (least_angle(t, e) < GOOD_ANGLE ? shortest : h))
                continue;
            if (cut_edge(ctx, t, terminal_edge(t, e)))
                return CORDES_ERROR_MEMORY;
            again = true;
        }
    }
    for (int sweep = 0; sweep < 2; sweep++) {
        smooth(t);
        flip_all(t);
    }
    return CORDES_OK;
}
