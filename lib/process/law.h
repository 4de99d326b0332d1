/* The law of the state, as it is kept and stored. */
#ifndef CORDES_PROCESS_LAW_H
#define CORDES_PROCESS_LAW_H

#include "scheme/monotone/generator.h"

/* {0} is the empty one.  It owns its grid, which need not be the value's. */
typedef struct {
    cordes_tensor_grid *grid;
    double time; /* since the start; infinite for the stationary law */

    /* At each node, for unit volume of the continuous states.  It leaves out
     * the point masses, and is NaN outside the domain. */
    double *density;

    /* NULL, or at each node the mass that a side of the box holds there. */
    double *atom;
} cordes_law;

void cordes_law_clear(cordes_law *law);

/* The side, as 2 state + end, at which the chain holds a node's mass: it is a
 * constraint or cannot be crossed, and no move leads off it.  Or -1. */
int cordes_holding_side(const cordes_generator *generator,
                        const cordes_grid_index *at);

/* Fill an empty law from the masses at a chain's nodes.  Negative ones count as
 * 0, and the rest are scaled to the total `mass`. */
int cordes_law_init(cordes_context *ctx, const cordes_generator *generator,
                    const double *m, double mass, double time, cordes_law *law);

/* Whether the grid reaches a point; and the density there, which is otherwise
 * 0. */
bool cordes_law_covers(const cordes_law *law, const cordes_point *point);
double cordes_law_density(const cordes_law *law, const cordes_point *point);

/* Fill an empty law whose density is the integral over the states that have a
 * bit in `summed`, with their sides' point masses.  It is constant along those,
 * and has no point masses.  Clear it also after a failure. */
int cordes_law_marginal(cordes_context *ctx, const cordes_law *law,
                        unsigned summed, cordes_law *marginal);

/* The range of state a that leaves out about this part of the mass at each end.
 */
void cordes_law_range(const cordes_law *law, int a, double tail,
                      double range[2]);

/* The mass that a side holds: in the point's regimes, or with NULL in all. */
double cordes_law_side_mass(const cordes_law *law, int a, int end,
                            const cordes_point *point);

#endif
