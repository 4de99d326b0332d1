/* The legend under the panels, for the curves and marks that they share. */
#ifndef CORDES_PLOT_LEGEND_H
#define CORDES_PLOT_LEGEND_H

#include "marks.h"
#include "section.h"

typedef struct {
    const view *view;
    mark_kind kind;
    const char *text;
    double x, y; /* in points, from the middle of the legend's top */
} legend_entry;

typedef struct {
    int count;
    legend_entry entry[5 * SECTION_VIEWS + MARK_START];
    double size[2]; /* 0 if it is empty */
} legend;

/* Set the entries in centred lines, no longer than `width` if they can be. */
legend legend_lay_out(const canvas *page, int nview, const view *views,
                      double width);

/* With the middle of its top at (x, y). */
void legend_draw(canvas *page, const legend *list, double x, double y);

#endif
