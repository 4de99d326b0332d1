/* The patches of a shared level that lie along the seams between ranks. */
#ifndef CORDES_MULTIGRID_INTERFACE_H
#define CORDES_MULTIGRID_INTERFACE_H

#include "multigrid/level.h"
#include "multigrid/smoother.h"

typedef struct cordes_interface cordes_interface;

/* Of the patches on a rank's piece, keep its own, and put each in a round, in a
 * new array.  Round 0 has those that it can relax from a zero correction while
 * all other ranks do so.  The result borrows the level. */
int cordes_interface_create(cordes_context *ctx, const cordes_level *level,
                            cordes_lists *patches, int64_t **round,
                            cordes_interface **result);
void cordes_interface_free(cordes_interface *interface);

/* Improve x as a solution of A x = b by sweeps over the later rounds.  Both
 * have ghosts: those of b must be set, and those of x are left so.  NULL seams
 * do nothing. */
int cordes_interface_sweep(cordes_context *ctx,
                           const cordes_interface *interface,
                           const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *b, double *x);

#endif
