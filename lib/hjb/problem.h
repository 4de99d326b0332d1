/* A problem file, parsed for one space dimension:
 *
 *     sup or inf [ a:D^2 u + b.grad u - c u - f ] = 0,  u = g on the boundary.
 *
 * It does not change once built, so threads may share it. */
#ifndef CORDES_PROBLEM_H
#define CORDES_PROBLEM_H

#include "expr/formula.h"

typedef struct cordes_problem cordes_problem;

/* `name` is the file's name, for messages.  Each of the ndefine strings
 * NAME=VALUE overrides a param. */
int cordes_problem_parse(cordes_context *ctx, const char *name,
                         const char *bytes, int64_t size, int dim, int ndefine,
                         const char *const *define, cordes_problem **result);
void cordes_problem_free(cordes_problem *problem);

/* Jets of order 2 in the variables x, y, z, t, owned by the problem; NULL
 * where there is no exact solution, or g is zero. */
const cordes_formula *cordes_problem_exact(const cordes_problem *problem);
const cordes_formula *cordes_problem_boundary(const cordes_problem *problem);

/* No controls. */
bool cordes_problem_is_linear(const cordes_problem *problem);

/* b or c is not identically zero. */
bool cordes_problem_has_lower_order(const cordes_problem *problem);

bool cordes_problem_is_manufactured(const cordes_problem *problem);

#endif
