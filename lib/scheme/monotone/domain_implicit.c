/* The part of the box where a condition holds.
 *
 * The condition itself says what is inside; where it is not a number, it does
 * not hold.  The level set gives the normals, and picks out the points within
 * rounding of its zeros.  Not all of those are on the boundary: it vanishes too
 * where two parts of a union abut.  So the condition is tried around them. */
#include "scheme/monotone/domain_private.h"

#include <string.h>

enum {
    MARCH = 8,      /* steps along a segment, to find its first way out */
    HALVINGS = 51,  /* of such a step, which leave less than rounding */
    JUMP = 1 << 20, /* roundings from zero at which the level set has jumped */
    PROBES_MAX = 1 + 2 * CORDES_DIM_MAX + (1 << CORDES_DIM_MAX)
};
_Static_assert((int)PROBES_MAX <= (int)CORDES_BLOCK, "the probes fit a block");

int cordes_implicit_prepare(cordes_domain *domain, cordes_dag *g)
{
    const cordes_problem *problem = domain->problem;
    const cordes_story *story = cordes_problem_story(problem);
    if (g->node[story->domain].uses & CORDES_BIT(problem->var.t))
        return CORDES_FAIL(g->ctx, CORDES_ERROR_INPUT,
                           "%s: the domain depends on t, but it cannot move: "
                           "make the time a state",
                           problem->name);
    const int error = cordes_domain_uncertainty(domain, g, story->level_set);
    const int size = cordes_jet_size(domain->dim, 2);
    int jet[CORDES_JET_MAX + 1];
    cordes_dag_jet(g, story->level_set, domain->dim, 2, jet);
    jet[size] = error;
    cordes_domain_keep(domain, g, 0, NULL, 1, &story->domain, &domain->holds);
    cordes_domain_keep(domain, g, 0, NULL, 3,
                       (int[]){story->domain, story->level_set, error},
                       &domain->level);
    cordes_domain_keep(domain, g, 0, NULL, size + 1, jet, &domain->jet);
    return g->status;
}

static bool holds(double condition)
{
    return fabs(condition) > 0;
}

/* Try the condition at the point, and at the faces' centres and the corners of
 * a small box around it, as far as they are in the states' ranges. */
static cordes_location probe(const cordes_domain *domain,
                             const cordes_point *point, cordes_column *work)
{
    const int dim = domain->dim, corners = 1 << dim, n = corners + 2 * dim + 1;
    for (int i = 0; i < n; i++) {
        cordes_domain_load(domain, point, i, work);
        for (int k = 0; k < dim; k++) {
            const double *end = domain->box.end[k], x = point->x[k];
            const int face = i - corners - 2 * k;
            const int sign =
                i < corners ? 2 * (i >> k & 1) - 1 : (face == 1) - (face == 0);
            const double step = 2 * cordes_domain_rounding(domain, k, x);
            work[k][i] = fmin(fmax(x + sign * step, end[0]), end[1]);
        }
    }
    const double *condition = *cordes_domain_run(&domain->holds, n, work);
    int inside = 0;
    for (int i = 0; i < n; i++)
        inside += holds(condition[i]);
    return inside == n ? CORDES_INSIDE
           : inside    ? CORDES_ON_BOUNDARY
                       : CORDES_OUTSIDE;
}

void cordes_implicit_locate(const cordes_domain *domain, int n,
                            const cordes_point *point,
                            cordes_location *location, cordes_column *work)
{
    for (int i = 0; i < n; i++)
        cordes_domain_load(domain, &point[i], i, work);
    cordes_column *out = cordes_domain_run(&domain->level, n, work);
    for (int i = 0; i < n; i++)
        location[i] = !(fabs(out[1][i]) > out[2][i]) ? CORDES_ON_BOUNDARY
                      : holds(out[0][i])             ? CORDES_INSIDE
                                                     : CORDES_OUTSIDE;
    for (int i = 0; i < n; i++)
        if (location[i] == CORDES_ON_BOUNDARY)
            location[i] = probe(domain, &point[i], work);
}

/* A block of segments. */
typedef struct {
    int n;
    cordes_column origin[CORDES_DIM_MAX], span[CORDES_DIM_MAX];
} segments;

/* Load the continuous states at these parts of the way. */
static void move_to(const cordes_domain *domain, const segments *s,
                    const double *part, cordes_column *work)
{
    for (int k = 0; k < domain->dim; k++)
        for (int i = 0; i < s->n; i++)
            work[k][i] = s->origin[k][i] + part[i] * s->span[k][i];
}

/* Bisection, in the first step of a march that ends outside.  The condition
 * holds at `inner`. */
static void bisect(const cordes_domain *domain, const segments *s,
                   double *inner, cordes_column *work)
{
    cordes_column trial;
    double step = 1.0 / MARCH;
    cordes_column_fill(inner, s->n, 0);
    for (int j = 1; j < MARCH + HALVINGS; j++) {
        step = j < MARCH ? step : step / 2;
        for (int i = 0; i < s->n; i++)
            trial[i] = inner[i] + step;
        move_to(domain, s, trial, work);
        const double *condition =
            *cordes_domain_run(&domain->holds, s->n, work);
        for (int i = 0; i < s->n; i++)
            inner[i] = holds(condition[i]) ? trial[i] : inner[i];
    }
}

/* The part of segment i that rounding hides. */
static double least_part(const cordes_domain *domain, const segments *s, int i)
{
    double part = 0.5;
    for (int k = 0; k < domain->dim; k++) {
        const double error = cordes_domain_rounding(domain, k, s->origin[k][i]);
        if (s->span[k][i] != 0)
            part = fmin(part, error / fabs(s->span[k][i]));
    }
    return part;
}

/* The side of the box in which a flat piece of the boundary lies, if any. */
static int surface_of(const cordes_domain *domain,
                      const cordes_boundary_shape *shape)
{
    const int dim = domain->dim;
    for (int j = 1 + dim; j < cordes_jet_size(dim, 2); j++)
        if (shape->jet[j] != 0)
            return CORDES_SURFACE_OTHER;
    for (int k = 0; k < dim && shape->has_normal; k++) {
        const int end = shape->jet[1 + k] > 0;
        const double x = shape->at.x[k];
        if (fabs(shape->jet[1 + k]) == 1 &&
            fabs(x - domain->box.end[k][end]) <=
                4 * cordes_domain_rounding(domain, k, x))
            return 2 * k + end;
    }
    return CORDES_SURFACE_OTHER;
}

/* From the level set's jet in lane i.  If that is flat or has jumped, the
 * segment's direction stands in for the normal. */
static void find_shape(const cordes_domain *domain, const segments *s, int i,
                       cordes_column *jet, cordes_boundary_shape *shape)
{
    const int dim = domain->dim, size = cordes_jet_size(dim, 2);
    double slope = 0, length = 0;
    for (int k = 0; k < dim; k++) {
        slope = hypot(slope, jet[1 + k][i]);
        length = hypot(length, s->span[k][i]);
    }
    shape->has_normal =
        slope > 0 && isfinite(slope) && fabs(jet[0][i]) <= JUMP * jet[size][i];
    memset(shape->jet, 0, sizeof shape->jet);
    for (int j = 1; j < size && shape->has_normal; j++)
        if (jet[j][i] != 0 && isfinite(jet[j][i]))
            shape->jet[j] = -jet[j][i] / slope;
    for (int k = 0; k < dim && !shape->has_normal; k++)
        shape->jet[1 + k] = s->span[k][i] / length;
    shape->line = cordes_conditions_line(domain, surface_of(domain, shape));
}

void cordes_implicit_cross(const cordes_domain *domain, int n,
                           const cordes_point *from, const cordes_point *to,
                           double *part, cordes_boundary_point *point,
                           cordes_boundary_shape *shape, cordes_column *work)
{
    cordes_location end[CORDES_BLOCK];
    cordes_column before;
    segments s = {.n = n};
    cordes_implicit_locate(domain, n, to, end, work);
    for (int i = 0; i < n; i++) {
        cordes_domain_load(domain, &from[i], i, work);
        for (int k = 0; k < domain->dim; k++) {
            s.origin[k][i] = from[i].x[k];
            s.span[k][i] = to[i].x[k] - from[i].x[k];
        }
    }
    bisect(domain, &s, part, work);
    for (int i = 0; i < n; i++) {
        const double least = least_part(domain, &s, i);
        const bool arrives = end[i] == CORDES_ON_BOUNDARY;
        part[i] = arrives ? 1 : fmax(part[i], least);
        point[i].at = arrives ? to[i] : from[i];
        for (int k = 0; k < domain->dim && !arrives; k++)
            point[i].at.x[k] += part[i] * s.span[k][i];
        before[i] = part[i] - least;
    }

    /* Just before a corner, the jet is that of the face that is met. */
    move_to(domain, &s, before, work);
    cordes_column *jet = cordes_domain_run(&domain->jet, n, work);
    for (int i = 0; i < n; i++) {
        shape[i].at = from[i];
        for (int k = 0; k < domain->dim; k++)
            shape[i].at.x[k] = work[k][i];
        find_shape(domain, &s, i, jet, &shape[i]);
    }
}
