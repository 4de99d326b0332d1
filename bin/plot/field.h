/* What a panel shows: values, and the key that turns them into colours. */
#ifndef CORDES_PLOT_FIELD_H
#define CORDES_PLOT_FIELD_H

#include "colour.h"
#include "driver/labels.h"
#include "driver/solution.h"
#include "view.h"

enum { FIELD_SHADES = 1024, FIELD_LEGEND = 12, FIELD_NAMES = 16 };

typedef enum {
    FIELD_MESH,
    FIELD_SUBDOMAINS,
    FIELD_CELLS, /* a value for each cell */
    FIELD_SITES  /* a value for each of the view's sites */
} field_kind;

typedef struct {
    field_kind kind;
    char caption[CORDES_LABEL_SIZE + 32];
    double *value;
    cordes_lists parts; /* each cell's subdomains */
    bool edges;         /* the cells are outlined */

    /* A colour bar, or a legend that gives shade k to the value of tick k.
     * Without ticks there is neither. */
    bool legend;
    scale key;
    colour shade[FIELD_SHADES];
} field;

typedef struct {
    int count;
    field *item;
} fields;

/* The fields of n <= FIELD_NAMES names.  Colour bars span range[], or the
 * values in view if that is NULL.  Clear the result even after a failure. */
int fields_create(cordes_context *ctx, const cordes_solution *solution, view *v,
                  int n, const char *const *name, const double *range,
                  fields *result);
void fields_clear(fields *list);

/* The colour of a site or a cell; grey if its value is undefined. */
colour field_colour(const field *f, int64_t i);

#endif
