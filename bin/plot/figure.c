/* The layout of a page, in points, and everything on it that is black. */
#include "figure.h"

#include "isolines.h"
#include "key.h"
#include "legend.h"
#include "paint.h"
#include "trails.h"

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
    double left[FIGURE_COLUMNS];  /* room for the left axis */
    double x[FIGURE_COLUMNS + 1]; /* where each column starts */
    double top, pitch;            /* where the rows start, and their height */
    legend legend;
} layout;

typedef struct {
    char text[512 + VIEW_TEXT];
} caption;

/* The name of a curve stands on its left axis, unless that has another. */
static const char *left_label(const figure *fig, const field *f)
{
    return fig->label[1] && f->kind != FIELD_SERIES ? fig->label[1]
                                                    : f->caption;
}

/* A title is the whole caption, unless the note must tell several maps apart.
 */
static caption caption_of(const figure *fig, const field *f)
{
    const char *name = f->title                           ? f->title
                       : left_label(fig, f) != f->caption ? f->caption
                                                          : "";
    const char *note = f->title && fig->nview == fig->panels.per_panel ? ""
                       : f->is_density ? f->view->law_note
                                       : f->view->note;
    caption c;
    snprintf(c.text, sizeof c.text, "%s%s%s", name,
             *name && *note ? " at " : "", note);
    return c;
}

int figure_panel_count(const figure *fig)
{
    return fig->panels.count / fig->panels.per_panel + fig->series.count;
}

/* The panel's first field. */
static const field *panel(const figure *fig, int k)
{
    const int fields = fig->panels.count / fig->panels.per_panel;
    return k < fields ? fig->panels.item + (int64_t)k * fig->panels.per_panel
                      : &fig->series.item[k - fields].field;
}

static const scale *lower_axis(const figure *fig, const field *f)
{
    return f->kind == FIELD_SERIES ? &f->view->axis[0] : &fig->views->axis[0];
}

static const scale *left_axis(const figure *fig, const field *f)
{
    return f->view->naxis == 1 ? &f->key : &fig->views->axis[1];
}

/* A colour bar or a legend stands to the right of the panel. */
static bool has_key(const field *f)
{
    return f->view->naxis == 2 && (f->key.ntick || f->legend);
}

static double widest_label(const canvas *page, const scale *s)
{
    double most = 0;
    for (int k = 0; k < s->ntick; k++)
        most = fmax(most, canvas_text_width(page, SMALL, s->label[k]));
    return most;
}

static double key_width(const canvas *page, const field *f)
{
    double most = widest_label(page, &f->key);
    for (int e = 0; e < 2; e++)
        if (f->infinite[e])
            most =
                fmax(most, canvas_text_width(page, SMALL, scale_infinity(e)));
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
    if (v->naxis == 2)
        scale_choose_ticks(&v->axis[1],
                           (int)fmin(fmax(v->size[1] / 28, 3), 10));
}

static layout lay_out(const canvas *page, const figure *fig)
{
    const view *v = fig->views;
    const int rows =
        (figure_panel_count(fig) + fig->columns - 1) / fig->columns;
    layout L = {.top = MARGIN + (fig->title ? LARGE + 7 : 0)};
    double right[FIGURE_COLUMNS] = {0}, height = v->size[1] + BELOW;
    double overhang = 0;
    for (int k = 0; k < figure_panel_count(fig); k++) {
        const field *f = panel(fig, k);
        const double text =
            canvas_text_width(page, NORMAL, caption_of(fig, f).text);
        overhang = fmax(overhang, fmax(text - v->size[0],
                                       widest_label(page, lower_axis(fig, f))) /
                                      2);
        const int j = k % fig->columns;
        L.left[j] =
            fmax(L.left[j],
                 NORMAL + 6 + widest_label(page, left_axis(fig, f)) + 2 * TICK);
        if (has_key(f))
            right[j] =
                fmax(right[j], GAP + KEY + 2 * TICK + key_width(page, f));
        if (f->legend)
            height = fmax(height, ENTRY * f->key.ntick);
    }
    for (int j = 0; j < fig->columns; j++) {
        L.left[j] = fmax(L.left[j], overhang);
        L.x[j + 1] =
            L.x[j] + L.left[j] + v->size[0] + fmax(right[j], overhang) + GAP;
    }
    const double panels = L.x[fig->columns] - GAP;
    L.legend = legend_lay_out(page, fig->panels.count ? fig->nview : 0,
                              fig->views, panels);
    const double widest =
        fmax(fmax(panels, L.legend.size[0]),
             fig->title ? canvas_text_width(page, LARGE, fig->title) : 0);
    for (int j = 0; j < fig->columns; j++)
        L.x[j] += MARGIN + (widest - panels) / 2;
    L.pitch = ABOVE + height + MARGIN;
    L.size[0] = ceil(widest + 2 * MARGIN);
    L.size[1] = ceil(L.top + rows * L.pitch + L.legend.size[1]);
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

/* Fill the present path, and outline it. */
static void fill(const canvas *page, colour c)
{
    cairo_set_source_rgb(page->cr, c.r, c.g, c.b);
    cairo_fill_preserve(page->cr);
    stroke(page);
}

static void draw_swatch(canvas *page, double y, colour c, const char *label)
{
    cairo_rectangle(page->cr, 0, y, KEY, KEY);
    fill(page, c);
    canvas_text(page, KEY + 4, y + KEY / 2.0, SMALL, TEXT_LEFT, label);
}

/* An end beyond which there are values is pointed. */
static void draw_bar(canvas *page, const field *f, double top, double bottom)
{
    cairo_t *cr = page->cr;
    top += f->clipped[1] ? KEY : 0;
    bottom -= f->clipped[0] ? KEY : 0;
    const double size[2] = {KEY, bottom - top};
    cairo_translate(cr, 0, top);
    paint_bar(page, f, size);
    cairo_rectangle(cr, 0, 0, KEY, size[1]);
    stroke(page);
    draw_ticks(page, &f->key, size, 1);
    for (int e = 0; e < 2; e++) {
        if (!f->clipped[e])
            continue;
        cairo_move_to(cr, 0, e ? 0 : size[1]);
        cairo_rel_line_to(cr, KEY, 0);
        cairo_rel_line_to(cr, -KEY / 2.0, e ? -KEY : KEY);
        cairo_close_path(cr);
        fill(page, f->shade[e ? FIELD_SHADES - 1 : 0]);
    }
}

/* A bar rises from the bottom, but a legend is read from the top. */
static void draw_key(canvas *page, const field *f, double height)
{
    const int first = !f->legend, room = ENTRY + (f->legend ? 0 : TICK);
    const double top = f->infinite[first] ? room : 0;
    if (f->infinite[first])
        draw_swatch(page, 0, key_infinite_colour(first), scale_infinity(first));
    if (f->infinite[!first])
        draw_swatch(page, f->legend ? top + f->key.ntick * ENTRY : height - KEY,
                    key_infinite_colour(!first), scale_infinity(!first));
    for (int k = 0; f->legend && k < f->key.ntick; k++)
        draw_swatch(page, top + k * ENTRY, f->shade[k], f->key.label[k]);
    if (!f->legend)
        draw_bar(page, f, top, height - (f->infinite[0] ? room : 0));
}

static void draw_panel(canvas *page, const figure *fig, const layout *L, int k)
{
    cairo_t *cr = page->cr;
    const view *v = fig->views;
    const field *f = panel(fig, k);
    const double width = v->size[0], height = v->size[1];
    const int row = k / fig->columns, column = k % fig->columns;
    cairo_save(cr);
    cairo_translate(cr, canvas_snap(page, L->x[column] + L->left[column]),
                    canvas_snap(page, L->top + row * L->pitch + ABOVE));
    if (f->view->naxis == 2) {
        paint_field(page, f);
        isolines_draw(page, f);
    }
    cairo_rectangle(cr, 0, 0, width, height);
    stroke(page);
    draw_ticks(page, lower_axis(fig, f), v->size, 0);
    draw_ticks(page, left_axis(fig, f), v->size, -1);
    if (f->kind == FIELD_SERIES)
        trails_draw_series(page, f);
    else if (v->naxis == 2)
        marks_draw_over_map(page, f);
    else
        marks_draw_curves(page, fig->panels.per_panel, f);
    isolines_label(page, f);
    const caption above = caption_of(fig, f);
    if (above.text[0])
        canvas_text(page, width / 2, -10, NORMAL, TEXT_CENTRE, above.text);
    canvas_text(page, width / 2, height + BELOW - 6, NORMAL, TEXT_CENTRE,
                f->kind == FIELD_SERIES ? "time" : fig->label[0]);
    canvas_text(page, NORMAL / 2.0 - L->left[column], height / 2, NORMAL,
                TEXT_UPWARD, left_label(fig, f));
    cairo_translate(cr, width + GAP, 0);
    if (has_key(f))
        draw_key(page, f, height);
    cairo_restore(cr);
}

/* The page's size depends on its text, which is measured on a blank one. */
int figure_write(cordes_context *ctx, figure *fig, const char *path)
{
    canvas page;
    canvas_open(ctx, CANVAS_PNG, (const double[]){1, 1}, fig->dpi, NULL, &page);
    choose_ticks(&page, fig->views);
    for (int k = 0; k < fig->series.count; k++)
        choose_ticks(&page, &fig->series.item[k].view);
    const layout L = lay_out(&page, fig);
    if (canvas_close(&page, NULL))
        return ctx->status;
    canvas_open(ctx, fig->format, L.size, fig->dpi, fig->title, &page);
    if (fig->title)
        canvas_text(&page, L.size[0] / 2, MARGIN + LARGE / 2.0 + 1, LARGE,
                    TEXT_CENTRE, fig->title);
    for (int k = 0; k < figure_panel_count(fig); k++)
        draw_panel(&page, fig, &L, k);
    legend_draw(&page, &L.legend, L.size[0] / 2, L.size[1] - L.legend.size[1]);
    return canvas_close(&page, path);
}
