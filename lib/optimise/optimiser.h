/* Nested maxima and minima of an expression over some of its variables, for a
 * block of values of the others.  A point's result depends on no other point,
 * and of tied optima the one met first in the scan is taken. */
#ifndef CORDES_OPTIMISE_OPTIMISER_H
#define CORDES_OPTIMISE_OPTIMISER_H

#include "expr/program.h"

/* A variable that runs through a finite set, or else through [lo, hi]. */
typedef struct {
    int variable;        /* any but the last of the graph */
    int sense;           /* 1 to maximise, -1 to minimise */
    int nvalue;          /* of the set, or 0 */
    bool nonsmooth;      /* an optimum may lie on a kink or at a jump */
    const double *value; /* borrowed */
    double lo, hi;
} cordes_axis;

/* Node i of `count` along an axis; the ends are exact. */
static inline double cordes_axis_node(const cordes_axis *axis, int count, int i)
{
    if (axis->nvalue)
        return axis->value[i];
    return i == count - 1 ? axis->hi
                          : axis->lo + (axis->hi - axis->lo) / (count - 1) * i;
}

enum { CORDES_SCAN_MIN = 3, CORDES_SCAN_MAX = 20000 };

typedef struct {
    int objective;
    int naxis;
    const cordes_axis *axis; /* outermost first */
    int scan;         /* nodes along an interval; 0 to have them chosen */
    int nlater;       /* nodes that will be wanted at the optimum; */
    const int *later; /* they share what is hoisted */
} cordes_goal;

/* It does not change once built, and does not refer to the graph. */
typedef struct cordes_optimiser cordes_optimiser;

int cordes_optimiser_create(cordes_dag *graph, const cordes_goal *goal,
                            cordes_optimiser **result);
void cordes_optimiser_free(cordes_optimiser *optimiser);

/* Compile nodes as a program whose input is the workspace after a run. */
int cordes_optimiser_compile(cordes_dag *graph,
                             const cordes_optimiser *optimiser, int nout,
                             const int *out, cordes_program *program);

/* The columns of a workspace.  Column v of it is variable v. */
int64_t cordes_optimiser_columns(const cordes_optimiser *optimiser);

/* Set the axes' columns to the optimum, given the other variables at n <=
 * CORDES_BLOCK points.  Where the objective is found not to be finite, they are
 * left at that place and fault[i] is set; elsewhere it is cleared. */
void cordes_optimiser_run(const cordes_optimiser *optimiser, int n,
                          cordes_column *work, bool *fault);

#endif
