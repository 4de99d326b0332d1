/* Threaded operations on long vectors.  Sums are taken in an order that does
 * not depend on the number of threads. */
#ifndef CORDES_LINALG_VECTOR_H
#define CORDES_LINALG_VECTOR_H

#include "base/base.h"

/* x = 0 */
void cordes_zero(int64_t n, double *x);

/* y = alpha x + beta y; y is not read if beta is 0. */
void cordes_axpby(int64_t n, double alpha, const double *x, double beta,
                  double *y);

/* The sum of the entries. */
double cordes_sum(int64_t n, const double *x);

/* x' y */
double cordes_dot(int64_t n, const double *x, const double *y);

/* h = V' x, for the k columns V[0..k). */
void cordes_dots(int64_t n, int64_t k, double *const *V, const double *x,
                 double *h);

/* y = y + alpha V h */
void cordes_combine(int64_t n, int64_t k, double alpha, double *const *V,
                    const double *h, double *y);

#endif
