/* Marching squares, along one loop at a time. */
#include "contour.h"

#include <math.h>

/* How far outside the image a loop runs, as a share of it. */
static const double overshoot = 0.05;

typedef struct {
    int across, down;
    const double *value;
    double level;
} image;

/* Pixel (i, j) is in the region, and its neighbour (i + di, j + dj) is not. */
typedef struct {
    int i, j, di, dj;
} crossing;

static bool exists(const image *im, int i, int j)
{
    return i >= 0 && j >= 0 && i < im->across && j < im->down;
}

static double value_at(const image *im, int i, int j)
{
    return exists(im, i, j) ? im->value[(int64_t)j * im->across + i] : NAN;
}

static bool is_above(const image *im, int i, int j)
{
    return value_at(im, i, j) > im->level;
}

static crossing next_crossing(const image *im, crossing c)
{
    const int ti = -c.dj, tj = c.di;
    if (!is_above(im, c.i + ti, c.j + tj))
        return (crossing){c.i, c.j, ti, tj};
    if (!is_above(im, c.i + ti + c.di, c.j + tj + c.dj))
        return (crossing){c.i + ti, c.j + tj, c.di, c.dj};
    return (crossing){c.i + ti + c.di, c.j + tj + c.dj, -ti, -tj};
}

static contour_point place(const image *im, crossing c, bool first)
{
    const double in = value_at(im, c.i, c.j),
                 out = value_at(im, c.i + c.di, c.j + c.dj);
    const double part =
        isfinite(in - out) ? (in - im->level) / (in - out) : 0.5;
    const double beyond = exists(im, c.i + c.di, c.j + c.dj) ? 0 : overshoot;
    return (contour_point){
        {(c.i + 0.5 + part * c.di) / im->across + beyond * c.di,
         (c.j + 0.5 + part * c.dj) / im->down + beyond * c.dj},
        first,
        isnan(out)};
}

/* A point in line with the last two takes the place of the last. */
static int append(cordes_context *ctx, contour_point p, contour *line)
{
    if (!p.first && !line->item[line->n - 1].first &&
        p.on_border == line->item[line->n - 1].on_border &&
        p.on_border == line->item[line->n - 2].on_border) {
        const double *a = line->item[line->n - 2].x,
                     *b = line->item[line->n - 1].x;
        line->n -= fabs((b[0] - a[0]) * (p.x[1] - a[1]) -
                        (b[1] - a[1]) * (p.x[0] - a[0])) < 1e-14;
    }
    if (CORDES_RESERVE(ctx, line->item, line->capacity, line->n + 1))
        return CORDES_ERROR_MEMORY;
    line->item[line->n++] = p;
    return CORDES_OK;
}

/* Every loop passes to the left of some pixel; seen[] marks those pixels. */
int contour_trace(cordes_context *ctx, const int pixels[2], const double *value,
                  double level, contour *result)
{
    int status = CORDES_OK;
    const image im = {pixels[0], pixels[1], value, level};
    const int64_t count = (int64_t)im.across * im.down;
    bool *seen = CORDES_ZEROS(ctx, bool, count);
    CORDES_NEED(seen);
    for (int64_t q = 0; q < count; q++) {
        crossing c = {(int)(q % im.across), (int)(q / im.across), -1, 0};
        if (!is_above(&im, c.i, c.j) || is_above(&im, c.i - 1, c.j))
            continue;
        for (bool first = true;; first = false, c = next_crossing(&im, c)) {
            bool *mark = &seen[(int64_t)c.j * im.across + c.i];
            if (c.di < 0 && *mark)
                break;
            *mark |= c.di < 0;
            CORDES_TRY(append(ctx, place(&im, c, first), result));
        }
    }
done:
    free(seen);
    return status;
}

/* The mask is blurred by the binomial filter (1, 2, 1)/4 along each axis. */
int contour_of_mask(cordes_context *ctx, const int pixels[2], const bool *set,
                    contour *result)
{
    const int64_t across = pixels[0], down = pixels[1];
    double *share = CORDES_ZEROS(ctx, double, across *down);
    if (!share)
        return CORDES_ERROR_MEMORY;
    for (int64_t q = 0; q < across * down; q++)
        for (int k = 0; k < 9; k++) {
            const int di = k % 3 - 1, dj = k / 3 - 1;
            const int64_t i =
                CORDES_MAX(0, CORDES_MIN(q % across + di, across - 1));
            const int64_t j =
                CORDES_MAX(0, CORDES_MIN(q / across + dj, down - 1));
            share[q] +=
                set[j * across + i] * (di ? 0.25 : 0.5) * (dj ? 0.25 : 0.5);
        }
    const int status = contour_trace(ctx, pixels, share, 0.49, result);
    free(share);
    return status;
}
