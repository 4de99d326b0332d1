/* The quantities that logarithmic axes stand for, and the way back. */
#include "optimise/subproblem.h"

int cordes_axis_quantity(cordes_dag *g, const cordes_axis *axis, int s)
{
    switch (axis->scale) {
    case CORDES_AXIS_EXP:
        return CORDES_OP1(EXP, s);
    case CORDES_AXIS_EXPM1: /* exactly 0 at lo, however exp is rounded */
        return CORDES_SUB(CORDES_OP1(EXP, CORDES_SUB(s, CORDES_NUM(axis->lo))),
                          CORDES_ONE);
    case CORDES_AXIS_SINH:
        return CORDES_OP1(SINH, s);
    default:
        return s;
    }
}

cordes_axis cordes_axis_linearise(cordes_dag *g, const cordes_axis *axis)
{
    const int lo = cordes_axis_quantity(g, axis, CORDES_NUM(axis->lo));
    const int hi = cordes_axis_quantity(g, axis, CORDES_NUM(axis->hi));
    cordes_axis linear = *axis;
    linear.scale = CORDES_AXIS_LINEAR;
    linear.lo = g->node[lo].value;
    linear.hi = g->node[hi].value;
    return linear;
}

int cordes_axis_position(cordes_dag *g, const cordes_axis *axis, int x)
{
    if (axis->scale == CORDES_AXIS_LINEAR)
        return x;
    const cordes_axis linear = cordes_axis_linearise(g, axis);
    const int lo = CORDES_NUM(axis->lo), hi = CORDES_NUM(axis->hi);
    int s;
    if (axis->scale == CORDES_AXIS_EXP)
        s = CORDES_OP1(LOG, x);
    else if (axis->scale == CORDES_AXIS_EXPM1)
        s = CORDES_ADD(lo, CORDES_OP1(LOG, CORDES_ADD(x, CORDES_ONE)));
    else
        s = CORDES_OP1(ASINH, x);
    s = CORDES_IF(CORDES_OP2(LT, x, CORDES_NUM(linear.hi)), s, hi);
    return CORDES_IF(CORDES_OP2(LT, CORDES_NUM(linear.lo), x), s, lo);
}

bool cordes_axis_unscale(cordes_dag *g, const cordes_axis *axis, int n,
                         int *root)
{
    const int s = cordes_variable(g, axis->variable);
    const int quantity = cordes_axis_quantity(g, axis, s), count = g->count;
    if (quantity == s)
        return true;
    int *image = cordes_dag_reach(g, n, root);
    if (!image)
        return false;
    for (int i = 0; i < count; i++) { /* -1 where s occurs in another way */
        const cordes_node e = g->node[i];
        const int a = image[e.arg[0]], b = image[e.arg[1]], c = image[e.arg[2]];
        if (!image[i] || !(e.uses & CORDES_BIT(axis->variable)))
            image[i] = i;
        else if (i == quantity)
            image[i] = s;
        else if (i == s || a < 0 || b < 0 || c < 0)
            image[i] = -1;
        else
            image[i] = cordes_apply(g, e.op, a, b, c);
    }
    bool possible = true;
    for (int k = 0; k < n; k++)
        possible &= image[root[k]] >= 0;
    for (int k = 0; k < n && possible; k++)
        root[k] = image[root[k]];
    free(image);
    return possible;
}
