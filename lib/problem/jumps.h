/* Where a problem's data may jump or have a kink, judged by their operations.
 */
#ifndef CORDES_PROBLEM_JUMPS_H
#define CORDES_PROBLEM_JUMPS_H

#include "expr/dag.h"
#include "problem/states.h"

/* A node that changes where a test in the n roots changes its outcome, over the
 * tests that use some of the variables `any` and none of `none`.  Those of min,
 * max and abs count only with `kinks`.  CORDES_ZERO if there is no test. */
int cordes_branch_signature(cordes_dag *graph, int n, const int *root,
                            uint64_t any, uint64_t none, bool kinks);

/* Whether a coefficient, a boundary condition or the payoff of stopping may
 * jump along a continuous state. */
int cordes_problem_jumps_in_space(cordes_context *ctx,
                                  const cordes_problem *problem, bool *jumps);

enum { CORDES_BREAK_SAMPLES = 2049, CORDES_BREAKS_MAX = 16 };

/* The values of one state at which, whatever the others are, the data or the
 * domain may jump or have a kink; but none if they are too many. */
typedef struct {
    int count;
    double at[CORDES_BREAKS_MAX]; /* ascending */
} cordes_breaks;

/* Search along state a, from CORDES_BREAK_SAMPLES ascending values x.  The
 * initial or terminal value counts only `with_start`. */
int cordes_problem_breaks(cordes_context *ctx, const cordes_problem *problem,
                          int a, bool with_start, const double *x,
                          cordes_breaks *breaks);

/* A horizon, divided at the dates and wherever those data break in time. */
typedef struct {
    int count;
    double *end; /* count + 1 times, in the order in which they are computed */
    bool *is_date; /* for each of them */
} cordes_periods;

/* A time within this part of the horizon of a break is on one side of it. */
#define CORDES_TIME_MARGIN 1e-12

/* Clear it also after a failure.  A stationary problem has none. */
int cordes_periods_init(cordes_context *ctx, const cordes_problem *problem,
                        cordes_periods *periods);
void cordes_periods_clear(cordes_periods *periods);

#endif
