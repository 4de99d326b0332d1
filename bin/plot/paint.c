/* Sampled fields are images; cells and lines are paths. */
#include "paint.h"

#include "key.h"

#include <math.h>
#include <string.h>

/* The colour of pixel q, counted by rows; false if it has none. */
typedef bool shader(const view *v, const field *f, int64_t q, colour *c);

static void paint_image(const canvas *page, const int pixels[2],
                        const double size[2], shader *shade, const view *v,
                        const field *f)
{
    cairo_t *cr = page->cr;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, pixels[0], pixels[1]);
    cairo_surface_flush(image);
    unsigned char *data = cairo_image_surface_get_data(image);
    const int64_t stride = cairo_image_surface_get_stride(image);
    for (int64_t j = 0; data && j < pixels[1]; j++)
        for (int64_t i = 0; i < pixels[0]; i++) {
            colour c;
            if (!shade(v, f, j * pixels[0] + i, &c))
                continue;
            const uint32_t argb =
                0xff000000U |
                (uint32_t)(lround(255 * c.r) << 16 | lround(255 * c.g) << 8 |
                           lround(255 * c.b));
            memcpy(data + j * stride + 4 * i, &argb, 4);
        }
    cairo_surface_mark_dirty(image);
    cairo_save(cr);
    cairo_scale(cr, size[0] / pixels[0], size[1] / pixels[1]);
    cairo_set_source_surface(cr, image, 0, 0); /* passes on any failure */
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_paint(cr);
    cairo_restore(cr);
    cairo_surface_destroy(image);
}

static bool shade_site(const view *v, const field *f, int64_t q, colour *c)
{
    if (v->site[q] >= 0)
        *c = key_colour(f, v->site[q]);
    return v->site[q] >= 0;
}

enum { BAR_WIDTH = 8 }; /* pixels: some viewers fade an image of one */

static bool shade_bar(const view *v, const field *f, int64_t q, colour *c)
{
    (void)v;
    *c = f->shade[FIELD_SHADES - 1 - q / BAR_WIDTH];
    return true;
}

void paint_bar(const canvas *page, const field *f, const double size[2])
{
    paint_image(page, (const int[]){BAR_WIDTH, FIELD_SHADES}, size, shade_bar,
                NULL, f);
}

/* Cut off the part of a convex polygon, or of a segment, where side * p[a] is
 * above `bound`.  Returns the number of corners left, at most n + 1. */
static int trim(int n, double (*p)[2], int a, double side, double bound)
{
    enum { MOST = CORDES_SLICE_MAX + 4 };
    double kept[MOST][2];
    int m = 0;
    for (int i = 0; i < n && m + 1 < MOST; i++) {
        const double *from = p[i], *to = p[(i + 1) % n];
        const double h = side * from[a] - bound, next = side * to[a] - bound;
        if (h <= 0)
            memcpy(kept[m++], from, sizeof *kept);
        if ((h <= 0) == (next <= 0) || (n == 2 && i == 1))
            continue;
        for (int b = 0; b < 2; b++)
            kept[m][b] = from[b] + h / (h - next) * (to[b] - from[b]);
        m++;
    }
    memcpy(p, kept, (size_t)m * sizeof *kept);
    return m;
}

/* Add the part of a shape that is near the view to the path: cairo's
 * coordinates have 24 bits, which a small window would overflow. */
static void trace(cairo_t *cr, const view *v, int n, double (*p)[2])
{
    for (int a = 0; a < 2; a++)
        n = trim(trim(n, p, a, -1, 2), p, a, 1, v->size[a] + 2);
    cairo_new_sub_path(cr);
    for (int i = 0; i < n; i++)
        cairo_line_to(cr, p[i][0], p[i][1]);
    if (n > 2)
        cairo_close_path(cr);
}

/* A thin stroke in a cell's own colour hides the seams of antialiasing. */
static void paint_cells(const canvas *page, const view *v, const field *f)
{
    cairo_t *cr = page->cr;
    cairo_save(cr);
    cairo_set_antialias(cr, page->format == CANVAS_PNG
                                ? CAIRO_ANTIALIAS_NONE
                                : CAIRO_ANTIALIAS_DEFAULT);
    cairo_set_line_width(cr, page->format == CANVAS_PNG ? 0.1 : 0.45);
    for (int64_t cell = 0; cell < v->slice.mesh->ncell; cell++) {
        double corner[CORDES_SLICE_MAX + 4][2];
        const int n = view_polygon(v, cell, corner);
        if (n == 0)
            continue;
        const colour c = key_colour(f, cell);
        cairo_set_source_rgb(cr, c.r, c.g, c.b);
        trace(cr, v, n, corner);
        cairo_fill_preserve(cr);
        cairo_stroke(cr);
    }
    cairo_restore(cr);
}

/* The face bounds the domain, or one of the field's subdomains. */
static bool is_border(const field *f, const cordes_face *face)
{
    const cordes_lists *parts = &f->parts;
    const int64_t a = face->cell[0], b = face->cell[1];
    if (b < 0 || !parts->count)
        return b < 0;
    const int64_t n = cordes_lists_length(parts, a);
    return n != cordes_lists_length(parts, b) ||
           memcmp(parts->item + parts->start[a], parts->item + parts->start[b],
                  (size_t)n * sizeof *parts->item) != 0;
}

/* Make a path of the borders, or of the other faces; returns its length. */
static double trace_faces(cairo_t *cr, const view *v, const field *f,
                          bool borders)
{
    const cordes_mesh *mesh = v->slice.mesh;
    double length = 0, end[CORDES_SLICE_MAX + 4][2] = {{0}};
    for (int64_t k = 0; mesh && k < mesh->nface; k++)
        if (is_border(f, &mesh->face[k]) == borders &&
            view_segment(v, k, end)) {
            trace(cr, v, 2, end);
            length += fmin(hypot(end[1][0] - end[0][0], end[1][1] - end[0][1]),
                           v->size[0] + v->size[1]);
        }
    return length;
}

void paint_field(const canvas *page, const field *f)
{
    const view *v = f->view;
    cairo_t *cr = page->cr;
    cairo_save(cr);
    cairo_rectangle(cr, 0, 0, v->size[0], v->size[1]);
    cairo_clip(cr);
    if (f->kind == FIELD_SITES)
        paint_image(page, v->pixels, v->size, shade_site, v, f);
    else if (f->kind != FIELD_MESH)
        paint_cells(page, v, f);
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    if (f->edges) { /* the finer the mesh, the thinner its lines */
        const double length = trace_faces(cr, v, f, false);
        const double width = 0.2 * v->size[0] * v->size[1] / fmax(length, 1);
        cairo_set_line_width(cr,
                             fmin(width, f->kind == FIELD_MESH ? 0.4 : 0.3));
        cairo_set_source_rgba(cr, 0, 0, 0, f->kind == FIELD_MESH ? 0.85 : 0.45);
        cairo_stroke(cr);
    }
    trace_faces(cr, v, f, true);
    cairo_set_line_width(cr, 0.7);
    cairo_set_source_rgb(cr, 0, 0, 0);
    cairo_stroke(cr);
    cairo_restore(cr);
}
