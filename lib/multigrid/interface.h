/* Smoothing on the patches of a distributed level that lie along the interfaces
 * between ranks. */
#ifndef CORDES_MULTIGRID_INTERFACE_H
#define CORDES_MULTIGRID_INTERFACE_H

#include "multigrid/level.h"
#include "multigrid/smoother.h"

typedef struct cordes_interface cordes_interface;

/* Of the patches on the local mesh, keep those that this rank owns, and return
 * the round of each in a new array.  Round 0 has the interior patches, which
 * all ranks can relax at once from a zero correction; the later rounds have the
 * interface patches.  The result borrows the level. */
int cordes_interface_create(cordes_context *ctx, const cordes_level *level,
                            cordes_lists *patches, int64_t **round,
                            cordes_interface **result);
void cordes_interface_free(cordes_interface *interface);

/* Improve x as a solution of A x = b by smoothing sweeps over the rounds after
 * round 0.  Both vectors are ghosted: the ghosts of b must be up to date on
 * entry, and those of x are on return.  Does nothing if interface is NULL. */
int cordes_interface_sweep(cordes_context *ctx,
                           const cordes_interface *interface,
                           const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *b, double *x);

#endif
