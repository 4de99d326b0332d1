/* Any of the preconditioners, behind one operator. */
#ifndef CORDES_SCHWARZ_PRECONDITIONER_H
#define CORDES_SCHWARZ_PRECONDITIONER_H

#include "schwarz/distributed.h"

/* What a preconditioner is to be. */
typedef struct {
    cordes_method method;
    cordes_decomposition decomposition; /* of a two-level method; on rank 0 */
    bool exact; /* no part of it may work in single precision */
} cordes_preconditioner_spec;

/* {0} is the empty one. */
typedef struct {
    cordes_operator inverse; /* P^-1 */
    cordes_method method;
    bool definite; /* P is symmetric and positive definite */
    void (*release)(
        void *data);           /* frees inverse.data; NULL if it is borrowed */
    cordes_sparse *own_matrix; /* the A that it multiplies by, if it owns it */
} cordes_preconditioner;

/* For a symmetric matrix, by any method but the multilevel one.  It borrows A
 * and the spec. */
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
