/* A compiled scalar expression, with its derivatives if they were asked for.
 * It does not change once built, so threads may share it. */
#ifndef CORDES_EXPR_FORMULA_H
#define CORDES_EXPR_FORMULA_H

#include "expr/dag.h"

typedef struct cordes_formula cordes_formula;

/* Compile an expression in the nvar named variables.  Its outputs are the jet
 * (base/jet.h) of the given order, 0 to 2, in the first dim variables.
 * Messages start with `origin`, the name of an option, and give the column. */
int cordes_formula_parse(cordes_context *ctx, const char *origin,
                         const char *text, int nvar, const char *const *name,
                         int dim, int order, cordes_formula **result);

/* The same for a node of a graph, in its variables 0 to nvar - 1. */
int cordes_formula_compile(cordes_dag *graph, int root, int nvar, int dim,
                           int order, cordes_formula **result);

/* Wrap a callback as a formula in x, y, z and t with a jet of order 2, where
 * dim <= 3.  The callback receives the dim coordinates followed by the time.
 * `name` is for messages, and is borrowed. */
int cordes_formula_wrap(cordes_context *ctx, const char *name, int dim,
                        cordes_function *function, void *data,
                        cordes_formula **result);
void cordes_formula_free(cordes_formula *formula);

/* Of a formula that was parsed: 1 if release 0.1.0 could do so, and else 2. */
int cordes_formula_edition(const cordes_formula *formula);

/* Whether the formula may have a kink or a jump, judged by its operations.
 * This is always true of a callback. */
bool cordes_formula_is_piecewise(const cordes_formula *formula);

/* out[k][i] = output k where variable v is var[v][i], for i < n.  A NULL
 * var[v] stands for zeros, and a NULL out[k] is not wanted.  Values may be NaN
 * or infinite. */
int cordes_formula_eval(cordes_context *ctx, const cordes_formula *formula,
                        int64_t n, const double *const *var,
                        double *const *out);

#endif
