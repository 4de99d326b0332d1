/* The matrix A of a bundle, with the preconditioner that goes with it. */
#ifndef CORDES_SYSTEM_H
#define CORDES_SYSTEM_H

#include "io/recipe.h"

typedef struct {
    int64_t n;
    cordes_sparse
        *A; /* NULL if only the multilevel method's blocks are needed */
    bool symmetric;
    uint64_t stamp; /* of the space, or else of A; 0 if there is none */
    bool preconditioned;
    cordes_recipe recipe;
    cordes_setting setting; /* only if it is needed */
    cordes_level *level;
    /* Set by cordes_system_prepare: */
    cordes_operator apply; /* A, in its fastest form */
    cordes_preconditioner P;
} cordes_system;

/* Read what is needed.  A bundle with a space and no A has it assembled. */
int cordes_system_load(cordes_context *ctx, const cordes_bundle *bundle,
                       cordes_system *system);

/* Build the preconditioner, if there is one. */
int cordes_system_prepare(cordes_context *ctx, cordes_system *system);

/* Also after a failure. */
void cordes_system_clear(cordes_system *system);

/* A member that must be a square matrix, with at least one row. */
int cordes_bundle_get_square(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, cordes_sparse **A);

/* The member A, which the others must fit.  The header's flags tell whether it
 * is symmetric, however it is stored, as it must be for a preconditioner.  Free
 * it also after a failure. */
int cordes_bundle_get_A(cordes_context *ctx, const cordes_bundle *bundle,
                        bool preconditioned, cordes_sparse **A,
                        cordes_mtx_header *header);

#endif
