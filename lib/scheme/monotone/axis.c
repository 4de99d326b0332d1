/* The changes of variable, and the nodes that they give.
 *
 * Richardson extrapolation needs every level to sample one smooth map, and the
 * value needs the start to be a node.  So a cut is moved out to a whole number
 * of cells; and between two closed ends, a Moebius map close to the identity
 * takes the nearest node to the centre.  A break of the data is a node too, as
 * its error is then regular, and nothing between two breaks is missed. */
#include "scheme/monotone/axis.h"

#include <math.h>
#include <string.h>

double cordes_axis_to_y(const cordes_axis_layout *axis, double x)
{
    const double ratio = (x - axis->origin) / axis->unit;
    switch (axis->map) {
    case CORDES_MAP_ASINH:
        return copysign(1, axis->unit) * asinh(ratio);
    case CORDES_MAP_LOG:
        return copysign(1, axis->unit) * log(ratio);
    case CORDES_MAP_LOGIT:
        return log((x - axis->end[0]) / (axis->end[1] - x));
    default:
        return x;
    }
}

static double to_x(const cordes_axis_layout *axis, double y)
{
    const double along = axis->unit < 0 ? -y : y;
    switch (axis->map) {
    case CORDES_MAP_ASINH:
        return axis->origin + axis->unit * sinh(along);
    case CORDES_MAP_LOG:
        return axis->origin + axis->unit * exp(along);
    case CORDES_MAP_LOGIT:
        return axis->end[0] + (axis->end[1] - axis->end[0]) / (1 + exp(-y));
    default:
        return y;
    }
}

static double centre(const cordes_axis_layout *axis)
{
    return cordes_axis_to_y(axis,
                            isnan(axis->start) ? axis->end[0] : axis->start);
}

/* Between distances from the centre in y and in s. */
static double to_s(const cordes_axis_layout *axis, double distance)
{
    return isinf(axis->width)
               ? distance
               : asinh(distance / axis->width) + distance / axis->span;
}

/* With r = asinh(d / width), s is convex in r, so Newton's method descends from
 * an upper bound. */
static double from_s(const cordes_axis_layout *axis, double s)
{
    const double ratio = axis->width / axis->span;
    if (isinf(axis->width))
        return s;
    double r = ratio > 0 ? fmin(fabs(s), asinh(fabs(s) / ratio)) : fabs(s);
    for (double change = ratio > 0; change > 1e-9 * r;) {
        change = (r + ratio * sinh(r) - fabs(s)) / (1 + ratio * cosh(r));
        r -= change;
    }
    return copysign(axis->width * sinh(r), s);
}

/* The furthest that a cut can be from the centre, in y: short of overflow in
 * the coefficients, and of nodes that round to a finite end. */
static double furthest(const cordes_axis_layout *axis, int end)
{
    const double limit = axis->end[end];
    if (axis->map == CORDES_MAP_LINEAR)
        return 1e30 * axis->width;
    if (!isfinite(limit) || limit == 0)
        return 150;
    return fmax(log(fabs(axis->start - limit) / (1e-9 * fabs(limit))), 1);
}

/* The cells of level 1 on each side of the centre, and their lengths in s.  If
 * the centre is too near a closed end to be a node, `aligned` is false. */
typedef struct {
    int64_t cells[2];
    double length[2];
    bool aligned;
} division;

static division divide(const cordes_axis_layout *axis)
{
    division d = {.aligned = true};
    double step = axis->step;
    for (int e = 0; e < 2; e++) {
        if (axis->cut[e])
            continue;
        d.length[e] = to_s(
            axis, fabs(cordes_axis_to_y(axis, axis->end[e]) - centre(axis)));
        d.cells[e] = llround(d.length[e] / axis->step);
        d.aligned &= d.cells[e] > 0 || d.length[e] == 0;
        if (d.cells[e] > 0)
            step = d.length[e] / (double)d.cells[e];
    }
    for (int e = 0; e < 2; e++) {
        if (!axis->cut[e])
            continue;
        const double short_end = d.aligned ? 0 : d.length[!e];
        const double most = to_s(axis, furthest(axis, e)) + short_end;
        d.cells[e] = (int64_t)fmax(
            1, fmin(ceil((axis->reach[e] + short_end) / step - 0.3),
                    floor(most / step)));
        d.length[e] = fmin((double)d.cells[e] * step, most) - short_end;
    }
    return d;
}

int64_t cordes_axis_cells(const cordes_axis_layout *axis)
{
    const division d = divide(axis);
    return d.cells[0] + d.cells[1];
}

double cordes_axis_extent(const cordes_axis_layout *axis, int end)
{
    return from_s(axis, divide(axis).length[end]);
}

double cordes_axis_last_node(const cordes_axis_layout *axis, int end)
{
    return to_x(axis,
                centre(axis) + (end ? 1 : -1) * cordes_axis_extent(axis, end));
}

void cordes_axis_set_cells(cordes_axis_layout *axis, double cells)
{
    double length = 0;
    for (int e = 0; e < 2; e++)
        length += axis->cut[e]
                      ? axis->reach[e]
                      : to_s(axis, fabs(cordes_axis_to_y(axis, axis->end[e]) -
                                        centre(axis)));
    axis->step = length / cells;
}

void cordes_axis_set_reach(cordes_axis_layout *axis, const double distance[2])
{
    for (int e = 0; e < 2; e++)
        if (axis->cut[e])
            axis->reach[e] = to_s(axis, fmin(distance[e], furthest(axis, e)));
}

void cordes_axis_stretch(cordes_axis_layout *axis, double width,
                         const double distance[2])
{
    const int64_t cells = cordes_axis_cells(axis);
    axis->width = width;
    cordes_axis_set_reach(axis, distance);
    cordes_axis_set_cells(axis, (double)cells);
}

bool cordes_axis_widen(cordes_axis_layout *axis, int end, double growth)
{
    const division before = divide(axis);
    const double step = (before.length[0] + before.length[1]) /
                        (double)(before.cells[0] + before.cells[1]);
    const double extent = from_s(axis, before.length[end]);
    const double wanted =
        to_s(axis, axis->width * sinh(asinh(extent / axis->width) + growth));
    axis->reach[end] = fmax(wanted, before.length[end] + 0.5 * step);
    return divide(axis).cells[end] > before.cells[end];
}

/* A position runs from 0 to 1 along the axis, and is evenly spaced at the nodes
 * but for the breaks.  The skew is that of the Moebius map. */
static double position_to_x(const cordes_axis_layout *axis, const division *d,
                            double skew, double position)
{
    const double part = position / (position + skew * (1 - position));
    const double s = part * (d->length[0] + d->length[1]) - d->length[0];
    return to_x(axis, centre(axis) + from_s(axis, s));
}

/* The nodes of level 1 that every level keeps in place: the ends, the start and
 * the breaks.  A break takes the nearest node, or if that is taken a new one.
 */
typedef struct {
    double skew;
    int count, added;
    struct knot {
        int64_t node; /* its number at level 1 */
        double position, x;
    } knot[CORDES_BREAKS_MAX + 3];
} knots;

static void insert_knot(knots *k, struct knot new, int64_t cells)
{
    int j = k->count;
    while (k->knot[j - 1].position > new.position)
        j--;
    const double gap = fmin(new.position - k->knot[j - 1].position,
                            k->knot[j].position - new.position);
    if (gap * (double)cells < 1e-6)
        return;
    memmove(k->knot + j + 1, k->knot + j,
            (size_t)(k->count++ - j) * sizeof new);
    k->knot[j] = new;
}

static knots find_knots(const cordes_axis_layout *axis)
{
    const division d = divide(axis);
    const int64_t cells = d.cells[0] + d.cells[1];
    knots k = {1, 2, .knot = {{0, 0, NAN}, {cells, 1, NAN}}};
    if (d.aligned && d.cells[0] && d.cells[1]) {
        k.skew = d.length[1] * (double)d.cells[0] /
                 (d.length[0] * (double)d.cells[1]);
        insert_knot(&k,
                    (struct knot){d.cells[0],
                                  (double)d.cells[0] / (double)cells,
                                  axis->start},
                    cells);
    }
    for (int b = 0; b < axis->breaks.count; b++) {
        const double x = axis->breaks.at[b];
        const double part =
            (to_s(axis, cordes_axis_to_y(axis, x) - centre(axis)) +
             d.length[0]) /
            (d.length[0] + d.length[1]);
        const double position = k.skew * part / (k.skew * part + 1 - part);
        if (part > 0 && part < 1)
            insert_knot(
                &k,
                (struct knot){llround(position * (double)cells), position, x},
                cells);
    }
    for (int j = 1; j < k.count; j++) {
        k.added += k.knot[j].node + k.added == k.knot[j - 1].node;
        k.knot[j].node += k.added;
    }
    return k;
}

void cordes_axis_choose_map(cordes_axis_layout *axis)
{
    const double below = axis->start - axis->end[0];
    const double above = axis->end[1] - axis->start;
    const bool open[2] = {axis->cut[0] && isfinite(below),
                          axis->cut[1] && isfinite(above)};
    const int near = open[0] != open[1] ? open[1] : above < below;
    const double distance = near ? above : below, other = near ? below : above;
    axis->origin = axis->end[near];
    axis->unit = near ? -1 : 1;
    if (open[0] && open[1]) {
        axis->map = CORDES_MAP_LOGIT;
    } else if (open[near]) {
        axis->map = CORDES_MAP_LOG;
    } else if (!axis->uniform && other > 4 * distance) {
        axis->map = CORDES_MAP_ASINH;
        axis->unit *= isfinite(other) ? fmax(distance / 2, other / 100)
                      : distance > 0  ? distance / 2
                                      : 1;
    }
}

int64_t cordes_axis_all_cells(const cordes_axis_layout *axis)
{
    return cordes_axis_cells(axis) + find_knots(axis).added;
}

void cordes_axis_sample(const cordes_axis_layout *axis, int n, double *x)
{
    cordes_axis_layout wide = *axis;
    wide.span = INFINITY;
    for (int e = 0; e < 2; e++)
        if (wide.cut[e])
            wide.reach[e] += 20;
    const division d = divide(&wide);
    for (int k = 0; k < n; k++)
        x[k] = position_to_x(&wide, &d, 1, (double)k / (n - 1));
}

/* The position of a node that is q cells of level 1 beyond a knot.  Only the
 * cells next to a break are stretched, so that a cut can recede and leave the
 * other nodes where they were. */
static double position_after(const struct knot *knot, double cells, double q)
{
    const double n = (double)(knot[1].node - knot->node);
    const double from = knot->position * cells, to = knot[1].position * cells;
    const double cell = fmin(floor(q), n - 1);
    const double low = cell == 0 ? from : round(from) + cell;
    const double high = cell == n - 1 ? to : round(from) + cell + 1;
    return (low + (q - cell) * (high - low)) / cells;
}

void cordes_axis_place_nodes(const cordes_axis_layout *axis, int64_t cells,
                             int64_t level, double shift, double *line)
{
    const division d = divide(axis);
    const knots k = find_knots(axis);
    int64_t longest = 0;
    for (int j = 1; j < k.count; j++)
        longest = CORDES_MAX(longest, k.knot[j].node - k.knot[j - 1].node);
    for (int64_t i = 0; level == 0 && i <= cells; i++)
        line[i] = position_to_x(axis, &d, 1, (double)i / (double)cells);
    for (int j = 0; level > 0 && j + 1 < k.count; j++) {
        const struct knot *knot = &k.knot[j];
        const int64_t n = level * (knot[1].node - knot->node);
        const double amplitude = shift * (double)n / (double)(level * longest);
        double *x = line + level * knot->node;
        for (int64_t i = 0; i <= n; i++) {
            const double q =
                ((double)i + amplitude * sin(M_PI * (double)i / (double)n)) /
                (double)level;
            x[i] = position_to_x(
                axis, &d, k.skew,
                position_after(knot, (double)(d.cells[0] + d.cells[1]), q));
        }
        *x = j > 0 ? knot->x : *x;
    }
    for (int e = 0; e < 2; e++)
        if (!axis->cut[e])
            line[e * cells] = axis->end[e];
}
