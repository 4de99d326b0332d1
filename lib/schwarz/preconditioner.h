/* Any of the preconditioners, behind one operator. */
#ifndef CORDES_PRECONDITIONER_H
#define CORDES_PRECONDITIONER_H

#include "linalg/cholesky.h"
#include "schwarz/farm.h"
#include "schwarz/multilevel.h"

/* What a preconditioner is to be. */
typedef struct {
    cordes_method method;
    cordes_decomposition decomposition; /* two-level; on the leader */
    bool exact; /* no part of it may work in single precision */
} cordes_recipe;

/* {0} is the empty one. */
typedef struct {
    cordes_operator inverse;
    bool definite; /* symmetric and positive definite */
    cordes_twolevel *twolevel;
    cordes_farm *farm;
    cordes_multilevel *multilevel;
    cordes_cholesky *direct;
    cordes_sparse *own_matrix;
} cordes_preconditioner;

/* For a symmetric matrix, by any method but the multilevel one.  It borrows A
 * and the recipe. */
int cordes_precondition_matrix(cordes_context *ctx, const cordes_sparse *A,
                               const cordes_recipe *recipe,
                               cordes_preconditioner *P);

/* The same for one that may be spread over a team. */
int cordes_precondition_spread(cordes_context *ctx, const cordes_spread *A,
                               const cordes_recipe *recipe,
                               cordes_preconditioner *P);

/* For a level's A.  The multilevel method adds the coarser levels.  It borrows
 * the level and the recipe. */
int cordes_precondition_level(cordes_context *ctx, cordes_level *level,
                              const cordes_penalties *penalties,
                              const cordes_recipe *recipe,
                              cordes_preconditioner *P);

void cordes_preconditioner_clear(cordes_preconditioner *P);

#endif
