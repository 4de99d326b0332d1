/* The Hamiltonian of a problem, in the form that the optimiser takes: each
 * control becomes an axis, or a constant if it is held fixed.  The coefficients
 * are checked at every point where it is optimised.
 *
 * Begin one, add an objective and outputs to its graph, and compile it. */
#ifndef CORDES_PROBLEM_HAMILTONIAN_H
#define CORDES_PROBLEM_HAMILTONIAN_H

#include "optimise/optimiser.h"
#include "problem/improvement.h"
#include "problem/private.h"

typedef struct {
    const cordes_problem *problem;
    cordes_dag graph;
    int naxis;
    cordes_axis axis[CORDES_WIDTH_MAX];

    /* The rotation R in a = R M R' whose optimum has a closed form, so that it
     * needs no axes; or -1.  If there is one, term[] holds M in place of a. */
    int eliminated;
    int term[CORDES_TERMS];
    int control[CORDES_WIDTH_MAX]; /* the nodes of the controls' values */
    int width[CORDES_CONTROL_MAX]; /* hi - lo of an interval that varies */
    int weight; /* the Cordes weight gamma, which must be positive */

    /* The node that stands for each variable of the problem's controls: the
     * substitution that made term[], for cordes_dag_substitute with the mask
     * cordes_all_control_bits. */
    int with[CORDES_VARIABLE_MAX];

    /* The caller may set this before compiling.  Then `a` need only be positive
     * semidefinite, to rounding, and the weight is 1. */
    bool semidefinite;

    uint64_t uses; /* the variables that a run reads */
    int nout;
    cordes_optimiser *optimiser;
    cordes_program outputs, controls, diagnosis;
} cordes_hamiltonian;

/* Of the options, this takes the fixed controls, the reaction and log_range.
 * With `one_player`, all axes maximise.  Clear the Hamiltonian even after a
 * failure.
 */
int cordes_hamiltonian_begin(cordes_context *ctx, const cordes_problem *problem,
                             const cordes_improvement_options *options,
                             bool one_player, cordes_hamiltonian *hamiltonian);

/* An interval with an infinite end becomes a scale-free axis s.  With R for
 * log_range, the control is
 *
 *     lo + exp(s)             on (lo, inf),    for |s| <= R,
 *     lo + exp(s) - exp(-R)   on [lo, inf),    for |s| <= R,
 *     exp(-R/2) sinh(s)       on (-inf, inf),  for |s| <= 3 R / 2,
 *
 * and on (-inf, hi) and (-inf, hi] it is hi less the same distance.  An open
 * end of a bounded interval is moved in by 1e-12 of the width. */
enum { CORDES_LOG_RANGE = 12, CORDES_LOG_RANGE_MAX = 300 };

/* The node of the bracket L u - f at a jet of nodes.  Sets coef[] so that L u =
 * coef . jet, with an eliminated rotation at its optimum. */
int cordes_hamiltonian_bracket(cordes_hamiltonian *hamiltonian, const int *jet,
                               int *coef);

/* The nodes of tr a, |a|^2, |b|^2 and c. */
void cordes_hamiltonian_invariants(cordes_hamiltonian *hamiltonian,
                                   int *invariant);

/* The nodes of t and N, as in cordes_weights. */
void cordes_hamiltonian_weights(cordes_hamiltonian *hamiltonian, int inverse,
                                int *t, int *N);

/* A node that is positive just where `a` is positive definite. */
int cordes_hamiltonian_definiteness(cordes_hamiltonian *hamiltonian);

int cordes_hamiltonian_compile(cordes_hamiltonian *hamiltonian, int objective,
                               int scan, int nout, const int *out);

/* The same for one output: the source that a manufactured problem adds to f. */
int cordes_hamiltonian_compile_source(cordes_hamiltonian *hamiltonian,
                                      int scan);

void cordes_hamiltonian_clear(cordes_hamiltonian *hamiltonian);

/* A workspace for one thread, released by free(); column v is variable v. */
cordes_column *
cordes_hamiltonian_workspace(cordes_context *ctx,
                             const cordes_hamiltonian *hamiltonian);

/* Optimise at n <= CORDES_BLOCK points from `first` on, given the variables
 * other than the states, regimes included, and the time.  Returns the outputs,
 * or NULL on failure.
 */
cordes_column *cordes_hamiltonian_run(cordes_context *ctx,
                                      const cordes_hamiltonian *hamiltonian,
                                      const cordes_points *points,
                                      int64_t first, int n,
                                      cordes_column *work);

/* The columns of the optimal controls after a run, in place of its outputs. */
cordes_column *
cordes_hamiltonian_controls(const cordes_hamiltonian *hamiltonian, int n,
                            cordes_column *work);

/* In a copy of the problem's graph, set rate[] to that of a jump to each value
 * of each regime, from wherever the regime is.  Returns their number. */
int cordes_problem_jump_rates(const cordes_problem *problem, cordes_dag *g,
                              int *rate);

#endif
