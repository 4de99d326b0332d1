/* The exact solution of an M-matrix system with a narrow band, which may wrap
 * around as that of a periodic state does. */
#ifndef CORDES_MULTIGRID_BAND_H
#define CORDES_MULTIGRID_BAND_H

#include "multigrid/aggregation.h"

/* Start from {0}. */
typedef struct {
    int64_t n;
    int64_t width; /* the diagonals on each side of the main one; at least 1 */
    bool folded;   /* the rows are in the order 0, n - 1, 1, n - 2, ... */
    double *memory;
    int64_t capacity;
} cordes_band;

/* Choose the order and find the width, given the largest |i - j| and the
 * largest min(|i - j|, n - |i - j|) over the entries (i, j). */
void cordes_band_shape(cordes_band *band, int64_t n, int64_t distance,
                       int64_t cyclic_distance);

/* The same for the entries of A, those of fixed rows included. */
void cordes_band_measure(cordes_band *band, const cordes_m_matrix *A);

/* Factorise a matrix of that shape.  If it is singular, one row of each closed
 * class is given an excess. */
int cordes_band_factorise(cordes_context *ctx, cordes_band *band,
                          const cordes_m_matrix *A);

/* x = A \ b */
void cordes_band_solve(const cordes_band *band, const double *b, double *x);

void cordes_band_clear(cordes_band *band);

#endif
