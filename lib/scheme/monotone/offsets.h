/* A diffusion as a sum over integer offsets: a = sum_k weight_k e_k e_k', with
 * positive weights, so that second differences along the e_k are monotone. */
#ifndef CORDES_SCHEME_MONOTONE_OFFSETS_H
#define CORDES_SCHEME_MONOTONE_OFFSETS_H

#include "base/base.h"
#include "base/jet.h"

enum { CORDES_OFFSETS_MAX = CORDES_DIM_MAX * (CORDES_DIM_MAX + 1) / 2 };

typedef struct {
    int count;
    int e[CORDES_OFFSETS_MAX][CORDES_DIM_MAX];
    double weight[CORDES_OFFSETS_MAX];
    double defect; /* how far the sum is from a, relative to a's diagonal */
} cordes_offsets;

/* Split a positive semidefinite matrix, dim by dim by rows.  States whose
 * diagonal entry is 0 are left out.  No entry of an offset exceeds `reach` >= 1
 * in size; where that is too short for a, as when a is singular, diffusion is
 * added, by an amount that vanishes as the reach grows.  It allocates nothing.
 */
void cordes_offsets_split(int dim, const double *a, int reach,
                          cordes_offsets *offsets);

#endif
