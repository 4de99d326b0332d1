/* A problem's expressions at given controls, compiled for blocks of points: the
 * stochastic differential equation that they make, and any others.
 *
 * A control comes as its *setting*, which has the control's width.  That is its
 * value, but for a member of a set of vectors or matrices, whose first number
 * is its place in the set. */
#ifndef CORDES_PROCESS_MOTION_H
#define CORDES_PROCESS_MOTION_H

#include "problem/hamiltonian.h"

/* Turn the values of all the controls at one point into their settings. */
void cordes_controls_to_settings(const cordes_problem *problem,
                                 double *control);

/* Nodes of the problem's graph, as functions of the states, the time and the
 * settings.  Start from {0}.  Threads may share it. */
typedef struct {
    int nout;
    cordes_program program;
} cordes_functions;

int cordes_functions_compile(cordes_context *ctx, const cordes_problem *problem,
                             int nout, const int *root,
                             cordes_functions *result);

/* The columns of a workspace, whose column v is the graph's variable v. */
static inline int64_t cordes_functions_columns(const cordes_functions *f)
{
    return CORDES_VARIABLE_MAX + f->nout + f->program.nregister;
}

/* The variable that takes number j of the settings. */
int cordes_setting_variable(const cordes_problem *problem, int j);

/* The outputs at n <= CORDES_BLOCK points.  They last until the next run. */
cordes_column *cordes_functions_run(const cordes_functions *f, int n,
                                    cordes_column *work);

/* dy = drift dt + noise dB, where y is the state; or, on a half-line with an
 * open end, the logarithm of its distance from there.  That keeps the state in
 * its range, and makes a step exact for geometric motions.  Start from {0}. */
typedef struct {
    double origin[CORDES_DIM_MAX]; /* the open end; NaN for no logarithm */
    cordes_functions step;

    /* The places of its outputs.  The noise is a triangular factor of 2 a, with
     * -1 for an entry that is 0, and without its empty columns. */
    int nnoise, noise[CORDES_DIM_MAX][CORDES_DIM_MAX];
    int drift, variance; /* the first of dim; the variance is for unit time */
    int discount, reward, hazard; /* the last is the total rate of jumps */

    /* The payoffs of `sup stop`, of `inf stop` and at the horizon, or else 0;
     * the controls' values; and, for each regime, the rate of a jump to each
     * value. */
    cordes_functions rare;
    cordes_hamiltonian source; /* of a manufactured problem; else empty */
} cordes_motion;

enum { CORDES_RARE_STOP, CORDES_RARE_END = 2, CORDES_RARE_CONTROL };

/* Clear it also after a failure. */
int cordes_motion_init(cordes_context *ctx, const cordes_problem *problem,
                       cordes_motion *motion);
void cordes_motion_clear(cordes_motion *motion);

#endif
