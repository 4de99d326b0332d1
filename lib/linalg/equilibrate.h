/* Scaling the rows and columns of a square sparse matrix to like sizes. */
#ifndef CORDES_LINALG_EQUILIBRATE_H
#define CORDES_LINALG_EQUILIBRATE_H

#include "linalg/sparse.h"
#include "parallel/halo.h"

/* Find positive scales that give each row and column of diag(row) A diag(col) a
 * size of about 1.  They are equal if A is `symmetric`.  With a halo, A is this
 * rank's rows, and col has the ghosts too. */
int cordes_equilibrate(cordes_context *ctx, const cordes_sparse *A,
                       const cordes_halo *halo, bool symmetric, double *row,
                       double *col);

#endif
