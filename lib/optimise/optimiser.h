/* Global optimisation of an expression by nested maxima and minima over some of
 * its variables, the axes.  The other variables are parameters, and are given
 * at a block of points.  The result at one point does not depend on the other
 * points.  Of tied optima, the first in the scan (the initial grid search) is
 * taken. */
#ifndef CORDES_OPTIMISE_OPTIMISER_H
#define CORDES_OPTIMISE_OPTIMISER_H

#include "expr/program.h"

/* The quantity that an axis s stands for.  Along a logarithmic axis, the scan
 * has a node about every 1, and the objective may overflow far from its
 * optimum.  Closed forms are sought in terms of the quantity. */
typedef enum {
    CORDES_AXIS_LINEAR, /* s; the others are logarithmic */
    CORDES_AXIS_EXP,    /* exp(s) */
    CORDES_AXIS_EXPM1,  /* exp(s - lo) - 1 */
    CORDES_AXIS_SINH    /* sinh(s) */
} cordes_axis_scale;

/* An optimisation variable, which ranges over a finite set or over [lo, hi]. */
typedef struct {
    int variable;        /* index in the graph; the last index is reserved */
    int sense;           /* 1 to maximise, -1 to minimise */
    int nvalue;          /* size of the finite set, or 0 for an interval */
    bool nonsmooth;      /* an optimum may lie on a kink or at a jump */
    const double *value; /* the nvalue members of the set; borrowed */
    double lo, hi;
    cordes_axis_scale scale;
} cordes_axis;

/* The node of the quantity that an axis stands for, where it is at the node s.
 */
int cordes_axis_quantity(cordes_dag *graph, const cordes_axis *axis, int s);

/* Node i of `count` along an axis; the ends are exact. */
static inline double cordes_axis_node(const cordes_axis *axis, int count, int i)
{
    if (axis->nvalue)
        return axis->value[i];
    return i == count - 1 ? axis->hi
                          : axis->lo + (axis->hi - axis->lo) / (count - 1) * i;
}

enum { CORDES_SCAN_MIN = 3, CORDES_SCAN_MAX = 20000 };

/* The optimisation problem. */
typedef struct {
    int objective; /* node of the expression graph */
    int naxis;
    const cordes_axis *axis; /* outermost first */
    int scan;    /* grid points per interval; 0 chooses automatically */
    int noutput; /* length of `output` */
    /* Nodes that the caller will evaluate at the optimum.  Their subexpressions
     * that do not depend on the axes are computed once, with the
     * objective's. */
    const int *output;
} cordes_optimiser_spec;

/* An optimiser is immutable once built, and keeps no reference to the graph. */
typedef struct cordes_optimiser cordes_optimiser;

int cordes_optimiser_create(cordes_dag *graph,
                            const cordes_optimiser_spec *spec,
                            cordes_optimiser **result);
void cordes_optimiser_free(cordes_optimiser *optimiser);

/* Compile nodes as a program whose input is the workspace after a run. */
int cordes_optimiser_compile(cordes_dag *graph,
                             const cordes_optimiser *optimiser, int nout,
                             const int *out, cordes_program *program);

/* The number of columns that a workspace needs.  Column v holds variable v. */
int64_t cordes_optimiser_columns(const cordes_optimiser *optimiser);

/* Set the columns of the axes to the optimum, given the parameters at
 * n <= CORDES_BLOCK points.  If the objective is found not to be finite for
 * point i, the axes are left where that happened and fault[i] is set; otherwise
 * fault[i] is cleared. */
void cordes_optimiser_run(const cordes_optimiser *optimiser, int n,
                          cordes_column *work, bool *fault);

#endif
