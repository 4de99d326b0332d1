/* A level's line is the border of the region above it, less the parts that run
 * along the edge of the domain. */
#include "isolines.h"

#include <math.h>

enum { TYPE = 6 }; /* of the labels, in points */

/* A level that is this near an end of the key would follow only rounding. */
static const double end_gap = 2e-3;

static void choose_levels(const wish *given, int about, field *f)
{
    scale round = {.kind = f->key.kind, .low = f->key.low, .high = f->key.high},
          *levels = &f->levels;
    *levels = (scale){.low = -1e300, .high = 1e300};
    for (int k = 0; given && k < given->count; k++)
        scale_add_tick(levels, given->x[k], 6);
    if (given)
        return;
    scale_choose_ticks(&round, about + 1);
    for (int k = 0; k < round.ntick; k++)
        if (fabs(scale_place(&round, round.tick[k]) - 0.5) < 0.5 - end_gap)
            scale_add_tick(levels, round.tick[k], 10);
}

int isolines_trace(cordes_context *ctx, wishes *asked, const char *name,
                   field *f)
{
    int status = CORDES_OK;
    const view *v = f->view;
    if (v->naxis == 1 || f->kind != FIELD_SITES)
        return status;
    const wish *given = wishes_find(asked, WISH_LEVELS, name);
    if (!(given && *given->name) && (f->legend || f->key.kind == SCALE_ANGLE ||
                                     !(given || asked->contours)))
        return status;
    const int64_t count = (int64_t)v->pixels[0] * v->pixels[1];
    double *image = CORDES_NEW(ctx, double, count);
    choose_levels(given, asked->contours, f);
    f->line = CORDES_ZEROS(ctx, contour, f->levels.ntick);
    CORDES_NEED(image && f->line);
    for (int64_t q = 0; q < count; q++)
        image[q] = v->site[q] < 0 ? NAN : f->value[v->site[q]];
    for (int k = 0; k < f->levels.ntick; k++)
        CORDES_TRY(contour_trace(ctx, v->pixels, image, f->levels.tick[k],
                                 &f->line[k]));
done:
    free(image);
    return status;
}

static void trace(cairo_t *cr, const contour *line, const double size[2])
{
    for (int64_t k = 0, first = 0; k < line->n; k++) {
        first = line->item[k].first ? k : first;
        const contour_point *p = &line->item[k],
                            *next = k + 1 < line->n && !p[1].first
                                        ? p + 1
                                        : &line->item[first];
        if (p->on_border || next->on_border)
            continue;
        if (p->first || p[-1].on_border)
            cairo_move_to(cr, size[0] * p->x[0], size[1] * p->x[1]);
        cairo_line_to(cr, size[0] * next->x[0], size[1] * next->x[1]);
    }
}

/* A label's middle, and half its width. */
typedef struct {
    double x[2], half;
} label;

/* The room around a label, up to the frame and the n labels before it. */
static double room_for(const label *own, const double size[2], int n,
                       const label *other)
{
    double room = fmin(fmin(own->x[0], size[0] - own->x[0]) - own->half,
                       fmin(own->x[1], size[1] - own->x[1]) - TYPE / 2.0);
    for (int k = 0; k < n; k++)
        room = fmin(room, fmax(fabs(own->x[0] - other[k].x[0]) - own->half -
                                   other[k].half,
                               fabs(own->x[1] - other[k].x[1]) - TYPE - 2));
    return room;
}

/* Put label n where its line leaves it most room, if any.  The middles of the
 * segments are tried, as straight ones are long. */
static bool place_label(const contour *line, const double size[2], int n,
                        label *all)
{
    label trial = all[n];
    double most = 0;
    for (int64_t k = 1; k < line->n; k++) {
        const contour_point *p = &line->item[k];
        for (int a = 0; a < 2; a++)
            trial.x[a] = size[a] * (p->x[a] + p[-1].x[a]) / 2;
        const double room = p->first || p->on_border || p[-1].on_border
                                ? 0
                                : room_for(&trial, size, n, all);
        if (room > most) {
            most = room;
            all[n] = trial;
        }
    }
    return most > 0;
}

void isolines_draw(const canvas *page, const field *f)
{
    cairo_t *cr = page->cr;
    const double *size = f->view->size;
    for (int k = 0; k < f->levels.ntick; k++)
        trace(cr, &f->line[k], size);
    cairo_set_source_rgba(cr, 1, 1, 1, 0.6);
    cairo_set_line_width(cr, 1.1);
    cairo_stroke_preserve(cr);
    cairo_set_source_rgb(cr, 0, 0, 0);
    cairo_set_line_width(cr, 0.45);
    cairo_stroke(cr);
}

void isolines_label(canvas *page, const field *f)
{
    cairo_t *cr = page->cr;
    const double *size = f->view->size;
    label placed[SCALE_TICKS];
    for (int k = 0, n = 0; k < f->levels.ntick; k++) {
        label *own = &placed[n];
        *own = (label){
            .half = canvas_text_width(page, TYPE, f->levels.label[k]) / 2 + 1};
        if (!place_label(&f->line[k], size, n, placed))
            continue;
        cairo_rectangle(cr, own->x[0] - own->half, own->x[1] - TYPE / 2.0 - 0.5,
                        2 * own->half, TYPE + 1);
        cairo_set_source_rgba(cr, 1, 1, 1, 0.85);
        cairo_fill(cr);
        canvas_text(page, own->x[0], own->x[1], TYPE, TEXT_CENTRE,
                    f->levels.label[k]);
        n++;
    }
}
