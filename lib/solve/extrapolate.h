/* The limit of values on ever finer grids, and a bound on its error. */
#ifndef CORDES_SOLVE_EXTRAPOLATE_H
#define CORDES_SOLVE_EXTRAPOLATE_H

#include "base/base.h"

enum { CORDES_SEQUENCE_MIN = 4 }; /* values, before there is a bound */

typedef struct {
    double value;
    double error; /* infinite if the values do not show one */
    double order; /* by which it was extrapolated; 0 if it was not */
} cordes_limit;

/* value[k] is from a grid with a spacing in proportion to 1 / level[k], where
 * the levels rise.  Differences up to `noise` say nothing of the order. */
cordes_limit cordes_extrapolate(int n, const double *level, const double *value,
                                double noise);

/* The same for values that must not be extrapolated: the last, and its bound.
 */
cordes_limit cordes_bound_last(int n, const double *level, const double *value,
                               double noise);

#endif
