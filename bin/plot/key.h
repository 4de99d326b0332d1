/* From values to colours or heights.  The n fields f[] are one quantity in
 * several views, and get one key. */
#ifndef CORDES_PLOT_KEY_H
#define CORDES_PLOT_KEY_H

#include "field.h"

/* Which values a key may leave out, if they would flatten the rest. */
typedef enum {
    KEY_ALL,       /* none */
    KEY_OPEN_ENDS, /* those near an open end of a state's range */
    KEY_ALL_ENDS,  /* those near any end of one */
    KEY_PEAKS /* those of a density that hold little mass; it begins at 0 */
} key_trim;

typedef struct {
    colour_map map;
    scale_kind kind;
    const double *range; /* the user's ends, or NULL */
    double cycle[2];     /* the ends of a cyclic map */
    key_trim trim;
    double least_span; /* of the key, over the size of the values */
} key_style;

/* Fail if the style is logarithmic, but its range is not positive or no value
 * is. */
int key_check_log(cordes_context *ctx, const key_style *style, const char *name,
                  bool any_positive);

/* A left axis for values between these extremes. */
void key_make_axis(const key_style *style, const double extreme[2], field *f);

/* A left axis, or a colour bar, or a legend if a map has only one value. */
void key_make_scale(const key_style *style, int n, field *f);

/* A legend of count <= FIELD_LEGEND values. */
void key_make_legend(int count, const double *value, int n, field *f);

/* A legend of the integers from first to last, unless it would be too long. */
bool key_count_off(double first, double last, int n, field *f);

/* The least and the greatest value in view that a scale of this kind can show;
 * both are 0 if there is none. */
void key_extremes(scale_kind kind, int n, const field *f, double extreme[2]);

/* The colour of a site or a cell; grey if its value is undefined. */
colour key_colour(const field *f, int64_t i);

/* The colour of -inf (end 0) or of inf. */
colour key_infinite_colour(int end);

/* The height of a curve at a site, from 0 to 1 within the axes. */
double key_height(const field *f, int64_t i);

#endif
