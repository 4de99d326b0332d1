/* The optimal control of coefficients that have no derivatives to offer.
 *
 * A grid of controls is scanned, and its best peaks are climbed along the
 * intervals.  A climb fits a quadratic to a stencil of width h, tries that
 * model's maximum too, and moves to the best point seen.  On a smooth peak h
 * falls fast; on a kink the method is a pattern search. */
#include "problem/callbacks.h"

#include "problem/private.h"

#include <float.h>
#include <math.h>

enum {
    WIDTH = CORDES_CONTROL_MAX,
    NODES = 17,         /* along an interval, unless there are many */
    GRID_MAX = 1000000, /* controls in a scan */
    PEAKS = 4,
    MOVES = 200
};

int cordes_scan_plan(cordes_context *ctx, const cordes_callbacks *callbacks,
                     int nodes, double budget, cordes_scan *scan)
{
    double count = 1;
    int intervals = 0;
    for (int i = 0; i < callbacks->width; i++) {
        intervals += callbacks->axis[i].nvalue == 0;
        count *= CORDES_MAX(callbacks->axis[i].nvalue, 1);
    }
    if (nodes == 0)
        nodes = (int)fmax(3, fmin(NODES, pow(budget / count,
                                             1.0 / CORDES_MAX(intervals, 1))));
    count *= pow(nodes, intervals);
    if (count > GRID_MAX)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "a scan would try %.3g controls at each point, and "
                           "the limit is %d; give a maximiser instead",
                           count, GRID_MAX);
    scan->count = (int64_t)count;
    for (int i = 0; i < callbacks->width; i++)
        scan->size[i] =
            callbacks->axis[i].nvalue ? callbacks->axis[i].nvalue : nodes;
    return CORDES_OK;
}

void cordes_scan_control(const cordes_callbacks *callbacks,
                         const cordes_scan *scan, int64_t node, double *control)
{
    for (int i = 0; i < callbacks->width; node /= scan->size[i++]) {
        const int at = (int)(node % scan->size[i]), last = scan->size[i] - 1;
        const double low = callbacks->axis[i].low,
                     high = callbacks->axis[i].high;
        control[i] = callbacks->axis[i].nvalue ? callbacks->axis[i].value[at]
                     : at == last              ? high
                                               : low + (high - low) * at / last;
    }
}

/* One point's search.  A failure sticks, and makes all later values -inf. */
typedef struct {
    cordes_context *ctx;
    const cordes_problem *problem;
    const cordes_improvement_options *options;
    const cordes_place *place;
    int status;
    int m, axis[WIDTH]; /* the intervals */
    cordes_case top;    /* the best case since `height` was reset */
    double height;
} hunt;

static double try_control(hunt *s, const double *control)
{
    const cordes_callbacks *callbacks = s->problem->callbacks;
    cordes_case k;
    double gamma, value = 0;
    for (int i = 0; i < WIDTH; i++)
        k.control[i] = control[i];
    if (!s->status)
        s->status = cordes_case_fill(s->ctx, s->problem, s->place, &k);
    if (!s->status)
        s->status = cordes_case_weigh(s->ctx, s->problem->dim, s->options,
                                      s->place, &k, &gamma, &value);
    value = s->status ? -INFINITY : callbacks->sense * value;
    if (value > s->height) {
        s->height = value;
        s->top = k;
    }
    return value;
}

/* The points centre + h step, where h is a part of each interval. */
typedef struct {
    double centre[WIDTH], h[WIDTH];
    double g[WIDTH], H[WIDTH][WIDTH]; /* the model g'step + step'H step / 2 */
} stencil;

static double try_step(hunt *s, const stencil *p, const double *step)
{
    double control[WIDTH];
    for (int i = 0; i < WIDTH; i++)
        control[i] = p->centre[i];
    for (int j = 0; j < s->m; j++) {
        const int i = s->axis[j];
        control[i] = fmin(fmax(control[i] + p->h[j] * step[j],
                               s->problem->callbacks->axis[i].low),
                          s->problem->callbacks->axis[i].high);
    }
    return try_control(s, control);
}

/* Set the model, and return the largest change along an axis. */
static double fit(hunt *s, stencil *p)
{
    double step[WIDTH] = {0}, up[WIDTH], spread = 0;
    const double middle = try_step(s, p, step);
    for (int j = 0; j < s->m; j++) {
        step[j] = -1;
        const double down = try_step(s, p, step) - middle;
        step[j] = 1;
        up[j] = try_step(s, p, step) - middle;
        p->g[j] = (up[j] - down) / 2;
        p->H[j][j] = up[j] + down;
        spread = fmax(spread, fmax(fabs(up[j]), fabs(down)));
        for (int k = 0; k < j; k++) {
            step[k] = 1;
            p->H[j][k] = p->H[k][j] =
                try_step(s, p, step) - middle - up[j] - up[k];
            step[k] = 0;
        }
        step[j] = 0;
    }
    return spread;
}

/* Try the model's maximum within the intervals and four stencils' widths, found
 * one axis at a time. */
static void try_model(hunt *s, const stencil *p)
{
    double step[WIDTH] = {0};
    for (int sweep = 0; sweep < (s->m > 1 ? 100 : 1); sweep++) {
        double change = 0;
        for (int j = 0; j < s->m; j++) {
            const int i = s->axis[j];
            const cordes_callbacks *c = s->problem->callbacks;
            const double low =
                fmax(-4, (c->axis[i].low - p->centre[i]) / p->h[j]);
            const double high =
                fmin(4, (c->axis[i].high - p->centre[i]) / p->h[j]);
            const double curvature = p->H[j][j], old = step[j];
            double slope = p->g[j];
            for (int k = 0; k < s->m; k++)
                slope += k == j ? 0 : p->H[j][k] * step[k];
            if (curvature < 0)
                step[j] = fmin(fmax(-slope / curvature, low), high);
            else
                step[j] = slope + curvature * (low + high) / 2 > 0 ? high : low;
            change = fmax(change, fabs(step[j] - old));
        }
        if (change < 1e-6)
            break;
    }
    try_step(s, p, step);
}

/* Improve s->top, from a stencil that is `part` of each interval wide. */
static void climb(hunt *s, double part)
{
    const cordes_callbacks *c = s->problem->callbacks;
    for (int move = 0; move < MOVES && part > 1e-13 && !s->status; move++) {
        const cordes_case from = s->top;
        stencil p;
        double moved = 0;
        for (int i = 0; i < WIDTH; i++)
            p.centre[i] = from.control[i];
        for (int j = 0; j < s->m; j++) {
            const int i = s->axis[j];
            p.h[j] = part * (c->axis[i].high - c->axis[i].low);
            p.centre[i] = fmin(fmax(p.centre[i], c->axis[i].low + p.h[j]),
                               c->axis[i].high - p.h[j]);
        }
        if (fit(s, &p) <= 4 * DBL_EPSILON * fabs(s->height))
            break;
        try_model(s, &p);
        for (int j = 0; j < s->m; j++)
            moved = fmax(moved, fabs(s->top.control[s->axis[j]] -
                                     from.control[s->axis[j]]) /
                                    p.h[j]);
        part *= moved > 3.9 ? 2 : moved > 0.99 ? 1 : fmax(moved, 0.125);
        part = fmin(part, 0.25);
    }
}

/* If no neighbour along an interval is higher than the node, or level and
 * before it, how high it might rise; else -inf. */
static double promise(const hunt *s, const cordes_scan *scan,
                      const double *value, int64_t node)
{
    const cordes_callbacks *c = s->problem->callbacks;
    double rise = 0;
    int64_t stride = 1;
    for (int i = 0; i < c->width; stride *= scan->size[i++]) {
        const int64_t at = node / stride % scan->size[i];
        if (c->axis[i].nvalue)
            continue;
        const double before = at > 0 ? value[node] - value[node - stride] : NAN;
        const double after =
            at + 1 < scan->size[i] ? value[node] - value[node + stride] : NAN;
        if (before <= 0 || after < 0)
            return -INFINITY;
        rise += isnan(before + after) ? INFINITY : fmax(before, after);
    }
    return value[node] + rise;
}

/* The highest peaks in order; returns their number. */
static int find_peaks(const hunt *s, const cordes_scan *scan,
                      const double *value, int64_t *peak)
{
    int n = 0;
    for (int64_t node = 0; node < scan->count; node++) {
        if ((n == PEAKS && value[node] <= value[peak[n - 1]]) ||
            promise(s, scan, value, node) < s->height)
            continue;
        int j = n < PEAKS ? n++ : n - 1;
        for (; j > 0 && value[peak[j - 1]] < value[node]; j--)
            peak[j] = peak[j - 1];
        peak[j] = node;
    }
    return n;
}

int cordes_case_optimise(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_improvement_options *options,
                         const cordes_scan *scan, const cordes_place *place,
                         double *work, cordes_case *best)
{
    const cordes_callbacks *callbacks = problem->callbacks;
    hunt s = {ctx, problem, options, place, .height = -INFINITY};
    double control[WIDTH] = {0};
    int64_t peak[PEAKS];
    for (int i = 0; i < callbacks->width; i++)
        if (callbacks->axis[i].nvalue == 0)
            s.axis[s.m++] = i;
    for (int64_t node = 0; node < scan->count; node++) {
        cordes_scan_control(callbacks, scan, node, control);
        work[node] = try_control(&s, control);
    }
    *best = s.top;
    double highest = s.height;
    const int n = s.m && !s.status ? find_peaks(&s, scan, work, peak) : 0;
    for (int k = 0; k < n; k++) {
        s.height = -INFINITY;
        cordes_scan_control(callbacks, scan, peak[k], control);
        try_control(&s, control);
        climb(&s, 0.5 / (scan->size[s.axis[0]] - 1));
        if (s.height > highest) {
            highest = s.height;
            *best = s.top;
        }
    }
    return s.status;
}
