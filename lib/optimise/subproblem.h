/* Internals of the optimiser.
 *
 * Coupled axes form a chain of nested subproblems, outermost first.  A
 * subproblem maximises sense * objective over its own axes, where the objective
 * of an outer subproblem is the optimal value of the next one in.  Only the
 * innermost subproblem evaluates expressions, and only it may have several
 * axes.
 *
 * The input of a subproblem is a frame: a column for each variable, then one
 * for each hoisted subexpression, which depends on no axis.  A lane is one
 * index into these columns, that is, one parameter point.  Each value of the
 * objective comes with a magnitude, the scale of its rounding error. */
#ifndef CORDES_OPTIMISE_SUBPROBLEM_H
#define CORDES_OPTIMISE_SUBPROBLEM_H

#include "expr/structure.h"
#include "optimise/optimiser.h"

#include <float.h>
#include <math.h>

enum {
    CORDES_BOX_MAX = 4,        /* most axes of a subproblem that scans */
    CORDES_SUBPROBLEM_MAX = 16 /* most axes of any subproblem */
};

/* Call an inline function with m as a constant, so that its loops unroll. */
#define CORDES_WITH_CONSTANT(m, function, ...) \
    ((m) == 1   ? function(1, __VA_ARGS__)     \
     : (m) == 2 ? function(2, __VA_ARGS__)     \
     : (m) == 3 ? function(3, __VA_ARGS__)     \
                : function(CORDES_BOX_MAX, __VA_ARGS__))

/* Values that differ by less than this times their magnitude count as equal. */
#define CORDES_NOISE (2 * DBL_EPSILON)

typedef enum {
    CORDES_BY_ENUMERATION, /* a finite set */
    CORDES_BY_BRACKETS,    /* a scan, refined without derivatives */
    CORDES_BY_NEWTON,      /* a scan of a box, refined by Newton's method */
    CORDES_BY_DINKELBACH   /* closed forms, iterated for a quotient */
} cordes_subproblem_method;

/* A separated representation of the objective on the scan's grid: a function
 * `rest` of a few sums  sum_k C_k(axes) P_k(lane), with tabulated C_k. */
typedef struct {
    /* The graph node of each sum, and the end of its terms in C and P. */
    cordes_nodes sums, end;
    cordes_nodes C, P;   /* the two factors of each term */
    double *table;       /* C_k at node j is table[j C.count + k] */
    cordes_program rest; /* empty if the objective is itself one sum */
} cordes_separated;

typedef struct cordes_subproblem {
    cordes_subproblem_method method;
    int m, sense; /* number of axes; 1 to maximise, -1 to minimise */
    cordes_axis axis[CORDES_SUBPROBLEM_MAX];
    /* An outer subproblem runs a local search on this one's optimal values. */
    bool in_local_search;
    bool one_step; /* Dinkelbach's iteration does not depend on its level */
    struct cordes_subproblem *inner; /* NULL for the innermost subproblem */
    /* A chain of nested searches, for the lanes in which Newton's method
     * fails. */
    struct cordes_subproblem *fallback;

    /* Node j of the scan is number j / stride[k] % count[k] along axis k. */
    int nnode, count[CORDES_BOX_MAX], stride[CORDES_BOX_MAX];

    /* The innermost subproblem has its own bank of input columns: m for the
     * axes, one for each separated sum, then the invariants (subexpressions
     * that do not depend on its axes), and the P_k. */
    cordes_nodes invariant;
    cordes_separated separated;
    /* Piecewise polynomial interpolants of the C_k, or NULL.  They exist only
     * if the objective is a single separated sum in one axis. */
    double *interpolant;
    cordes_program prologue; /* frame -> invariants, P */
    cordes_program evaluate; /* bank -> value, magnitude */
    /* bank -> value, magnitude, and then the derivatives (Newton) or the next
     * iterate (Dinkelbach). */
    cordes_program iteration;

    /* The columns of the frame or bank that are copied when lanes are
     * packed. */
    cordes_nodes gathered;

    /* Column offsets in the workspace: of the bank, the packed copy of the
     * active lanes, the programs' outputs, the values on the scan's grid, the
     * bit set of peaks, and the result and frame of the fallback chain. */
    int64_t bank, packed, out, grid, peaks, fallback_work;
} cordes_subproblem;

struct cordes_optimiser {
    int naxis, nchain;
    cordes_axis axis[CORDES_VARIABLE_MAX];
    cordes_subproblem *chain[CORDES_VARIABLE_MAX];
    cordes_nodes frame;      /* the graph node of each column */
    cordes_program prologue; /* variables -> the rest of the frame */
    int64_t scratch, ncolumn;
};

/* The arguments for solving one subproblem in the lanes 0 to n - 1 of a
 * frame. */
typedef struct {
    const cordes_subproblem *subproblem;
    int n;
    cordes_column *frame, *work, *scratch;
} cordes_subproblem_call;

/* A local search from one peak of the scan, in one lane. */
typedef struct {
    int lane, node; /* `node` is the peak's index in the scan */
    bool failed;    /* the method did not converge */
    double value, magnitude, x[CORDES_BOX_MAX];
} cordes_local_search;

/* The variable that Dinkelbach's method uses for its level. */
enum { CORDES_VAR_LEVEL = CORDES_VARIABLE_MAX - 1 };

static inline uint64_t cordes_axes_mask(int m, const cordes_axis *axis)
{
    uint64_t mask = 0;
    for (int k = 0; k < m; k++)
        mask |= CORDES_BIT(axis[k].variable);
    return mask;
}

/* The first member of a set, or the point of an interval nearest to 0. */
static inline double cordes_axis_origin(const cordes_axis *axis)
{
    return axis->nvalue ? axis->value[0] : fmin(fmax(0, axis->lo), axis->hi);
}

/* The index along axis k of the scan's node j. */
static inline int cordes_subproblem_index(const cordes_subproblem *s, int j,
                                          int k)
{
    return s->m == 1 ? j : j / s->stride[k] % s->count[k];
}

static inline double cordes_subproblem_node(const cordes_subproblem *s, int j,
                                            int k)
{
    return cordes_axis_node(&s->axis[k], s->count[k],
                            cordes_subproblem_index(s, j, k));
}

/* The columns of the P_k, in the bank of an innermost subproblem. */
static inline cordes_column *
cordes_subproblem_factors(const cordes_subproblem_call *call)
{
    const cordes_subproblem *s = call->subproblem;
    return call->work + s->bank + s->m + s->separated.sums.count +
           s->gathered.count;
}

/* plan.c: build the chain for m coupled axes.  On failure it returns NULL and
 * sets graph->status.  The caller sets the `prologue` programs, the `gathered`
 * columns and the workspace offsets. */
cordes_subproblem *cordes_subproblem_plan(cordes_dag *graph,
                                          const cordes_optimiser_spec *spec,
                                          int m, const cordes_axis *axis);
void cordes_subproblem_free(cordes_subproblem *subproblem);

/* grid.c: the default number of nodes along one of m axes that are scanned
 * together.  `nested` says that the scan is inside another subproblem, or has
 * one inside it. */
int cordes_grid_count(cordes_dag *graph, const cordes_optimiser_spec *spec,
                      const cordes_axis *axis, int m, bool nested);

/* scale.c: the linear axis over which an axis's quantity ranges. */
cordes_axis cordes_axis_linearise(cordes_dag *graph, const cordes_axis *axis);

/* The inverse of cordes_axis_quantity at the node x.  The ends are exact. */
int cordes_axis_position(cordes_dag *graph, const cordes_axis *axis, int x);

/* Rewrite the n roots so that the axis's variable is its quantity.  Returns
 * false, and leaves them, if they depend on the variable in any other way. */
bool cordes_axis_unscale(cordes_dag *graph, const cordes_axis *axis, int n,
                         int *root);

/* separated.c: find the separated sums in the objective of an innermost
 * subproblem, and tabulate their C_k on the scan's grid. */
void cordes_separated_build(cordes_dag *graph, int objective,
                            cordes_subproblem *subproblem);

/* table[j C.count + k] = C_k where axis i is x[j m + i], for j < n.  The table
 * is new, or NULL on failure. */
double *cordes_separated_tabulate(cordes_dag *graph,
                                  const cordes_subproblem *subproblem, int n,
                                  const double *x);
void cordes_separated_clear(cordes_separated *separated);
/* Evaluate the objective at node j of the scan, from the bank. */
void cordes_separated_evaluate(const cordes_subproblem_call *call, int j,
                               cordes_column *value);

/* subproblem.c: set the frame's columns of the subproblem's axes to the
 * maximiser, and result[0] and result[1] to the maximum and its magnitude.  The
 * maximum is a NaN where the objective is not finite. */
void cordes_subproblem_optimise(const cordes_subproblem_call *call,
                                cordes_column *result);

/* The same, and then set the axes of the inner subproblems too. */
void cordes_subproblem_solve(const cordes_subproblem_call *call,
                             cordes_column *result);

/* The value at node j of the scan in all lanes; call it for j = 0, 1, ... */
void cordes_subproblem_sample(const cordes_subproblem_call *call, int j,
                              cordes_column *value);

/* Copy lane[i] of the subproblem's `gathered` columns to lane i, for i < n. */
void cordes_subproblem_gather(const cordes_subproblem *subproblem, int n,
                              const int *lane, cordes_column *from,
                              cordes_column *to);

/* The column in which to put the trial points along axis k. */
double *cordes_subproblem_trial(const cordes_subproblem_call *call, int k);

/* Evaluate trial point i with the parameters of lane[i], for i < n.  Returns
 * the columns of the value, its magnitude and, for an innermost subproblem, the
 * program's other outputs.  If lane is NULL, the lanes are those of the
 * previous call. */
cordes_column *cordes_subproblem_evaluate(const cordes_subproblem_call *call,
                                          const cordes_program *program, int n,
                                          const int *lane);

/* scan.c: cordes_subproblem_optimise for the two methods that scan. */
void cordes_subproblem_scan(const cordes_subproblem_call *call,
                            cordes_column *result);

/* interpolant.c: compute subproblem->interpolant. */
void cordes_interpolant_build(cordes_dag *graph, cordes_subproblem *subproblem);

/* Three methods to run n local searches, whose `lane` and `node` are set, from
 * the fastest to the most robust. */
void cordes_local_search_interpolant(const cordes_subproblem_call *call, int n,
                                     cordes_local_search *search);
void cordes_local_search_bracket(const cordes_subproblem_call *call, int n,
                                 cordes_local_search *search);
void cordes_local_search_newton(const cordes_subproblem_call *call, int n,
                                cordes_local_search *search);

/* dinkelbach.c: on entry out[] holds the nodes of the value and its magnitude.
 * If the method applies, return true and replace them by the results of one
 * iteration as functions of the level (value, magnitude, m axes), followed by
 * the initial level. */
bool cordes_dinkelbach_plan(cordes_dag *graph, int m, const cordes_axis *axis,
                            int *out);
void cordes_dinkelbach_run(const cordes_subproblem_call *call,
                           cordes_column *result);

/* stationary.c: the same plan for objectives with a logarithmic axis whose
 * stationary points have closed forms.  Its iteration ignores the level. */
bool cordes_stationary_plan(cordes_dag *graph, int m, const cordes_axis *axis,
                            int *out);

#endif
