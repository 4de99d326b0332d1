/* The steps that the three solvers share.  Each adds to the totals of a result.
 */
#ifndef CORDES_SOLVE_STEPS_H
#define CORDES_SOLVE_STEPS_H

#include "solve/solve.h"

/* Set the scheme up, and build its preconditioner. */
int cordes_solve_setup(cordes_context *ctx, cordes_scheme *scheme,
                       double reaction, cordes_solve_result *result);

/* One nonlinear solve, which becomes result->last.  `guess` is as for
 * cordes_solve_stationary, and `flags` as for cordes_newton. */
int cordes_solve_nonlinear(cordes_context *ctx, cordes_scheme *scheme,
                           const cordes_newton_options *newton, int flags,
                           bool guess, double *u, cordes_solve_result *result);

/* Mark the result as not converged, for this reason. */
CORDES_PRINTF(2, 3)
void cordes_solve_give_up(cordes_solve_result *result, const char *format, ...);

/* Judge a stationary result by its last nonlinear solve. */
void cordes_solve_judge(const cordes_scheme *scheme,
                        const cordes_newton_options *newton,
                        cordes_solve_result *result);

#endif
