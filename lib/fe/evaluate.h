/* A function of a space, at arbitrary points. */
#ifndef CORDES_FE_EVALUATE_H
#define CORDES_FE_EVALUATE_H

#include "fe/space.h"

/* jet[k][q] = component k of the jet of u, of order 2, at the point x[.][q],
 * which lies in cell[q], for q < n. */
int cordes_space_evaluate(cordes_context *ctx, const cordes_space *space,
                          const double *u, int64_t n, const double *const *x,
                          const int64_t *cell, double *const *jet);

#endif
