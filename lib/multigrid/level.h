/* One level of a multigrid hierarchy: a space, a symmetric positive definite
 * matrix on it, and the transfers to the next coarser level.  The
 * discretisation creates the levels, and joins them with
 * cordes_level_connect. */
#ifndef CORDES_MULTIGRID_LEVEL_H
#define CORDES_MULTIGRID_LEVEL_H

#include "linalg/blocks.h"
#include "multigrid/coarsening.h"

/* Initialise with {0}, and set space, A and lean. */
typedef struct cordes_level {
    const cordes_space *space; /* borrowed */
    cordes_blocks *A;
    /* Prefer a cheap cycle to a small condition number: take larger
     * agglomerates and fewer patches.  That suits an operator which is itself
     * only roughly A.
     */
    bool lean;
    cordes_coarse_space next;     /* the coarser level's space */
    struct cordes_level *coarser; /* borrowed; NULL on the coarsest level */
    /* The transfers from and to the coarser level. */
    cordes_blocks *prolongation, *restriction;
} cordes_level;

/* Build the transfers to level->coarser, whose space is level->next. */
int cordes_level_connect(cordes_context *ctx, cordes_level *level);

/* Free what this one level owns. */
void cordes_level_clear(cordes_level *level);

cordes_operator cordes_level_operator(const cordes_level *level);

#endif
