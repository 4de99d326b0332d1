/* Everything is built in a copy of the problem's graph, so that zeros fold away
 * and what the coefficients share is computed once. */
#include "process/motion.h"

#include "expr/rotation.h"

#include <math.h>
#include <string.h>

void cordes_controls_to_settings(const cordes_problem *problem, double *control)
{
    for (int k = 0; k < problem->ncontrol; k++) {
        const cordes_control *set = &problem->control[k];
        double *value = control + set->offset, least = INFINITY, place = NAN;
        if (set->kind != CORDES_CONTROL_FINITE || set->width == 1)
            continue;
        for (int i = 0; i < set->nvalue && least > 0; i++) {
            double distance = 0;
            for (int j = 0; j < set->width; j++)
                distance += fabs(value[j] - set->value[i * set->width + j]);
            place = distance < least ? i : place;
            least = fmin(least, distance);
        }
        *value = place;
    }
}

int cordes_setting_variable(const cordes_problem *problem, int j)
{
    int k = problem->ncontrol - 1;
    while (problem->control[k].offset > j)
        k--;
    const cordes_control *control = &problem->control[k];
    return control->kind == CORDES_CONTROL_ROTATION || j == control->offset
               ? problem->variable[k] + j - control->offset
               : problem->var.source; /* which nothing here reads */
}

/* Set with[v] for each variable of the controls, and the nodes of their values.
 * An interpolated control may have left an interval whose ends vary. */
static void bind_controls(cordes_dag *g, const cordes_problem *problem,
                          int *with, int *value)
{
    for (int k = 0; k < problem->ncontrol; k++) {
        const cordes_control *control = &problem->control[k];
        const int v = problem->variable[k];
        int *own = value + control->offset;
        int end[2] = {problem->bound[k][0], problem->bound[k][1]};
        if (control->kind == CORDES_CONTROL_ROTATION) {
            for (int j = 0; j < control->width; j++)
                own[j] = cordes_variable(g, v + j);
            const cordes_tensor R = problem->dim == 3
                                        ? cordes_rotation_exp(g, own)
                                        : cordes_tensor_givens(g, *own);
            memcpy(with + v, R.entry,
                   (size_t)(problem->variable[k + 1] - v) * sizeof *with);
            continue;
        }
        with[v] = cordes_variable(g, v);
        for (int e = 0; e < 2 && !control->nvalue; e++) {
            if (control->infinite[e] || control->open[e] ||
                !g->node[end[e]].uses)
                continue;
            cordes_dag_substitute(g, cordes_all_control_bits(problem), with, 1,
                                  &end[e]);
            with[v] = e ? CORDES_OP2(MIN, with[v], end[e])
                        : CORDES_OP2(MAX, with[v], end[e]);
        }
        for (int j = 0; j < control->width; j++)
            own[j] =
                control->nvalue ? problem->entry[control->offset + j] : with[v];
    }
}

static int compile(cordes_dag *g, int nout, const int *out, cordes_functions *f)
{
    int in[CORDES_VARIABLE_MAX];
    for (int v = 0; v < CORDES_VARIABLE_MAX; v++)
        in[v] = cordes_variable(g, v);
    f->nout = nout;
    return g->status ? g->status
                     : cordes_program_compile(g, CORDES_VARIABLE_MAX, in, nout,
                                              out, &f->program);
}

int cordes_functions_compile(cordes_context *ctx, const cordes_problem *problem,
                             int nout, const int *root,
                             cordes_functions *result)
{
    int status, with[CORDES_VARIABLE_MAX] = {0}, value[CORDES_WIDTH_MAX];
    cordes_dag graph = {0};
    int *out = CORDES_NEW(ctx, int, nout);
    CORDES_NEED(out);
    memcpy(out, root, (size_t)nout * sizeof *out);
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, &graph));
    bind_controls(&graph, problem, with, value);
    cordes_dag_substitute(&graph, cordes_all_control_bits(problem), with, nout,
                          out);
    status = compile(&graph, nout, out, result);
done:
    free(out);
    cordes_dag_clear(&graph);
    return status;
}

cordes_column *cordes_functions_run(const cordes_functions *f, int n,
                                    cordes_column *work)
{
    cordes_column *out = work + CORDES_VARIABLE_MAX;
    cordes_program_run(&f->program, n, work, out, out + f->nout);
    return out;
}

/* Overwrite the lower triangle of a semidefinite matrix with its Cholesky
 * factor.  A pivot that is only rounding gives a column of zeros. */
static void factorise(cordes_dag *g, int n, int (*L)[CORDES_DIM_MAX])
{
    for (int j = 0; j < n; j++) {
        const int pivot =
            CORDES_SUB(L[j][j], cordes_dag_dot(g, j, L[j], 1, L[j], 1));
        const int holds = CORDES_OP2(LT, CORDES_SCALE(1e-13, L[j][j]), pivot);
        L[j][j] = CORDES_OP1(SQRT, CORDES_OP2(MAX, pivot, CORDES_ZERO));
        for (int i = j + 1; i < n; i++) {
            const int rest =
                CORDES_SUB(L[i][j], cordes_dag_dot(g, j, L[i], 1, L[j], 1));
            L[i][j] =
                rest == CORDES_ZERO
                    ? rest
                    : CORDES_IF(holds, CORDES_DIV(rest, L[j][j]), CORDES_ZERO);
        }
    }
}

/* By Ito's lemma, y = log |x - origin| has the drift b / d - a / d^2 and the
 * noise over d, where d = x - origin. */
static int compile_step(cordes_dag *g, const cordes_problem *problem,
                        const int *term, int hazard, cordes_motion *m)
{
    const int dim = problem->dim;
    int out[CORDES_DIM_MAX * (CORDES_DIM_MAX + 2) + 3], n = 2 * dim;
    int L[CORDES_DIM_MAX][CORDES_DIM_MAX] = {{0}}, unit[CORDES_DIM_MAX];
    m->drift = 0;
    m->variance = dim;
    for (int a = 0; a < dim; a++) {
        const cordes_state *state = &problem->state[a];
        const bool half_line = state->has_range && state->open[0] &&
                               state->open[1] &&
                               !isinf(state->end[0]) != !isinf(state->end[1]);
        m->origin[a] = half_line ? state->end[isinf(state->end[0]) != 0] : NAN;
        unit[a] = half_line ? CORDES_DIV(CORDES_ONE,
                                         CORDES_SUB(cordes_variable(g, a),
                                                    CORDES_NUM(m->origin[a])))
                            : CORDES_ONE;
        for (int b = 0; b <= a; b++)
            L[a][b] = CORDES_SCALE(2, term[CORDES_TERM_A + a * dim + b]);
        out[dim + a] = CORDES_MUL(CORDES_MUL(L[a][a], unit[a]), unit[a]);
        out[a] = CORDES_SUB(CORDES_MUL(term[CORDES_TERM_B + a], unit[a]),
                            half_line ? CORDES_SCALE(0.5, out[dim + a])
                                      : CORDES_ZERO);
    }
    factorise(g, dim, L);
    for (int j = 0; j < dim; j++) {
        for (int a = 0; a < dim; a++) {
            const bool acts =
                a >= j && L[j][j] != CORDES_ZERO && L[a][j] != CORDES_ZERO;
            m->noise[a][m->nnoise] = acts ? n : -1;
            if (acts)
                out[n++] = CORDES_MUL(L[a][j], unit[a]);
        }
        m->nnoise += L[j][j] != CORDES_ZERO;
    }
    out[m->discount = n++] = term[CORDES_TERM_C];
    out[m->reward = n++] = CORDES_OP1(NEG, term[CORDES_TERM_F]);
    out[m->hazard = n++] = hazard;
    return compile(g, n, out, &m->step);
}

static int compile_source(cordes_context *ctx, const cordes_problem *problem,
                          cordes_hamiltonian *source)
{
    const int status = cordes_hamiltonian_begin(
        ctx, problem, &(cordes_improvement_options){0}, false, source);
    source->semidefinite = true;
    return status ? status : cordes_hamiltonian_compile_source(source, 0);
}

int cordes_motion_init(cordes_context *ctx, const cordes_problem *problem,
                       cordes_motion *motion)
{
    int status, with[CORDES_VARIABLE_MAX] = {0}, term[CORDES_TERMS];
    const uint64_t controls = cordes_all_control_bits(problem);
    const int first =
        CORDES_RARE_CONTROL + cordes_problem_control_width(problem);
    int most = first, hazard = CORDES_ZERO;
    cordes_dag graph = {0}, *g = &graph;
    for (int r = 0; r < problem->nregime; r++)
        most += problem->state[problem->dim + r].nvalue;
    int *rare = CORDES_NEW(ctx, int, most);
    CORDES_NEED(rare);
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, g));
    bind_controls(g, problem, with, rare + CORDES_RARE_CONTROL);
    for (int k = 0; k < 2; k++)
        rare[CORDES_RARE_STOP + k] =
            CORDES_MAX(problem->story.stop[k], CORDES_ZERO);
    rare[CORDES_RARE_END] = CORDES_MAX(problem->story.start, CORDES_ZERO);
    const int nrate = cordes_problem_jump_rates(problem, g, rare + first);
    cordes_dag_substitute(g, controls, with, nrate, rare + first);
    for (int j = 0; j < nrate; j++)
        hazard = CORDES_ADD(hazard, rare[first + j]);
    memcpy(term, problem->term, sizeof term);
    cordes_dag_substitute(g, controls, with, CORDES_TERMS, term);
    CORDES_TRY(compile_step(g, problem, term, hazard, motion));
    CORDES_TRY(compile(g, most, rare, &motion->rare));
    if (problem->manufactured)
        status = compile_source(ctx, problem, &motion->source);
done:
    free(rare);
    cordes_dag_clear(g);
    return status;
}

void cordes_motion_clear(cordes_motion *motion)
{
    cordes_program_clear(&motion->step.program);
    cordes_program_clear(&motion->rare.program);
    if (motion->source.problem)
        cordes_hamiltonian_clear(&motion->source);
    *motion = (cordes_motion){0};
}
