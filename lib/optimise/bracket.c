/* Derivative-free maximisation on an interval.  As in Brent's method, a bracket
 * shrinks by interpolation steps, or by golden section steps when those are
 * slow.  The interpolant is a parabola, or two lines where the curvature shows
 * a kink.  The search stops when the values across the bracket agree to
 * rounding, so a kink is located to full precision and a smooth maximum to half
 * of the digits. */
#include "optimise/subproblem.h"

enum { STEPS_MAX = 400, LEFT = 0, RIGHT = 1 };
static const double golden = 0.381966011250105;

/* The two nearest points on each side of the best one.  A point that is
 * missing, at an end of the interval, repeats its neighbour. */
typedef struct {
    double x[2][2], f[2][2]; /* [side][0 for the nearer] */
    double width; /* width of the bracket, updated every third step */
    bool slow;    /* the width did not halve between the last two updates */
} bracket;

/* Divided differences on one side of the best point. */
typedef struct {
    double width, drop; /* distance, and fall in value, to the nearer point */
    double slope;       /* drop / width */
    double far_slope;   /* slope between the two points; NaN if they coincide */
    double curvature;   /* second difference, from the two slopes */
    bool open;          /* a higher value may still lie on this side */
} bracket_side;

static void start(const cordes_subproblem_call *call, cordes_local_search *c,
                  bracket *b)
{
    const cordes_subproblem *s = call->subproblem;
    *b = (bracket){.width = INFINITY};
    c->x[0] = cordes_subproblem_node(s, c->node, 0);
    for (int side = LEFT; side <= RIGHT; side++)
        for (int k = 0; k < 2; k++) {
            const int j = side == RIGHT
                              ? CORDES_MIN(c->node + 1 + k, s->nnode - 1)
                              : CORDES_MAX(c->node - 1 - k, 0);
            b->x[side][k] = cordes_subproblem_node(s, j, 0);
            b->f[side][k] = call->work[s->grid + j][c->lane];
        }
}

static void insert(cordes_local_search *c, bracket *b, double x, double f,
                   double magnitude)
{
    int side = x > c->x[0];
    if (f > c->value) { /* the old best point goes to the other side */
        const double old_x = c->x[0], old_f = c->value;
        c->x[0] = x;
        c->value = f;
        c->magnitude = magnitude;
        x = old_x;
        f = old_f;
        side = !side;
    }
    b->x[side][1] = b->x[side][0];
    b->f[side][1] = b->f[side][0];
    b->x[side][0] = x;
    b->f[side][0] = f;
}

static void measure_sides(const cordes_local_search *c, const bracket *b,
                          double noise, double least, bracket_side *sides)
{
    for (int side = LEFT; side <= RIGHT; side++) {
        const double *x = b->x[side], *f = b->f[side];
        bracket_side *k = &sides[side];
        k->width = fabs(x[0] - c->x[0]);
        k->drop = c->value - f[0];
        k->slope = k->width > 0 ? k->drop / k->width : NAN;
        k->far_slope = x[1] != x[0] ? (f[0] - f[1]) / fabs(x[1] - x[0]) : NAN;
        k->curvature = fabs(k->far_slope - k->slope) / fabs(x[1] - c->x[0]);
    }
    /* Equal values may hide a peak between them, unless the slope of the other
     * side or a third equal value rules it out. */
    for (int side = LEFT; side <= RIGHT; side++) {
        bracket_side *k = &sides[side];
        const bool flat =
            sides[!side].slope * k->width <= 4 * noise ||
            (!isnan(k->far_slope) && c->value - b->f[side][1] <= noise);
        k->open = k->width > 2 * least && !(k->drop <= noise && flat);
    }
}

/* The step to the maximum of the interpolant, or a NaN. */
static double interpolation_step(const bracket_side *sides)
{
    const bracket_side *l = &sides[LEFT], *r = &sides[RIGHT];
    const double slope_jump = l->slope + r->slope;
    const double curvature = slope_jump / (l->width + r->width);
    if (isnan(l->curvature + r->curvature) ||
        4 * CORDES_MIN(l->curvature, r->curvature) >= curvature)
        return (l->slope * r->width - r->slope * l->width) / (2 * slope_jump);
    const int side = r->curvature > l->curvature; /* of the kink */
    const bracket_side *k = &sides[side];
    const double step = (k->far_slope * k->width - k->drop) /
                        (sides[!side].slope + k->far_slope);
    return step > 0 ? (side == RIGHT ? step : -step) : 0;
}

/* The shortest step to one side whose gain, if any, would exceed the rounding
 * noise.  It is estimated from the curvature on that side and the slope on the
 * other. */
static double shortest_step(const bracket_side *sides, int side, double noise,
                            double least)
{
    const bracket_side *k = &sides[side], *other = &sides[!side];
    const double slope = other->drop > noise ? other->slope : other->far_slope;
    double step =
        k->width * (k->drop > 4 * noise ? sqrt(noise / (2 * k->drop)) : 1);
    if (fabs(slope) * step < 3 * noise)
        step = 3 * noise / fabs(slope);
    return CORDES_MAX(CORDES_MIN(step, golden * k->width), least);
}

/* Choose the next trial point; returns false if the search has converged. */
static bool propose(const cordes_local_search *c, bracket *b, double spacing,
                    int step, double *x)
{
    const double noise = CORDES_NOISE * c->magnitude;
    const double least = DBL_EPSILON * (fabs(c->x[0]) + 1e-3 * spacing);
    bracket_side sides[2];
    measure_sides(c, b, noise, least, sides);
    if (!sides[LEFT].open && !sides[RIGHT].open)
        return false;
    const double left = sides[LEFT].open ? sides[LEFT].width : 0;
    const double right = sides[RIGHT].open ? sides[RIGHT].width : 0;
    if (step % 3 == 0) {
        b->slow = left + right > b->width / 2;
        b->width = left + right;
    }
    const double d = b->slow ? NAN : interpolation_step(sides);
    int side = d > 0;
    double length = CORDES_MIN(0.9 * sides[side].width, fabs(d));
    if (!sides[side].open ||
        !(length >= shortest_step(sides, side, noise, least))) {
        side = right > left;
        length = b->slow ? CORDES_MAX(golden * sides[side].width, least)
                         : shortest_step(sides, side, noise, least);
    }
    *x = c->x[0] + (side == RIGHT ? length : -length);
    return true;
}

void cordes_local_search_bracket(const cordes_subproblem_call *call, int n,
                                 cordes_local_search *search)
{
    const cordes_subproblem *s = call->subproblem;
    const double spacing = (s->axis[0].hi - s->axis[0].lo) / (s->count[0] - 1);
    double *trial = cordes_subproblem_trial(call, 0);
    bracket brackets[CORDES_BLOCK];
    int active[CORDES_BLOCK], lane[CORDES_BLOCK];
    for (int i = 0; i < n; i++) {
        start(call, &search[i], &brackets[i]);
        active[i] = i;
        lane[i] = search[i].lane;
        trial[i] = search[i].x[0];
    }
    for (int step = 0, total = 0; n > 0; step++) {
        cordes_column *out = cordes_subproblem_evaluate(
            call, &s->evaluate, n, n == total ? NULL : lane);
        total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_local_search *c = &search[active[i]];
            bracket *b = &brackets[active[i]];
            if (step == 0 || !isfinite(out[0][i])) {
                c->x[0] = trial[i];
                c->value = out[0][i];
                c->magnitude = out[1][i];
            } else {
                insert(c, b, trial[i], out[0][i], out[1][i]);
            }
            if (isfinite(c->value) && step < STEPS_MAX &&
                propose(c, b, spacing, step, &trial[n])) {
                active[n] = active[i];
                lane[n++] = c->lane;
            }
        }
    }
}
