/* a < b becomes b - a; `and`, `or` and `not` become the minimum, the maximum
 * and the negative, as in constructive solid geometry.  The parser writes those
 * three as if(a, b, 0), if(a, 1, b) and a == 0. */
#include "expr/level_set.h"

bool cordes_dag_is_condition(cordes_dag *g, int root)
{
    bool found = cordes_is_constant(g, root);
    int *needed = cordes_dag_reach(g, 1, &root);
    for (int i = 0; needed && i <= root; i++)
        found |= needed[i] && g->node[i].op >= CORDES_OP_LT;
    free(needed);
    return found;
}

/* The right side is ignored where it is a NaN, as in x > 0 and log(x) < 1. */
static int join(cordes_dag *g, cordes_op op, int left, int right)
{
    return CORDES_IF(CORDES_OP1(IS_NAN, right), left,
                     cordes_apply(g, op, left, right, 0));
}

/* The level set of node i, given those of its operands. */
static int rule(cordes_dag *g, int i, const int *level)
{
    const cordes_node e = g->node[i];
    const int a = e.arg[0], b = e.arg[1], c = e.arg[2];
    if (e.op == CORDES_OP_LT || e.op == CORDES_OP_LE)
        return CORDES_SUB(b, a);
    if (e.op == CORDES_OP_EQ && b == CORDES_ZERO)
        return CORDES_OP1(NEG, level[a]);
    if (e.op == CORDES_OP_IF && b == CORDES_ONE && c == CORDES_ZERO)
        return level[a];
    if (e.op == CORDES_OP_MUL || (e.op == CORDES_OP_IF && c == CORDES_ZERO))
        return join(g, CORDES_OP_MIN, level[a], level[b]);
    if (e.op == CORDES_OP_IF && b == CORDES_ONE)
        return join(g, CORDES_OP_MAX, level[a], level[c]);
    if (e.op == CORDES_OP_IF)
        return CORDES_IF(a, level[b], level[c]);
    return CORDES_IF(i, CORDES_ONE, CORDES_NUM(-1));
}

int cordes_dag_level_set(cordes_dag *g, int root)
{
    int *level = cordes_dag_reach(g, 1, &root);
    if (!level)
        return CORDES_ZERO;
    for (int i = 0; i <= root; i++)
        if (level[i])
            level[i] = rule(g, i, level);
    const int result = level[root];
    free(level);
    return result;
}
