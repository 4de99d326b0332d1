/* Scalars, vectors and square matrices of graph nodes. */
#ifndef CORDES_EXPR_TENSOR_H
#define CORDES_EXPR_TENSOR_H

#include "base/jet.h"
#include "expr/dag.h"

/* {0} is the scalar 0. */
typedef struct {
    int rank; /* 0 for a scalar, 1 for a vector, 2 for a matrix */
    int entry[CORDES_DIM_MAX * CORDES_DIM_MAX]; /* by rows, with no gaps */

    /* Where not 0, the first entry of a rotation control R for which this
     * matrix is R M R', with M free of R. */
    int rotated_by;
    bool is_rotation; /* this tensor is itself a rotation control */
} cordes_tensor;

static inline cordes_tensor cordes_scalar(int node)
{
    return (cordes_tensor){.entry = {node}};
}

static inline int cordes_tensor_size(int dim, const cordes_tensor *a)
{
    return a->rank == 2 ? dim * dim : a->rank ? dim : 1;
}

/* The variables that occur in any entry. */
uint64_t cordes_tensor_uses(const cordes_dag *graph, const cordes_tensor *a);

/* The node times the identity. */
cordes_tensor cordes_tensor_identity(int dim, int node);

/* Set a = a op b, for a sum or difference of equal ranks, a product of a scalar
 * or a matrix with anything that fits, or a quotient by a scalar.  Any other
 * operation takes scalars.  Returns false if the ranks do not fit. */
bool cordes_tensor_apply(cordes_dag *graph, int dim, cordes_op op,
                         cordes_tensor *a, const cordes_tensor *b);

/* R M R' for a matrix M, and R M for a vector. */
cordes_tensor cordes_tensor_rotate(cordes_dag *graph, int dim,
                                   const cordes_tensor *R,
                                   const cordes_tensor *M);

/* The anticlockwise rotation of the plane by an angle. */
cordes_tensor cordes_tensor_givens(cordes_dag *graph, int angle);

#endif
