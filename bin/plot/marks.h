/* Curves, and the marks that go over a field, drawn from cairo's present
 * origin. */
#ifndef CORDES_PLOT_MARKS_H
#define CORDES_PLOT_MARKS_H

#include "canvas.h"
#include "field.h"

/* The curves of n fields, with their stopping regions, their point masses and
 * the start. */
void marks_draw_curves(const canvas *page, int n, const field *f);

/* Over a map: the domain's outline, the stopping region, point masses, the
 * paths and the start. */
void marks_draw_over_map(const canvas *page, const field *f);

typedef enum {
    MARK_CURVE,
    MARK_STOPPING,
    MARK_FREE_BOUNDARY,
    MARK_POINT_MASS,
    MARK_PATH,
    MARK_START
} mark_kind;

/* A mark as it looks in this view, in a box of this size, for a legend. */
void marks_draw_sample(const canvas *page, const view *v, mark_kind kind,
                       const double size[2]);

/* Whether the view has that mark. */
bool marks_appear(const view *v, mark_kind kind);

#endif
