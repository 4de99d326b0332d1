/* How an expression depends on a set of variables, given as a mask. */
#ifndef CORDES_EXPR_STRUCTURE_H
#define CORDES_EXPR_STRUCTURE_H

#include "expr/dag.h"

/* A growing list of nodes.  Start from {0}, and release `node` by free(). */
typedef struct {
    int count, *node;
    int64_t capacity;
} cordes_nodes;

/* Append a node; a failure sets graph->status. */
void cordes_nodes_push(cordes_dag *graph, cordes_nodes *list, int node);

/* Append what can be hoisted out of a loop over the mask's variables: the
 * maximal subexpressions of the n roots that do not depend on them.  Constants,
 * and nodes already in the list, are left out. */
void cordes_dag_hoist(cordes_dag *graph, int n, const int *root, uint64_t mask,
                      cordes_nodes *list);

/* The total degree as a polynomial in the mask's variables; at most
 * CORDES_DEGREE_HIGH, which also stands for any other function. */
enum { CORDES_DEGREE_HIGH = 1000 };
int cordes_dag_degree(cordes_dag *graph, int root, uint64_t mask);

/* Split the root into a sum of terms in disjoint sets of the mask's variables.
 * Set group[v] to the smallest such set that holds v, or to 0 if v does not
 * occur. */
void cordes_dag_groups(cordes_dag *graph, int root, uint64_t mask,
                       uint64_t group[CORDES_VARIABLE_MAX]);

/* The variables in which one of the n roots may have a kink or a jump, judged
 * by its operations. */
uint64_t cordes_dag_nonsmooth(cordes_dag *graph, int n, const int *root);

/* The scale of the root's rounding error: the root with its sums taken over
 * absolute values, down to the subexpressions that depend either only on the
 * mask's variables or on none of them. */
int cordes_dag_magnitude(cordes_dag *graph, int root, uint64_t mask);

#endif
