/* The incomplete LU factorisation with no fill, ILU(0). */
#ifndef CORDES_LINALG_ILU_H
#define CORDES_LINALG_ILU_H

#include "linalg/sparse.h"

/* A is square with sorted rows, and entry diagonal[i] is on row i's diagonal.
 * `factors` gets a number for each entry.  Returns false if a pivot is not
 * positive, which cannot happen to a nonsingular M-matrix. */
bool cordes_ilu_factorise(const cordes_sparse *A, const int64_t *diagonal,
                          double *factors);

/* x = (L U) \ b */
void cordes_ilu_solve(const cordes_sparse *A, const int64_t *diagonal,
                      const double *factors, const double *b, double *x);

#endif
