/* Multiplicative Schwarz on patches of block rows, solved exactly.
 *
 * Where many patches are alike they share inverses (shared_smoother.h).
 * Elsewhere each has sparse factors of its own (linked_smoother.h). */
#ifndef CORDES_MULTIGRID_SMOOTHER_H
#define CORDES_MULTIGRID_SMOOTHER_H

#include "linalg/blocks.h"

typedef struct {
    const cordes_blocks *A; /* symmetric; each row's diagonal block is first */
    const cordes_lists *patches;
    /* The round of each patch (see interface.h), or NULL if all are in round 0.
     */
    const int64_t *round;
    /* Each row's place in an order that keeps neighbours together. */
    const int64_t *place;
    /* Work in single precision, if the patches are well enough conditioned. */
    bool single_precision;
} cordes_smoother_spec;

/* One of the two is NULL. */
typedef struct {
    struct cordes_shared_smoother *shared;
    struct cordes_linked_smoother *linked;
} cordes_smoother;

/* The smoother borrows A, and nothing else of the spec. */
int cordes_smoother_create(cordes_context *ctx,
                           const cordes_smoother_spec *spec,
                           cordes_smoother *smoother);
void cordes_smoother_clear(cordes_smoother *smoother);

/* Do a number of sweeps of round 0 on A e = r from e = 0.  Forward sweeps set
 * x = e; backward ones, which are their adjoint, add e to x. */
void cordes_smoother_sweep(const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *r, double *x);

/* One sweep of a later round on A x = b, from the x that is given. */
void cordes_smoother_improve(const cordes_smoother *smoother, int64_t round,
                             bool forward, const double *b, double *x);

#endif
