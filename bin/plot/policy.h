/* What only the nodes of a grid can tell of a policy: where a control is
 * singular, and where the border of the stopping region runs. */
#ifndef CORDES_PLOT_POLICY_H
#define CORDES_PLOT_POLICY_H

#include "view.h"

/* value[] has a control at the view's sites.  Make it infinite where the solver
 * had to cut its range off. */
int policy_find_singular(cordes_context *ctx, const cordes_solution *solution,
                         const view *v, const cordes_control *control,
                         double *value);

/* Give the view its stopping region, if one may stop. */
int policy_find_stopping(cordes_context *ctx, const cordes_solution *solution,
                         view *v);

#endif
