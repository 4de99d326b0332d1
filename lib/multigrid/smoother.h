/* Multiplicative Schwarz on patches of block rows, solved exactly. */
#ifndef CORDES_MULTIGRID_SMOOTHER_H
#define CORDES_MULTIGRID_SMOOTHER_H

#include "linalg/blocks.h"

/* Patches whose rows are of the same kinds and are joined in the same way are
 * of one kind, and share an explicit inverse. */
typedef struct {
    const cordes_blocks *A;
    cordes_lists patches;
    int64_t nkind, *kind;
    cordes_panel *inverse; /* nkind */
    /* nkind: the widths of the blocks in a patch's rows, negative inside it. */
    cordes_lists outer;
    int64_t ncolour; /* the stages of a round */
    cordes_batches batches;

    /* In single precision: scale * A, by kinds of row, and room for r. */
    cordes_panel *rows;
    double scale;
    float *b;

    void *x; /* the correction, in either precision */
    int nthread;
    int64_t room; /* of each thread in `work` */
    double *work;
} cordes_smoother;

enum { CORDES_SMOOTHER_BATCH = 16 };

/* It borrows A, and takes over the patches even if it fails.  With `rough` it
 * works in single precision if the patches are well enough conditioned.  Patch
 * i is in round[i], or 0 if that is NULL. */
int cordes_smoother_create(cordes_context *ctx, const cordes_blocks *A,
                           cordes_lists *patches, const int64_t *round,
                           bool single_precision, cordes_smoother **result);
void cordes_smoother_free(cordes_smoother *smoother);

/* Do a number of sweeps of round 0 on A e = r from e = 0.  Forward sweeps set
 * x = e; backward ones, which are their adjoint, add e to x. */
void cordes_smoother_sweep(const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *r, double *x);

/* One sweep of a later round on A x = b, from the x that is given. */
void cordes_smoother_improve(const cordes_smoother *smoother, int64_t round,
                             bool forward, const double *b, double *x);

#endif
