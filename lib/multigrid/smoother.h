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
    cordes_panel *inverse; /* nkind: the inverse of each kind's patch matrix */
    /* nkind lists: the widths of the blocks in a patch's rows, negated for the
     * blocks whose columns are inside the patch. */
    cordes_lists outer;
    int64_t ncolour; /* the number of colours in each round */
    cordes_batches batches;

    /* In single precision, `rows` holds scale * A, one panel for each kind of
     * row, and b the scaled residual.  In double precision, `rows` is NULL. */
    cordes_panel *rows;
    double scale;
    float *b;

    void *x; /* the correction, in either precision */
    int nthread;
    int64_t work_size; /* the doubles of `work` that each thread has */
    double *work;
} cordes_smoother;

enum { CORDES_SMOOTHER_BATCH = 16 };

/* The result borrows A, and takes ownership of the patches even on failure.  If
 * single_precision is set, it works in single precision provided that the
 * patches are well enough conditioned.  Patch i is in round[i] (see
 * interface.h), or in round 0 if `round` is NULL. */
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
