/* A space with an assembled form of the DG scheme, the chain of coarser ones
 * below it, and the preconditioners for its matrix A. */
#ifndef CORDES_SCHEME_DG_LEVEL_H
#define CORDES_SCHEME_DG_LEVEL_H

#include "multigrid/multilevel.h"
#include "scheme/dg/form.h"
#include "schwarz/preconditioner.h"

typedef struct {
    cordes_level base; /* first, so that a cordes_level leads back here */
    cordes_form *form;
    cordes_which_form which; /* base.A is A or B_0 */
} cordes_dg_level;

/* Matrix entries below this, relative to the diagonal, are rounding errors. */
#define CORDES_ROUNDING_ENTRY 4e-15

/* One level, which borrows the space.  Fails unless A is positive definite. */
int cordes_dg_level_create(cordes_context *ctx, const cordes_space *space,
                           const cordes_penalties *penalties, double lambda,
                           cordes_which_form which, cordes_dg_level **result);

/* The local rows of A, whichever matrix the level holds, without the entries
 * that are rounding errors. */
int cordes_dg_level_matrix(cordes_context *ctx, const cordes_dg_level *level,
                           cordes_sparse **result);

/* Frees the coarser levels too. */
void cordes_dg_level_free(cordes_dg_level *level);

static inline cordes_dg_level *
cordes_dg_level_coarser(const cordes_dg_level *level)
{
    return (cordes_dg_level *)level->base.coarser;
}

/* A preconditioner for the level's A, which borrows the level and the spec.
 * The multilevel method is one for the matrix that the level holds.  It adds
 * levels, each discretised afresh, down to one that is small enough to solve
 * directly or that cannot be coarsened. */
int cordes_precondition_level(cordes_context *ctx, cordes_dg_level *level,
                              const cordes_penalties *penalties,
                              const cordes_preconditioner_spec *spec,
                              cordes_preconditioner *P);

#endif
