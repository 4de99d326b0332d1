/* Projections, load vectors and errors for a function that is given as a
 * formula in x, y, z and t. */
#ifndef CORDES_FE_FUNCTION_H
#define CORDES_FE_FUNCTION_H

#include "expr/formula.h"
#include "fe/space.h"

/* Compile an expression in x, y, z, t, with its jet of order 2. */
int cordes_function_parse(cordes_context *ctx, const char *origin,
                          const char *text, int dim, cordes_formula **result);

/* u = the L2 projection of f.  Only f's value need be finite. */
int cordes_function_project(cordes_context *ctx, const cordes_space *space,
                            const cordes_formula *f, double t, double *u);

/* b = (L f, L v), where L is the Laplacian minus lambda. */
int cordes_function_load(cordes_context *ctx, const cordes_space *space,
                         double lambda, const cordes_formula *f, double *b);

/* error[k] = the broken H^k seminorm of u - f, for k = 0, 1, 2. */
int cordes_function_errors(cordes_context *ctx, const cordes_space *space,
                           const double *u, const cordes_formula *f, double t,
                           double error[3]);

/* Record that `what` is not finite at x. */
int cordes_fail_at(cordes_context *ctx, int dim, const double x[3],
                   const char *what);

#endif
