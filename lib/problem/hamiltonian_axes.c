/* From a problem's controls to the optimiser's axes. */
#include "expr/parser.h"
#include "expr/rotation.h"
#include "expr/structure.h"
#include "problem/hamiltonian.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The values of the controls that are held fixed. */
typedef struct {
    bool is_set[CORDES_CONTROL_MAX];
    cordes_tensor value[CORDES_CONTROL_MAX];
} fixed_controls;

static bool is_member(const cordes_problem *problem, int k, double x)
{
    const cordes_control *control = &problem->control[k];
    const cordes_node *lo = &problem->graph.node[problem->bound[k][0]];
    const cordes_node *hi = &problem->graph.node[problem->bound[k][1]];
    const double slack = 1e-12 * fabs(x);
    for (int i = 0; i < control->nvalue; i++)
        if (fabs(x - control->value[i]) <= slack)
            return true;
    if (control->kind != CORDES_CONTROL_INTERVAL)
        return control->kind == CORDES_CONTROL_ROTATION;
    return (lo->uses || x >= lo->value - slack) &&
           (hi->uses || x <= hi->value + slack);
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
    const int width = problem->control[k].width;
    if (cordes_parser_option(&parser, problem->control[k].name, s.value, value))
        return parser.lexer.status;
    bool valid = cordes_tensor_size(problem->dim, value) == width;
    for (int i = 0; i < width; i++) {
        const double x = g->node[value->entry[i]].value;
        valid = valid && isfinite(x) && is_member(problem, k, x);
    }
    held->is_set[k] = true;
    return valid ? CORDES_OK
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
    if (held->is_set[k] || !(node[problem->rotated_by].uses & bits))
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

/* The value of interval k.  If its ends vary, the axis is the share of the way
 * from one to the other. */
static int interval(cordes_hamiltonian *hamiltonian, int k, cordes_axis axis,
                    const int *end)
{
    cordes_dag *g = &hamiltonian->graph;
    if (end[0] == end[1])
        return end[0];
    if (cordes_is_constant(g, end[0]) && cordes_is_constant(g, end[1]) &&
        g->node[end[0]].value < g->node[end[1]].value) {
        axis.lo = g->node[end[0]].value;
        axis.hi = g->node[end[1]].value;
        return add_axis(hamiltonian, axis);
    }
    axis.hi = 1;
    const int share = add_axis(hamiltonian, axis);
    hamiltonian->width[k] = CORDES_SUB(end[1], end[0]);
    return CORDES_ADD(CORDES_MUL(CORDES_SUB(CORDES_ONE, share), end[0]),
                      CORDES_MUL(share, end[1]));
}

int cordes_hamiltonian_begin(cordes_context *ctx, const cordes_problem *problem,
                             const cordes_improvement_options *options,
                             bool one_player, cordes_hamiltonian *hamiltonian)
{
    *hamiltonian = (cordes_hamiltonian){
        .problem = problem, .eliminated = -1, .weight = CORDES_ONE};
    cordes_dag *g = &hamiltonian->graph;
    fixed_controls held = {0};
    int status, with[CORDES_VARIABLE_MAX] = {0};
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, g));
    for (int i = 0; i < options->nfixed; i++)
        CORDES_TRY(read_fixed(hamiltonian, options->fixed[i], &held));
    for (int k = 0; k < problem->ncontrol; k++) {
        const cordes_control *control = &problem->control[k];
        const cordes_tensor *fixed = held.is_set[k] ? &held.value[k] : NULL;
        const int v = problem->variable[k];
        const cordes_axis axis = {v, one_player ? 1 : control->sense,
                                  .nvalue = control->nvalue,
                                  .value = control->value};
        int end[2] = {problem->bound[k][0], problem->bound[k][1]};
        cordes_dag_substitute(g, cordes_all_control_bits(problem), with, 2,
                              end);
        if (control->kind == CORDES_CONTROL_ROTATION) {
            if (only_rotates_a(problem, k, one_player, &held))
                hamiltonian->eliminated = k;
            const cordes_tensor R = rotation(hamiltonian, k, axis, fixed);
            for (int i = v; i < problem->variable[k + 1]; i++)
                with[i] = R.entry[i - v];
            continue;
        }
        hamiltonian->control[control->offset] = with[v] =
            fixed             ? fixed->entry[0]
            : control->nvalue ? add_axis(hamiltonian, axis)
                              : interval(hamiltonian, k, axis, end);
    }
    int *term = hamiltonian->term;
    memcpy(term, problem->term, sizeof problem->term);
    cordes_dag_substitute(g, cordes_all_control_bits(problem), with,
                          CORDES_TERMS, term);
    term[CORDES_TERM_C] =
        CORDES_ADD(term[CORDES_TERM_C], CORDES_NUM(options->reaction));
    const uint64_t nonsmooth = cordes_dag_nonsmooth(g, CORDES_TERM_SKEW, term);
    for (int k = 0; k < hamiltonian->naxis; k++)
        hamiltonian->axis[k].nonsmooth =
            nonsmooth & CORDES_BIT(hamiltonian->axis[k].variable);
    status = g->status;
done:
    return status;
}
