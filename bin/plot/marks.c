/* Lines over a map are black in a white casing, so that they show on every
 * colour.  Lengths are in points. */
#include "marks.h"

#include "key.h"
#include "trails.h"

#include <math.h>

static void stroke(cairo_t *cr, colour c, double width)
{
    cairo_set_source_rgb(cr, c.r, c.g, c.b);
    cairo_set_line_width(cr, width);
    cairo_stroke_preserve(cr);
}

static const colour black = {0, 0, 0}, white = {1, 1, 1};

/* Each of these draws the present path, and then clears it. */
static void stroke_cased(cairo_t *cr, double width)
{
    stroke(cr, white, 2.4 * width);
    stroke(cr, black, width);
    cairo_new_path(cr);
}

static void stroke_curve(cairo_t *cr, pen p)
{
    static const double dash[][4] = {
        {5, 2, 5, 2}, {1.2, 1.6, 1.2, 1.6}, {6, 1.6, 1.2, 1.6}};
    if (p.dash % (CORDES_LENGTH(dash) + 1))
        cairo_set_dash(cr, dash[p.dash % (CORDES_LENGTH(dash) + 1) - 1], 4, 0);
    stroke(cr, p.ink, 1.2);
    cairo_set_dash(cr, NULL, 0, 0);
    cairo_new_path(cr);
}

static void stroke_band(cairo_t *cr)
{
    stroke(cr, (colour){0.98, 0.8, 0.62}, 5);
    cairo_new_path(cr);
}

static void draw_start(cairo_t *cr, double x, double y)
{
    cairo_new_path(cr);
    cairo_arc(cr, x, y, 2.3, 0, 2 * M_PI);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_fill_preserve(cr);
    stroke(cr, black, 0.9);
    cairo_new_path(cr);
}

/* Where a curve enters or leaves the stopping region. */
static void draw_threshold(cairo_t *cr, colour c, double x, double y)
{
    const double radius = 2.8;
    for (int k = 0; k < 4; k++)
        cairo_line_to(cr, x + radius * cos(k * M_PI / 2),
                      y + radius * sin(k * M_PI / 2));
    cairo_close_path(cr);
    cairo_set_source_rgb(cr, c.r, c.g, c.b);
    cairo_fill_preserve(cr);
    stroke(cr, white, 0.4);
    cairo_new_path(cr);
}

/* A point mass beside a curve: an arrow from (x, y) up to its tip. */
static void draw_arrow(cairo_t *cr, colour c, double x, double y, double height)
{
    const double head = 6, tip = y - fmax(height, head + 2);
    cairo_move_to(cr, x, y);
    cairo_line_to(cr, x, tip + head);
    stroke(cr, c, 2);
    cairo_new_path(cr);
    cairo_move_to(cr, x, tip);
    cairo_rel_line_to(cr, head / 2, head);
    cairo_rel_line_to(cr, -head, 0);
    cairo_fill(cr);
}

/* One on the side of a map. */
static void stroke_side(cairo_t *cr)
{
    stroke(cr, (colour){0.85, 0.15, 0.15}, 3);
    cairo_new_path(cr);
}

/* An arrow as high as the panel is a mass of 1. */
static void draw_point_masses(cairo_t *cr, const field *f)
{
    const view *v = f->view;
    for (int k = 0; f->is_density && k < v->npoint_mass; k++) {
        const point_mass *mark = &v->point_mass[k];
        double place[2];
        place[mark->axis] = scale_place(&v->axis[mark->axis], mark->x);
        if (v->naxis == 1) {
            draw_arrow(cr, v->pen.ink, v->size[0] * place[0], v->size[1],
                       mark->mass * v->size[1]);
            continue;
        }
        for (int e = 0; e < 2; e++) {
            place[!mark->axis] =
                fmin(fmax(scale_place(&v->axis[!mark->axis], mark->extent[e]) +
                              (e ? 0.005 : -0.005),
                          0),
                     1);
            cairo_line_to(cr, v->size[0] * place[0],
                          v->size[1] * (1 - place[1]));
        }
        stroke_side(cr);
    }
}

static void clip_to(cairo_t *cr, const double size[2])
{
    cairo_rectangle(cr, 0, 0, size[0], size[1]);
    cairo_clip(cr);
}

/* A site's place on the page; false if it has none.  A far one is brought
 * nearer, as cairo's coordinates have 24 bits. */
static bool place(const field *f, int64_t site, double p[2])
{
    const view *v = f->view;
    if (site < 0 || isnan(f->value[site]))
        return false;
    p[0] = v->size[0] *
           scale_place(&v->axis[0], view_point(v, site).x[v->state[0]]);
    p[1] = v->size[1] * (1 - fmin(fmax(key_height(f, site), -10), 10));
    return true;
}

static bool is_in_frame(const view *v, const double p[2])
{
    return fabs(p[0] / v->size[0] - 0.5) < 0.5 + 1e-9 &&
           fabs(p[1] / v->size[1] - 0.5) < 0.5 + 1e-9;
}

/* A path through the pixels that only[] has, or all.  It breaks where the field
 * is undefined, and where it jumps by more than that part of the height. */
static void trace_curve(cairo_t *cr, const field *f, const bool *only,
                        double jump)
{
    const view *v = f->view;
    double p[2], before = NAN;
    for (int i = 0; i < v->pixels[0]; i++) {
        if (!place(f, v->site[i], p) || (only && !only[i])) {
            cairo_new_sub_path(cr);
            continue;
        }
        if (fabs(p[1] - before) > jump * v->size[1])
            cairo_new_sub_path(cr);
        cairo_line_to(cr, p[0], p[1]);
        before = p[1];
    }
}

/* Pixel i of a curve stops, and a neighbour in the domain does not. */
static bool is_threshold(const view *v, int i)
{
    for (int j = i - 1; j <= i + 1 && v->stop && v->stop[i]; j += 2)
        if (j >= 0 && j < v->pixels[0] && v->site[j] >= 0 && !v->stop[j])
            return true;
    return false;
}

void marks_draw_curves(const canvas *page, int n, const field *f)
{
    cairo_t *cr = page->cr;
    double p[2];
    cairo_save(cr);
    clip_to(cr, f->view->size);
    for (int k = 0; k < n; k++)
        if (f[k].view->stop) {
            trace_curve(cr, &f[k], f[k].view->stop, 0.05);
            stroke_band(cr);
        }
    for (int k = n - 1; k >= 0; k--) {
        trace_curve(cr, &f[k], NULL,
                    f->key.kind == SCALE_ANGLE ? 0.5 : INFINITY);
        stroke_curve(cr, f[k].view->pen);
    }
    cairo_restore(cr);
    for (int k = n - 1; k >= 0; k--) {
        const view *v = f[k].view;
        draw_point_masses(cr, &f[k]);
        for (int i = 0; i < v->pixels[0]; i++)
            if (is_threshold(v, i) && place(&f[k], v->site[i], p) &&
                is_in_frame(v, p))
                draw_threshold(cr, v->pen.ink, p[0], p[1]);
    }
    for (int k = 0; k < n; k++)
        if (place(&f[k], f[k].view->start, p) && is_in_frame(f->view, p))
            draw_start(cr, p[0], p[1]);
}

static void trace_contour(cairo_t *cr, const contour *line,
                          const double size[2])
{
    for (int64_t k = 0; k < line->n; k++) {
        const contour_point *p = &line->item[k];
        if (p->first)
            cairo_new_sub_path(cr);
        cairo_line_to(cr, size[0] * p->x[0], size[1] * p->x[1]);
        if (k + 1 == line->n || p[1].first)
            cairo_close_path(cr);
    }
}

/* Hatch the inside of the present path, within a box. */
static void hatch(cairo_t *cr, const double size[2])
{
    const double pitch = 6;
    cairo_save(cr);
    cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_clip(cr);
    for (int k = 0; k * pitch < size[0] + size[1]; k++) {
        cairo_move_to(cr, k * pitch, 0);
        cairo_rel_line_to(cr, -size[1], size[1]);
    }
    stroke_cased(cr, 0.3);
    cairo_restore(cr);
}

static bool place_start(const view *v, double p[2])
{
    p[0] = v->size[0] * scale_place(&v->axis[0], v->at.x[v->state[0]]);
    p[1] =
        v->naxis == 1
            ? 0
            : v->size[1] * (1 - scale_place(&v->axis[1], v->at.x[v->state[1]]));
    return v->has_start && is_in_frame(v, p);
}

void marks_draw_over_map(const canvas *page, const field *f)
{
    const view *v = f->view;
    cairo_t *cr = page->cr;
    double p[2];
    cairo_save(cr);
    clip_to(cr, v->size);
    if (v->stop) {
        trace_contour(cr, &v->stopping, v->size);
        hatch(cr, v->size);
        trace_contour(cr, &v->stopping, v->size);
        stroke_cased(cr, 0.9);
    }
    if (v->outline.n) {
        trace_contour(cr, &v->outline, v->size);
        stroke(cr, black, 0.7);
        cairo_new_path(cr);
    }
    cairo_restore(cr);
    draw_point_masses(cr, f);
    if (v->paths)
        trails_draw_over_map(page, v);
    if (place_start(v, p))
        draw_start(cr, p[0], p[1]);
}

void marks_draw_sample(const canvas *page, const view *v, mark_kind kind,
                       const double size[2])
{
    cairo_t *cr = page->cr;
    if (kind == MARK_START) {
        draw_start(cr, size[0] / 2, size[1] / 2);
    } else if (kind == MARK_FREE_BOUNDARY) {
        draw_threshold(cr, black, size[0] / 2, size[1] / 2);
    } else if (kind == MARK_POINT_MASS && v->naxis == 1) {
        draw_arrow(cr, v->pen.ink, size[0] / 2, size[1], size[1]);
    } else if (kind == MARK_POINT_MASS) {
        cairo_move_to(cr, size[0] / 2, 0);
        cairo_rel_line_to(cr, 0, size[1]);
        stroke_side(cr);
    } else if (kind == MARK_PATH) {
        for (int k = 0; k < 5; k++)
            cairo_line_to(cr, size[0] * k / 4, size[1] * (k % 2 ? 0.25 : 0.75));
        trails_stroke_sample(cr);
    } else if (v->naxis == 2) {
        cairo_rectangle(cr, 0, 0, size[0], size[1]);
        hatch(cr, size);
        cairo_rectangle(cr, 0, 0, size[0], size[1]);
        stroke_cased(cr, 0.9);
    } else {
        cairo_move_to(cr, 0, size[1] / 2);
        cairo_rel_line_to(cr, size[0], 0);
        if (kind == MARK_CURVE)
            stroke_curve(cr, v->pen);
        else
            stroke_band(cr);
    }
}

bool marks_appear(const view *v, mark_kind kind)
{
    double p[2];
    if (kind == MARK_CURVE)
        return v->name[0];
    if (kind == MARK_START)
        return place_start(v, p);
    if (kind == MARK_PATH)
        return v->paths;
    for (int i = 0; v->naxis == 1 && i < v->pixels[0]; i++)
        if (is_threshold(v, i))
            return true;
    return kind == MARK_STOPPING && v->stop;
}
