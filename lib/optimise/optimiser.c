/* The top level of the optimiser: it splits the axes into independent groups,
 * hoists the subexpressions that depend on no axis, and lays out the
 * workspace. */
#include "optimise/subproblem.h"

/* Append to the frame the axis-independent subexpressions that a chain of
 * subproblems reads. */
static void hoist_inputs(cordes_dag *g, cordes_optimiser *o,
                         const cordes_subproblem *s)
{
    const uint64_t mask = cordes_axes_mask(o->naxis, o->axis);
    for (; s; s = s->inner ? s->inner : s->fallback) {
        cordes_dag_hoist(g, s->invariant.count, s->invariant.node, mask,
                         &o->frame);
        cordes_dag_hoist(g, s->separated.P.count, s->separated.P.node, mask,
                         &o->frame);
    }
}

static int64_t take_columns(cordes_optimiser *o, int64_t count)
{
    o->ncolumn += count;
    return o->ncolumn - count;
}

/* Connect a subproblem to the first `width` columns of the frame, and assign
 * its offsets in the workspace.  Returns the number of registers that it
 * needs. */
static int link_subproblem(cordes_dag *g, cordes_optimiser *o, int width,
                           cordes_subproblem *s)
{
    int packed = width;
    if (s->inner) {
        for (int k = 0; k < o->naxis; k++)
            if (o->axis[k].variable != s->axis[0].variable)
                cordes_nodes_push(g, &s->gathered, o->axis[k].variable);
        for (int k = CORDES_VARIABLE_MAX; k < width; k++)
            cordes_nodes_push(g, &s->gathered, k);
    } else {
        const int first = s->m + s->separated.sums.count;
        packed = first + s->invariant.count;
        for (int k = first; k < packed; k++)
            cordes_nodes_push(g, &s->gathered, k);
        for (int k = 0; k < s->separated.P.count; k++)
            cordes_nodes_push(g, &s->invariant, s->separated.P.node[k]);
        cordes_program_compile(g, width, o->frame.node, s->invariant.count,
                               s->invariant.node, &s->prologue);
        s->bank = take_columns(o, first + s->invariant.count);
    }
    const bool scans =
        s->method == CORDES_BY_BRACKETS || s->method == CORDES_BY_NEWTON;
    s->packed = take_columns(o, packed);
    s->out = take_columns(o, 2 + s->m + s->m * (s->m + 1) / 2);
    s->grid = take_columns(o, scans ? s->nnode : 1);
    s->peaks = take_columns(o, scans ? (s->nnode + 63) / 64 : 0);
    s->fallback_work = take_columns(o, s->fallback ? width + 2 : 0);
    return CORDES_MAX(
        CORDES_MAX(s->prologue.nregister, s->separated.rest.nregister),
        CORDES_MAX(s->evaluate.nregister, s->iteration.nregister));
}

/* Terms of a sum that share no axes are optimised one after the other. */
static void plan_chains(cordes_dag *g, const cordes_optimiser_spec *spec,
                        cordes_optimiser *o)
{
    uint64_t group[CORDES_VARIABLE_MAX], planned = 0;
    cordes_dag_groups(g, spec->objective, cordes_axes_mask(o->naxis, o->axis),
                      group);
    for (int k = 0; k < o->naxis; k++) {
        const uint64_t mask = group[o->axis[k].variable] & ~planned;
        cordes_axis axis[CORDES_VARIABLE_MAX];
        int m = 0;
        for (int j = k; j < o->naxis; j++)
            if (mask & CORDES_BIT(o->axis[j].variable))
                axis[m++] = o->axis[j];
        if (m)
            o->chain[o->nchain++] = cordes_subproblem_plan(g, spec, m, axis);
        planned |= mask;
    }
}

int cordes_optimiser_create(cordes_dag *g, const cordes_optimiser_spec *spec,
                            cordes_optimiser **result)
{
    *result = NULL;
    if (spec->scan &&
        (spec->scan < CORDES_SCAN_MIN || spec->scan > CORDES_SCAN_MAX))
        return CORDES_FAIL(g->ctx, CORDES_ERROR_USAGE,
                           "a scan has from %d to %d nodes, not %d",
                           CORDES_SCAN_MIN, CORDES_SCAN_MAX, spec->scan);
    cordes_optimiser *o = CORDES_ZEROS(g->ctx, cordes_optimiser, 1);
    if (!o)
        return CORDES_ERROR_MEMORY;
    for (; o->naxis < spec->naxis; o->naxis++)
        o->axis[o->naxis] = spec->axis[o->naxis];
    plan_chains(g, spec, o);

    /* The first columns hold placeholders until hoisting is done.  A parameter
     * that a subproblem reads directly is thus hoisted to a column of its own,
     * and gathered like any other subexpression. */
    for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
        cordes_nodes_push(g, &o->frame, CORDES_ZERO);
    for (int c = 0; c < o->nchain; c++)
        hoist_inputs(g, o, o->chain[c]);
    const int width = o->frame.count;
    if (o->nchain)
        cordes_dag_hoist(g, spec->noutput, spec->output,
                         cordes_axes_mask(o->naxis, o->axis), &o->frame);
    for (int v = 0; v < CORDES_VARIABLE_MAX && !g->status; v++)
        o->frame.node[v] = cordes_variable(g, v);
    if (!g->status)
        cordes_program_compile(g, CORDES_VARIABLE_MAX, o->frame.node,
                               o->frame.count - CORDES_VARIABLE_MAX,
                               o->frame.node + CORDES_VARIABLE_MAX,
                               &o->prologue);

    int nregister = o->prologue.nregister;
    take_columns(o, o->frame.count + 2); /* 2 for a chain's result */
    for (int c = 0; c < o->nchain; c++)
        for (cordes_subproblem *s = o->chain[c]; s;
             s = s->inner ? s->inner : s->fallback) {
            const int needed = link_subproblem(g, o, width, s);
            nregister = CORDES_MAX(nregister, needed);
        }
    o->scratch = take_columns(o, nregister);
    if (g->status)
        cordes_optimiser_free(o);
    else
        *result = o;
    return g->status;
}

void cordes_optimiser_free(cordes_optimiser *o)
{
    if (!o)
        return;
    for (int c = 0; c < o->nchain; c++)
        cordes_subproblem_free(o->chain[c]);
    cordes_program_clear(&o->prologue);
    free(o->frame.node);
    free(o);
}

int cordes_optimiser_compile(cordes_dag *g, const cordes_optimiser *o, int nout,
                             const int *out, cordes_program *program)
{
    return cordes_program_compile(g, o->frame.count, o->frame.node, nout, out,
                                  program);
}

int64_t cordes_optimiser_columns(const cordes_optimiser *o)
{
    return o->ncolumn;
}

void cordes_optimiser_run(const cordes_optimiser *o, int n, cordes_column *work,
                          bool *fault)
{
    cordes_column *scratch = work + o->scratch, *result = work + o->frame.count;
    cordes_program_run(&o->prologue, n, work, work + CORDES_VARIABLE_MAX,
                       scratch);
    for (int k = 0; k < o->naxis; k++)
        cordes_column_fill(work[o->axis[k].variable], n,
                           cordes_axis_origin(&o->axis[k]));
    for (int i = 0; i < n; i++)
        fault[i] = false;
    for (int c = 0; c < o->nchain; c++) {
        cordes_subproblem_solve(
            &(cordes_subproblem_call){o->chain[c], n, work, work, scratch},
            result);
        for (int i = 0; i < n; i++)
            fault[i] |= isnan(result[0][i]);
    }
}
