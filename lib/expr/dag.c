/* Node construction: hash consing, constant folding and the identities of 0 and
 * 1. */
#include "expr/dag.h"

#include <math.h>
#include <string.h>

/* The number of this node, which is added if it is new. */
static int intern_node(cordes_dag *g, cordes_node node)
{
    int64_t key[5] = {node.op, node.arg[0], node.arg[1], node.arg[2]}, id = 0;
    memcpy(&key[4], &node.value, sizeof node.value);
    if (!g->status && g->count == CORDES_NODE_MAX)
        g->status = CORDES_FAIL(g->ctx, CORDES_ERROR_INPUT,
                                "the expressions and their derivatives need "
                                "more than %d operations",
                                CORDES_NODE_MAX);
    if (!g->status)
        g->status = CORDES_RESERVE(g->ctx, g->node, g->capacity, g->count + 1);
    if (!g->status)
        g->status = cordes_intern_add(g->ctx, &g->table, key, 5, &id);
    if (g->status)
        return CORDES_ZERO;
    if (id == g->count)
        g->node[g->count++] = node;
    return (int)id;
}

int cordes_dag_init(cordes_context *ctx, const cordes_dag *from, cordes_dag *g)
{
    *g = (cordes_dag){.ctx = ctx};
    cordes_constant(g, 0);
    cordes_constant(g, 1);
    for (int i = 0; from && i < from->count; i++)
        intern_node(g, from->node[i]);
    return g->status;
}

void cordes_dag_clear(cordes_dag *g)
{
    free(g->node);
    cordes_intern_clear(&g->table);
    *g = (cordes_dag){0};
}

int cordes_constant(cordes_dag *g, double value)
{
    return intern_node(g, (cordes_node){.op = CORDES_OP_CONSTANT,
                                        .value = value == 0 ? 0 : value});
}

int cordes_variable(cordes_dag *g, int v)
{
    return intern_node(g, (cordes_node){.op = CORDES_OP_VARIABLE,
                                        .value = v,
                                        .uses = CORDES_BIT(v)});
}

int cordes_differential(cordes_dag *g, int k)
{
    return intern_node(g, (cordes_node){.op = CORDES_OP_DIFFERENTIAL,
                                        .value = k,
                                        .uses = CORDES_DIFFERENTIALS});
}

/* a^k by squaring, for a small integer k, and a^(1/2); else -1. */
static int power(cordes_dag *g, int a, double k)
{
    if (k == 0.5)
        return CORDES_OP1(SQRT, a);
    if (k != floor(k) || fabs(k) > 16)
        return -1;
    int product = CORDES_ONE;
    for (int bits = (int)fabs(k); bits; bits /= 2) {
        if (bits % 2)
            product = CORDES_MUL(product, a);
        a = bits > 1 ? CORDES_MUL(a, a) : a;
    }
    return k < 0 ? CORDES_DIV(CORDES_ONE, product) : product;
}

/* A simpler node equal to op(a, b, c), or -1.  If an operation that commutes
 * has a constant operand, it is b. */
static int simplify(cordes_dag *g, cordes_op op, int a, int b, int c)
{
    const double k = cordes_is_constant(g, b) ? g->node[b].value : NAN;
    int exponent;
    switch (op) {
    case CORDES_OP_NEG:
        return g->node[a].op == op ? g->node[a].arg[0] : -1;
    case CORDES_OP_ADD:
        return k == 0 ? a : -1;
    case CORDES_OP_SUB:
        return k == 0 ? a : a == CORDES_ZERO ? CORDES_OP1(NEG, b) : -1;
    case CORDES_OP_MUL:
        return k == 0 ? b : k == 1 ? a : k == -1 ? CORDES_OP1(NEG, a) : -1;
    case CORDES_OP_CHAIN:
        return isfinite(k) ? CORDES_MUL(a, b) : -1;
    case CORDES_OP_DIV: /* the reciprocal of a power of 2 is exact */
        return isnormal(k) && fabs(frexp(k, &exponent)) == 0.5
                   ? CORDES_SCALE(1 / k, a)
                   : -1;
    case CORDES_OP_POW:
        return power(g, a, k);
    case CORDES_OP_IF:
        if (!cordes_is_constant(g, a))
            return -1;
        return isnan(g->node[a].value) ? a : a == CORDES_ZERO ? c : b;
    default:
        return -1;
    }
}

int cordes_apply(cordes_dag *g, cordes_op op, int a, int b, int c)
{
    if (g->status)
        return CORDES_ZERO;
    const cordes_node *node = g->node;
    const uint64_t uses = node[a].uses | node[b].uses | node[c].uses;
    if (!uses)
        return CORDES_NUM(cordes_kernel_scalar(op, node[a].value, node[b].value,
                                               node[c].value));
    const bool commutes =
        op == CORDES_OP_ADD || op == CORDES_OP_MUL || op == CORDES_OP_CHAIN;
    if (commutes && node[b].uses && (!node[a].uses || a < b)) {
        const int swap = a;
        a = b;
        b = swap;
    }
    const int simpler = simplify(g, op, a, b, c);
    return simpler >= 0 ? simpler
                        : intern_node(g, (cordes_node){op, {a, b, c}, 0, uses});
}

int cordes_dag_dot(cordes_dag *g, int n, const int *a, int stride_a,
                   const int *b, int stride_b)
{
    int sum = CORDES_ZERO;
    for (int64_t i = 0; i < n; i++)
        sum = CORDES_ADD(sum, CORDES_MUL(a[i * stride_a], b[i * stride_b]));
    return sum;
}

int *cordes_dag_reach(cordes_dag *g, int n, const int *root)
{
    int *needed = g->status ? NULL : CORDES_ZEROS(g->ctx, int, g->count);
    if (!needed) {
        g->status = g->status ? g->status : CORDES_ERROR_MEMORY;
        return NULL;
    }
    for (int k = 0; k < n; k++)
        needed[root[k]] = 1;
    for (int i = g->count - 1; i >= 0; i--)
        for (int k = 0; needed[i] && k < cordes_op_arity(g->node[i].op); k++)
            needed[g->node[i].arg[k]] = 1;
    return needed;
}

void cordes_dag_substitute(cordes_dag *g, uint64_t mask, const int *with, int n,
                           int *root)
{
    const int count = g->count;
    int *image = cordes_dag_reach(g, n, root);
    if (!image)
        return;
    for (int i = 0; i < count; i++) {
        const cordes_node e = g->node[i];
        if (!image[i] || !(e.uses & mask))
            image[i] = i;
        else if (e.op == CORDES_OP_VARIABLE)
            image[i] = with[(int)e.value];
        else
            image[i] = cordes_apply(g, e.op, image[e.arg[0]], image[e.arg[1]],
                                    image[e.arg[2]]);
    }
    for (int k = 0; k < n; k++)
        root[k] = image[root[k]];
    free(image);
}
