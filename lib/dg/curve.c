/* The boundary is cut into straight sides, of one face or more.  Over each side
 * the curve is the cubic that leaves its ends along given tangents.  At a
 * corner on a curve, the tangent is that of the circle through it and its
 * neighbours. */
#include "dg/curve.h"

#include "mesh/geometry.h"

typedef struct {
    int64_t first, count; /* its faces, as places in the loop */
    double length;
    double turn; /* the angle from the side before to this one */
    bool gentle; /* that angle is small */
    bool smooth; /* and its corner is on a curve */
} side;

typedef struct {
    const cordes_mesh *mesh;
    int64_t nface, *face; /* one closed loop, anticlockwise */
    int64_t nside;
    side *side;
} loop;

/* The vector along the face at a place in the loop; returns its length. */
static double edge_at(const loop *l, int64_t place, double along[3],
                      double *blur)
{
    int64_t v[4];
    cordes_face_vertices(l->mesh, l->face[place % l->nface], v);
    cordes_minus3(l->mesh->x[v[1]], l->mesh->x[v[0]], along);
    const double length = cordes_norm3(along);
    *blur += cordes_slack(length, cordes_norm3(l->mesh->x[v[0]])) / length;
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
        double a[3], b[3], blur = 0;
        edge_at(l, i + l->nface - 1, a, &blur);
        edge_at(l, i, b, &blur);
        const double turn = atan2(a[0] * b[1] - a[1] * b[0], cordes_dot3(a, b));
        if (fabs(turn) > 4 * blur)
            l->side[l->nside++] = (side){
                .first = i, .turn = turn, .gentle = turn > 0 && turn <= limit};
    }
    for (int64_t k = 0; l->nside > 2 && k < l->nside; k++) {
        side *s = &l->side[k];
        s->count = (side_at(l, k + 1)->first - s->first + l->nface) % l->nface;
        for (int64_t i = 0; i < s->count; i++) {
            double along[3], blur = 0;
            s->length += edge_at(l, s->first + i, along, &blur);
        }
        for (int64_t j = k - 2; j <= k; j++)
            s->smooth |= side_at(l, j)->gentle && side_at(l, j + 1)->gentle &&
                         side_at(l, j + 2)->gentle;
        any |= s->smooth;
    }
    return any;
}

/* The slope with which the curve leaves a side, at its corner with another.  A
 * side much longer than the other is a straight part, and does not bulge. */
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

static void bend_side(const loop *l, int64_t k, cordes_bulge *bulge)
{
    const side *s = side_at(l, k), *next = side_at(l, k + 1);
    if (!s->smooth && !next->smooth)
        return;
    const double start = slope(s, side_at(l, k - 1), s->turn),
                 end = slope(s, next, next->turn);
    const double p = (s->smooth ? start : end) * s->length / 3;
    const double q = (next->smooth ? end : start) * s->length / 3;
    double a = 0;
    for (int64_t i = s->first; i < s->first + s->count; i++) {
        double along[3], blur = 0;
        const double b = a + edge_at(l, i, along, &blur) / s->length;
        bulge[l->face[i % l->nface]] =
            (cordes_bulge){{blossom(p, q, a, a, a), blossom(p, q, a, a, b),
                            blossom(p, q, a, b, b), blossom(p, q, b, b, b)}};
        a = b;
    }
}

int cordes_boundary_curves(cordes_context *ctx, const cordes_mesh *mesh,
                           double degrees, cordes_bulge **bulge)
{
    int status;
    int64_t count = 0, v[4];
    *bulge = NULL;
    if (mesh->dim != 2 || degrees <= 0)
        return CORDES_OK;
    for (int64_t f = 0; f < mesh->nface; f++)
        count += mesh->face[f].cell[1] < 0;
    /* The boundary face that starts at each vertex, plus 1; 0 once it is used.
     */
    int64_t *from = CORDES_ZEROS(ctx, int64_t, mesh->nvertex);
    loop l = {mesh, 0, CORDES_NEW(ctx, int64_t, count), 0,
              CORDES_NEW(ctx, side, count)};
    CORDES_NEED(from && l.face && l.side);
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] < 0) {
            cordes_face_vertices(mesh, f, v);
            from[v[0]] = f + 1;
        }
    for (int64_t start = 0; start < mesh->nvertex; start++) {
        int64_t at = start;
        for (l.nface = 0; from[at]; at = v[1]) {
            l.face[l.nface++] = from[at] - 1;
            cordes_face_vertices(mesh, from[at] - 1, v);
            from[at] = 0;
        }
        if (at != start || !find_sides(&l, degrees * M_PI / 180))
            continue;
        if (!*bulge)
            *bulge = CORDES_ZEROS(ctx, cordes_bulge, mesh->nface);
        CORDES_NEED(*bulge);
        for (int64_t k = 0; k < l.nside; k++)
            bend_side(&l, k, *bulge);
    }
done:
    free(from);
    free(l.face);
    free(l.side);
    return status;
}
