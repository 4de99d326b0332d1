/* One level of a multigrid hierarchy: a space, a symmetric positive definite
 * matrix on it, and the transfers to the next coarser level.  The
 * discretisation creates the levels, and joins them with
 * cordes_level_connect. */
#ifndef CORDES_MULTIGRID_LEVEL_H
#define CORDES_MULTIGRID_LEVEL_H

#include "linalg/blocks.h"
#include "multigrid/coarsening.h"

/* Initialise with {0}, and set space and A. */
typedef struct cordes_level {
    const cordes_space *space; /* borrowed */
    cordes_blocks *A;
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

/* The local rows of A, without the entries that are rounding errors. */
int cordes_level_matrix(cordes_context *ctx, const cordes_level *level,
                        cordes_sparse **result);

/* Matrix entries below this, relative to the diagonal, are rounding errors. */
#define CORDES_ROUNDING_ENTRY 4e-15

#endif
