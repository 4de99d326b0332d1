/* The patches of a shared level that lie along the seams between ranks. */
#ifndef CORDES_SEAM_H
#define CORDES_SEAM_H

#include "dg/level.h"

typedef struct cordes_seams cordes_seams;

/* Of the patches on a rank's piece, leave only those that it can relax while
 * all other ranks relax theirs, from a zero correction.  The rest of its own go
 * into the result, which borrows the level. */
int cordes_seams_create(cordes_context *ctx, const cordes_level *level,
                        cordes_lists *patches, cordes_seams **result);

/* Invert their matrices.  This is not collective. */
int cordes_seams_factorise(cordes_context *ctx, cordes_seams *seams);
void cordes_seams_free(cordes_seams *seams);

/* Improve x as a solution of A x = b by sweeps over these patches.  Both have
 * ghosts: those of b must be set, and those of x are left so.  NULL seams do
 * nothing. */
int cordes_seams_sweep(cordes_context *ctx, const cordes_seams *seams,
                       bool forward, int sweeps, const double *b, double *x);

#endif
