/* The maximum of P / N over a box, where P and N are sums of quadratics in one
 * axis each.  The HJB objective has this form when the drift is linear and the
 * cost quadratic in the controls, although the renormalisation factor gamma
 * couples them.
 *
 * For N > 0, Dinkelbach's method repeats
 *
 *     x = argmax (P - F N),   F = P(x) / N(x).
 *
 * The argmax has a closed form along each axis, and the level F converges
 * superlinearly from below to the global maximum, so no scan is needed.  A
 * logarithmic axis takes part by the quantity that it stands for. */
#include "base/threads.h"
#include "optimise/subproblem.h"

enum { STEPS_MAX = 200, FACTORS_MAX = 8 };

/* Write root = part[0] / part[1], by expanding its outermost products and
 * quotients. */
static void split(cordes_dag *g, int root, uint64_t mask, int *part)
{
    int count = 1, node[FACTORS_MAX] = {root}, side[FACTORS_MAX] = {0};
    part[0] = part[1] = CORDES_ONE;
    while (count > 0) {
        const int i = node[--count], s = side[count];
        const cordes_node e = g->node[i];
        const bool divides =
            e.op == CORDES_OP_DIV && g->node[e.arg[1]].uses & mask;
        if (s || !(e.uses & mask) || count + 2 > FACTORS_MAX ||
            !(divides || e.op == CORDES_OP_MUL || e.op == CORDES_OP_NEG)) {
            part[s] = CORDES_MUL(part[s], i);
            continue;
        }
        node[count] = e.arg[0];
        side[count++] = 0;
        node[count] = e.op == CORDES_OP_NEG ? CORDES_NUM(-1) : e.arg[1];
        side[count++] = divides;
    }
}

static bool is_separable_quadratic(cordes_dag *g, int node, uint64_t mask)
{
    uint64_t group[CORDES_VARIABLE_MAX];
    cordes_dag_groups(g, node, mask, group);
    for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
        if (group[v] & ~CORDES_BIT(v))
            return false;
    return cordes_dag_degree(g, node, mask) <= 2;
}

/* The argmax along an axis of  slope d + curvature d^2 / 2,  d = x - origin. */
static int argmax(cordes_dag *g, const cordes_axis *axis, int slope,
                  int curvature)
{
    const double origin = cordes_axis_origin(axis);
    const int lo = CORDES_NUM(axis->lo), hi = CORDES_NUM(axis->hi);
    const int vertex =
        CORDES_SUB(CORDES_NUM(origin), CORDES_DIV(slope, curvature));
    const int chord = CORDES_ADD(
        slope, CORDES_SCALE((axis->lo + axis->hi) / 2 - origin, curvature));
    return CORDES_IF(CORDES_OP2(LT, curvature, CORDES_ZERO),
                     CORDES_OP2(MIN, CORDES_OP2(MAX, vertex, lo), hi),
                     CORDES_IF(CORDES_OP2(LT, CORDES_ZERO, chord), hi, lo));
}

bool cordes_dinkelbach_plan(cordes_dag *g, int m, const cordes_axis *axis,
                            int *out)
{
    const uint64_t mask = cordes_axes_mask(m, axis);
    int part[2], origin[CORDES_VARIABLE_MAX], best[CORDES_VARIABLE_MAX];
    int start[CORDES_VARIABLE_MAX], value[2] = {out[0], out[1]};
    cordes_axis linear[CORDES_SUBPROBLEM_MAX];
    for (int k = 0; k < m; k++)
        if (!cordes_axis_unscale(g, &axis[k], 2, value))
            return false;
    split(g, value[0], mask, part);
    if (!is_separable_quadratic(g, part[0], mask) ||
        !is_separable_quadratic(g, part[1], mask))
        return false;
    for (int k = 0; k < m; k++) {
        linear[k] = cordes_axis_linearise(g, &axis[k]);
        origin[axis[k].variable] = CORDES_NUM(cordes_axis_origin(&linear[k]));
        start[axis[k].variable] = CORDES_NUM(cordes_axis_origin(&axis[k]));
    }
    /* N has one sign on the box if P / N is finite. */
    int sign = CORDES_OP1(SIGN, part[1]);
    cordes_dag_substitute(g, mask, origin, 1, &sign);
    const int level = cordes_variable(g, CORDES_VAR_LEVEL);
    const int excess =
        CORDES_MUL(sign, CORDES_SUB(part[0], CORDES_MUL(level, part[1])));
    for (int k = 0; k < m; k++) {
        const int v = axis[k].variable;
        int d[2] = {cordes_dag_derivative(g, excess, v)};
        d[1] = cordes_dag_derivative(g, d[0], v);
        cordes_dag_substitute(g, mask, origin, 2, d);
        best[v] = argmax(g, &linear[k], d[0], d[1]);
        out[2 + k] = cordes_axis_position(g, &axis[k], best[v]);
    }
    out[2 + m] = out[0];
    cordes_dag_substitute(g, mask, start, 1, &out[2 + m]);
    out[0] = value[0];
    out[1] = value[1];
    cordes_dag_substitute(g, mask, best, 2, out);
    return true;
}

/* Accept the step in each lane that has not converged, unless it lowers the
 * value by more than rounding.  Returns the number of lanes in which the value
 * is still rising. */
CORDES_SIMD
static int accept(int n, cordes_column *restrict out, double *restrict level,
                  double *restrict magnitude, double *restrict rising,
                  double *restrict taken)
{
    int64_t left = 0;
    for (int i = 0; i < n; i++) {
        const double f = fabs(out[0][i]) <= DBL_MAX ? out[0][i] : NAN;
        const double noise = CORDES_NOISE * out[1][i];
        const bool take = (rising[i] != 0) & !(f < level[i] - 16 * noise);
        const bool rises = take & (f > level[i] + noise / 4);
        taken[i] = (take & !isnan(f)) ? 1 : 0;
        rising[i] = rises ? 1 : 0;
        magnitude[i] = take ? out[1][i] : magnitude[i];
        level[i] = take ? f : level[i];
        left += rises;
    }
    return (int)left;
}

CORDES_SIMD
static void blend(int n, const double *restrict taken,
                  const double *restrict from, double *restrict to)
{
    for (int i = 0; i < n; i++) {
        const double old = to[i], new = from[i];
        to[i] = taken[i] != 0 ? new : old;
    }
}

void cordes_dinkelbach_run(const cordes_subproblem_call *call,
                           cordes_column *result)
{
    const cordes_subproblem *s = call->subproblem;
    const int n = call->n;
    cordes_column *bank = call->work + s->bank, *out = call->work + s->out;
    cordes_column rising, taken;
    double *level = bank[0];
    cordes_column_load(level, n, *cordes_subproblem_factors(call));
    cordes_column_fill(rising, n, 1);
    cordes_column_fill(result[1], n, 0);
    for (int k = 0; k < s->m; k++)
        cordes_column_fill(call->frame[s->axis[k].variable], n,
                           cordes_axis_origin(&s->axis[k]));
    const int steps = s->one_step ? 1 : STEPS_MAX;
    for (int step = 0, left = n; left > 0 && step < steps; step++) {
        cordes_program_run(&s->iteration, n, bank, out, call->scratch);
        left = accept(n, out, level, result[1], rising, taken);
        for (int k = 0; k < s->m; k++)
            blend(n, taken, out[2 + k], call->frame[s->axis[k].variable]);
    }
    cordes_column_load(result[0], n, level);
}
