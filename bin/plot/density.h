/* The law of the state in a view. */
#ifndef CORDES_PLOT_DENSITY_H
#define CORDES_PLOT_DENSITY_H

#include "view.h"

/* Set value[] at the view's sites, and give the view its point masses.  The
 * states that the view sums over are integrated out. */
int density_sample(cordes_context *ctx, const cordes_solution *solution,
                   view *v, double *value);

#endif
