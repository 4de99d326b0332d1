/* Panels on a page, each with its axes, caption and key. */
#ifndef CORDES_PLOT_FIGURE_H
#define CORDES_PLOT_FIGURE_H

#include "canvas.h"
#include "series.h"

enum { FIGURE_COLUMNS = 16 };

typedef struct {
    const char *title;    /* or NULL */
    const char *label[2]; /* of the axes; NULL for a curve's own name */
    canvas_format format;
    int dpi, columns;
    fields panels;
    series_list series; /* these come after the other panels */
    int nview;
    view *views; /* they have the same axes and size */
} figure;

int figure_panel_count(const figure *fig);

/* Choose the ticks of the views' axes, and write the picture. */
int figure_write(cordes_context *ctx, figure *fig, const char *path);

#endif
