/* The ends of a key, its ticks and its shades. */
#include "key.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The part of a view next to an end of a state's range whose values may be left
 * out, and the factor by which they must stretch the key for that. */
static const double strip = 0.1, stretch = 3;

/* The parts of a curve's axis that are left free at each end, and that lie
 * between the finite values and the tick of an infinite one. */
static const double margin = 0.05, leap = 0.2;

/* A logarithmic key of sampled values goes down to this part of its top. */
static const double least_ratio = 1e-8;

/* Whether a site is in such a strip.  The start never is. */
static bool is_near_end(const view *v, key_trim trim, int64_t i)
{
    for (int a = 0; a < v->naxis && trim != KEY_ALL; a++)
        for (int e = 0; e < 2; e++) {
            const double end = v->end[a][e];
            const double width =
                fmin(strip * (v->axis[a].high - v->axis[a].low),
                     end == v->at.x[v->state[a]]
                         ? INFINITY
                         : fabs(v->at.x[v->state[a]] - end) / 2);
            if ((v->open[a][e] || trim == KEY_ALL_ENDS) &&
                fabs(view_point(v, i).x[v->state[a]] - end) < width)
                return true;
        }
    return false;
}

/* Returns false if there is no value to show. */
static bool find_extremes(scale_kind kind, key_trim trim, int n, const field *f,
                          double extreme[2])
{
    double low = INFINITY, high = -INFINITY, corner[CORDES_SLICE_MAX][2];
    for (int k = 0; k < n; k++) {
        const view *v = f[k].view;
        const bool cells = f[k].kind == FIELD_CELLS;
        const int64_t count = cells ? v->slice.mesh->ncell : v->nsite;
        for (int64_t i = 0; i < count; i++) {
            const double x = f[k].value[i];
            if (!isfinite(x) || (kind == SCALE_LOG && x <= 0) ||
                (cells ? !view_polygon(v, i, corner) : is_near_end(v, trim, i)))
                continue;
            low = fmin(low, x);
            high = fmax(high, x);
        }
    }
    extreme[0] = low <= high ? low : 0;
    extreme[1] = low <= high ? high : 0;
    return low <= high;
}

void key_extremes(scale_kind kind, int n, const field *f, double extreme[2])
{
    find_extremes(kind, KEY_ALL, n, f, extreme);
}

/* Give the first field's key to the others. */
static void share(int n, field *f)
{
    for (int k = 1; k < n; k++) {
        f[k].legend = f->legend;
        f[k].key = f->key;
        memcpy(f[k].shade, f->shade, sizeof f->shade);
        memcpy(f[k].infinite, f->infinite, sizeof f->infinite);
        memcpy(f[k].clipped, f->clipped, sizeof f->clipped);
    }
}

/* The labels have as many digits as tell the values apart. */
void key_make_legend(int count, const double *value, int n, field *f)
{
    scale *key = &f->key;
    bool alike = true;
    f->legend = true;
    for (int digits = 5; alike && digits <= 17; digits += 4) {
        *key = (scale){.low = -1e300, .high = 1e300};
        alike = false;
        for (int k = 0; k < count; k++) {
            scale_add_tick(key, value[k], digits);
            f->shade[k] = colour_category(k);
            for (int j = 0; j < k; j++)
                alike |= value[j] != value[k] &&
                         !strcmp(key->label[j], key->label[k]);
        }
    }
    share(n, f);
}

bool key_count_off(double first, double last, int n, field *f)
{
    double value[FIELD_LEGEND];
    if (last - first >= FIELD_LEGEND)
        return false;
    for (int k = 0; k < FIELD_LEGEND; k++)
        value[k] = first + k;
    key_make_legend((int)(last - first) + 1, value, n, f);
    return true;
}

/* The level above which lies that part of the sum of the values. */
static double level_above(double part, double most, int n, const field *f)
{
    double low = 0, high = most;
    while (high - low > 0.01 * high) {
        const double level = (low + high) / 2;
        double excess = 0;
        for (int k = 0; k < n; k++)
            for (int64_t i = 0; i < f[k].view->nsite; i++)
                excess += f[k].value[i] * ((f[k].value[i] > level) - part);
        *(excess > 0 ? &low : &high) = level;
    }
    return high;
}

/* Set the key's ends to the extremes, less those that would flatten the rest.
 * Returns false if no value is finite. */
static bool fit_ends(const key_style *style, int n, field *f)
{
    double all[2], inner[2];
    const bool any = find_extremes(style->kind, KEY_ALL, n, f, all);
    if (style->trim == KEY_PEAKS && !style->range && all[1] > 0) {
        const double bulk = level_above(0.3, all[1], n, f);
        f->clipped[1] = all[1] > stretch * bulk;
        all[1] = f->clipped[1] ? (stretch - 1) * bulk : all[1];
    }
    const bool trims = style->trim != KEY_ALL && style->trim != KEY_PEAKS &&
                       !style->range &&
                       find_extremes(style->kind, style->trim, n, f, inner);
    for (int e = 0; e < 2 && trims; e++) {
        const double span = fmax(inner[1] - inner[0],
                                 style->least_span * fmax(-inner[0], inner[1]));
        f->clipped[e] =
            span > 0 && fabs(all[e] - inner[e]) > (stretch - 1) * span;
        all[e] = f->clipped[e] ? inner[e] : all[e];
    }
    f->key.low = style->trim == KEY_PEAKS ? 0 : all[0];
    f->key.high = all[1];
    if (style->kind == SCALE_LOG && f->kind == FIELD_SITES)
        f->key.low = fmax(all[0], least_ratio * all[1]);
    return any;
}

/* Mark the ends of a bar that the user or the logarithm has cut short. */
static void find_clipping(int n, field *f)
{
    double all[2];
    if (!find_extremes(SCALE_LINEAR, KEY_ALL, n, f, all))
        return;
    f->clipped[0] = scale_place(&f->key, all[0]) < -1e-3;
    f->clipped[1] = scale_place(&f->key, all[1]) > 1 + 1e-3;
}

static void find_infinities(int n, field *f)
{
    for (int k = 0; k < n && f->kind == FIELD_SITES; k++)
        for (int64_t i = 0; i < f[k].view->nsite; i++)
            if (isinf(f[k].value[i]))
                f->infinite[f[k].value[i] > 0] = true;
}

static void widen(scale *key, double span)
{
    const double more = fmax(span - (key->high - key->low), 0) / 2;
    key->low -= more;
    key->high += more;
}

/* Pixels just miss the boundary: reach a round value that is that near. */
static void round_ends(scale *key)
{
    const double unit = pow(10, floor(log10(key->high - key->low) - 0.3));
    const double low = unit * floor(key->low / unit),
                 high = unit * ceil(key->high / unit);
    const double near = 0.005 * (key->high - key->low);
    key->low = key->low - low < near ? low : key->low;
    key->high = high - key->high < near ? high : key->high;
}

static void choose_ticks(field *f)
{
    const double pitch = f->view->naxis == 1 ? 19 : 24; /* in points */
    scale_choose_ticks(&f->key,
                       (int)fmin(fmax(f->view->size[1] / pitch, 3), 10));
}

static void make_bar(const key_style *style, field *f)
{
    scale *key = &f->key;
    const double size = fmax(-key->low, key->high);
    if (style->map == COLOUR_DIVERGING) {
        key->low = -size;
        key->high = size;
    }
    if (key->kind == SCALE_LINEAR && f->kind == FIELD_SITES && !style->range)
        round_ends(key);
    if (style->range && style->map != COLOUR_CYCLIC) {
        key->low = style->range[0];
        key->high = style->range[1];
    }
    if (key->low <= 0 && key->kind == SCALE_LOG)
        key->kind = SCALE_LINEAR;
    choose_ticks(f);
    for (int k = 0; k < FIELD_SHADES; k++)
        f->shade[k] = colour_at(style->map, k / (FIELD_SHADES - 1.0));
}

/* An infinite value gets a tick of its own, well beyond the others. */
static void make_axis(const key_style *style, bool flat, bool finite, field *f)
{
    scale *key = &f->key;
    const bool singular = f->infinite[0] || f->infinite[1];
    const double value = key->high;
    if (style->range) {
        key->low = style->range[0];
        key->high = style->range[1];
        f->infinite[0] = f->infinite[1] = false;
        choose_ticks(f);
        return;
    }
    if (key->kind == SCALE_LOG) {
        const double more = flat ? 2 : pow(key->high / key->low, margin);
        key->low /= more;
        key->high *= more;
        f->infinite[0] = f->infinite[1] = false;
        choose_ticks(f);
        return;
    }
    if (flat)
        widen(key, value == 0 ? 2 : 0.2 * fabs(value));
    const double span = key->high - key->low;
    if (flat && singular) {
        key->low = f->infinite[0] ? key->low : value;
        key->high = f->infinite[1] ? key->high : value;
    }
    key->low -= f->clipped[0] || style->trim == KEY_PEAKS ? 0 : margin * span;
    key->high += f->clipped[1] ? 0 : margin * span;
    if (!flat || !singular)
        choose_ticks(f);
    else if (finite)
        scale_add_tick(key, value, 5);
    key->low -= f->infinite[0] ? leap * span : 0;
    key->high += f->infinite[1] ? leap * span : 0;
    for (int e = 0; e < 2; e++)
        if (f->infinite[e])
            scale_add_infinity(key, e ? 1 - margin : margin);
}

static bool is_flat(const scale *key)
{
    return key->high - key->low <= 1e-10 * fmax(-key->low, key->high) + 1e-290;
}

int key_check_log(cordes_context *ctx, const key_style *style, const char *name,
                  bool any_positive)
{
    if (style->kind != SCALE_LOG ||
        (any_positive && !(style->range && *style->range <= 0)))
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "--log %s: %s", name,
                       any_positive ? "its range must be positive"
                                    : "it has no positive value in view");
}

void key_make_axis(const key_style *style, const double extreme[2], field *f)
{
    f->key =
        (scale){.kind = style->kind, .low = extreme[0], .high = extreme[1]};
    make_axis(style, is_flat(&f->key), true, f);
}

void key_make_scale(const key_style *style, int n, field *f)
{
    scale *key = &f->key;
    *key = (scale){
        .kind = style->kind, .low = style->cycle[0], .high = style->cycle[1]};
    const bool finite = style->map == COLOUR_CYCLIC || fit_ends(style, n, f);
    const double size = fmax(-key->low, key->high);
    const bool flat = is_flat(key);
    find_infinities(n, f);
    if (!flat)
        widen(key, style->least_span * size);
    if (f->view->naxis == 1)
        make_axis(style, flat, finite, f);
    else if (flat && !style->range)
        key_make_legend(finite || !(f->infinite[0] || f->infinite[1]),
                        &(double){key->high}, 1, f);
    else
        make_bar(style, f);
    if (f->view->naxis == 2 && !f->legend && style->map != COLOUR_CYCLIC &&
        (style->range || key->kind == SCALE_LOG))
        find_clipping(n, f);
    share(n, f);
}

/* Where subdomains overlap, their colours mix. */
static colour mix(const cordes_lists *parts, int64_t cell)
{
    const double n = (double)cordes_lists_length(parts, cell);
    colour sum = {0};
    for (int64_t k = parts->start[cell]; k < parts->start[cell + 1]; k++) {
        const colour c = colour_category(parts->item[k]);
        sum = (colour){sum.r + c.r / n, sum.g + c.g / n, sum.b + c.b / n};
    }
    return sum;
}

colour key_infinite_colour(int end)
{
    return end ? (colour){0.93, 0.45, 0.33} : (colour){0.1, 0.1, 0.12};
}

colour key_colour(const field *f, int64_t i)
{
    if (f->kind == FIELD_SUBDOMAINS)
        return mix(&f->parts, i);
    const double x = f->value[i];
    if (isnan(x))
        return (colour){0.6, 0.6, 0.6};
    if (isinf(x) && f->infinite[x > 0])
        return key_infinite_colour(x > 0);
    if (f->legend) {
        int near = 0;
        for (int k = 1; k < f->key.ntick; k++)
            if (fabs(x - f->key.tick[k]) < fabs(x - f->key.tick[near]))
                near = k;
        return f->shade[near];
    }
    const double s = fmin(fmax(scale_place(&f->key, x), 0), 1);
    return f->shade[lround(s * (FIELD_SHADES - 1))];
}

double key_height(const field *f, int64_t i)
{
    const double x = f->value[i];
    if (isinf(x) && f->infinite[x > 0])
        return x > 0 ? 1 - margin : margin;
    return scale_place(&f->key, x);
}
