/* The solver spaces its nodes evenly in s, where y = width sinh(s), and y is
 * the state or, on a half-line, about the logarithm of its distance from the
 * finite end.  It makes the width 1.5 standard deviations of the optimal paths.
 * So the cells have grown by `thinning`, in y, at some three deviations. */
#include "extent.h"

#include <math.h>

static const double thinning = 2.3;

/* A linear axis shows little if it goes beyond this multiple of the distance
 * from the finite end to the start; or, if the start is next to that end, to
 * the cell that is shortest in y. */
static const double most_ratio = 8;

/* The part of the nodes on one side that may be shown; the cut disturbs the
 * rest. */
static const double most_nodes = 0.8;

/* Walk from the start towards end e.  `origin` is the finite end, if any. */
static double walk(const double *line, int64_t n, double start, double origin,
                   int e)
{
    const int64_t step = e ? 1 : -1;
    int64_t i = e ? 0 : n - 1;
    while (i + step >= 0 && i + step < n &&
           (double)step * (line[i + step] - start) <= 0)
        i += step;
    const double cells = most_nodes * (double)(e ? n - 1 - i : i);
    const double offset = fabs(start - origin);
    double least = INFINITY, furthest = INFINITY;
    for (int64_t k = 0; (double)k < cells; k++, i += step) {
        const double middle = (line[i] + line[i + step]) / 2;
        const double distance = isfinite(origin) ? fabs(middle - origin) : 1;
        const double length = fabs(line[i + step] - line[i]) / distance;
        if (length < least) {
            least = length;
            furthest = most_ratio * (offset > distance / 4 ? offset : distance);
        }
        if (length > thinning * least || distance > furthest)
            break;
    }

    /* The last cell of a coarse grid may go far beyond. */
    return isfinite(origin) && fabs(line[i] - origin) > 1.2 * furthest
               ? origin + copysign(furthest, line[i] - origin)
               : line[i];
}

void extent_choose(const cordes_tensor_grid *grid, int a, double start,
                   const double end[2], const bool open[2], double extent[2])
{
    const double *line = grid->line[a];
    const int64_t n = grid->n[a];
    for (int e = 0; e < 2; e++)
        extent[e] =
            open[e] || isinf(end[!e])
                ? walk(line, n, start, isfinite(end[e]) ? end[e] : end[!e], e)
                : end[e];

    /* Go on to a finite end that is near, if the grid does; or else to a round
     * number. */
    const double span = extent[1] - extent[0];
    const double power = pow(10, floor(log10(span / 4)));
    const double unit =
        span < 20 * power ? power / (span < 8 * power ? 2 : 1) : 2 * power;
    for (int e = 0; e < 2; e++) {
        const double cut = line[e ? n - 1 : 0];
        const double nearest = unit * round(extent[e] / unit);
        if (fabs(extent[e] - end[e]) < span / 3 &&
            fabs(cut - end[e]) < span / 300)
            extent[e] = end[e];
        else if ((nearest - start) * (cut - nearest) > 0)
            extent[e] = nearest;
    }
}
