/* Matrix algebra on graph nodes. */
#include "expr/tensor.h"

#include <stdio.h>

cordes_shape_name cordes_tensor_shape(const cordes_tensor *a, bool sized)
{
    static const char *const plain[] = {"a scalar", "a vector", "a matrix"};
    cordes_shape_name name;
    if (sized && a->rank == 2)
        snprintf(name.text, sizeof name.text, "a %d by %d matrix", a->rows,
                 a->columns);
    else if (sized && a->rank == 1)
        snprintf(name.text, sizeof name.text, "a vector of %d", a->rows);
    else
        snprintf(name.text, sizeof name.text, "%s", plain[a->rank]);
    return name;
}

uint64_t cordes_tensor_uses(const cordes_dag *g, const cordes_tensor *a)
{
    uint64_t uses = 0;
    for (int k = 0; k < CORDES_LENGTH(a->entry); k++)
        uses |= g->node[a->entry[k]].uses;
    return uses;
}

cordes_tensor cordes_tensor_identity(int dim, int node)
{
    cordes_tensor a = cordes_tensor_matrix(dim, dim);
    for (int i = 0; i < dim; i++)
        a.entry[i * dim + i] = node;
    return a;
}

static bool is_isotropic(int dim, const cordes_tensor *a)
{
    for (int k = 0; k < dim * dim; k++)
        if (a->entry[k] != (k % (dim + 1) ? CORDES_ZERO : a->entry[0]))
            return false;
    return true;
}

/* a's `rotated_by`, unless the scalar node depends on that rotation. */
static int still_rotated(const cordes_dag *g, const cordes_tensor *a, int node)
{
    const uint64_t first = g->node[a->rotated_by].uses;
    const uint64_t entries = (first << cordes_tensor_size(a)) - first;
    return g->node[node].uses & entries ? 0 : a->rotated_by;
}

/* C = A B, for an m by n matrix A and an n by p matrix B. */
static void multiply(cordes_dag *g, int m, int n, int p, const int *A,
                     const int *B, int *C)
{
    for (int k = 0; k < m * p; k++) {
        const int row = k / p * n;
        C[k] = cordes_dag_dot(g, n, &A[row], 1, &B[k % p], p);
    }
}

static bool product(cordes_dag *g, cordes_tensor *a, const cordes_tensor *b)
{
    if (a->columns != b->rows || (a->rank == 1 && b->rank == 1))
        return false;
    cordes_tensor c = b->rank == 2 ? cordes_tensor_matrix(a->rows, b->columns)
                                   : cordes_tensor_vector(a->rows);
    multiply(g, a->rows, a->columns, b->columns, a->entry, b->entry, c.entry);
    *a = b->rank == 1 && a->rows == 1 && a->columns > 1
             ? cordes_scalar(c.entry[0])
             : c;
    return true;
}

bool cordes_tensor_apply(cordes_dag *g, cordes_op op, cordes_tensor *a,
                         const cordes_tensor *b)
{
    const cordes_tensor *shape = a->rank ? a : b;
    cordes_tensor c = {shape->rank, shape->rows, .columns = shape->columns};
    if (op == CORDES_OP_MUL && a->rank && b->rank)
        return product(g, a, b);
    if (op == CORDES_OP_ADD || op == CORDES_OP_SUB) {
        if (!cordes_tensor_same_shape(a, b))
            return false;
        if (a->rotated_by == b->rotated_by)
            c.rotated_by = a->rotated_by;
        else if (is_isotropic(c.rows, b))
            c.rotated_by = still_rotated(g, a, b->entry[0]);
        else if (is_isotropic(c.rows, a))
            c.rotated_by = still_rotated(g, b, a->entry[0]);
    } else if (op == CORDES_OP_MUL || (op == CORDES_OP_DIV && !b->rank)) {
        c.rotated_by = still_rotated(g, shape, (a->rank ? b : a)->entry[0]);
    } else if (c.rank) {
        return false;
    }
    for (int k = 0; k < cordes_tensor_size(&c); k++) {
        const int left = a->entry[a->rank ? k : 0];
        if (left != CORDES_ZERO || op != CORDES_OP_DIV || !c.rank)
            c.entry[k] =
                cordes_apply(g, op, left, b->entry[b->rank ? k : 0], 0);
    }
    *a = c;
    return true;
}

cordes_tensor cordes_tensor_choose(cordes_dag *g, int condition,
                                   const cordes_tensor *a,
                                   const cordes_tensor *b)
{
    cordes_tensor c = {a->rank, a->rows, .columns = a->columns};
    if (a->rotated_by == b->rotated_by)
        c.rotated_by = still_rotated(g, a, condition);
    for (int k = 0; k < cordes_tensor_size(&c); k++)
        if (!c.rank || a->entry[k] || b->entry[k])
            c.entry[k] = CORDES_IF(condition, a->entry[k], b->entry[k]);
    return c;
}

cordes_tensor cordes_tensor_transpose(const cordes_tensor *a)
{
    if (!a->rank)
        return *a;
    cordes_tensor c = cordes_tensor_matrix(a->columns, a->rows);
    c.rotated_by = a->rotated_by;
    for (int i = 0; i < a->rows; i++)
        for (int j = 0; j < a->columns; j++)
            c.entry[j * a->rows + i] = a->entry[i * a->columns + j];
    return c;
}

/* Laplace's expansion.  minor[S] is the determinant of the last |S| rows and
 * the columns in the set S. */
int cordes_tensor_determinant(cordes_dag *g, const cordes_tensor *a)
{
    const int n = a->rows;
    int minor[1 << CORDES_DIM_MAX] = {CORDES_ONE};
    for (int set = 1; set < 1 << n; set++) {
        int row = n;
        for (int j = 0; j < n; j++)
            row -= set >> j & 1;
        for (int j = 0, place = 0; j < n; j++)
            if (set >> j & 1)
                minor[set] = cordes_apply(
                    g, place++ % 2 ? CORDES_OP_SUB : CORDES_OP_ADD, minor[set],
                    CORDES_MUL(a->entry[row * n + j], minor[set ^ 1 << j]), 0);
    }
    return minor[(1 << n) - 1];
}

cordes_tensor cordes_tensor_rotate(cordes_dag *g, int dim,
                                   const cordes_tensor *R,
                                   const cordes_tensor *M)
{
    if (M->rank == 2 && is_isotropic(dim, M))
        return *M;
    cordes_tensor RM = cordes_tensor_vector(dim);
    multiply(g, dim, dim, M->rank == 2 ? dim : 1, R->entry, M->entry, RM.entry);
    if (M->rank == 1)
        return RM;
    bool symmetric = true;
    for (int k = 0; k < dim * dim; k++)
        symmetric &= M->entry[k] == M->entry[k % dim * dim + k / dim];
    cordes_tensor C = cordes_tensor_matrix(dim, dim);
    for (int k = 0; k < dim * dim; k++) {
        const int row = k / dim * dim, column = k % dim * dim;
        C.entry[k] = symmetric && column < row
                         ? C.entry[column + k / dim]
                         : cordes_dag_dot(g, dim, &RM.entry[row], 1,
                                          &R->entry[column], 1);
    }
    if (R->is_rotation &&
        !(cordes_tensor_uses(g, R) & cordes_tensor_uses(g, M)))
        C.rotated_by = R->entry[0];
    return C;
}

cordes_tensor cordes_tensor_givens(cordes_dag *g, int angle)
{
    const int c = CORDES_OP1(COS, angle), s = CORDES_OP1(SIN, angle);
    return (cordes_tensor){2, 2, 2, .entry = {c, CORDES_OP1(NEG, s), s, c}};
}
