/* The layout of a page, in points, and everything on it that is black. */
#include "figure.h"

#include "paint.h"

#include <math.h>
#include <stdio.h>

enum {
    SMALL = 8,  /* sizes of type: ticks, */
    NORMAL = 9, /* labels and captions, */
    LARGE = 11, /* and the title */
    MARGIN = 4,
    TICK = 3,
    GAP = 9,    /* between the axes and the key, and between panels */
    KEY = 9,    /* the width of a colour bar or a swatch */
    ENTRY = 13, /* the height of a line of a legend */
    ABOVE = 17, /* room for the caption */
    BELOW = 29  /* and for the lower axis */
};

typedef struct {
    double size[2];               /* of the page */
    double left;                  /* room for the left axis */
    double x[FIGURE_COLUMNS + 1]; /* where each column starts */
    double top, pitch;            /* where the rows start, and their height */
} layout;

typedef struct {
    char text[CORDES_LABEL_SIZE + 128];
} caption;

static caption caption_of(const figure *fig, const field *f)
{
    caption c;
    snprintf(c.text, sizeof c.text, "%s%s", f->caption, fig->note);
    return c;
}

static double widest_label(const canvas *page, const scale *s)
{
    double most = 0;
    for (int k = 0; k < s->ntick; k++)
        most = fmax(most, canvas_text_width(page, SMALL, s->label[k]));
    return most;
}

/* As many ticks as leave room between their labels, and alike on both axes if
 * those are alike. */
static void choose_ticks(const canvas *page, view *v)
{
    scale *x = &v->axis[0];
    int most = (int)fmin(fmax(v->size[0] / 28, 2), 10);
    do
        scale_choose_ticks(x, most--);
    while (most > 1 && x->ntick > 1 &&
           widest_label(page, x) + SMALL >
               v->size[0] *
                   (scale_place(x, x->tick[1]) - scale_place(x, x->tick[0])));
    scale_choose_ticks(&v->axis[1], (int)fmin(fmax(v->size[1] / 28, 3), 10));
}

static layout lay_out(const canvas *page, const figure *fig)
{
    const view *v = &fig->view;
    const int rows = (fig->panels.count + fig->columns - 1) / fig->columns;
    layout L = {.left = NORMAL + 6 + widest_label(page, &v->axis[1]) + 2 * TICK,
                .top = MARGIN + (fig->title ? LARGE + 7 : 0)};
    double right[FIGURE_COLUMNS] = {0}, height = v->size[1] + BELOW;
    double overhang = widest_label(page, &v->axis[0]) / 2;
    for (int k = 0; k < fig->panels.count; k++) {
        const field *f = &fig->panels.item[k];
        const double text =
            canvas_text_width(page, NORMAL, caption_of(fig, f).text);
        overhang = fmax(overhang, (text - v->size[0]) / 2);
        if (f->key.ntick)
            right[k % fig->columns] =
                fmax(right[k % fig->columns],
                     GAP + KEY + 2 * TICK + widest_label(page, &f->key));
        if (f->legend)
            height = fmax(height, ENTRY * f->key.ntick);
    }
    L.left = fmax(L.left, overhang);
    for (int j = 0; j < fig->columns; j++)
        L.x[j + 1] =
            L.x[j] + L.left + v->size[0] + fmax(right[j], overhang) + GAP;
    const double panels = L.x[fig->columns] - GAP;
    const double title =
        fig->title ? canvas_text_width(page, LARGE, fig->title) : 0;
    for (int j = 0; j < fig->columns; j++)
        L.x[j] += MARGIN + fmax(title - panels, 0) / 2;
    L.pitch = ABOVE + height + MARGIN;
    L.size[0] = ceil(fmax(panels, title) + 2 * MARGIN);
    L.size[1] = ceil(L.top + rows * L.pitch);
    return L;
}

static void stroke(const canvas *page)
{
    cairo_set_source_rgb(page->cr, 0, 0, 0);
    cairo_set_line_width(page->cr, 0.6);
    cairo_stroke(page->cr);
}

/* Ticks and labels on one side of a box: below it if `out` is 0, else to its
 * left (-1) or right (1). */
static void draw_ticks(canvas *page, const scale *s, const double size[2],
                       int out)
{
    const text_anchor anchor = out > 0 ? TEXT_LEFT
                               : out   ? TEXT_RIGHT
                                       : TEXT_CENTRE;
    for (int k = 0; k < s->ntick; k++) {
        const double at = scale_place(s, s->tick[k]);
        const double x = size[0] * (out ? out > 0 : at);
        const double y = size[1] * (out ? 1 - at : 1);
        cairo_move_to(page->cr, x, y);
        cairo_rel_line_to(page->cr, TICK * out, out ? 0 : TICK);
        stroke(page);
        canvas_text(page, x + (TICK + 2.5) * out, y + (out ? 0 : TICK + 6.5),
                    SMALL, anchor, s->label[k]);
    }
}

static void draw_key(canvas *page, const field *f, double height)
{
    cairo_t *cr = page->cr;
    const double size[2] = {KEY, height};
    if (!f->legend) {
        paint_bar(page, f, size);
        cairo_rectangle(cr, 0, 0, KEY, height);
        stroke(page);
        draw_ticks(page, &f->key, size, 1);
        return;
    }
    for (int k = 0; k < f->key.ntick; k++) {
        cairo_rectangle(cr, 0, k * ENTRY, KEY, KEY);
        cairo_set_source_rgb(cr, f->shade[k].r, f->shade[k].g, f->shade[k].b);
        cairo_fill_preserve(cr);
        stroke(page);
        canvas_text(page, KEY + 4, k * ENTRY + KEY / 2.0, SMALL, TEXT_LEFT,
                    f->key.label[k]);
    }
}

static void draw_panel(canvas *page, const figure *fig, const layout *L, int k)
{
    cairo_t *cr = page->cr;
    const view *v = &fig->view;
    const field *f = &fig->panels.item[k];
    const double width = v->size[0], height = v->size[1];
    const int row = k / fig->columns, column = k % fig->columns;
    cairo_save(cr);
    cairo_translate(cr, canvas_snap(page, L->x[column] + L->left),
                    canvas_snap(page, L->top + row * L->pitch + ABOVE));
    paint_field(page, v, f);
    cairo_rectangle(cr, 0, 0, width, height);
    stroke(page);
    draw_ticks(page, &v->axis[0], v->size, 0);
    draw_ticks(page, &v->axis[1], v->size, -1);
    canvas_text(page, width / 2, -10, NORMAL, TEXT_CENTRE,
                caption_of(fig, f).text);
    canvas_text(page, width / 2, height + BELOW - 6, NORMAL, TEXT_CENTRE,
                fig->label[0]);
    canvas_text(page, NORMAL / 2.0 - L->left, height / 2, NORMAL, TEXT_UPWARD,
                fig->label[1]);
    cairo_translate(cr, width + GAP, 0);
    if (f->key.ntick)
        draw_key(page, f, height);
    cairo_restore(cr);
}

/* The page's size depends on its text, which is measured on a blank one. */
int figure_write(cordes_context *ctx, figure *fig, const char *path)
{
    canvas page;
    canvas_open(ctx, CANVAS_PNG, (const double[]){1, 1}, fig->dpi, NULL, &page);
    choose_ticks(&page, &fig->view);
    const layout L = lay_out(&page, fig);
    if (canvas_close(&page, NULL))
        return ctx->status;
    canvas_open(ctx, fig->format, L.size, fig->dpi, fig->title, &page);
    if (fig->title)
        canvas_text(&page, L.size[0] / 2, MARGIN + LARGE / 2.0 + 1, LARGE,
                    TEXT_CENTRE, fig->title);
    for (int k = 0; k < fig->panels.count; k++)
        draw_panel(&page, fig, &L, k);
    return canvas_close(&page, path);
}
