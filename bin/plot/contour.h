/* The border of the region where an image is above a level. */
#ifndef CORDES_PLOT_CONTOUR_H
#define CORDES_PLOT_CONTOUR_H

#include "base/base.h"

typedef struct {
    double x[2];    /* as shares of the image, from its top left corner */
    bool first;     /* of a loop */
    bool on_border; /* of the image, or of the part that has values */
} contour_point;

/* Closed loops, to be filled by the even-odd rule.  Where the region meets the
 * image's edge they run outside it.  Start from {0}, and free `item`. */
typedef struct {
    int64_t n, capacity;
    contour_point *item;
} contour;

/* Append the loops.  The values are those at the centres of the pixels, by rows
 * from the top; NaN is below every level. */
int contour_trace(cordes_context *ctx, const int pixels[2], const double *value,
                  double level, contour *result);

/* The same for the pixels that are set, without their steps. */
int contour_of_mask(cordes_context *ctx, const int pixels[2], const bool *set,
                    contour *result);

#endif
