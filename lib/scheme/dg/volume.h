/* The cell term of a linear operator with variable coefficients:
 *
 *     V(u,v) = sum_K (sum_k coef_k jet_k(u), L v).
 *
 * An element that needs a table of its own stores its dense block.  On all
 * others V is applied matrix-free. */
#ifndef CORDES_SCHEME_DG_VOLUME_H
#define CORDES_SCHEME_DG_VOLUME_H

#include "fe/cell_loop.h"
#include "linalg/sparse.h"

typedef struct cordes_volume cordes_volume;

/* The components of the jet from `first` on have coefficients.  The result
 * borrows the cell loop. */
int cordes_volume_create(cordes_context *ctx, cordes_cell_loop *loop, int first,
                         cordes_volume **result);
void cordes_volume_free(cordes_volume *volume);

/* Set coef[k] to the storage for coefficient k at a batch's points, or to NULL
 * for k below `first`.  The callback of a cell loop fills those arrays, and
 * then calls cordes_volume_commit. */
void cordes_volume_coefficients(const cordes_volume *volume,
                                const cordes_batch *batch,
                                double *coef[CORDES_JET_MAX_3D]);
int cordes_volume_commit(cordes_context *ctx, const cordes_volume *volume,
                         cordes_batch *batch);

/* y += V x */
int cordes_volume_add(cordes_context *ctx, const cordes_volume *volume,
                      const double *x, double *y);

/* B += V, where B's pattern must contain the full diagonal blocks. */
int cordes_volume_add_to_matrix(cordes_context *ctx,
                                const cordes_volume *volume, cordes_sparse *B);

#endif
