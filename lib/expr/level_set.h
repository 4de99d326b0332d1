/* From a condition to a function whose sign tells where it holds. */
#ifndef CORDES_EXPR_LEVEL_SET_H
#define CORDES_EXPR_LEVEL_SET_H

#include "expr/dag.h"

/* Whether the node is a constant, or has a comparison or an `if` in it. */
bool cordes_dag_is_condition(cordes_dag *graph, int root);

/* A node that is positive where the root is not 0, and negative where it is,
 * except that it is 0 where a deciding comparison ties.  It is continuous if
 * the root joins inequalities of continuous functions by `and`, `or` and `not`.
 */
int cordes_dag_level_set(cordes_dag *graph, int root);

#endif
