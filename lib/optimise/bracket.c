/* A local maximum on an interval, without derivatives.  As in Brent's method, a
 * bracket shrinks by a model's steps, or by golden sections when those are
 * slow. The model is a parabola, or two lines where the curvature shows a kink.
 * It stops when the values across the bracket agree to rounding, so a kink is
 * located to the last digits and a smooth maximum to half of them. */
#include "optimise/subproblem.h"

enum { STEPS_MAX = 400, LEFT = 0, RIGHT = 1 };
static const double golden = 0.381966011250105;

/* The best point, and on each side the nearest two others.  One that is
 * missing, at an end of the interval, repeats its neighbour. */
typedef struct {
    double x[2][2], f[2][2]; /* [side][0 for the nearer] */
    double width;            /* of the bracket at the last review */
    bool slow;               /* it had not halved */
} bracket;

/* What the bracket shows on one side of the best point. */
typedef struct {
    double width, drop; /* to the nearer point */
    double slope;       /* drop / width */
    double far_slope;   /* between the two points; a NaN if they are one */
    double bend;        /* the curvature that these slopes show */
    bool open;          /* more could be gained here */
} flank;

static void start(const cordes_pass *pass, cordes_climb *c, bracket *b)
{
    const cordes_subproblem *s = pass->subproblem;
    *b = (bracket){.width = INFINITY};
    c->x[0] = cordes_subproblem_node(s, c->node, 0);
    for (int side = LEFT; side <= RIGHT; side++)
        for (int k = 0; k < 2; k++) {
            const int j = side == RIGHT
                              ? CORDES_MIN(c->node + 1 + k, s->nnode - 1)
                              : CORDES_MAX(c->node - 1 - k, 0);
            b->x[side][k] = cordes_subproblem_node(s, j, 0);
            b->f[side][k] = pass->work[s->grid + j][c->lane];
        }
}

static void insert(cordes_climb *c, bracket *b, double x, double f, double size)
{
    int side = x > c->x[0];
    if (f > c->value) { /* the old best point goes to the other side */
        const double old_x = c->x[0], old_f = c->value;
        c->x[0] = x;
        c->value = f;
        c->size = size;
        x = old_x;
        f = old_f;
        side = !side;
    }
    b->x[side][1] = b->x[side][0];
    b->f[side][1] = b->f[side][0];
    b->x[side][0] = x;
    b->f[side][0] = f;
}

static void survey(const cordes_climb *c, const bracket *b, double noise,
                   double least, flank *flanks)
{
    for (int side = LEFT; side <= RIGHT; side++) {
        const double *x = b->x[side], *f = b->f[side];
        flank *k = &flanks[side];
        k->width = fabs(x[0] - c->x[0]);
        k->drop = c->value - f[0];
        k->slope = k->width > 0 ? k->drop / k->width : NAN;
        k->far_slope = x[1] != x[0] ? (f[0] - f[1]) / fabs(x[1] - x[0]) : NAN;
        k->bend = fabs(k->far_slope - k->slope) / fabs(x[1] - c->x[0]);
    }
    /* Equal values may hide a peak between them, unless the slope of the other
     * side or a third equal value rules it out. */
    for (int side = LEFT; side <= RIGHT; side++) {
        flank *k = &flanks[side];
        const bool level =
            flanks[!side].slope * k->width <= 4 * noise ||
            (!isnan(k->far_slope) && c->value - b->f[side][1] <= noise);
        k->open = k->width > 2 * least && !(k->drop <= noise && level);
    }
}

/* The step to the model's maximum, or a NaN. */
static double model_step(const flank *flanks)
{
    const flank *l = &flanks[LEFT], *r = &flanks[RIGHT];
    const double turn = l->slope + r->slope;
    const double bend = turn / (l->width + r->width);
    if (isnan(l->bend + r->bend) || 4 * CORDES_MIN(l->bend, r->bend) >= bend)
        return (l->slope * r->width - r->slope * l->width) / (2 * turn);
    const int side = r->bend > l->bend; /* of the kink */
    const flank *k = &flanks[side];
    const double step = (k->far_slope * k->width - k->drop) /
                        (flanks[!side].slope + k->far_slope);
    return step > 0 ? (side == RIGHT ? step : -step) : 0;
}

/* The shortest step to one side whose gain, if there is one to be had, shows
 * above the noise: by the curvature on that side, and by the slope of the
 * other. */
static double shortest_step(const flank *flanks, int side, double noise,
                            double least)
{
    const flank *k = &flanks[side], *other = &flanks[!side];
    const double slope = other->drop > noise ? other->slope : other->far_slope;
    double step =
        k->width * (k->drop > 4 * noise ? sqrt(noise / (2 * k->drop)) : 1);
    if (fabs(slope) * step < 3 * noise)
        step = 3 * noise / fabs(slope);
    return CORDES_MAX(CORDES_MIN(step, golden * k->width), least);
}

/* Choose the next trial point; false if the climb is over. */
static bool propose(const cordes_climb *c, bracket *b, double cell, int step,
                    double *x)
{
    const double noise = CORDES_NOISE * c->size;
    const double least = DBL_EPSILON * (fabs(c->x[0]) + 1e-3 * cell);
    flank flanks[2];
    survey(c, b, noise, least, flanks);
    if (!flanks[LEFT].open && !flanks[RIGHT].open)
        return false;
    const double left = flanks[LEFT].open ? flanks[LEFT].width : 0;
    const double right = flanks[RIGHT].open ? flanks[RIGHT].width : 0;
    if (step % 3 == 0) {
        b->slow = left + right > b->width / 2;
        b->width = left + right;
    }
    const double d = b->slow ? NAN : model_step(flanks);
    int side = d > 0;
    double length = CORDES_MIN(0.9 * flanks[side].width, fabs(d));
    if (!flanks[side].open ||
        !(length >= shortest_step(flanks, side, noise, least))) {
        side = right > left;
        length = b->slow ? CORDES_MAX(golden * flanks[side].width, least)
                         : shortest_step(flanks, side, noise, least);
    }
    *x = c->x[0] + (side == RIGHT ? length : -length);
    return true;
}

void cordes_climb_brackets(const cordes_pass *pass, int n, cordes_climb *climb)
{
    const cordes_subproblem *s = pass->subproblem;
    const double cell = (s->axis[0].hi - s->axis[0].lo) / (s->count[0] - 1);
    double *trial = cordes_subproblem_trial(pass, 0);
    bracket brackets[CORDES_BLOCK];
    int active[CORDES_BLOCK], lane[CORDES_BLOCK];
    for (int i = 0; i < n; i++) {
        start(pass, &climb[i], &brackets[i]);
        active[i] = i;
        lane[i] = climb[i].lane;
        trial[i] = climb[i].x[0];
    }
    for (int step = 0, total = 0; n > 0; step++) {
        cordes_column *out = cordes_subproblem_evaluate(
            pass, &s->evaluate, n, n == total ? NULL : lane);
        total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_climb *c = &climb[active[i]];
            bracket *b = &brackets[active[i]];
            if (step == 0 || !isfinite(out[0][i])) {
                c->x[0] = trial[i];
                c->value = out[0][i];
                c->size = out[1][i];
            } else {
                insert(c, b, trial[i], out[0][i], out[1][i]);
            }
            if (isfinite(c->value) && step < STEPS_MAX &&
                propose(c, b, cell, step, &trial[n])) {
                active[n] = active[i];
                lane[n++] = c->lane;
            }
        }
    }
}
