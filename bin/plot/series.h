/* Panels with a state or a control of the simulated paths, against time. */
#ifndef CORDES_PLOT_SERIES_H
#define CORDES_PLOT_SERIES_H

#include "field.h"

enum { SERIES_MAX = 2 * NAMES_MAX };

typedef struct {
    view view;
    field field;
} series;

/* Start from {0}, and free `item`. */
typedef struct {
    int count;
    series *item;
} series_list;

/* The name is `paths`, for the states on the axes, or paths_NAME; and no
 * control's. */
bool series_is_name(const cordes_solution *solution, const char *name);

/* Add its panels, which are the size of the others' view.  They borrow the
 * paths. */
int series_add(cordes_context *ctx, const cordes_solution *solution,
               const cordes_path_set *paths, const view *others,
               const char *name, wishes *asked, series_list *list);

#endif
