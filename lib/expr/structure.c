/* Each analysis is one pass over the nodes, in topological order or its
 * reverse. */
#include "expr/structure.h"

void cordes_nodes_push(cordes_dag *g, cordes_nodes *list, int node)
{
    if (!g->status)
        g->status =
            CORDES_RESERVE(g->ctx, list->node, list->capacity, list->count + 1);
    if (!g->status)
        list->node[list->count++] = node;
}

void cordes_dag_hoist(cordes_dag *g, int n, const int *root, uint64_t mask,
                      cordes_nodes *list)
{
    int *wanted = cordes_dag_reach(g, 0, NULL);
    if (!wanted)
        return;
    for (int k = 0; k < n; k++)
        wanted[root[k]] = 1;
    for (int i = g->count - 1; i >= 0; i--)
        for (int k = 0; k < 3 && wanted[i] && g->node[i].uses & mask; k++)
            wanted[g->node[i].arg[k]] = 1;
    for (int k = 0; k < list->count; k++)
        wanted[list->node[k]] = 0;
    for (int i = 0; i < g->count; i++)
        if (wanted[i] && g->node[i].uses && !(g->node[i].uses & mask))
            cordes_nodes_push(g, list, i);
    free(wanted);
}

static bool is_sum(cordes_op op)
{
    return op == CORDES_OP_ADD || op == CORDES_OP_SUB || op == CORDES_OP_NEG;
}

/* Whether the node is linear in the operands that depend on the mask's
 * variables. */
static bool is_linear(const cordes_dag *g, const cordes_node *e, uint64_t mask)
{
    const bool in_a = g->node[e->arg[0]].uses & mask;
    const bool in_b = g->node[e->arg[1]].uses & mask;
    return is_sum(e->op) || (e->op == CORDES_OP_MUL && !(in_a && in_b)) ||
           (e->op == CORDES_OP_DIV && !in_b) ||
           (e->op == CORDES_OP_IF && !in_a);
}

int cordes_dag_degree(cordes_dag *g, int root, uint64_t mask)
{
    int *degree = cordes_dag_reach(g, 0, NULL);
    if (!degree)
        return CORDES_DEGREE_HIGH;
    for (int i = 0; i <= root; i++) {
        const cordes_node *e = &g->node[i];
        const int a = degree[e->arg[0]], b = degree[e->arg[1]];
        if (!(e->uses & mask))
            continue;
        if (e->op == CORDES_OP_VARIABLE)
            degree[i] = 1;
        else if (is_linear(g, e, mask))
            degree[i] = CORDES_MAX(CORDES_MAX(a, b), degree[e->arg[2]]);
        else if (e->op == CORDES_OP_MUL && a + b < CORDES_DEGREE_HIGH)
            degree[i] = a + b;
        else
            degree[i] = CORDES_DEGREE_HIGH;
    }
    const int result = degree[root];
    free(degree);
    return result;
}

void cordes_dag_groups(cordes_dag *g, int root, uint64_t mask,
                       uint64_t group[CORDES_VARIABLE_MAX])
{
    int *is_term = cordes_dag_reach(g, 0, NULL);
    for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
        group[v] = 0;
    if (!is_term)
        return;
    is_term[root] = 1;
    for (int i = root; i >= 0; i--) {
        const cordes_node *e = &g->node[i];
        uint64_t joined = e->uses & mask;
        if (!is_term[i] || !joined)
            continue;
        if (is_linear(g, e, mask)) {
            is_term[e->arg[0]] = is_term[e->arg[1]] = is_term[e->arg[2]] = 1;
            continue;
        }
        for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
            joined |= joined & CORDES_BIT(v) ? group[v] : 0;
        for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
            group[v] = joined & CORDES_BIT(v) ? joined : group[v];
    }
    free(is_term);
}

uint64_t cordes_dag_nonsmooth(cordes_dag *g, int n, const int *root)
{
    uint64_t nonsmooth = 0;
    int *needed = cordes_dag_reach(g, n, root);
    for (int i = 0; needed && i < g->count; i++) {
        const cordes_node *e = &g->node[i];
        if (!needed[i])
            continue;
        if (e->op == CORDES_OP_IF)
            nonsmooth |= g->node[e->arg[0]].uses;
        else if ((e->op >= CORDES_OP_ABS && e->op <= CORDES_OP_FLOOR) ||
                 e->op >= CORDES_OP_MIN)
            nonsmooth |= e->uses;
    }
    free(needed);
    return nonsmooth;
}

int cordes_dag_magnitude(cordes_dag *g, int root, uint64_t mask)
{
    int *size = cordes_dag_reach(g, 1, &root);
    if (!size)
        return CORDES_ZERO;
    for (int i = 0; i <= root; i++) {
        const cordes_node e = g->node[i];
        const int a = size[e.arg[0]], b = size[e.arg[1]];
        const bool mixed = e.uses & mask && e.uses & ~mask;
        if (!size[i])
            continue;
        if (mixed && is_sum(e.op))
            size[i] = CORDES_ADD(a, b);
        else if (mixed && e.op == CORDES_OP_MUL)
            size[i] = CORDES_MUL(a, b);
        else if (mixed && e.op == CORDES_OP_DIV)
            size[i] = CORDES_DIV(a, CORDES_OP1(ABS, e.arg[1]));
        else
            size[i] = CORDES_OP1(ABS, i);
    }
    const int result = size[root];
    free(size);
    return result;
}
