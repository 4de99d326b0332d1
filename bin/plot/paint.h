/* The coloured parts of a picture, drawn from cairo's present origin. */
#ifndef CORDES_PLOT_PAINT_H
#define CORDES_PLOT_PAINT_H

#include "canvas.h"
#include "field.h"

/* The field over its view, with the outline of the mesh. */
void paint_field(const canvas *page, const field *f);

/* The field's shades, from the bottom up. */
void paint_bar(const canvas *page, const field *f, const double size[2]);

#endif
