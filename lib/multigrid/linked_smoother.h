/* The patch smoother for patches that are all different.
 *
 * It works on W A W', where the blocks of W are the inverse Cholesky factors of
 * A's diagonal blocks.  That matrix has identities on its diagonal, and entries
 * that suit single precision however the mesh is graded.  Its other blocks, the
 * couplings, are stored once for all patches.  The relaxation of a patch is one
 * list of links, into the couplings and into its own factors (patch_factor.h).
 */
#ifndef CORDES_MULTIGRID_LINKED_SMOOTHER_H
#define CORDES_MULTIGRID_LINKED_SMOOTHER_H

#include "multigrid/smoother.h"

/* A patch's links are link[first .. end).  Those before `lower` form its
 * right-hand side.  The next solve with L, and those from `pivot` on apply
 * D^-1.  `value` is the start of its factors, and of the
 * couplings that it is the first to use, which are nvalue in all. */
typedef struct {
    int64_t first, lower, pivot, end;
    int64_t value, nvalue;
} cordes_patch_links;

typedef struct cordes_linked_smoother {
    const cordes_blocks *A;
    cordes_lists patches; /* in the order of the tiles */
    cordes_batches tiles;
    int64_t ncolour; /* the number of colours in each round */

    bool single; /* `value` and `vectors` hold floats, not doubles */
    void *value;
    cordes_patch_links *links_of;
    cordes_link *link;

    /* The rows that are in some patch, in the order of `vectors`; and for each
     * row of A, its index among them or -1. */
    int64_t nrow, *row, *index;
    /* For each of those, W is weight times a link's block.  The link acts in
     * place, on the row's part of a vector. */
    cordes_link *scaling;
    double *weight;

    cordes_lists round_rows; /* for each round, its patches' rows among those */

    int64_t n; /* unknowns in those rows */
    /* 2 n: the correction, which is zero between sweeps, then the right-hand
     * side. */
    void *vectors;
    double *residual; /* workspace for the rounds after round 0 */
} cordes_linked_smoother;

static inline int64_t cordes_linked_real_size(const cordes_linked_smoother *s)
{
    return s->single ? sizeof(float) : sizeof(double);
}

static inline void *cordes_linked_value(const cordes_linked_smoother *s,
                                        int64_t offset)
{
    return (char *)s->value + offset * cordes_linked_real_size(s);
}

/* These are as in smoother.h.  `reads` is from cordes_patches_reach. */
int cordes_linked_smoother_create(cordes_context *ctx,
                                  const cordes_smoother_spec *spec,
                                  const cordes_lists *reads,
                                  cordes_linked_smoother **result);
void cordes_linked_smoother_free(cordes_linked_smoother *smoother);
void cordes_linked_smoother_sweep(const cordes_linked_smoother *smoother,
                                  bool forward, int sweeps, const double *r,
                                  double *x);
void cordes_linked_smoother_improve(const cordes_linked_smoother *smoother,
                                    int64_t round, bool forward,
                                    const double *b, double *x);

#endif
