/* Degrees from a user's expression, and how fast they and the sizes vary. */
#ifndef CORDES_FE_DEGREES_H
#define CORDES_FE_DEGREES_H

#include "fe/space.h"

/* The degree of each group of cells, or of each cell if group is NULL.  The
 * expression, which is the value of the option `key`, knows the group's centre
 * x, y, z and its largest cell diameter h, and is rounded down.  If `ceiling`
 * is not NULL, it is the variable p, and the degree must lie in [1, p]; else
 * from 2 up. */
int cordes_degrees_evaluate(cordes_context *ctx, const cordes_mesh *mesh,
                            const char *key, const char *text,
                            const int64_t *group, int64_t ngroup,
                            const int *ceiling, int *degree);

/* Warn if neighbours differ in size or degree by more than the bounded factor
 * that the theory assumes. */
int cordes_space_check_grading(cordes_context *ctx, const cordes_space *space);

#endif
