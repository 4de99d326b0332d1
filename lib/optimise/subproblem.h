/* The inside of the optimiser.
 *
 * Axes that are coupled form a chain of stages, outermost first.  A stage
 * maximises sense * objective over its axes; for it, a value of the objective
 * is the optimum of the next stage.  Only the last stage of a chain runs
 * programs, and only it may have several axes.
 *
 * A stage is given a frame: a column for each variable, then one for each part
 * of the objective that is free of all axes.  A lane is one entry of these
 * columns.  With each value goes a size, the scale of its rounding error. */
#ifndef CORDES_OPTIMISE_SUBPROBLEM_H
#define CORDES_OPTIMISE_SUBPROBLEM_H

#include "expr/structure.h"
#include "optimise/optimiser.h"

#include <float.h>
#include <math.h>

enum {
    CORDES_BOX_MAX = 4,        /* axes of a stage that scans */
    CORDES_SUBPROBLEM_MAX = 16 /* axes of any stage */
};

/* Call an inline function with m as a constant, so that its loops unroll. */
#define CORDES_WITH_CONSTANT(m, function, ...) \
    ((m) == 1   ? function(1, __VA_ARGS__)     \
     : (m) == 2 ? function(2, __VA_ARGS__)     \
     : (m) == 3 ? function(3, __VA_ARGS__)     \
                : function(CORDES_BOX_MAX, __VA_ARGS__))

/* Values that differ by less than this times their size are not told apart. */
#define CORDES_NOISE (2 * DBL_EPSILON)

typedef enum {
    CORDES_BY_ENUMERATION, /* a finite set */
    CORDES_BY_BRACKETS,    /* a scan, refined without derivatives */
    CORDES_BY_NEWTON,      /* a scan of a box, refined by Newton's method */
    CORDES_BY_DINKELBACH   /* a quotient of separable quadratics */
} cordes_subproblem_method;

/* At the nodes of the scan the objective is a function `rest` of a few forms
 * sum_k C_k(axes) P_k(lane), where the C_k come from a table. */
typedef struct {
    cordes_nodes form, end; /* each form, and the end of its terms */
    cordes_nodes C, P;
    double *table;       /* C_k at node j is table[j C.count + k] */
    cordes_program rest; /* empty if the objective is a form itself */
} cordes_forms;

typedef struct cordes_subproblem {
    cordes_subproblem_method method;
    int m, sense;
    cordes_axis axis[CORDES_SUBPROBLEM_MAX];
    bool refined;                    /* an outer stage refines by its values */
    struct cordes_subproblem *inner; /* NULL for the last of a chain */
    struct cordes_subproblem
        *fallback; /* a chain for where Newton's method fails */

    /* Node j of the scan is number j / stride[k] % count[k] along axis k. */
    int nnode, count[CORDES_BOX_MAX], stride[CORDES_BOX_MAX];

    /* A last stage works on a bank of its own: m columns for the axes, one for
     * each form, then the features, which are free of its axes, and the P_k. */
    cordes_nodes feature;
    cordes_forms forms;
    double *pieces; /* the C_k as polynomials; only for one form in one axis */
    cordes_program enter;    /* frame -> features, P */
    cordes_program evaluate; /* bank -> value, size */
    cordes_program improve;  /* bank -> value, size, what the method needs */

    cordes_nodes carry; /* the columns of frame or bank that lanes take along */

    /* Places in the workspace. */
    int64_t bank, packed, out, grid, peaks, spare;
} cordes_subproblem;

struct cordes_optimiser {
    int naxis, nchain;
    cordes_axis axis[CORDES_VARIABLE_MAX];
    cordes_subproblem *chain[CORDES_VARIABLE_MAX];
    cordes_nodes frame;      /* the node of each column */
    cordes_program prologue; /* variables -> the rest of the frame */
    int64_t scratch, ncolumn;
};

/* One stage at work on the lanes 0 to n - 1 of a frame. */
typedef struct {
    const cordes_subproblem *subproblem;
    int n;
    cordes_column *frame, *work, *scratch;
} cordes_pass;

/* The refinement of one local maximum of the scan, in one lane. */
typedef struct {
    int lane, node;
    bool failed; /* the method did not converge */
    double value, size, x[CORDES_BOX_MAX];
} cordes_climb;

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

/* Which node along axis k the scan's node j is. */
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

/* A last stage's columns of the P_k. */
static inline cordes_column *cordes_subproblem_factors(const cordes_pass *pass)
{
    const cordes_subproblem *s = pass->subproblem;
    return pass->work + s->bank + s->m + s->forms.form.count + s->carry.count;
}

/* optimiser_plan.c: the chain for m coupled axes, or NULL on a failure, which
 * is the graph's.  Its `enter` programs, carried columns and places are not
 * set. */
cordes_subproblem *cordes_subproblem_plan(cordes_dag *graph,
                                          const cordes_goal *goal, int m,
                                          const cordes_axis *axis);
void cordes_subproblem_free(cordes_subproblem *subproblem);

/* optimiser_grid.c: the default number of nodes along one of m axes that are
 * scanned together.  `nested` says that it is inside another search, or around
 * one. */
int cordes_grid_count(cordes_dag *graph, const cordes_goal *goal,
                      const cordes_axis *axis, int m, bool nested);

/* optimiser_forms.c: find and tabulate the forms of a last stage's objective;
 * and evaluate it at node j, from the bank. */
void cordes_forms_build(cordes_dag *graph, int objective,
                        cordes_subproblem *subproblem);

/* table[j C.count + k] = C_k where axis i is x[j m + i], for j < n.  The table
 * is new, or NULL on failure. */
double *cordes_forms_tabulate(cordes_dag *graph,
                              const cordes_subproblem *subproblem, int n,
                              const double *x);
void cordes_forms_clear(cordes_forms *forms);
void cordes_forms_evaluate(const cordes_pass *pass, int j,
                           cordes_column *value);

/* optimiser_stage.c: set the columns of the stage's axes in the frame, and
 * result[0] and result[1] to the maximum and its size.  The maximum is a NaN
 * where the objective is not finite. */
void cordes_subproblem_optimise(const cordes_pass *pass, cordes_column *result);

/* The same, and then set the axes of the inner stages too. */
void cordes_subproblem_solve(const cordes_pass *pass, cordes_column *result);

/* The value at node j of the scan in all lanes; call it for j = 0, 1, ... */
void cordes_subproblem_sample(const cordes_pass *pass, int j,
                              cordes_column *value);

/* Copy lane[i] of the stage's carried columns to lane i, for i < n. */
void cordes_subproblem_gather(const cordes_subproblem *subproblem, int n,
                              const int *lane, cordes_column *from,
                              cordes_column *to);

/* The column in which to put the trial points along axis k. */
double *cordes_subproblem_trial(const cordes_pass *pass, int k);

/* The value and size at trial point i in lane[i], for i < n, and for a last
 * stage the program's other outputs.  A NULL lane repeats the last call's. */
cordes_column *cordes_subproblem_evaluate(const cordes_pass *pass,
                                          const cordes_program *program, int n,
                                          const int *lane);

/* optimiser_scan.c: a stage's work for the two methods that scan. */
void cordes_subproblem_scan(const cordes_pass *pass, cordes_column *result);

/* optimiser_pieces.c: fit the polynomials of a stage. */
void cordes_pieces_build(cordes_dag *graph, cordes_subproblem *subproblem);

/* Three ways to complete n climbs, of which the lane and the node are set, from
 * the fastest to the surest. */
void cordes_climb_pieces(const cordes_pass *pass, int n, cordes_climb *climb);
void cordes_climb_brackets(const cordes_pass *pass, int n, cordes_climb *climb);
void cordes_climb_newton(const cordes_pass *pass, int n, cordes_climb *climb);

/* optimiser_dinkelbach.c: given the nodes of the value and the size in out[]:
 * if the method applies, put there those of one step (value, size, m axes) as
 * functions of the level, and then that of the first level. */
bool cordes_dinkelbach_plan(cordes_dag *graph, int m, const cordes_axis *axis,
                            int *out);
void cordes_dinkelbach_run(const cordes_pass *pass, cordes_column *result);

#endif
