/* Polynomial degrees from a user's expression, and a check on the local
 * variation of degrees and cell sizes. */
#ifndef CORDES_FE_DEGREES_H
#define CORDES_FE_DEGREES_H

#include "fe/space.h"

/* Evaluate the degree of each group of cells, or of each cell if group is NULL.
 * `text` is the value of the option `key`: an expression in the group's centre
 * x, y, z and its largest cell diameter h, which is rounded down.  If `ceiling`
 * is not NULL, it gives the variable p, and the degree must lie in [1, p];
 * otherwise the degree must be at least 2. */
int cordes_degrees_evaluate(cordes_context *ctx, const cordes_mesh *mesh,
                            const char *key, const char *text,
                            const int64_t *group, int64_t ngroup,
                            const int *ceiling, int *degree);

/* Warn if neighbours differ in size or degree by more than the bounded factor
 * that the theory assumes. */
int cordes_space_check_grading(cordes_context *ctx, const cordes_space *space);

#endif
