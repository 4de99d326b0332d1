/* The default resolution of a scan.  The initial number of cells depends on the
 * operations that couple the axis to the parameters.  It is doubled until the
 * grid resolves each subexpression that depends on the axes alone. */
#include "optimise/subproblem.h"

enum { SAMPLES = 16 * CORDES_BLOCK, CELLS_MAX = SAMPLES / 4 };

/* How the axis `bit` is coupled to the parameters: 0 if only by sums and
 * products, 1 if also by quotients and square roots, and 2 if by other
 * functions, whose length scale is unknown. */
static int coupling(cordes_dag *g, int objective, uint64_t all, uint64_t bit)
{
    int worst = 0, *needed = cordes_dag_reach(g, 1, &objective);
    for (int i = 0; needed && i <= objective; i++) {
        const cordes_node *e = &g->node[i];
        const uint64_t uses =
            e->op == CORDES_OP_DIV ? g->node[e->arg[1]].uses : e->uses;
        if (!needed[i] || !(uses & bit) || !(uses & ~all) ||
            e->op == CORDES_OP_NEG ||
            (e->op >= CORDES_OP_ADD && e->op <= CORDES_OP_CHAIN))
            continue;
        const bool mild = e->op == CORDES_OP_DIV || e->op == CORDES_OP_SQRT;
        worst = CORDES_MAX(worst, mild ? 1 : 2);
    }
    free(needed);
    return worst;
}

/* Whether linear interpolation on `cells` cells matches the SAMPLES + 1 values
 * to within `tolerance` times their range.  Values that are not finite are
 * ignored. */
static bool resolves(const double *f, int cells, double tolerance)
{
    const int width = SAMPLES / cells;
    double low = INFINITY, high = -INFINITY, error = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const int left = i - i % width;
        const double line =
            f[left] + (f[left + width] - f[left]) * (i - left) / width;
        low = f[i] < low ? f[i] : low;
        high = f[i] > high ? f[i] : high;
        error = fabs(f[i] - line) > error ? fabs(f[i] - line) : error;
    }
    return !(error > tolerance * (high - low) + 1e-12 * fabs(high));
}

/* Double `cells` until the grid resolves the expression `node` along the axis,
 * and return it.  The other axes must have been replaced by constants. */
static int refine(cordes_dag *g, int node, const cordes_axis *axis, int cells,
                  double tolerance)
{
    const int variable = cordes_variable(g, axis->variable);
    double f[SAMPLES + 1];
    cordes_program program;
    if (cordes_program_compile(g, 1, &variable, 1, &node, &program))
        return cells;
    cordes_column *x = cordes_columns(g->ctx, 2 + program.nregister);
    for (int first = 0; x && first <= SAMPLES; first += CORDES_BLOCK) {
        const int n = CORDES_MIN(CORDES_BLOCK, SAMPLES + 1 - first);
        for (int i = 0; i < n; i++)
            x[0][i] = cordes_axis_node(axis, SAMPLES + 1, first + i);
        cordes_program_run(&program, n, x, x + 1, x + 2);
        for (int i = 0; i < n; i++)
            f[first + i] = x[1][i];
    }
    while (x && cells < CELLS_MAX && !resolves(f, cells, tolerance))
        cells *= 2;
    if (!x)
        g->status = CORDES_ERROR_MEMORY;
    free(x);
    cordes_program_clear(&program);
    return cells;
}

int cordes_grid_count(cordes_dag *g, const cordes_optimiser_spec *spec,
                      const cordes_axis *axis, int m, bool nested)
{
    if (axis->scale != CORDES_AXIS_LINEAR)
        return 2 * (int)ceil((axis->hi - axis->lo) / 2) + 1;

    /* Initial cell counts, by the result of coupling().  The rows are for a
     * single interval, a nested interval, and boxes of 2, 3 and 4 axes. */
    static const int least[1 + CORDES_BOX_MAX][3] = {
        {16, 32, 64}, {16, 16, 32}, {8, 8, 16}, {4, 4, 8}, {4, 4, 4}};
    const int row = m == 1 && !nested ? 0 : m;
    const uint64_t all = cordes_axes_mask(spec->naxis, spec->axis);
    const uint64_t bit = CORDES_BIT(axis->variable);
    int cells = least[row][coupling(g, spec->objective, all, bit)];

    /* Fix the other axes first at their origins, then at a generic point. */
    for (int trial = 0; trial < 2; trial++) {
        int with[CORDES_VARIABLE_MAX];
        for (const cordes_axis *a = spec->axis; a < spec->axis + spec->naxis;
             a++) {
            const int count = a->nvalue ? a->nvalue : 90;
            with[a->variable] =
                CORDES_NUM(trial ? cordes_axis_node(a, count, count * 5 / 8)
                                 : cordes_axis_origin(a));
        }
        cordes_nodes part = {0};
        cordes_dag_hoist(g, 1, &spec->objective, ~all, &part);
        cordes_dag_substitute(g, all & ~bit, with, part.count, part.node);
        for (int k = 0; k < part.count; k++)
            if (g->node[part.node[k]].uses)
                cells = refine(g, part.node[k], axis, cells, row ? 0.07 : 0.02);
        free(part.node);
        if (all == bit)
            break;
    }
    return cells + 1;
}
