/* The two ways in which offsets.c splits a diffusion whose states are all
 * coupled.
 *
 * Both follow the matrices a + shift I from a large shift, for which short
 * offsets do, down towards 0.  The weights are linear in the shift.  When one
 * of them vanishes, its offset is exchanged for another; if that would be too
 * long, the descent ends.  Both return the last shift, and set dim (dim + 1) /
 * 2 offsets with weights for a + shift I, of which some may be zero or, by
 * rounding, just below. */
#ifndef CORDES_SCHEME_MONOTONE_LATTICE_H
#define CORDES_SCHEME_MONOTONE_LATTICE_H

#include "scheme/monotone/offsets.h"

/* A symmetric matrix, in the leading dim rows and columns. */
typedef struct {
    int dim;
    double a[CORDES_DIM_MAX][CORDES_DIM_MAX];
} cordes_diffusion;

/* For two or three states. */
double cordes_offsets_selling(const cordes_diffusion *block, int reach,
                              cordes_offsets *offsets);

/* For four to six. */
double cordes_offsets_simplex(const cordes_diffusion *block, int reach,
                              cordes_offsets *offsets);

#endif
