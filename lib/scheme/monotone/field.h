/* A solution on a tensor grid, with its policy, as it is kept and stored. */
#ifndef CORDES_SCHEME_MONOTONE_FIELD_H
#define CORDES_SCHEME_MONOTONE_FIELD_H

#include "scheme/monotone/grid.h"

/* At one time.  Values at nodes outside the domain are NaN, and so are the
 * controls at nodes whose value is given. */
typedef struct {
    double t;
    double *u;
    double *control; /* cordes_problem_control_width numbers for each node */
    bool *stop;      /* NULL unless one may stop at any time */
} cordes_grid_snapshot;

/* {0} is the empty one. */
typedef struct {
    cordes_tensor_grid *grid;
    int64_t count, capacity;        /* a stationary problem has one snapshot */
    cordes_grid_snapshot *snapshot; /* in the order computed */
    double *error; /* an estimate at each node, for the last of them; or NULL */

    /* The part of the error that the cuts of open ranges make, where that is
     * beyond the accuracy, and 0 at the other nodes; or NULL. */
    double *cut_error;
} cordes_grid_field;

/* Allocate the arrays of an empty snapshot.  Clear it also after a failure. */
int cordes_grid_snapshot_init(cordes_context *ctx,
                              const cordes_tensor_grid *grid, double t,
                              cordes_grid_snapshot *snapshot);
void cordes_grid_snapshot_clear(cordes_grid_snapshot *snapshot);

/* Append a snapshot whose arrays are allocated, for the caller to fill. */
int cordes_grid_field_add(cordes_context *ctx, cordes_grid_field *field,
                          double t);
void cordes_grid_field_clear(cordes_grid_field *field);

#endif
