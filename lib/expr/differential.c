/* Both functions make one pass over the nodes that hold a differential. */
#include "expr/differential.h"

#include <math.h>

static bool has_differential(const cordes_dag *g, int node)
{
    return g->node[node].uses & CORDES_DIFFERENTIALS;
}

/* A NaN, as from an index out of range, passes into the coefficients. */
static bool is_term(const cordes_dag *g, int node)
{
    return node == CORDES_ZERO || has_differential(g, node) ||
           isnan(g->node[node].value);
}

/* The kind of a node, if those of its operands that hold differentials are
 * forms. */
static cordes_form_kind kind_of(const cordes_dag *g, const cordes_node *e)
{
    const int a = e->arg[0], b = e->arg[1], c = e->arg[2];
    bool linear = true, homogeneous = true;
    switch (e->op) {
    case CORDES_OP_DIFFERENTIAL:
    case CORDES_OP_NEG:
        break;
    case CORDES_OP_ADD:
    case CORDES_OP_SUB:
        homogeneous = is_term(g, a) && is_term(g, b);
        break;
    case CORDES_OP_MUL:
        linear = !has_differential(g, a) || !has_differential(g, b);
        break;
    case CORDES_OP_DIV:
        linear = !has_differential(g, b);
        break;
    case CORDES_OP_IF:
        linear = !has_differential(g, a);
        homogeneous = is_term(g, b) && is_term(g, c);
        break;
    default:
        linear = false;
    }
    return !linear       ? CORDES_FORM_NONLINEAR
           : homogeneous ? CORDES_FORM_LINEAR
                         : CORDES_FORM_INHOMOGENEOUS;
}

cordes_form_kind cordes_form_classify(cordes_dag *g, int root)
{
    cordes_form_kind worst =
        is_term(g, root) ? CORDES_FORM_LINEAR : CORDES_FORM_INHOMOGENEOUS;
    int *needed = cordes_dag_reach(g, 1, &root);
    for (int i = 0; needed && i <= root; i++)
        if (needed[i] && has_differential(g, i)) {
            const cordes_form_kind kind = kind_of(g, &g->node[i]);
            worst = CORDES_MAX(worst, kind);
        }
    free(needed);
    return worst;
}

int cordes_form_coefficient(cordes_dag *g, int root, int k)
{
    int *part = cordes_dag_reach(g, 1, &root);
    if (!part)
        return CORDES_ZERO;
    for (int i = 0; i <= root; i++) {
        cordes_node e = g->node[i];
        if (!part[i] || !has_differential(g, i)) {
            part[i] = CORDES_ZERO;
        } else if (e.op == CORDES_OP_DIFFERENTIAL) {
            part[i] = e.value == k ? CORDES_ONE : CORDES_ZERO;
        } else {
            const bool occurs =
                part[e.arg[0]] || part[e.arg[1]] || part[e.arg[2]];
            for (int j = 0; j < 3; j++)
                if (has_differential(g, e.arg[j]))
                    e.arg[j] = part[e.arg[j]];
            part[i] = occurs
                          ? cordes_apply(g, e.op, e.arg[0], e.arg[1], e.arg[2])
                          : CORDES_ZERO;
        }
    }
    const int result = part[root];
    free(part);
    return result;
}
