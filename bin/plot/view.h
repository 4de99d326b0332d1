/* The part of a slice that is shown, and the pixels that sample it. */
#ifndef CORDES_PLOT_VIEW_H
#define CORDES_PLOT_VIEW_H

#include "mesh/sites.h"
#include "mesh/slice.h"
#include "scale.h"

/* Start from {0}, and set the slice. */
typedef struct {
    cordes_slice slice;
    scale axis[2];
    double size[2];     /* in points: a whole number of pixels */
    int pixels[2];      /* across and down */
    int64_t *site;      /* by rows from the top: each pixel's site, or -1 */
    cordes_sites sites; /* centres of pixels */
} view;

/* Show the window {x0, x1, y0, y1}, or the whole mesh if that is NULL, with its
 * longer side `inches` long.  The axes have one scale unless that would make a
 * side less than a quarter of the other. */
int view_frame(cordes_context *ctx, view *v, const double *window,
               double inches, int dpi);

/* A cell's polygon, in points from the top left corner; returns the number of
 * its corners, or 0 if it is out of sight. */
int view_polygon(const view *v, int64_t cell,
                 double corner[CORDES_SLICE_MAX][2]);

/* The same for a face's segment. */
bool view_segment(const view *v, int64_t face, double end[2][2]);

/* Fill v->site and v->sites. */
int view_rasterise(cordes_context *ctx, view *v);
void view_clear(view *v);

#endif
