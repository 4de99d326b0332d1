/* Derivative-free maximisation over a product of intervals and finite sets.
 *
 * A grid is scanned, and its best local maxima are refined along the intervals.
 * Each step fits a quadratic model to a stencil of width h, tries that model's
 * maximum too, and moves to the best point seen.  At a smooth maximum h falls
 * fast; at a kink the method is a plain pattern search. */
#include "optimise/pattern_search.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    WIDTH = CORDES_PATTERN_AXES_MAX,
    NODES = 17, /* along an interval, unless there are many */
    PEAKS = 4,  /* the local maxima of the scan that are refined */
    MOVES = 200
};

cordes_scan_grid cordes_scan_grid_plan(int naxis, const cordes_axis *axis,
                                       int nodes, double budget)
{
    cordes_scan_grid grid = {naxis, axis, .count = 1};
    int intervals = 0;
    for (int i = 0; i < naxis; i++) {
        intervals += axis[i].nvalue == 0;
        grid.count *= CORDES_MAX(axis[i].nvalue, 1);
    }
    if (nodes == 0)
        nodes = (int)fmax(3, fmin(NODES, pow(budget / grid.count,
                                             1.0 / CORDES_MAX(intervals, 1))));
    grid.count *= pow(nodes, intervals);
    for (int i = 0; i < naxis; i++)
        grid.size[i] = axis[i].nvalue ? axis[i].nvalue : nodes;
    return grid;
}

void cordes_scan_grid_node(const cordes_scan_grid *grid, int64_t node,
                           double *x)
{
    for (int i = 0; i < grid->naxis; node /= grid->size[i++])
        x[i] = cordes_axis_node(&grid->axis[i], grid->size[i],
                                (int)(node % grid->size[i]));
}

/* A search in progress.  After a failure, every value is -infinity. */
typedef struct {
    const cordes_scan_grid *grid;
    cordes_objective *objective;
    void *data;
    int status;
    int m, interval[WIDTH]; /* the m axes that are intervals */
    double best[WIDTH];     /* the best point since `height` was reset */
    double height;          /* the objective there */
} search;

static double try_point(search *s, const double *x)
{
    double value = 0;
    if (!s->status)
        s->status = s->objective(s->data, x, &value);
    value = s->status ? -INFINITY : value;
    if (value > s->height) {
        s->height = value;
        memcpy(s->best, x, sizeof s->best);
    }
    return value;
}

/* The points centre + h step, where h is a part of each interval. */
typedef struct {
    double centre[WIDTH], h[WIDTH];
    double g[WIDTH], H[WIDTH][WIDTH]; /* the model g'step + step'H step / 2 */
} stencil;

static double try_step(search *s, const stencil *p, const double *step)
{
    double x[WIDTH];
    for (int i = 0; i < WIDTH; i++)
        x[i] = p->centre[i];
    for (int j = 0; j < s->m; j++) {
        const int i = s->interval[j];
        x[i] = fmin(fmax(x[i] + p->h[j] * step[j], s->grid->axis[i].lo),
                    s->grid->axis[i].hi);
    }
    return try_point(s, x);
}

/* Set the model, and return the largest change along an axis. */
static double fit(search *s, stencil *p)
{
    double step[WIDTH] = {0}, up[WIDTH], largest = 0;
    const double middle = try_step(s, p, step);
    for (int j = 0; j < s->m; j++) {
        step[j] = -1;
        const double down = try_step(s, p, step) - middle;
        step[j] = 1;
        up[j] = try_step(s, p, step) - middle;
        p->g[j] = (up[j] - down) / 2;
        p->H[j][j] = up[j] + down;
        largest = fmax(largest, fmax(fabs(up[j]), fabs(down)));
        for (int k = 0; k < j; k++) {
            step[k] = 1;
            p->H[j][k] = p->H[k][j] =
                try_step(s, p, step) - middle - up[j] - up[k];
            step[k] = 0;
        }
        step[j] = 0;
    }
    return largest;
}

/* Try the model's maximum within the intervals and four stencils' widths, found
 * one axis at a time. */
static void try_model(search *s, const stencil *p)
{
    double step[WIDTH] = {0};
    for (int cycle = 0; cycle < (s->m > 1 ? 100 : 1); cycle++) {
        double change = 0;
        for (int j = 0; j < s->m; j++) {
            const int i = s->interval[j];
            const double low =
                fmax(-4, (s->grid->axis[i].lo - p->centre[i]) / p->h[j]);
            const double high =
                fmin(4, (s->grid->axis[i].hi - p->centre[i]) / p->h[j]);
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

/* Improve s->best, from a stencil that is `part` of each interval wide. */
static void refine(search *s, double part)
{
    for (int move = 0; move < MOVES && part > 1e-13 && !s->status; move++) {
        double from[WIDTH];
        memcpy(from, s->best, sizeof from);
        stencil p;
        double moved = 0;
        for (int i = 0; i < WIDTH; i++)
            p.centre[i] = from[i];
        for (int j = 0; j < s->m; j++) {
            const int i = s->interval[j];
            p.h[j] = part * (s->grid->axis[i].hi - s->grid->axis[i].lo);
            p.centre[i] = fmin(fmax(p.centre[i], s->grid->axis[i].lo + p.h[j]),
                               s->grid->axis[i].hi - p.h[j]);
        }
        if (fit(s, &p) <= 4 * DBL_EPSILON * fabs(s->height))
            break;
        try_model(s, &p);
        for (int j = 0; j < s->m; j++)
            moved = fmax(moved,
                         fabs(s->best[s->interval[j]] - from[s->interval[j]]) /
                             p.h[j]);
        part *= moved > 3.9 ? 2 : moved > 0.99 ? 1 : fmax(moved, 0.125);
        part = fmin(part, 0.25);
    }
}

/* For a node that is a local maximum of the scan along the intervals, the first
 * of any level run, how high the objective might rise near it; else -infinity.
 */
static double upper_bound(const search *s, const double *value, int64_t node)
{
    double rise = 0;
    int64_t stride = 1;
    for (int i = 0; i < s->grid->naxis; stride *= s->grid->size[i++]) {
        const int64_t at = node / stride % s->grid->size[i];
        if (s->grid->axis[i].nvalue)
            continue;
        const double before = at > 0 ? value[node] - value[node - stride] : NAN;
        const double after = at + 1 < s->grid->size[i]
                                 ? value[node] - value[node + stride]
                                 : NAN;
        if (before <= 0 || after < 0)
            return -INFINITY;
        rise += isnan(before + after) ? INFINITY : fmax(before, after);
    }
    return value[node] + rise;
}

/* The highest peaks in order; returns their number. */
static int find_peaks(const search *s, const double *value, int64_t *peak)
{
    int n = 0;
    for (int64_t node = 0; node < (int64_t)s->grid->count; node++) {
        if ((n == PEAKS && value[node] <= value[peak[n - 1]]) ||
            upper_bound(s, value, node) < s->height)
            continue;
        int j = n < PEAKS ? n++ : n - 1;
        for (; j > 0 && value[peak[j - 1]] < value[node]; j--)
            peak[j] = peak[j - 1];
        peak[j] = node;
    }
    return n;
}

int cordes_pattern_search(const cordes_scan_grid *grid,
                          cordes_objective *objective, void *data, double *work)
{
    search s = {grid, objective, data, .height = -INFINITY};
    double x[WIDTH] = {0};
    int64_t peak[PEAKS];
    for (int i = 0; i < grid->naxis; i++)
        if (grid->axis[i].nvalue == 0)
            s.interval[s.m++] = i;
    for (int64_t node = 0; node < (int64_t)grid->count; node++) {
        cordes_scan_grid_node(grid, node, x);
        work[node] = try_point(&s, x);
    }
    const int n = s.m && !s.status ? find_peaks(&s, work, peak) : 0;
    for (int k = 0; k < n; k++) {
        s.height = -INFINITY;
        cordes_scan_grid_node(grid, peak[k], x);
        try_point(&s, x);
        refine(&s, 0.5 / (grid->size[s.interval[0]] - 1));
    }
    return s.status;
}
