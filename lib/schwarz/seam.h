/* The patches of a shared level that lie along the seams between ranks. */
#ifndef CORDES_SEAM_H
#define CORDES_SEAM_H

#include "dg/level.h"
#include "schwarz/smoother.h"

typedef struct cordes_seams cordes_seams;

/* Of the patches on a rank's piece, keep its own, and put each in a round, in a
 * new array.  Round 0 has those that it can relax from a zero correction while
 * all other ranks do so.  The result borrows the level. */
int cordes_seams_create(cordes_context *ctx, const cordes_level *level,
                        cordes_lists *patches, int64_t **round,
                        cordes_seams **result);
void cordes_seams_free(cordes_seams *seams);

/* Improve x as a solution of A x = b by sweeps over the later rounds.  Both
 * have ghosts: those of b must be set, and those of x are left so.  NULL seams
 * do nothing. */
int cordes_seams_sweep(cordes_context *ctx, const cordes_seams *seams,
                       const cordes_smoother *smoother, bool forward,
                       int sweeps, const double *b, double *x);

#endif
