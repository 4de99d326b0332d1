/* From a stored solution of either scheme to a policy that paths can look up.
 */
#ifndef CORDES_DRIVER_TABULATE_H
#define CORDES_DRIVER_TABULATE_H

#include "driver/grid_solve.h"
#include "driver/solution.h"
#include "process/policy_table.h"

/* Fill an empty table, and clear it also after a failure.  The task has the
 * problem, the domain, the start and the accuracy.  `report` is the solver's.
 * The solution may be left at any of its times. */
int cordes_tabulate_policy(cordes_context *ctx, cordes_solution *solution,
                           const cordes_keys *report, cordes_grid_task *task,
                           cordes_policy_table *table);

#endif
