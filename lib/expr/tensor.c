/* Matrix algebra on graph nodes. */
#include "expr/tensor.h"

uint64_t cordes_tensor_uses(const cordes_dag *g, const cordes_tensor *a)
{
    uint64_t uses = 0;
    for (int k = 0; k < CORDES_LENGTH(a->entry); k++)
        uses |= g->node[a->entry[k]].uses;
    return uses;
}

cordes_tensor cordes_tensor_identity(int dim, int node)
{
    cordes_tensor a = {.rank = 2};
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

/* A B, for a matrix A and a matrix or vector B. */
static cordes_tensor product(cordes_dag *g, int dim, const cordes_tensor *A,
                             const cordes_tensor *B)
{
    cordes_tensor C = {.rank = B->rank};
    const int n = B->rank == 2 ? dim : 1;
    for (int k = 0; k < dim * n; k++)
        C.entry[k] = cordes_dag_dot(g, dim, &A->entry[k / n * dim], 1,
                                    &B->entry[k % n], n);
    return C;
}

bool cordes_tensor_apply(cordes_dag *g, int dim, cordes_op op, cordes_tensor *a,
                         const cordes_tensor *b)
{
    cordes_tensor c = {.rank = CORDES_MAX(a->rank, b->rank)};
    if (op == CORDES_OP_MUL && a->rank == 2 && b->rank) {
        *a = product(g, dim, a, b);
        return true;
    }
    if (op == CORDES_OP_ADD || op == CORDES_OP_SUB) {
        if (a->rank != b->rank)
            return false;
        if (a->rotated_by == b->rotated_by || is_isotropic(dim, b))
            c.rotated_by = a->rotated_by;
        else if (is_isotropic(dim, a))
            c.rotated_by = b->rotated_by;
    } else if ((op == CORDES_OP_MUL && !(a->rank && b->rank)) ||
               (op == CORDES_OP_DIV && !b->rank)) {
        c.rotated_by = a->rotated_by | b->rotated_by;
    } else if (c.rank) {
        return false;
    }
    for (int k = 0; k < cordes_tensor_size(dim, &c); k++) {
        const int left = a->entry[a->rank ? k : 0];
        if (left != CORDES_ZERO || op != CORDES_OP_DIV || !c.rank)
            c.entry[k] =
                cordes_apply(g, op, left, b->entry[b->rank ? k : 0], 0);
    }
    *a = c;
    return true;
}

cordes_tensor cordes_tensor_rotate(cordes_dag *g, int dim,
                                   const cordes_tensor *R,
                                   const cordes_tensor *M)
{
    if (M->rank == 2 && is_isotropic(dim, M))
        return *M;
    const cordes_tensor RM = product(g, dim, R, M);
    if (M->rank == 1)
        return RM;
    bool symmetric = true;
    for (int k = 0; k < dim * dim; k++)
        symmetric &= M->entry[k] == M->entry[k % dim * dim + k / dim];
    cordes_tensor C = {.rank = 2};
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
    return (cordes_tensor){.rank = 2, .entry = {c, CORDES_OP1(NEG, s), s, c}};
}
