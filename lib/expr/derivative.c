/* Symbolic differentiation, in forward mode.  Products are those of the chain
 * rule, where 0 times infinity is 0: so max(x, 0)^1.5 has the derivatives 0 for
 * x < 0, and (x^2 + y^2)^0.8 has the gradient 0 at the origin. */
#include "base/jet.h"
#include "expr/dag.h"

#include <math.h>

static int chain(cordes_dag *g, int a, int b)
{
    if (a == CORDES_ZERO || b == CORDES_ZERO)
        return CORDES_ZERO;
    return g->plain_products ? CORDES_MUL(a, b) : CORDES_OP2(CHAIN, a, b);
}

static int reciprocal(cordes_dag *g, int a)
{
    return CORDES_DIV(CORDES_ONE, a);
}

/* f'(a), for the node f = f(a). */
static int slope(cordes_dag *g, cordes_op op, int f, int a)
{
    const int one = CORDES_ONE;
    switch (op) {
    case CORDES_OP_NEG:
        return CORDES_NUM(-1);
    case CORDES_OP_ABS:
        return CORDES_IF(CORDES_OP2(LT, a, CORDES_ZERO), CORDES_NUM(-1), one);
    case CORDES_OP_SQRT:
        return CORDES_SCALE(0.5, reciprocal(g, f));
    case CORDES_OP_SIN:
        return CORDES_OP1(COS, a);
    case CORDES_OP_COS:
        return CORDES_OP1(NEG, CORDES_OP1(SIN, a));
    case CORDES_OP_TAN:
        return CORDES_ADD(one, CORDES_MUL(f, f));
    case CORDES_OP_ASIN:
    case CORDES_OP_ACOS:
        return CORDES_DIV(CORDES_NUM(op == CORDES_OP_ASIN ? 1 : -1),
                          CORDES_OP1(SQRT, CORDES_SUB(one, CORDES_MUL(a, a))));
    case CORDES_OP_ATAN:
        return reciprocal(g, CORDES_ADD(one, CORDES_MUL(a, a)));
    case CORDES_OP_SINH:
        return CORDES_OP1(COSH, a);
    case CORDES_OP_ASINH:
        return reciprocal(g,
                          CORDES_OP1(SQRT, CORDES_ADD(one, CORDES_MUL(a, a))));
    case CORDES_OP_COSH:
        return CORDES_OP1(SINH, a);
    case CORDES_OP_TANH:
        return CORDES_SUB(one, CORDES_MUL(f, f));
    case CORDES_OP_ERF:
    case CORDES_OP_ERFC:
        return CORDES_SCALE(op == CORDES_OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI,
                            CORDES_OP1(EXP, CORDES_OP1(NEG, CORDES_MUL(a, a))));
    case CORDES_OP_EXP:
        return f;
    case CORDES_OP_LOG:
        return reciprocal(g, a);
    case CORDES_OP_LOG10:
        return CORDES_DIV(CORDES_NUM(M_LOG10E), a);
    default: /* piecewise constant */
        return CORDES_ZERO;
    }
}

/* The derivative of node f, given those of its operands in d[]. */
static int rule(cordes_dag *g, int f, const int *d)
{
    const cordes_node e = g->node[f];
    const int a = e.arg[0], b = e.arg[1];
    const int da = d[a], db = d[b], dc = d[e.arg[2]];
    if (e.op == CORDES_OP_VARIABLE)
        return CORDES_ONE;
    if ((da == CORDES_ZERO || e.op == CORDES_OP_IF) && db == CORDES_ZERO &&
        dc == CORDES_ZERO)
        return CORDES_ZERO;
    switch (e.op) {
    case CORDES_OP_ADD:
    case CORDES_OP_SUB:
        return cordes_apply(g, e.op, da, db, 0);
    case CORDES_OP_MUL:
    case CORDES_OP_CHAIN:
        return a == b ? CORDES_SCALE(2, chain(g, da, a))
                      : CORDES_ADD(chain(g, da, b), chain(g, db, a));
    case CORDES_OP_DIV:
        return chain(g, CORDES_SUB(da, chain(g, db, f)), reciprocal(g, b));
    case CORDES_OP_POW: {
        const int lower = CORDES_OP2(POW, a, CORDES_SUB(b, CORDES_ONE));
        const int along_a = chain(g, da, chain(g, b, lower));
        return CORDES_ADD(along_a,
                          chain(g, db, chain(g, f, CORDES_OP1(LOG, a))));
    }
    case CORDES_OP_ATAN2:
        return chain(
            g, CORDES_SUB(chain(g, da, b), chain(g, db, a)),
            reciprocal(g, CORDES_ADD(CORDES_MUL(a, a), CORDES_MUL(b, b))));
    case CORDES_OP_MIN:
        return CORDES_IF(CORDES_OP2(LE, a, b), da, db);
    case CORDES_OP_MAX: /* in a tie, the operand that MIN does not take */
        return CORDES_IF(CORDES_OP2(LE, a, b), db, da);
    case CORDES_OP_IF:
        return CORDES_IF(a, db, dc);
    default:
        return chain(g, da, slope(g, e.op, f, a));
    }
}

int cordes_dag_derivative(cordes_dag *g, int root, int v)
{
    int *d = cordes_dag_reach(g, 1, &root);
    if (!d)
        return CORDES_ZERO;
    for (int i = 0; i <= root; i++)
        d[i] = d[i] && g->node[i].uses & CORDES_BIT(v) ? rule(g, i, d)
                                                       : CORDES_ZERO;
    const int result = d[root];
    free(d);
    return result;
}

void cordes_dag_jet(cordes_dag *g, int root, int dim, int order, int *jet)
{
    jet[0] = root;
    for (int i = 0; i < dim && order > 0; i++) {
        jet[1 + i] = cordes_dag_derivative(g, root, i);
        for (int j = i; j < dim && order > 1; j++)
            jet[cordes_jet_hessian(dim, i, j)] =
                cordes_dag_derivative(g, jet[1 + i], j);
    }
}
