/* Panels on a page, each with its axes, caption and key. */
#ifndef CORDES_PLOT_FIGURE_H
#define CORDES_PLOT_FIGURE_H

#include "canvas.h"
#include "field.h"

enum { FIGURE_COLUMNS = 16 };

typedef struct {
    const char *title;    /* or NULL */
    const char *label[2]; /* of the axes */
    char note[96];        /* follows each caption: the slice and the time */
    canvas_format format;
    int dpi, columns;
    fields panels;
    view view;
} figure;

/* Choose the ticks of the view's axes, and write the picture. */
int figure_write(cordes_context *ctx, figure *fig, const char *path);

#endif
