/* The more ink the lines would take, the thinner and paler they are. */
#include "trails.h"

#include <math.h>

/* Two columns of the paths' rows, and the scales along which they go. */
typedef struct {
    const view *view;
    int column[2];
    const scale *axis[2];
} projection;

static bool is_in_regime(const view *v, const double *row)
{
    for (int a = v->dim; a < v->nstate; a++)
        if (row[1 + a] != v->at.x[a])
            return false;
    return true;
}

/* Make cairo's path of one, and return its length in sight.  It breaks at the
 * seam of a period.  A far point is brought nearer, as cairo's coordinates have
 * 24 bits. */
static double trace(cairo_t *cr, const projection *to, const cordes_path *path)
{
    const view *v = to->view;
    const int columns = v->paths->columns;
    double length = 0, p[2], last[2] = {0, 0};
    cairo_new_path(cr);
    for (int64_t r = 0; r < path->count; r++) {
        const double *row = path->row + r * columns;
        bool joined = r > 0 && is_in_regime(v, row - columns), seen = true;
        for (int a = 0; a < 2; a++) {
            const double *x = row + to->column[a],
                         place = scale_place(to->axis[a], *x);
            joined = joined && !(v->period[a] > 0 &&
                                 fabs(*x - x[-columns]) > v->period[a] / 2);
            seen &= place >= 0 && place <= 1;
            p[a] = v->size[a] * fmin(fmax(a ? 1 - place : place, -10), 10);
        }
        (joined ? cairo_line_to : cairo_move_to)(cr, p[0], p[1]);
        length += joined && seen ? hypot(p[0] - last[0], p[1] - last[1]) : 0;
        last[0] = p[0];
        last[1] = p[1];
    }
    return length;
}

/* Clip to the view, and return the part of it that lines one point wide would
 * cover. */
static double begin(cairo_t *cr, const projection *to)
{
    const view *v = to->view;
    double length = 0;
    cairo_save(cr);
    cairo_rectangle(cr, 0, 0, v->size[0], v->size[1]);
    cairo_clip(cr);
    for (int64_t k = 0; k < v->paths->count; k++)
        length += trace(cr, to, &v->paths->item[k]);
    return length / (v->size[0] * v->size[1]);
}

/* White in a dark casing, which shows on every colour. */
static void stroke_over_map(cairo_t *cr, double width, double opacity)
{
    cairo_set_source_rgba(cr, 0, 0, 0, 0.45 * opacity);
    cairo_set_line_width(cr, 2.2 * width);
    cairo_stroke_preserve(cr);
    cairo_set_source_rgba(cr, 1, 1, 1, opacity);
    cairo_set_line_width(cr, width);
    cairo_stroke(cr);
}

void trails_stroke_sample(cairo_t *cr)
{
    stroke_over_map(cr, 0.8, 1);
}

void trails_draw_over_map(const canvas *page, const view *v)
{
    const projection to = {
        v, {1 + v->state[0], 1 + v->state[1]}, {&v->axis[0], &v->axis[1]}};
    const double ink = begin(page->cr, &to);
    for (int64_t k = 0; k < v->paths->count; k++) {
        trace(page->cr, &to, &v->paths->item[k]);
        stroke_over_map(page->cr, fmin(fmax(0.05 / ink, 0.2), 0.6),
                        fmin(fmax(0.4 / ink, 0.15), 0.9));
    }
    cairo_restore(page->cr);
}

void trails_draw_series(const canvas *page, const field *f)
{
    const view *v = f->view;
    const projection to = {v, {0, f->column}, {&v->axis[0], &f->key}};
    const double ink = begin(page->cr, &to);
    cairo_set_line_width(page->cr, fmin(fmax(0.15 / ink, 0.3), 1));
    for (int64_t k = v->paths->count; k-- > 0;) {
        const colour c = colour_line((int)k);
        trace(page->cr, &to, &v->paths->item[k]);
        cairo_set_source_rgba(page->cr, c.r, c.g, c.b,
                              k == 0 ? 1 : fmin(fmax(0.4 / ink, 0.2), 0.8));
        cairo_stroke(page->cr);
    }
    cairo_restore(page->cr);
}
