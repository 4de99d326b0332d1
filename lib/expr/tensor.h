/* Scalars, vectors and matrices of graph nodes. */
#ifndef CORDES_EXPR_TENSOR_H
#define CORDES_EXPR_TENSOR_H

#include "base/jet.h"
#include "expr/dag.h"

/* {0} is the scalar 0. */
typedef struct {
    int rank;          /* 0 for a scalar, 1 for a vector, 2 for a matrix */
    int rows, columns; /* a vector is one column; both are 0 for a scalar */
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

/* A vector and a matrix of zeros. */
static inline cordes_tensor cordes_tensor_vector(int rows)
{
    return (cordes_tensor){.rank = 1, .rows = rows, .columns = 1};
}

static inline cordes_tensor cordes_tensor_matrix(int rows, int columns)
{
    return (cordes_tensor){.rank = 2, .rows = rows, .columns = columns};
}

static inline int cordes_tensor_size(const cordes_tensor *a)
{
    return a->rank ? a->rows * a->columns : 1;
}

static inline bool cordes_tensor_same_shape(const cordes_tensor *a,
                                            const cordes_tensor *b)
{
    return a->rank == b->rank && a->rows == b->rows && a->columns == b->columns;
}

/* For messages: "a scalar", "a vector" or "a matrix"; or, if `sized`, such as
 * "a vector of 3" and "a 2 by 3 matrix". */
typedef struct {
    char text[40];
} cordes_shape_name;

cordes_shape_name cordes_tensor_shape(const cordes_tensor *a, bool sized);

/* The variables that occur in any entry. */
uint64_t cordes_tensor_uses(const cordes_dag *graph, const cordes_tensor *a);

/* The node times the identity. */
cordes_tensor cordes_tensor_identity(int dim, int node);

/* Set a = a op b, for a sum or difference of equal shapes, a product with a
 * scalar, a product of matrices and vectors that fit, or a quotient by a
 * scalar. A row times a vector is a scalar.  Any other operation takes scalars.
 * Returns false if the shapes do not fit. */
bool cordes_tensor_apply(cordes_dag *graph, cordes_op op, cordes_tensor *a,
                         const cordes_tensor *b);

/* a where the node `condition` is not 0, else b, which has the same shape. */
cordes_tensor cordes_tensor_choose(cordes_dag *graph, int condition,
                                   const cordes_tensor *a,
                                   const cordes_tensor *b);

/* That of a vector is a matrix of one row. */
cordes_tensor cordes_tensor_transpose(const cordes_tensor *a);

/* Of a square matrix; it takes no quotients, so the matrix may be singular. */
int cordes_tensor_determinant(cordes_dag *graph, const cordes_tensor *a);

/* R M R' for a matrix M, and R M for a vector. */
cordes_tensor cordes_tensor_rotate(cordes_dag *graph, int dim,
                                   const cordes_tensor *R,
                                   const cordes_tensor *M);

/* The anticlockwise rotation of the plane by an angle. */
cordes_tensor cordes_tensor_givens(cordes_dag *graph, int angle);

#endif
