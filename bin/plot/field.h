/* What a panel shows: values, and the key that turns them into colours or into
 * the heights of a curve. */
#ifndef CORDES_PLOT_FIELD_H
#define CORDES_PLOT_FIELD_H

#include "names.h"
#include "view.h"
#include "wish.h"

enum { FIELD_SHADES = 1024, FIELD_LEGEND = 12 };

typedef enum {
    FIELD_MESH,
    FIELD_SUBDOMAINS,
    FIELD_CELLS,  /* a value for each cell */
    FIELD_SERIES, /* a column of the view's paths */
    FIELD_SITES   /* a value for each of the view's sites */
} field_kind;

/* One quantity in one view. */
typedef struct {
    const view *view;
    field_kind kind;
    char caption[CORDES_LABEL_SIZE + 32];
    const char *title; /* the user's, or NULL */
    bool is_density;
    int column;
    double *value;      /* infinite where a control is singular */
    cordes_lists parts; /* each cell's subdomains */
    bool edges;         /* the cells are outlined */

    /* The left axis of a curve.  For a map, a colour bar, or a legend that
     * gives shade k to the value of tick k; without ticks there is neither. */
    bool legend;
    scale key;
    colour shade[FIELD_SHADES];
    bool infinite[2]; /* the key has places for -inf and for inf */
    bool clipped[2];  /* finite values lie beyond these ends of it */

    scale levels;  /* its ticks are those of a map's contours */
    contour *line; /* for each level */
} field;

/* The first quantity in each view, then the second, and so on.  A panel holds
 * one map, or the curves of one quantity in all the views. */
typedef struct {
    int count, per_panel;
    field *item;
} fields;

/* The fields of n names, as for names_choose.  Keys span the range that is
 * wished for them, or else range[], or the values in view if that is NULL.  The
 * solution is left at the last view's time. Clear the result even after a
 * failure. */
int fields_create(cordes_context *ctx, cordes_solution *solution, int nview,
                  view *views, int n, const char *const *name, wishes *asked,
                  const double *range, fields *result);
void fields_clear(fields *list);

#endif
