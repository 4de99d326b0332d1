/* Any of the preconditioners, behind one operator. */
#ifndef CORDES_SCHWARZ_PRECONDITIONER_H
#define CORDES_SCHWARZ_PRECONDITIONER_H

#include "schwarz/distributed.h"

/* The specification from which a preconditioner is built. */
typedef struct {
    cordes_method method;
    /* The subspaces of a two-level method; only rank 0 holds them. */
    cordes_decomposition decomposition;
    cordes_matrix_class known; /* of A */
    bool exact; /* forbids single precision in any part of the preconditioner */
} cordes_preconditioner_spec;

/* {0} is the empty preconditioner. */
typedef struct {
    cordes_operator inverse; /* P^-1 */
    cordes_method method;
    bool definite; /* P is symmetric and positive definite */
    bool shifted;  /* one of its solves is with a singular matrix */
    /* Frees inverse.data; NULL if that is borrowed. */
    void (*release)(void *data);
    /* The matrix A if the preconditioner owns it, or NULL. */
    cordes_sparse *own_matrix;
} cordes_preconditioner;

/* Build a preconditioner for a matrix, by any method but the
 * multilevel one.  It borrows A and the spec. */
int cordes_precondition_matrix(cordes_context *ctx, const cordes_sparse *A,
                               const cordes_preconditioner_spec *spec,
                               cordes_preconditioner *P);

/* The same for a matrix that may be distributed over ranks. */
int cordes_precondition_distributed(cordes_context *ctx,
                                    const cordes_distributed_matrix *A,
                                    const cordes_preconditioner_spec *spec,
                                    cordes_preconditioner *P);

void cordes_preconditioner_clear(cordes_preconditioner *P);

#endif
