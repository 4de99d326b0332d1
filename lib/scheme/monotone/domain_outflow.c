/* Whether the state moves out through the boundary.
 *
 * Let s be a function that is 0 on the boundary and has the outward normal n as
 * its gradient.  Under one control the state stays inside just if
 *
 *     N = n'a n = 0   and   D = b.n + a:D^2 s <= 0,
 *
 * where the last term, from Ito's formula, is 0 on a flat side.  The
 * coefficients need not be finite on the boundary itself, and a point is on it
 * only to rounding.  So N and D are taken at x1, a few roundings inside, and at
 * x2, DEEPER times as far.  One that has fallen by half from x2 to x1 vanishes
 * at the boundary, as any power of the distance above 1/8 does; so does one
 * that is lost in the rounding of its terms.  Hence the sign of the excess
 *
 *     max over F = N, D of  F(x1) - |F(x2)| / 2 - tolerance size(F)
 *
 * decides, whatever the units.  The optimiser finds its extremes. */
#include "scheme/monotone/domain_private.h"

#include <string.h>

enum { ROUNDINGS = 4, DEEPER = 256, FAR_LOG_RANGE = 48 };

/* The tolerances of a sum, and of a minimum that the optimiser has found. */
#define CANCELLATION 1e-11
#define SEARCH_ERROR 1e-9

/* The root with its sums and products taken over absolute values. */
static int size_of(cordes_dag *g, int root)
{
    int *size = cordes_dag_reach(g, 1, &root);
    if (!size)
        return CORDES_ZERO;
    for (int i = 0; i <= root; i++) {
        const cordes_node e = g->node[i];
        const int a = size[e.arg[0]], b = size[e.arg[1]];
        if (!size[i])
            continue;
        if (e.op == CORDES_OP_ADD || e.op == CORDES_OP_SUB ||
            e.op == CORDES_OP_NEG)
            size[i] = CORDES_ADD(a, b);
        else if (e.op == CORDES_OP_MUL)
            size[i] = CORDES_MUL(a, b);
        else
            size[i] = CORDES_OP1(ABS, i);
    }
    const int result = size[root];
    free(size);
    return result;
}

/* The node of component k of the outward normal. */
static int normal_of(cordes_hamiltonian *controls, int surface, int k)
{
    cordes_dag *g = &controls->graph;
    if (surface == CORDES_SURFACE_OTHER)
        return cordes_variable(g, controls->problem->var.jet + 1 + k);
    return CORDES_NUM(k != surface / 2 ? 0 : surface % 2 ? 1 : -1);
}

/* For a = R M R' with R free, the most normal noise is 0 just where tr M is,
 * and the least where det M is.  Rotations have two or three dimensions. */
static void rotated_noise(cordes_hamiltonian *controls, bool least, int *motion)
{
    cordes_dag *g = &controls->graph;
    const int dim = controls->problem->dim;
    const int *M = controls->term + CORDES_TERM_A;
    int noise = cordes_diagonal_norm(g, dim, M);
    if (least && dim == 2) {
        const int diagonal = CORDES_MUL(M[0], M[3]);
        noise = CORDES_SUB(diagonal, CORDES_MUL(M[1], M[2]));
    } else if (least) {
        noise = CORDES_ZERO;
        for (int j = 0; j < 3; j++) {
            const int p = (j + 1) % 3, q = (j + 2) % 3;
            const int forward = CORDES_MUL(M[3 + p], M[6 + q]);
            const int minor =
                CORDES_SUB(forward, CORDES_MUL(M[3 + q], M[6 + p]));
            noise = CORDES_ADD(noise, CORDES_MUL(M[j], minor));
        }
    }
    motion[CORDES_NOISE] = noise;
    motion[CORDES_NOISE_SIZE] = size_of(g, noise);
}

static void accumulate(cordes_dag *g, int *sum, int a, int b)
{
    *sum = CORDES_ADD(*sum, CORDES_MUL(a, b));
}

void cordes_outflow_motion(cordes_hamiltonian *controls, int surface,
                           bool least, int motion[CORDES_MOTIONS])
{
    cordes_dag *g = &controls->graph;
    const int dim = controls->problem->dim, jet = controls->problem->var.jet;
    const int *a = controls->term + CORDES_TERM_A;
    const int *b = controls->term + CORDES_TERM_B;
    const bool curved = surface == CORDES_SURFACE_OTHER;
    for (int k = 0; k < CORDES_MOTIONS; k++)
        motion[k] = CORDES_ZERO;
    for (int i = 0; i < dim; i++) {
        if (!curved && i != surface / 2)
            continue;
        const int n = normal_of(controls, surface, i);
        accumulate(g, &motion[CORDES_DRIFT], b[i], n);
        accumulate(g, &motion[CORDES_DRIFT_SIZE], size_of(g, b[i]), CORDES_ONE);
        for (int j = 0; j < dim && controls->eliminated < 0; j++) {
            if (!curved && j != i)
                continue;
            const int entry = a[i * dim + j], size = size_of(g, entry);
            const int pair = CORDES_MUL(n, normal_of(controls, surface, j));
            const int v = jet + cordes_jet_hessian(dim, CORDES_MIN(i, j),
                                                   CORDES_MAX(i, j));
            const int bend = curved ? cordes_variable(g, v) : CORDES_ZERO;
            accumulate(g, &motion[CORDES_NOISE], entry, pair);
            accumulate(g, &motion[CORDES_NOISE_SIZE], size, CORDES_ONE);
            accumulate(g, &motion[CORDES_DRIFT], entry, bend);
            accumulate(g, &motion[CORDES_DRIFT_SIZE], size,
                       CORDES_OP1(ABS, bend));
        }
    }
    if (controls->eliminated >= 0)
        rotated_noise(controls, least, motion);
}

/* The place on an axis at which its control is of moderate size, on the side of
 * this value.  The scales of unbounded controls are in problem/hamiltonian.h.
 */
static double typical_place(const cordes_problem *problem,
                            const cordes_axis *axis, double value)
{
    if (axis->nvalue)
        return axis->value[value > 0 ? axis->nvalue - 1 : 0];
    for (int k = 0; k < problem->ncontrol; k++)
        if (problem->variable[k] == axis->variable &&
            problem->control[k].infinite[0] && problem->control[k].infinite[1])
            return value + copysign(axis->hi / 3, value);
    return fmin(fmax(value, axis->lo), axis->hi);
}

/* The root with each axis at such a place. */
static int at_control(cordes_hamiltonian *controls, int root, double value)
{
    cordes_dag *g = &controls->graph;
    int with[CORDES_VARIABLE_MAX] = {0};
    uint64_t mask = 0;
    for (int k = 0; k < controls->naxis; k++) {
        const cordes_axis *axis = &controls->axis[k];
        with[axis->variable] =
            CORDES_NUM(typical_place(controls->problem, axis, value));
        mask |= CORDES_BIT(axis->variable);
    }
    cordes_dag_substitute(g, mask, with, 1, &root);
    return root;
}

#define TYPICAL_CONTROL 0.7

int cordes_outflow_typical(cordes_hamiltonian *controls, int size)
{
    cordes_dag *g = &controls->graph;
    const int above = at_control(controls, size, TYPICAL_CONTROL);
    return CORDES_ADD(above, at_control(controls, size, -TYPICAL_CONTROL));
}

/* Move the motion inwards by `steps` times the variable of the source. */
static void step_inside(cordes_hamiltonian *controls, int surface, double steps,
                        int *motion)
{
    cordes_dag *g = &controls->graph;
    const cordes_problem *problem = controls->problem;
    const int step =
        CORDES_SCALE(steps, cordes_variable(g, problem->var.source));
    int with[CORDES_VARIABLE_MAX] = {0};
    for (int k = 0; k < problem->dim; k++) {
        const int shift = CORDES_MUL(step, normal_of(controls, surface, k));
        with[k] = CORDES_SUB(cordes_variable(g, k), shift);
    }
    cordes_dag_substitute(g, CORDES_BIT(problem->dim) - 1, with, CORDES_MOTIONS,
                          motion);
}

/* Whether the noise or the drift folds, on the surface, to a constant that is
 * not positive. */
static bool is_ruled_out(const cordes_domain *domain, cordes_dag *g,
                         int surface, int root)
{
    int with[CORDES_VARIABLE_MAX] = {0};
    if (surface != CORDES_SURFACE_OTHER) {
        const int axis = surface / 2;
        with[axis] = CORDES_NUM(domain->box.end[axis][surface % 2]);
        cordes_dag_substitute(g, CORDES_BIT(axis), with, 1, &root);
    }
    return cordes_is_constant(g, root) && g->node[root].value <= 0;
}

/* The node of the excess; with `least`, for it to be minimised. */
static int excess(const cordes_domain *domain, cordes_hamiltonian *controls,
                  int surface, bool least)
{
    cordes_dag *g = &controls->graph;
    int motion[CORDES_MOTIONS], near[CORDES_MOTIONS], deep[CORDES_MOTIONS];
    int result = -1;
    cordes_outflow_motion(controls, surface, least, motion);
    memcpy(near, motion, sizeof motion);
    memcpy(deep, motion, sizeof motion);
    step_inside(controls, surface, 1, near);
    step_inside(controls, surface, DEEPER, deep);
    for (int k = CORDES_NOISE; k <= CORDES_DRIFT; k++) {
        if (is_ruled_out(domain, g, surface, motion[k]))
            continue;
        const int size = near[CORDES_NOISE_SIZE + k];
        const int slack =
            least ? CORDES_SCALE(SEARCH_ERROR,
                                 cordes_outflow_typical(controls, size))
                  : CORDES_SCALE(CANCELLATION, size);
        const int half = CORDES_SCALE(0.5, CORDES_OP1(ABS, deep[k]));
        const int part = CORDES_SUB(CORDES_SUB(near[k], half), slack);
        if (cordes_is_constant(g, part) && g->node[part].value > 0)
            return CORDES_ONE;
        result = result < 0 ? part : CORDES_OP2(MAX, result, part);
    }
    return result < 0 ? CORDES_ZERO : result;
}

int cordes_outflow_controls(cordes_context *ctx, const cordes_problem *problem,
                            int cut, cordes_hamiltonian *controls)
{
    cordes_improvement_options options = {0};
    if (cut == CORDES_CUT_FAR)
        options.log_range = FAR_LOG_RANGE;
    return cordes_hamiltonian_begin(ctx, problem, &options, false, controls);
}

/* Compile the most excess over all controls; or the least that the last player
 * can reach against the others. */
static void keep_extreme(cordes_domain *domain, cordes_hamiltonian *controls,
                         int surface, bool least, cordes_domain_function *f)
{
    const cordes_problem *problem = domain->problem;
    const int objective = excess(domain, controls, surface, least);
    cordes_axis axis[CORDES_WIDTH_MAX];
    for (int k = 0; k < controls->naxis; k++) {
        const int last = problem->control[problem->ncontrol - 1].sense;
        axis[k] = controls->axis[k];
        axis[k].sense = least && axis[k].sense == last ? -1 : 1;
    }
    cordes_domain_keep(domain, &controls->graph, controls->naxis, axis, 1,
                       &objective, f);
}

static bool is_surface(const cordes_domain *domain, int surface)
{
    const int axis = surface / 2;
    if (surface == CORDES_SURFACE_OTHER)
        return !domain->box.fills;
    return axis < domain->dim && !domain->box.open[axis][surface % 2] &&
           !domain->box.periodic[axis];
}

int cordes_outflow_prepare(cordes_context *ctx, cordes_domain *domain)
{
    const cordes_problem *problem = domain->problem;
    bool constrained = false;
    int status = CORDES_OK;
    for (int k = 0; k < domain->nline; k++)
        constrained |= cordes_problem_boundary_line(problem, k)->kind ==
                       CORDES_BOUNDARY_CONSTRAINED;
    for (int cut = 0; cut < (constrained ? CORDES_CUTS : 1); cut++) {
        cordes_hamiltonian *controls = &domain->controls[cut];
        CORDES_TRY(cordes_outflow_controls(ctx, problem, cut, controls));
        for (int surface = 0; surface < CORDES_SURFACES; surface++) {
            cordes_outflow *outflow = &domain->outflow[surface];
            if (!is_surface(domain, surface))
                continue;
            if (constrained)
                keep_extreme(domain, controls, surface, true,
                             &outflow->least[cut]);
            if (cut != CORDES_CUT_NEAR)
                continue;
            keep_extreme(domain, controls, surface, false, &outflow->most);
            const int typical =
                at_control(controls, excess(domain, controls, surface, false),
                           TYPICAL_CONTROL);
            cordes_domain_keep(domain, &controls->graph, 0, NULL, 1, &typical,
                               &outflow->typical);
        }
        CORDES_TRY(controls->graph.status);
        cordes_dag_clear(&controls->graph);
    }
done:
    return status;
}

/* They are unevenly spaced, so as not to fall in step with a period, and stop
 * short of the ends, where a coefficient may be infinite. */
double cordes_outflow_time(const cordes_problem *problem, int k)
{
    const double part = pow(k / (CORDES_SAMPLE_TIMES - 1.0), 1.1);
    return problem->horizon * (1e-9 + (1 - 2e-9) * part);
}

/* Load a point with its shape and its step.  With `clear`, the point first
 * moves off any other side that it is on. */
static void load_shape(const cordes_domain *domain, int surface,
                       const cordes_boundary_shape *shape, bool clear, int lane,
                       cordes_column *work)
{
    const cordes_variable_layout *var = &domain->problem->var;
    double step = 0;
    cordes_domain_load(domain, &shape->at, lane, work);
    for (int k = 0; k < domain->dim; k++) {
        const double *end = domain->box.end[k], x = shape->at.x[k];
        const double margin = ROUNDINGS * cordes_domain_rounding(domain, k, x);
        step += fabs(shape->jet[1 + k]) * margin;
        if (clear && k != surface / 2)
            work[k][lane] = fmin(fmax(x, end[0] + margin), end[1] - margin);
    }
    work[var->source][lane] = step;
    if (surface == CORDES_SURFACE_OTHER)
        for (int j = 1; j < cordes_jet_size(domain->dim, 2); j++)
            work[var->jet + j][lane] = shape->jet[j];
}

/* The most of f over the sample times, at the m points that `index` lists; NaN
 * if any value is. */
static void sample(const cordes_domain *domain, int surface,
                   const cordes_domain_function *f, bool clear, int m,
                   const int *index, const cordes_boundary_shape *shape,
                   double *value, cordes_column *work)
{
    const cordes_problem *problem = domain->problem;
    uint64_t varying = 0;
    for (int k = 0; k < domain->nstate; k++)
        if (surface == CORDES_SURFACE_OTHER || k != surface / 2)
            varying |= CORDES_BIT(domain->variable[k]);
    const bool varies = surface == CORDES_SURFACE_OTHER || f->uses & varying;
    const int lanes = varies ? m : CORDES_MIN(m, 1);
    const int times =
        f->uses & CORDES_BIT(problem->var.t) ? CORDES_SAMPLE_TIMES : 1;
    for (int i = 0; i < lanes; i++)
        load_shape(domain, surface, &shape[index[i]], clear, i, work);
    for (int k = 0; k < times && m > 0; k++) {
        cordes_column_fill(work[problem->var.t], lanes,
                           cordes_outflow_time(problem, k));
        const double *out = *cordes_domain_run(f, lanes, work);
        for (int i = 0; i < m; i++) {
            const double x = out[varies ? i : 0];
            if (k == 0 || isnan(x) || x > value[index[i]])
                value[index[i]] = x;
        }
    }
}

/* The same at the flagged points, with a second try where it fails. */
static void evaluate(const cordes_domain *domain, int surface,
                     const cordes_domain_function *f, int n, const bool *flag,
                     const cordes_boundary_shape *shape, double *value,
                     cordes_column *work)
{
    int index[CORDES_BLOCK];
    for (int attempt = 0; attempt < 2; attempt++) {
        int m = 0;
        for (int i = 0; i < n; i++)
            if (flag[i] && (attempt == 0 || isnan(value[i])))
                index[m++] = i;
        sample(domain, surface, f, attempt > 0, m, index, shape, value, work);
    }
}

void cordes_outflow_test(const cordes_domain *domain, int surface, bool forced,
                         int n, const cordes_boundary_shape *shape, bool *flag,
                         cordes_column *work)
{
    const cordes_outflow *outflow = &domain->outflow[surface];
    cordes_column value = {0};
    bool unsure[CORDES_BLOCK] = {0};
    if (forced) {
        for (int cut = 0; cut < CORDES_CUTS; cut++) {
            evaluate(domain, surface, &outflow->least[cut], n, flag, shape,
                     value, work);
            /* So far out, a coefficient may overflow. */
            for (int i = 0; i < n; i++)
                flag[i] &=
                    cut == CORDES_CUT_FAR ? !(value[i] <= 0) : value[i] > 0;
        }
        return;
    }
    evaluate(domain, surface, &outflow->typical, n, flag, shape, value, work);
    for (int i = 0; i < n; i++)
        unsure[i] = flag[i] && !(value[i] > 0) && outflow->most.optimiser;
    evaluate(domain, surface, &outflow->most, n, unsure, shape, value, work);
    for (int i = 0; i < n; i++)
        flag[i] &= !(value[i] <= 0);
}
