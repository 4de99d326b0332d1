/* Expressions as a directed acyclic graph.  A node is known by its number, and
 * its operands have smaller numbers.  Equal expressions share one node, and
 * constants are folded as nodes are made.
 *
 * Failure is sticky: it sets graph->status, and from then on every function
 * that makes a node returns CORDES_ZERO.  So build freely, and test once. */
#ifndef CORDES_EXPR_DAG_H
#define CORDES_EXPR_DAG_H

#include "base/intern.h"
#include "expr/kernel.h"

enum {
    CORDES_ZERO, /* the nodes of the constants 0 and 1 */
    CORDES_ONE,
    CORDES_VARIABLE_MAX = 64,
    CORDES_NODE_MAX = 300000
};

#define CORDES_BIT(v) (UINT64_C(1) << (v))

typedef struct {
    cordes_op op;
    int arg[3];    /* operands, then zeros */
    double value;  /* value of a constant, or index of a variable */
    uint64_t uses; /* bit v is set if variable v occurs */
} cordes_node;

typedef struct {
    cordes_context *ctx; /* where failures are recorded */
    int status;
    int count;
    cordes_node *node; /* reallocated as the graph grows */
    int64_t capacity;
    cordes_intern table; /* hash table that finds equal nodes */

    /* Differentiate with ordinary products instead of CORDES_OP_CHAIN.  That is
     * faster, but 0 times infinity gives a NaN. */
    bool plain_products;
} cordes_dag;

/* Start a graph; with `from`, as a copy that has the same node numbers.  Clear
 * it even after a failure. */
int cordes_dag_init(cordes_context *ctx, const cordes_dag *from,
                    cordes_dag *graph);
void cordes_dag_clear(cordes_dag *graph);

int cordes_constant(cordes_dag *graph, double value);
int cordes_variable(cordes_dag *graph, int v);

/* Differential number k, such as dt or dB.  All of them share the last bit of
 * `uses`, so there may be any number.  See expr/differential.h. */
#define CORDES_DIFFERENTIALS CORDES_BIT(CORDES_VARIABLE_MAX - 1)
int cordes_differential(cordes_dag *graph, int k);

/* op(a, b, c), with zeros for the operands that op does not take.  The constant
 * 0 times anything that is not constant is 0. */
int cordes_apply(cordes_dag *graph, cordes_op op, int a, int b, int c);

/* Shorthand, for a graph named g. */
#define CORDES_NUM(value) cordes_constant(g, value)
#define CORDES_OP1(OP, a) cordes_apply(g, CORDES_OP_##OP, a, 0, 0)
#define CORDES_OP2(OP, a, b) cordes_apply(g, CORDES_OP_##OP, a, b, 0)
#define CORDES_ADD(a, b) CORDES_OP2(ADD, a, b)
#define CORDES_SUB(a, b) CORDES_OP2(SUB, a, b)
#define CORDES_MUL(a, b) CORDES_OP2(MUL, a, b)
#define CORDES_DIV(a, b) CORDES_OP2(DIV, a, b)
#define CORDES_IF(a, b, c) cordes_apply(g, CORDES_OP_IF, a, b, c)
#define CORDES_SCALE(value, a) CORDES_MUL(CORDES_NUM(value), a)

static inline bool cordes_is_constant(const cordes_dag *graph, int a)
{
    return graph->node[a].op == CORDES_OP_CONSTANT;
}

/* The sum of a[i stride_a] b[i stride_b] over i < n. */
int cordes_dag_dot(cordes_dag *graph, int n, const int *a, int stride_a,
                   const int *b, int stride_b);

/* A new array with an entry for each node: 1 if one of the n roots needs it,
 * else 0.  NULL on failure. */
int *cordes_dag_reach(cordes_dag *graph, int n, const int *root);

/* In the n roots, simultaneously replace each variable v of the mask by the
 * node with[v]. */
void cordes_dag_substitute(cordes_dag *graph, uint64_t mask, const int *with,
                           int n, int *root);

/* The derivative with respect to variable v.  At a kink it is one-sided. */
int cordes_dag_derivative(cordes_dag *graph, int root, int v);

/* The jet (base/jet.h) of a node in the variables 0 to dim - 1. */
void cordes_dag_jet(cordes_dag *graph, int root, int dim, int order, int *jet);

#endif
