/* A space with its assembled forms, and the chain of coarser ones below it. */
#ifndef CORDES_LEVEL_H
#define CORDES_LEVEL_H

#include "dg/coarser.h"
#include "dg/form.h"

typedef struct cordes_level {
    const cordes_space *space;
    cordes_form *form;
    cordes_blocks *A, *S; /* S may be NULL */
    struct cordes_level *coarser;
    cordes_blocks *prolongation, *restriction; /* from and to the coarser */
    cordes_coarser next;                       /* its space */
} cordes_level;

/* One level, which borrows the space.  Fails unless A is positive definite. */
int cordes_level_create(cordes_context *ctx, const cordes_space *space,
                        const cordes_penalties *penalties, double lambda,
                        bool with_S, cordes_level **result);

/* Add nested levels, each discretised afresh, down to one that is small enough
 * to solve directly or that cannot be coarsened. */
int cordes_level_deepen(cordes_context *ctx, const cordes_penalties *penalties,
                        cordes_level *level);

/* Remove the levels of agglomerates, and say whether there were any.  On such
 * irregular elements no bound ensures that the penalties suffice. */
bool cordes_level_drop_agglomerates(cordes_level *level);

/* Frees the coarser levels too. */
void cordes_level_free(cordes_level *level);

cordes_operator cordes_level_operator(const cordes_level *level);

/* The rank's own rows of A, without the entries that are rounding errors. */
int cordes_level_matrix(cordes_context *ctx, const cordes_level *level,
                        cordes_sparse **result);

/* The size of those errors, relative to the diagonal. */
#define CORDES_ROUNDING_ENTRY 4e-15

#endif
