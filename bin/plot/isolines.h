/* The contours of a map, with their labels. */
#ifndef CORDES_PLOT_ISOLINES_H
#define CORDES_PLOT_ISOLINES_H

#include "canvas.h"
#include "field.h"

/* Choose the levels of the field with that name, and trace them.  Only a map of
 * sampled values with a colour bar that is not cyclic has any. */
int isolines_trace(cordes_context *ctx, wishes *asked, const char *name,
                   field *f);

/* Both draw from cairo's present origin. */
void isolines_draw(const canvas *page, const field *f);
void isolines_label(canvas *page, const field *f);

#endif
