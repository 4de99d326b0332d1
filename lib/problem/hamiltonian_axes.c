/* From a problem's controls to the optimiser's axes. */
#include "expr/parser.h"
#include "expr/rotation.h"
#include "expr/structure.h"
#include "problem/hamiltonian.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The part of a bounded interval that is left out at an open end. */
static const double open_margin = 1e-12;

/* The values of the controls that are held fixed. */
typedef struct {
    bool is_set[CORDES_CONTROL_MAX];
    cordes_tensor value[CORDES_CONTROL_MAX];
} fixed_controls;

/* Whether control k can take the value.  A member of a set is replaced by the
 * value of the set's variable. */
static bool admit(cordes_dag *g, const cordes_problem *problem, int k,
                  cordes_tensor *value)
{
    const cordes_control *control = &problem->control[k];
    const int width = control->width;
    double x[CORDES_LENGTH(value->entry)] = {0};
    if (cordes_tensor_size(value) != width)
        return false;
    for (int j = 0; j < width; j++) {
        x[j] = g->node[value->entry[j]].value;
        if (!isfinite(x[j]))
            return false;
    }
    for (int i = 0; i < control->nvalue; i++) {
        int j = 0;
        while (j < width &&
               fabs(x[j] - control->value[i * width + j]) <= 1e-12 * fabs(x[j]))
            j++;
        if (j == width) {
            *value = cordes_scalar(CORDES_NUM(problem->setting[k][i]));
            return true;
        }
    }
    if (control->kind != CORDES_CONTROL_INTERVAL)
        return control->kind == CORDES_CONTROL_ROTATION;
    for (int side = 0; side < 2; side++) {
        const cordes_node *end = &g->node[problem->bound[k][side]];
        const double inside = side ? end->value - *x : *x - end->value;
        if (!end->uses &&
            (control->open[side] ? inside <= 0 : inside < -1e-12 * fabs(*x)))
            return false;
    }
    return true;
}

static int read_fixed(cordes_hamiltonian *hamiltonian, const char *text,
                      fixed_controls *held)
{
    const cordes_problem *problem = hamiltonian->problem;
    cordes_dag *g = &hamiltonian->graph;
    const cordes_assignment s = cordes_assignment_split(text);
    const cordes_token name = {.text = s.name, .length = s.length};
    cordes_nearest near = {.unknown = s.name, .length = s.length};
    int k = 0;
    for (; k < problem->ncontrol; k++) {
        const char *known = problem->control[k].name;
        if (cordes_token_is(&name, known))
            break;
        cordes_nearest_offer(&near, known, (int)strlen(known));
    }
    if (!s.value)
        return CORDES_FAIL(g->ctx, CORDES_ERROR_USAGE,
                           "%s: expected CONTROL=VALUE", text);
    if (k == problem->ncontrol)
        return CORDES_FAIL(g->ctx, CORDES_ERROR_USAGE,
                           "%s has no control '%.*s'%s", problem->name,
                           s.length, s.name, near.hint);
    cordes_parser parser = {{.ctx = g->ctx}, .graph = g, .dim = problem->dim};
    cordes_tensor *value = &held->value[k];
    const int status =
        cordes_parser_option(&parser, problem->control[k].name, s.value, value);
    free(parser.symbol);
    if (status)
        return status;
    held->is_set[k] = true;
    return admit(g, problem, k, value)
               ? CORDES_OK
               : CORDES_FAIL(g->ctx, CORDES_ERROR_USAGE,
                             "%s: the control cannot take this value", text);
}

/* Control k is a rotation that only turns `a`, and no opponent moves after it.
 * Then gamma is free of it, and eigenvectors give its optimum. */
static bool only_rotates_a(const cordes_problem *problem, int k,
                           bool one_player, const fixed_controls *held)
{
    const cordes_node *node = problem->graph.node;
    const uint64_t bits = cordes_control_bits(problem, k);
    if (held->is_set[k] || !(node[problem->rotated_by].uses & bits) ||
        cordes_problem_rate_uses(problem) & bits)
        return false;
    for (int j = k + 1; j < problem->ncontrol; j++)
        if ((node[problem->bound[j][0]].uses |
             node[problem->bound[j][1]].uses) &
            bits)
            return false;
    for (int i = CORDES_TERM_B; i <= CORDES_TERM_F; i++)
        if (node[problem->term[i]].uses & bits)
            return false;
    for (int j = k + 1; j < problem->ncontrol && !one_player; j++)
        if (problem->control[j].sense != problem->control[k].sense &&
            !held->is_set[j])
            return false;
    return true;
}

/* Add an axis, and return its node. */
static int add_axis(cordes_hamiltonian *hamiltonian, cordes_axis axis)
{
    hamiltonian->axis[hamiltonian->naxis++] = axis;
    return cordes_variable(&hamiltonian->graph, axis.variable);
}

/* The matrix of rotation k: from its fixed value, or else from an angle in 2D
 * and from stereographic coordinates in 3D. */
static cordes_tensor rotation(cordes_hamiltonian *hamiltonian, int k,
                              cordes_axis axis, const cordes_tensor *fixed)
{
    cordes_dag *g = &hamiltonian->graph;
    const int dim = hamiltonian->problem->dim;
    const cordes_control *control = &hamiltonian->problem->control[k];
    int *value = &hamiltonian->control[control->offset];
    cordes_tensor R = cordes_tensor_identity(dim, CORDES_ONE);
    if (k == hamiltonian->eliminated)
        return R;
    if (fixed) {
        memcpy(value, fixed->entry, (size_t)control->width * sizeof *value);
        return dim == 3 ? cordes_rotation_exp(g, value)
                        : cordes_tensor_givens(g, *value);
    }
    axis.hi = dim == 3 ? 1 : M_PI;
    axis.lo = -axis.hi;
    for (int i = 0; i < control->width; i++, axis.variable++)
        value[i] = add_axis(hamiltonian, axis);
    if (dim == 2)
        return cordes_tensor_givens(g, *value);
    R = cordes_rotation_stereographic(g, value);
    cordes_rotation_log(g, &R, value);
    return R;
}

/* The value of an interval with an infinite end, as problem/hamiltonian.h gives
 * it. */
static int unbounded(cordes_hamiltonian *hamiltonian, int k, cordes_axis axis,
                     const int *end, double R)
{
    cordes_dag *g = &hamiltonian->graph;
    const cordes_control *control = &hamiltonian->problem->control[k];
    const bool whole_line = control->infinite[0] && control->infinite[1];
    const int side = control->infinite[0]; /* of the finite end */
    axis.hi = whole_line ? 1.5 * R : R;
    axis.lo = -axis.hi;
    axis.scale = whole_line            ? CORDES_AXIS_SINH
                 : control->open[side] ? CORDES_AXIS_EXP
                                       : CORDES_AXIS_EXPM1;
    const int x = cordes_axis_quantity(g, &axis, add_axis(hamiltonian, axis));
    if (whole_line)
        return CORDES_SCALE(exp(-R / 2), x);
    const int distance = control->open[side] ? x : CORDES_SCALE(exp(-R), x);
    return side ? CORDES_SUB(end[1], distance) : CORDES_ADD(end[0], distance);
}

/* The value of interval k.  If its ends vary, the axis is the share of the way
 * from one to the other. */
static int interval(cordes_hamiltonian *hamiltonian, int k, cordes_axis axis,
                    const int *end)
{
    cordes_dag *g = &hamiltonian->graph;
    const bool *open = hamiltonian->problem->control[k].open;
    if (end[0] == end[1])
        return end[0];
    const double lo = g->node[end[0]].value, hi = g->node[end[1]].value;
    if (cordes_is_constant(g, end[0]) && cordes_is_constant(g, end[1]) &&
        lo < hi) {
        const double margin = open_margin * (hi - lo);
        axis.lo = open[0] ? fmax(lo + margin, nextafter(lo, hi)) : lo;
        axis.hi = open[1] ? fmin(hi - margin, nextafter(hi, lo)) : hi;
        return add_axis(hamiltonian, axis);
    }
    axis.lo = open[0] ? open_margin : 0;
    axis.hi = open[1] ? 1 - open_margin : 1;
    const int share = add_axis(hamiltonian, axis);
    hamiltonian->width[k] = CORDES_SUB(end[1], end[0]);
    return CORDES_ADD(CORDES_MUL(CORDES_SUB(CORDES_ONE, share), end[0]),
                      CORDES_MUL(share, end[1]));
}

/* The variables in which a regime's rate may have a kink or a jump. */
static uint64_t nonsmooth_in_rates(cordes_hamiltonian *hamiltonian)
{
    const cordes_problem *problem = hamiltonian->problem;
    cordes_dag *g = &hamiltonian->graph;
    const uint64_t controls = cordes_all_control_bits(problem);
    int sum = CORDES_ZERO;
    for (int k = 0; k < problem->nregime; k++) {
        const cordes_state *regime = &problem->state[problem->dim + k];
        for (int i = 0; i < regime->nvalue * regime->nvalue; i++)
            if (g->node[regime->rate[i]].uses & controls)
                sum = CORDES_ADD(sum, regime->rate[i]);
    }
    if (sum == CORDES_ZERO)
        return 0;
    cordes_dag_substitute(g, controls, hamiltonian->with, 1, &sum);
    return cordes_dag_nonsmooth(g, 1, &sum);
}

int cordes_hamiltonian_begin(cordes_context *ctx, const cordes_problem *problem,
                             const cordes_improvement_options *options,
                             bool one_player, cordes_hamiltonian *hamiltonian)
{
    *hamiltonian = (cordes_hamiltonian){
        .problem = problem, .eliminated = -1, .weight = CORDES_ONE};
    cordes_dag *g = &hamiltonian->graph;
    fixed_controls held = {0};
    int status, *with = hamiltonian->with;
    const double R =
        options->log_range == 0 ? CORDES_LOG_RANGE : options->log_range;
    if (!(R > 0 && R <= CORDES_LOG_RANGE_MAX))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "the logarithmic range of a control lies in (0, %d], "
            "so it cannot be %g",
            CORDES_LOG_RANGE_MAX, R);
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, g));
    for (int i = 0; i < options->nfixed; i++)
        CORDES_TRY(read_fixed(hamiltonian, options->fixed[i], &held));
    for (int k = 0; k < problem->ncontrol; k++) {
        const cordes_control *control = &problem->control[k];
        const cordes_tensor *fixed = held.is_set[k] ? &held.value[k] : NULL;
        const int v = problem->variable[k];
        const cordes_axis axis = {v, one_player ? 1 : control->sense,
                                  .nvalue = control->nvalue,
                                  .value = problem->setting[k]};
        int end[2] = {problem->bound[k][0], problem->bound[k][1]};
        cordes_dag_substitute(g, cordes_all_control_bits(problem), with, 2,
                              end);
        if (control->kind == CORDES_CONTROL_ROTATION) {
            if (only_rotates_a(problem, k, one_player, &held))
                hamiltonian->eliminated = k;
            const cordes_tensor Q = rotation(hamiltonian, k, axis, fixed);
            for (int i = v; i < problem->variable[k + 1]; i++)
                with[i] = Q.entry[i - v];
            continue;
        }
        if (fixed)
            with[v] = fixed->entry[0];
        else if (control->nvalue)
            with[v] = add_axis(hamiltonian, axis);
        else if (control->infinite[0] || control->infinite[1])
            with[v] = unbounded(hamiltonian, k, axis, end, R);
        else
            with[v] = interval(hamiltonian, k, axis, end);
        int *value = &hamiltonian->control[control->offset];
        for (int j = 0; j < control->width; j++)
            value[j] = control->nvalue ? problem->entry[control->offset + j]
                                       : cordes_variable(g, v);
        cordes_dag_substitute(g, CORDES_BIT(v), with, control->width, value);
    }
    int *term = hamiltonian->term;
    memcpy(term, problem->term, sizeof problem->term);
    cordes_dag_substitute(g, cordes_all_control_bits(problem), with,
                          CORDES_TERMS, term);
    term[CORDES_TERM_C] =
        CORDES_ADD(term[CORDES_TERM_C], CORDES_NUM(options->reaction));
    const uint64_t nonsmooth = cordes_dag_nonsmooth(g, CORDES_TERM_SKEW, term) |
                               nonsmooth_in_rates(hamiltonian);
    for (int k = 0; k < hamiltonian->naxis; k++)
        hamiltonian->axis[k].nonsmooth =
            nonsmooth & CORDES_BIT(hamiltonian->axis[k].variable);
    status = g->status;
done:
    return status;
}
