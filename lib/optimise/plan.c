/* Planning: order the axes into a chain of subproblems, choose a method for
 * each, and compile its programs. */
#include "optimise/subproblem.h"

#include <string.h>

enum {
    BRACKET_STEPS = 20,   /* typical evaluations in one refinement */
    DEFAULT_NODES = 2500, /* the most in a box, unless the scan is given */
    OUTPUT_MAX = 2 + 2 * CORDES_SUBPROBLEM_MAX
};
static const double evaluations_max = 1e8; /* at one point */

/* Adjacent axes of the same sense commute.  Order them with finite sets
 * outermost, then nonsmooth intervals, then smooth ones, which can then be
 * optimised together as a box. */
static int depth(const cordes_axis *axis)
{
    return axis->nvalue ? 0 : axis->nonsmooth ? 1 : 2;
}

static void reorder(int m, cordes_axis *axis)
{
    for (int k = 1; k < m; k++)
        for (int j = k; j > 0 && axis[j - 1].sense == axis[j].sense &&
                        depth(&axis[j - 1]) > depth(&axis[j]);
             j--) {
            const cordes_axis swap = axis[j];
            axis[j] = axis[j - 1];
            axis[j - 1] = swap;
        }
}

static bool is_smooth_box(int m, const cordes_axis *axis)
{
    for (int k = 0; k < m; k++)
        if (depth(&axis[k]) < 2 || axis[k].sense != axis[0].sense)
            return false;
    return m <= CORDES_SUBPROBLEM_MAX;
}

static void set_grid(cordes_dag *g, const cordes_optimiser_spec *spec,
                     bool nested, cordes_subproblem *s)
{
    for (int k = 0; k < s->m; k++)
        s->count[k] = s->axis[k].nvalue ? s->axis[k].nvalue
                      : spec->scan      ? spec->scan
                                   : cordes_grid_count(g, spec, &s->axis[k],
                                                       s->m, nested);
    for (;;) {
        int finest = 0;
        int64_t nnode = 1;
        for (int k = 0; k < s->m; k++) {
            s->stride[k] = (int)nnode;
            nnode *= s->count[k];
            finest = s->count[k] > s->count[finest] ? k : finest;
        }
        s->nnode = (int)nnode;
        if (s->m == 1 || spec->scan || nnode <= DEFAULT_NODES)
            return;
        s->count[finest] = s->count[finest] / 2 + 1;
    }
}

/* Append the gradient and the Hessian's lower triangle, by rows, to out[]. */
static int add_derivatives(cordes_dag *g, const cordes_subproblem *s, int *out)
{
    int nout = 2 + s->m;
    g->plain_products = true;
    for (int i = 0; i < s->m; i++) {
        out[2 + i] = cordes_dag_derivative(g, out[0], s->axis[i].variable);
        for (int j = 0; j <= i; j++)
            out[nout++] =
                cordes_dag_derivative(g, out[2 + i], s->axis[j].variable);
    }
    g->plain_products = false;
    return nout;
}

/* Compile the programs of an innermost subproblem.  out[] holds the nodes of
 * the value and its magnitude, followed for Dinkelbach's method by the other
 * outputs of cordes_dinkelbach_plan. */
static void compile_innermost(cordes_dag *g, cordes_subproblem *s, int *out)
{
    const bool scans = s->method != CORDES_BY_DINKELBACH;
    const int nout = s->method == CORDES_BY_NEWTON ? add_derivatives(g, s, out)
                     : scans                       ? 0
                                                   : 2 + s->m;
    cordes_dag_hoist(g, CORDES_MAX(nout, 2), out,
                     cordes_axes_mask(s->m, s->axis) |
                         CORDES_BIT(CORDES_VAR_LEVEL),
                     &s->invariant);
    s->one_step = !scans;
    for (int k = 0; k < nout && !scans; k++)
        s->one_step &= !(g->node[out[k]].uses & CORDES_BIT(CORDES_VAR_LEVEL));
    if (scans)
        cordes_separated_build(g, out[0], s);
    else
        cordes_nodes_push(g, &s->separated.P, out[nout]);

    cordes_nodes in = {0};
    const cordes_nodes *sums = &s->separated.sums;
    for (int k = 0; k < s->m; k++)
        cordes_nodes_push(g, &in,
                          cordes_variable(g, scans || k ? s->axis[k].variable
                                                        : CORDES_VAR_LEVEL));
    for (int k = 0; k < sums->count; k++)
        cordes_nodes_push(g, &in, CORDES_ZERO);
    for (int k = 0; k < s->invariant.count; k++)
        cordes_nodes_push(g, &in, s->invariant.node[k]);
    cordes_program_compile(g, in.count, in.node, 2, out, &s->evaluate);
    cordes_program_fuse(g, in.count, in.node, nout, out, &s->iteration);
    if (sums->count && sums->node[0] != out[0]) {
        in.count = 0;
        for (int k = 0; k < sums->count; k++)
            cordes_nodes_push(g, &in, sums->node[k]);
        for (int k = 0; k < s->invariant.count; k++)
            cordes_nodes_push(g, &in, s->invariant.node[k]);
        cordes_program_compile(g, in.count, in.node, 1, out,
                               &s->separated.rest);
    }
    if (s->method == CORDES_BY_NEWTON && s->m == 1 && !s->separated.rest.length)
        cordes_interpolant_build(g, s);
    free(in.node);
}

/* The context in which a chain is solved. */
typedef struct {
    double runs;          /* estimated solves per parameter point */
    bool in_local_search; /* an outer subproblem runs a local search on its
                             values */
    bool split_first;     /* the first axis must get a subproblem of its own */
} usage;

static cordes_subproblem *plan(cordes_dag *g, const cordes_optimiser_spec *spec,
                               int m, const cordes_axis *axis, usage use)
{
    cordes_subproblem *s =
        g->status ? NULL : CORDES_ZEROS(g->ctx, cordes_subproblem, 1);
    if (!s) {
        g->status = g->status ? g->status : CORDES_ERROR_MEMORY;
        return NULL;
    }
    s->sense = axis[0].sense;
    s->in_local_search = use.in_local_search;
    int out[OUTPUT_MAX] = {
        CORDES_SCALE(s->sense, spec->objective),
        cordes_dag_magnitude(g, spec->objective,
                             cordes_axes_mask(spec->naxis, spec->axis))};
    const bool smooth = !use.split_first && is_smooth_box(m, axis);
    if (smooth && (cordes_dinkelbach_plan(g, m, axis, out) ||
                   cordes_stationary_plan(g, m, axis, out)))
        s->method = CORDES_BY_DINKELBACH;
    else if (smooth && m <= CORDES_BOX_MAX &&
             pow(spec->scan, m) <= CORDES_SCAN_MAX)
        s->method = CORDES_BY_NEWTON;
    else
        s->method = axis[0].nvalue ? CORDES_BY_ENUMERATION : CORDES_BY_BRACKETS;
    s->m = s->method >= CORDES_BY_NEWTON ? m : 1;
    memcpy(s->axis, axis, (size_t)s->m * sizeof *axis);
    if (s->method != CORDES_BY_DINKELBACH)
        set_grid(g, spec, s->in_local_search || s->m < m, s);

    const double runs =
        use.runs * (s->nnode + (axis[0].nvalue ? 1 : BRACKET_STEPS));
    if (runs > evaluations_max && !g->status)
        g->status = CORDES_FAIL(g->ctx, CORDES_ERROR_INPUT,
                                "the search over these controls needs more "
                                "than %g evaluations at each point",
                                evaluations_max);
    if (s->m < m)
        s->inner =
            plan(g, spec, m - 1, axis + 1,
                 (usage){runs, use.in_local_search || !axis[0].nvalue, false});
    else
        compile_innermost(g, s, out);
    if (s->method == CORDES_BY_NEWTON && m > 1) /* seldom run */
        s->fallback =
            plan(g, spec, m, axis, (usage){1, use.in_local_search, true});
    return s;
}

cordes_subproblem *cordes_subproblem_plan(cordes_dag *g,
                                          const cordes_optimiser_spec *spec,
                                          int m, const cordes_axis *axis)
{
    cordes_axis ordered[CORDES_VARIABLE_MAX];
    memcpy(ordered, axis, (size_t)m * sizeof *axis);
    reorder(m, ordered);
    cordes_subproblem *s = plan(g, spec, m, ordered, (usage){1, false, false});
    if (!g->status)
        return s;
    cordes_subproblem_free(s);
    return NULL;
}

void cordes_subproblem_free(cordes_subproblem *s)
{
    while (s) {
        cordes_subproblem *next = s->inner ? s->inner : s->fallback;
        cordes_separated_clear(&s->separated);
        cordes_program_clear(&s->prologue);
        cordes_program_clear(&s->evaluate);
        cordes_program_clear(&s->iteration);
        free(s->interpolant);
        free(s->invariant.node);
        free(s->gathered.node);
        free(s);
        s = next;
    }
}
