/* The optimiser as a whole: independent groups of axes, what is hoisted out of
 * all of them, and the layout of the workspace. */
#include "optimise/subproblem.h"

/* Append to the frame what the stage, and those below it, read from it. */
static void hoist_inputs(cordes_dag *g, cordes_optimiser *o,
                         const cordes_subproblem *s)
{
    const uint64_t mask = cordes_axes_mask(o->naxis, o->axis);
    for (; s; s = s->inner ? s->inner : s->fallback) {
        cordes_dag_hoist(g, s->feature.count, s->feature.node, mask, &o->frame);
        cordes_dag_hoist(g, s->forms.P.count, s->forms.P.node, mask, &o->frame);
    }
}

static int64_t take_columns(cordes_optimiser *o, int64_t count)
{
    o->ncolumn += count;
    return o->ncolumn - count;
}

/* Connect a stage to the first `width` columns of the frame, and give it its
 * places.  Returns the registers that it needs. */
static int link_subproblem(cordes_dag *g, cordes_optimiser *o, int width,
                           cordes_subproblem *s)
{
    int packed = width;
    if (s->inner) {
        for (int k = 0; k < o->naxis; k++)
            if (o->axis[k].variable != s->axis[0].variable)
                cordes_nodes_push(g, &s->carry, o->axis[k].variable);
        for (int k = CORDES_VARIABLE_MAX; k < width; k++)
            cordes_nodes_push(g, &s->carry, k);
    } else {
        const int first = s->m + s->forms.form.count;
        packed = first + s->feature.count;
        for (int k = first; k < packed; k++)
            cordes_nodes_push(g, &s->carry, k);
        for (int k = 0; k < s->forms.P.count; k++)
            cordes_nodes_push(g, &s->feature, s->forms.P.node[k]);
        cordes_program_compile(g, width, o->frame.node, s->feature.count,
                               s->feature.node, &s->enter);
        s->bank = take_columns(o, first + s->feature.count);
    }
    const bool scans =
        s->method == CORDES_BY_BRACKETS || s->method == CORDES_BY_NEWTON;
    s->packed = take_columns(o, packed);
    s->out = take_columns(o, 2 + s->m + s->m * (s->m + 1) / 2);
    s->grid = take_columns(o, scans ? s->nnode : 1);
    s->peaks = take_columns(o, scans ? (s->nnode + 63) / 64 : 0);
    s->spare = take_columns(o, s->fallback ? width + 2 : 0);
    return CORDES_MAX(CORDES_MAX(s->enter.nregister, s->forms.rest.nregister),
                      CORDES_MAX(s->evaluate.nregister, s->improve.nregister));
}

/* Terms of a sum that share no axes are optimised one after the other. */
static void plan_chains(cordes_dag *g, const cordes_goal *goal,
                        cordes_optimiser *o)
{
    uint64_t group[CORDES_VARIABLE_MAX], planned = 0;
    cordes_dag_groups(g, goal->objective, cordes_axes_mask(o->naxis, o->axis),
                      group);
    for (int k = 0; k < o->naxis; k++) {
        const uint64_t mask = group[o->axis[k].variable] & ~planned;
        cordes_axis axis[CORDES_VARIABLE_MAX];
        int m = 0;
        for (int j = k; j < o->naxis; j++)
            if (mask & CORDES_BIT(o->axis[j].variable))
                axis[m++] = o->axis[j];
        if (m)
            o->chain[o->nchain++] = cordes_subproblem_plan(g, goal, m, axis);
        planned |= mask;
    }
}

int cordes_optimiser_create(cordes_dag *g, const cordes_goal *goal,
                            cordes_optimiser **result)
{
    *result = NULL;
    if (goal->scan &&
        (goal->scan < CORDES_SCAN_MIN || goal->scan > CORDES_SCAN_MAX))
        return CORDES_FAIL(g->ctx, CORDES_ERROR_USAGE,
                           "a scan has from %d to %d nodes, not %d",
                           CORDES_SCAN_MIN, CORDES_SCAN_MAX, goal->scan);
    cordes_optimiser *o = CORDES_ZEROS(g->ctx, cordes_optimiser, 1);
    if (!o)
        return CORDES_ERROR_MEMORY;
    for (; o->naxis < goal->naxis; o->naxis++)
        o->axis[o->naxis] = goal->axis[o->naxis];
    plan_chains(g, goal, o);

    /* The variables' nodes go in last, so that those which the stages read are
     * hoisted, and travel with the lanes, like any other part. */
    for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
        cordes_nodes_push(g, &o->frame, CORDES_ZERO);
    for (int c = 0; c < o->nchain; c++)
        hoist_inputs(g, o, o->chain[c]);
    const int width = o->frame.count;
    if (o->nchain)
        cordes_dag_hoist(g, goal->nlater, goal->later,
                         cordes_axes_mask(o->naxis, o->axis), &o->frame);
    for (int v = 0; v < CORDES_VARIABLE_MAX && !g->status; v++)
        o->frame.node[v] = cordes_variable(g, v);
    if (!g->status)
        cordes_program_compile(g, CORDES_VARIABLE_MAX, o->frame.node,
                               o->frame.count - CORDES_VARIABLE_MAX,
                               o->frame.node + CORDES_VARIABLE_MAX,
                               &o->prologue);

    int nregister = o->prologue.nregister;
    take_columns(o, o->frame.count + 2); /* and the chains' results */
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
            &(cordes_pass){o->chain[c], n, work, work, scratch}, result);
        for (int i = 0; i < n; i++)
            fault[i] |= isnan(result[0][i]);
    }
}
