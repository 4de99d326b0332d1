/* Simulated paths as lines, drawn from cairo's present origin. */
#ifndef CORDES_PLOT_TRAILS_H
#define CORDES_PLOT_TRAILS_H

#include "canvas.h"
#include "field.h"

/* The view's paths over a map, while they are in its regimes. */
void trails_draw_over_map(const canvas *page, const view *v);

/* Those of a series. */
void trails_draw_series(const canvas *page, const field *f);

/* Draw the present path of cairo as a legend shows a trail over a map. */
void trails_stroke_sample(cairo_t *cr);

#endif
