/* The solves by the DG scheme that lead to an answer.  They form a table, with
 * a row for each space and a column for each number of time steps.  The last
 * solve's column bounds its error in space, and its row gives the limit in
 * time, with a bound. */
#ifndef CORDES_DRIVER_DG_TABLE_H
#define CORDES_DRIVER_DG_TABLE_H

#include "driver/accuracy.h"
#include "driver/dg_bound.h"
#include "driver/dg_spaces.h"

enum { CORDES_DG_ROWS = 48, CORDES_DG_COLUMNS = 28 };

/* The two kinds of error, and the two ways across the table. */
enum { CORDES_IN_SPACE, CORDES_IN_TIME };

typedef struct {
    cordes_grid_task *task; /* borrowed, as are the limits */
    const cordes_accuracy_options *limits;
    bool evolves;
    int64_t npoint;
    cordes_point *point; /* the probes, and then the samples */
    double tolerance;    /* of the next solves, as in cordes_dg_request */

    cordes_dg_space space[CORDES_DG_ROWS];
    cordes_dg_record record[CORDES_DG_ROWS][CORDES_DG_COLUMNS];
    bool tried[CORDES_DG_ROWS][CORDES_DG_COLUMNS];
    int row, column; /* of the present entry */

    /* The finest solve that converged, and the one before it in its row. */
    cordes_dg_solution last, previous;
    bool verified; /* `missed` is up to date */
    double missed; /* the error from data between the quadrature points */

    /* For each probe: the way from `last` to the limit in time, and the bounds
     * of each kind.  A stale bound is that of an earlier entry. */
    double *shift, *error[2];
    bool stale[2];
    double order; /* by which the first probe was extrapolated, or 0 */
} cordes_dg_table;

/* With the first space, as by cordes_dg_space_first, and no solve yet.  The
 * samples are spread evenly over the domain. */
int cordes_dg_table_create(cordes_context *ctx, cordes_grid_task *task,
                           const cordes_accuracy_options *limits,
                           const cordes_mesh *mesh, int64_t nsample,
                           const cordes_point *sample,
                           cordes_dg_table **result);
void cordes_dg_table_free(cordes_dg_table *table);

/* The time steps of a column; 0 with no horizon. */
int64_t cordes_dg_table_steps(const cordes_dg_table *table, int column);

/* The values of the present entry; NULL unless it has converged. */
static inline const double *cordes_dg_table_values(const cordes_dg_table *table)
{
    return table->record[table->row][table->column].value;
}

/* Solve at the present entry, which the caller has moved on in space or in
 * time. If it converges, the bound of that kind is renewed, and the other is
 * stale. */
int cordes_dg_table_advance(cordes_context *ctx, cordes_dg_table *table,
                            int kind);

/* Bring a bound up to date, with the solves that this takes. */
int cordes_dg_table_renew(cordes_context *ctx, cordes_dg_table *table,
                          int kind);

/* Set `missed`, which leaves the bound in space stale. */
int cordes_dg_table_verify(cordes_context *ctx, cordes_dg_table *table);

/* Give the run the finest solution, extrapolated in time as the value is. */
int cordes_dg_table_hand_over(cordes_context *ctx, cordes_dg_table *table,
                              cordes_run *run);

#endif
