/* The patch smoother for a matrix whose rows share their values. */
#ifndef CORDES_MULTIGRID_SHARED_SMOOTHER_H
#define CORDES_MULTIGRID_SHARED_SMOOTHER_H

#include "multigrid/smoother.h"

/* Patches whose rows are of the same kinds and are joined in the same way are
 * of one kind, and share an explicit inverse. */
typedef struct cordes_shared_smoother {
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
} cordes_shared_smoother;

enum { CORDES_SMOOTHER_BATCH = 16 };

/* These are as in smoother.h.  `reads` is from cordes_patches_reach.  *result
 * is NULL if too few patches are alike for their inverses to pay. */
int cordes_shared_smoother_create(cordes_context *ctx,
                                  const cordes_smoother_spec *spec,
                                  const cordes_lists *reads,
                                  cordes_shared_smoother **result);
void cordes_shared_smoother_free(cordes_shared_smoother *smoother);
void cordes_shared_smoother_sweep(const cordes_shared_smoother *smoother,
                                  bool forward, int sweeps, const double *r,
                                  double *x);
void cordes_shared_smoother_improve(const cordes_shared_smoother *smoother,
                                    int64_t round, bool forward,
                                    const double *b, double *x);

#endif
