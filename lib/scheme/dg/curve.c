/* The boundary is cut into straight sides, of one face or more.  Over each side
 * the curve is the cubic that leaves its ends along given tangents.  At a
 * corner on a curve, the tangent is that of the circle through it and its
 * neighbours. */
#include "scheme/dg/curve.h"

#include "mesh/tree.h"

typedef struct {
    int64_t first, count; /* its faces, as a range of indices in the loop */
    double length;
    double turn; /* the turning angle from the previous side */
    bool gentle; /* that angle is positive and within the limit */
    bool smooth; /* the side's first corner lies on a curve */
} side;

typedef struct {
    const cordes_mesh *mesh;
    int64_t nface, *face; /* one closed loop, anticlockwise */
    int64_t nside;
    side *side;
} loop;

/* Set the vector along the face at an index in the loop, add the uncertainty of
 * its direction to *angle_error, and return its length. */
static double edge_at(const loop *l, int64_t place, double along[3],
                      double *angle_error)
{
    int64_t v[4];
    cordes_face_vertices(l->mesh, l->face[place % l->nface], v);
    cordes_minus3(l->mesh->x[v[1]], l->mesh->x[v[0]], along);
    const double length = cordes_norm3(along);
    *angle_error +=
        cordes_tolerance(length, cordes_norm3(l->mesh->x[v[0]])) / length;
    return length;
}

static side *side_at(const loop *l, int64_t k)
{
    return &l->side[(k + 2 * l->nside) % l->nside];
}

/* Returns whether any corner is on a curve. */
static bool find_sides(loop *l, double limit)
{
    bool any = false;
    l->nside = 0;
    for (int64_t i = 0; i < l->nface; i++) {
        double a[3], b[3], angle_error = 0;
        edge_at(l, i + l->nface - 1, a, &angle_error);
        edge_at(l, i, b, &angle_error);
        const double turn = atan2(a[0] * b[1] - a[1] * b[0], cordes_dot3(a, b));
        if (fabs(turn) > 4 * angle_error)
            l->side[l->nside++] = (side){
                .first = i, .turn = turn, .gentle = turn > 0 && turn <= limit};
    }
    for (int64_t k = 0; l->nside > 2 && k < l->nside; k++) {
        side *s = &l->side[k];
        s->count = (side_at(l, k + 1)->first - s->first + l->nface) % l->nface;
        for (int64_t i = 0; i < s->count; i++) {
            double along[3], angle_error = 0;
            s->length += edge_at(l, s->first + i, along, &angle_error);
        }
        for (int64_t j = k - 2; j <= k; j++)
            s->smooth |= side_at(l, j)->gentle && side_at(l, j + 1)->gentle &&
                         side_at(l, j + 2)->gentle;
        any |= s->smooth;
    }
    return any;
}

/* The slope with which the curve leaves a side, at its corner with another.  A
 * side much longer than the other is taken to be straight. */
static double slope(const side *own, const side *other, double turn)
{
    if (own->length > 4 * other->length)
        return 0;
    if (other->length > 4 * own->length)
        return tan(turn);
    return own->length * sin(turn) / (other->length + own->length * cos(turn));
}

/* The blossom of the cubic with Bernstein coefficients 0, p, q, 0. */
static double blossom(double p, double q, double r, double s, double t)
{
    return p * (r * (1 - s) * (1 - t) + (1 - r) * (s * (1 - t) + (1 - s) * t)) +
           q * ((1 - r) * s * t + r * ((1 - s) * t + s * (1 - t)));
}

/* The boundary faces that are to receive offsets, searchable by midpoint. */
typedef struct {
    const cordes_mesh *mesh;
    cordes_tree midpoints;
    cordes_curve_offset *offset;
} target;

static int start_target(cordes_context *ctx, target *t)
{
    const cordes_mesh *mesh = t->mesh;
    t->offset = CORDES_ZEROS(ctx, cordes_curve_offset, mesh->nface);
    if (!t->offset)
        return CORDES_ERROR_MEMORY;
    for (int64_t f = 0; f < mesh->nface; f++) {
        int64_t v[4];
        double x[3];
        if (mesh->face[f].cell[1] >= 0)
            continue;
        cordes_mean_point(mesh, cordes_face_vertices(mesh, f, v), v, x);
        if (cordes_tree_add_point(ctx, &t->midpoints, x, f))
            return CORDES_ERROR_MEMORY;
    }
    return cordes_tree_build(ctx, &t->midpoints);
}

/* Set the offsets of the faces on the segment from x to y, by restricting the
 * cubic with Bernstein coefficients 0, p, q, 0. */
static void offset_faces(target *t, cordes_box box, const double *x,
                         const double *y, double p, double q)
{
    double along[3];
    cordes_minus3(y, x, along);
    const double square = cordes_dot3(along, along);
    box = cordes_box_widen(box, 1e-3 * sqrt(square));
    for (int64_t i = cordes_tree_search(&t->midpoints, &box); i-- > 0;) {
        const int64_t f = t->midpoints.found[i];
        int64_t v[4];
        double s[2], off = 0;
        cordes_face_vertices(t->mesh, f, v);
        for (int j = 0; j < 2; j++) {
            double d[3];
            cordes_minus3(t->mesh->x[v[j]], x, d);
            s[j] = cordes_dot3(d, along) / square;
            off = fmax(off, fabs(d[0] * along[1] - d[1] * along[0]) / square);
        }
        const double a = s[0], b = s[1];
        if (a < b && a + b > 0 && a + b < 2 && off < 1e-3)
            t->offset[f] = (cordes_curve_offset){
                {blossom(p, q, a, a, a), blossom(p, q, a, a, b),
                 blossom(p, q, a, b, b), blossom(p, q, b, b, b)}};
    }
}

static void offset_side(const loop *l, int64_t k, target *t)
{
    const side *s = side_at(l, k), *next = side_at(l, k + 1);
    if (!s->smooth && !next->smooth)
        return;
    const double start = slope(s, side_at(l, k - 1), s->turn),
                 end = slope(s, next, next->turn);
    const double p = (s->smooth ? start : end) * s->length / 3;
    const double q = (next->smooth ? end : start) * s->length / 3;
    int64_t from[4], to[4];
    cordes_face_vertices(l->mesh, l->face[s->first], from);
    cordes_face_vertices(l->mesh, l->face[next->first], to);
    offset_faces(t, cordes_box_around(l->mesh, 2, (int64_t[]){*from, *to}),
                 l->mesh->x[*from], l->mesh->x[*to], p, q);
}

int cordes_boundary_curves(cordes_context *ctx, const cordes_mesh *outline,
                           const cordes_mesh *mesh, double degrees,
                           cordes_curve_offset **offset)
{
    int status;
    int64_t count = 0, v[4];
    target t = {.mesh = mesh};
    *offset = NULL;
    if (outline->dim != 2 || degrees <= 0)
        return CORDES_OK;
    for (int64_t f = 0; f < outline->nface; f++)
        count += outline->face[f].cell[1] < 0;
    /* The boundary face that starts at each vertex, plus 1; 0 once used. */
    int64_t *from = CORDES_ZEROS(ctx, int64_t, outline->nvertex);
    loop l = {outline, 0, CORDES_NEW(ctx, int64_t, count), 0,
              CORDES_NEW(ctx, side, count)};
    CORDES_NEED(from && l.face && l.side);
    for (int64_t f = 0; f < outline->nface; f++)
        if (outline->face[f].cell[1] < 0) {
            cordes_face_vertices(outline, f, v);
            from[v[0]] = f + 1;
        }
    for (int64_t start = 0; start < outline->nvertex; start++) {
        int64_t at = start;
        for (l.nface = 0; from[at]; at = v[1]) {
            l.face[l.nface++] = from[at] - 1;
            cordes_face_vertices(outline, from[at] - 1, v);
            from[at] = 0;
        }
        if (at != start || !find_sides(&l, degrees * M_PI / 180))
            continue;
        if (!t.offset)
            CORDES_TRY(start_target(ctx, &t));
        for (int64_t k = 0; k < l.nside; k++)
            offset_side(&l, k, &t);
    }
    *offset = t.offset;
    t.offset = NULL;
done:
    cordes_tree_clear(&t.midpoints);
    free(t.offset);
    free(from);
    free(l.face);
    free(l.side);
    return status;
}
