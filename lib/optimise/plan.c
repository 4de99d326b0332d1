/* The order of the stages, their methods and their programs. */
#include "optimise/subproblem.h"

#include <string.h>

enum {
    BRACKET_STEPS = 20,   /* typical evaluations in one refinement */
    DEFAULT_NODES = 2500, /* the most in a box, unless the scan is given */
    OUTPUT_MAX = 2 + 2 * CORDES_SUBPROBLEM_MAX
};
static const double evaluations_max = 1e8; /* at one point */

/* Neighbours of one sense commute.  Put sets outside intervals, and rough
 * intervals outside smooth ones, which can then be taken together. */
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

static void set_grid(cordes_dag *g, const cordes_goal *goal, bool nested,
                     cordes_subproblem *s)
{
    for (int k = 0; k < s->m; k++)
        s->count[k] = s->axis[k].nvalue ? s->axis[k].nvalue
                      : goal->scan      ? goal->scan
                                   : cordes_grid_count(g, goal, &s->axis[k],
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
        if (s->m == 1 || goal->scan || nnode <= DEFAULT_NODES)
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

/* The programs of a last stage.  out[] holds the value, the size, and the rest
 * of what cordes_dinkelbach_plan gives, if that is the method. */
static void compile_last(cordes_dag *g, cordes_subproblem *s, int *out)
{
    const bool scans = s->method != CORDES_BY_DINKELBACH;
    const int nout = s->method == CORDES_BY_NEWTON ? add_derivatives(g, s, out)
                     : scans                       ? 0
                                                   : 2 + s->m;
    cordes_dag_hoist(g, CORDES_MAX(nout, 2), out,
                     cordes_axes_mask(s->m, s->axis) |
                         CORDES_BIT(CORDES_VAR_LEVEL),
                     &s->feature);
    if (scans)
        cordes_forms_build(g, out[0], s);
    else
        cordes_nodes_push(g, &s->forms.P, out[nout]);

    cordes_nodes in = {0};
    const cordes_nodes *form = &s->forms.form;
    for (int k = 0; k < s->m; k++)
        cordes_nodes_push(g, &in,
                          cordes_variable(g, scans || k ? s->axis[k].variable
                                                        : CORDES_VAR_LEVEL));
    for (int k = 0; k < form->count; k++)
        cordes_nodes_push(g, &in, CORDES_ZERO);
    for (int k = 0; k < s->feature.count; k++)
        cordes_nodes_push(g, &in, s->feature.node[k]);
    cordes_program_compile(g, in.count, in.node, 2, out, &s->evaluate);
    cordes_program_fuse(g, in.count, in.node, nout, out, &s->improve);
    if (form->count && form->node[0] != out[0]) {
        in.count = 0;
        for (int k = 0; k < form->count; k++)
            cordes_nodes_push(g, &in, form->node[k]);
        for (int k = 0; k < s->feature.count; k++)
            cordes_nodes_push(g, &in, s->feature.node[k]);
        cordes_program_compile(g, in.count, in.node, 1, out, &s->forms.rest);
    }
    if (s->method == CORDES_BY_NEWTON && s->m == 1 && !s->forms.rest.length)
        cordes_pieces_build(g, s);
    free(in.node);
}

/* How a chain is used. */
typedef struct {
    double runs;  /* for one point, roughly */
    bool refined; /* by a stage above it */
    bool peeled;  /* its first axis is to have a stage of its own */
} usage;

static cordes_subproblem *plan(cordes_dag *g, const cordes_goal *goal, int m,
                               const cordes_axis *axis, usage use)
{
    cordes_subproblem *s =
        g->status ? NULL : CORDES_ZEROS(g->ctx, cordes_subproblem, 1);
    if (!s) {
        g->status = g->status ? g->status : CORDES_ERROR_MEMORY;
        return NULL;
    }
    s->sense = axis[0].sense;
    s->refined = use.refined;
    int out[OUTPUT_MAX] = {
        CORDES_SCALE(s->sense, goal->objective),
        cordes_dag_magnitude(g, goal->objective,
                             cordes_axes_mask(goal->naxis, goal->axis))};
    const bool smooth = !use.peeled && is_smooth_box(m, axis);
    if (smooth && cordes_dinkelbach_plan(g, m, axis, out))
        s->method = CORDES_BY_DINKELBACH;
    else if (smooth && m <= CORDES_BOX_MAX &&
             pow(goal->scan, m) <= CORDES_SCAN_MAX)
        s->method = CORDES_BY_NEWTON;
    else
        s->method = axis[0].nvalue ? CORDES_BY_ENUMERATION : CORDES_BY_BRACKETS;
    s->m = s->method >= CORDES_BY_NEWTON ? m : 1;
    memcpy(s->axis, axis, (size_t)s->m * sizeof *axis);
    if (s->method != CORDES_BY_DINKELBACH)
        set_grid(g, goal, s->refined || s->m < m, s);

    const double runs =
        use.runs * (s->nnode + (axis[0].nvalue ? 1 : BRACKET_STEPS));
    if (runs > evaluations_max && !g->status)
        g->status = CORDES_FAIL(g->ctx, CORDES_ERROR_INPUT,
                                "the search over these controls needs more "
                                "than %g evaluations at each point",
                                evaluations_max);
    if (s->m < m)
        s->inner = plan(g, goal, m - 1, axis + 1,
                        (usage){runs, use.refined || !axis[0].nvalue, false});
    else
        compile_last(g, s, out);
    if (s->method == CORDES_BY_NEWTON && m > 1) /* seldom run */
        s->fallback = plan(g, goal, m, axis, (usage){1, use.refined, true});
    return s;
}

cordes_subproblem *cordes_subproblem_plan(cordes_dag *g,
                                          const cordes_goal *goal, int m,
                                          const cordes_axis *axis)
{
    cordes_axis ordered[CORDES_VARIABLE_MAX];
    memcpy(ordered, axis, (size_t)m * sizeof *axis);
    reorder(m, ordered);
    cordes_subproblem *s = plan(g, goal, m, ordered, (usage){1, false, false});
    if (!g->status)
        return s;
    cordes_subproblem_free(s);
    return NULL;
}

void cordes_subproblem_free(cordes_subproblem *s)
{
    while (s) {
        cordes_subproblem *next = s->inner ? s->inner : s->fallback;
        cordes_forms_clear(&s->forms);
        cordes_program_clear(&s->enter);
        cordes_program_clear(&s->evaluate);
        cordes_program_clear(&s->improve);
        free(s->pieces);
        free(s->feature.node);
        free(s->carry.node);
        free(s);
        s = next;
    }
}
