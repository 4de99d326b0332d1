/* The right-hand sides of a linear system, and its solutions: the columns of
 * the members b and u. */
#ifndef CORDES_DRIVER_RIGHT_HAND_SIDES_H
#define CORDES_DRIVER_RIGHT_HAND_SIDES_H

#include "driver/system.h"

/* Rank 0 holds the columns, end to end and in file order.  Start from {0}, and
 * free `value`. */
typedef struct {
    int64_t count;
    double *value;
} cordes_columns;

/* From the file, or if that is NULL from the bundle's b. */
int cordes_columns_read(cordes_context *ctx, const cordes_bundle *bundle,
                        const char *path, const cordes_ordering *ordering,
                        cordes_columns *columns);

/* Copy a column into the ranks' own entries, and back. */
int cordes_columns_get(cordes_context *ctx, const cordes_columns *columns,
                       int64_t column, const cordes_ordering *ordering,
                       double *x);
int cordes_columns_set(cordes_context *ctx, const cordes_columns *columns,
                       int64_t column, const cordes_ordering *ordering,
                       const double *x);

int cordes_columns_store(cordes_context *ctx, const cordes_columns *columns,
                         const cordes_system *system, const char *member,
                         cordes_bundle *bundle);

#endif
