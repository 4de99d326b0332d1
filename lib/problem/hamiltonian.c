/* Compiling and optimising a Hamiltonian, and naming what is wrong with its
 * coefficients where they are not valid. */
#include "problem/hamiltonian.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The outputs of the diagnosis: the terms, then margins that must be positive.
 */
enum {
    SYMMETRY = CORDES_TERMS,
    CORRELATIONS,
    DEFINITENESS,
    WEIGHT,
    WIDTH, /* one for each control */
    FINDINGS = WIDTH + CORDES_CONTROL_MAX,
    OUT_MAX = CORDES_MAX((int)CORDES_WIDTH_MAX,
                         FINDINGS) /* columns for the outputs of any program */
};

void cordes_hamiltonian_invariants(cordes_hamiltonian *hamiltonian,
                                   int *invariant)
{
    cordes_dag *g = &hamiltonian->graph;
    const int dim = hamiltonian->problem->dim, one = CORDES_ONE;
    const int *a = hamiltonian->term + CORDES_TERM_A,
              *b = hamiltonian->term + CORDES_TERM_B;
    int off = CORDES_ZERO;
    for (int i = 0; i < dim; i++)
        for (int j = i + 1; j < dim; j++)
            off = CORDES_ADD(off, CORDES_MUL(a[i * dim + j], a[i * dim + j]));
    invariant[CORDES_TRACE] = cordes_dag_dot(g, dim, a, dim + 1, &one, 0);
    invariant[CORDES_NORM_A] = CORDES_ADD(
        cordes_dag_dot(g, dim, a, dim + 1, a, dim + 1), CORDES_SCALE(2, off));
    invariant[CORDES_NORM_B] = cordes_dag_dot(g, dim, b, 1, b, 1);
    invariant[CORDES_REACTION] = hamiltonian->term[CORDES_TERM_C];
}

void cordes_hamiltonian_weights(cordes_hamiltonian *hamiltonian, int inverse,
                                int *t, int *N)
{
    cordes_dag *g = &hamiltonian->graph;
    int v[CORDES_INVARIANTS];
    cordes_hamiltonian_invariants(hamiltonian, v);
    const int c = CORDES_MUL(inverse, v[CORDES_REACTION]);
    const int b = CORDES_MUL(CORDES_SCALE(0.5, inverse), v[CORDES_NORM_B]);
    *t = CORDES_ADD(v[CORDES_TRACE], c);
    *N = CORDES_ADD(CORDES_ADD(v[CORDES_NORM_A], CORDES_MUL(c, c)), b);
}

int cordes_hamiltonian_definiteness(cordes_hamiltonian *hamiltonian)
{
    int a[CORDES_TERM_B];
    memcpy(a, hamiltonian->term + CORDES_TERM_A, sizeof a);
    return cordes_definiteness(&hamiltonian->graph, hamiltonian->problem->dim,
                               a);
}

/* Set the findings on the noises' correlations and on `a`. */
static void examine_diffusion(cordes_hamiltonian *hamiltonian, int *finding)
{
    const cordes_problem *problem = hamiltonian->problem;
    cordes_dag *g = &hamiltonian->graph;
    int a[CORDES_TERM_B];
    memcpy(a, hamiltonian->term + CORDES_TERM_A, sizeof a);
    finding[CORRELATIONS] =
        problem->correlations ? problem->correlations : CORDES_ONE;
    cordes_dag_substitute(g, cordes_all_control_bits(problem),
                          hamiltonian->with, 1, &finding[CORRELATIONS]);
    if (!hamiltonian->semidefinite)
        finding[DEFINITENESS] = cordes_definiteness(g, problem->dim, a);
    else if (problem->has_dynamics)
        finding[DEFINITENESS] = CORDES_ONE;
    else
        finding[DEFINITENESS] = cordes_semidefiniteness(g, problem->dim, a);
}

/* Set the nodes of the diagnosis, and return one that is positive and finite if
 * all is well. */
static int examine(cordes_hamiltonian *hamiltonian, int *finding)
{
    cordes_dag *g = &hamiltonian->graph;
    const int *term = hamiltonian->term;
    memcpy(finding, term, sizeof hamiltonian->term);
    finding[SYMMETRY] =
        term[CORDES_TERM_SKEW] == CORDES_ZERO
            ? CORDES_ONE
            : CORDES_OP2(LE, term[CORDES_TERM_SKEW],
                         CORDES_SCALE(CORDES_SYMMETRY_TOLERANCE,
                                      cordes_diagonal_norm(
                                          g, hamiltonian->problem->dim, term)));
    examine_diffusion(hamiltonian, finding);
    if (hamiltonian->semidefinite)
        hamiltonian->weight = CORDES_ONE;
    finding[WEIGHT] = hamiltonian->weight;
    for (int k = 0; k < CORDES_CONTROL_MAX; k++)
        finding[WIDTH + k] = CORDES_OP2(LE, CORDES_ZERO, hamiltonian->width[k]);
    int sum = CORDES_ZERO, margin = CORDES_ONE;
    for (int k = 0; k < CORDES_TERM_SKEW; k++)
        sum = CORDES_ADD(sum, term[k]);
    for (int k = SYMMETRY; k < FINDINGS; k++)
        if (finding[k] != CORDES_ONE)
            margin = CORDES_OP2(MIN, margin, finding[k]);
    return CORDES_ADD(margin, CORDES_SUB(sum, sum));
}

int cordes_hamiltonian_compile(cordes_hamiltonian *hamiltonian, int objective,
                               int scan, int nout, const int *out)
{
    cordes_dag *g = &hamiltonian->graph;
    int status, finding[FINDINGS], later[OUT_MAX];
    const int width = cordes_problem_control_width(hamiltonian->problem);
    memcpy(later, out, (size_t)nout * sizeof *out);
    later[nout] = examine(hamiltonian, finding);
    hamiltonian->nout = nout;
    hamiltonian->uses = g->node[objective].uses;
    for (int k = 0; k <= nout; k++)
        hamiltonian->uses |= g->node[later[k]].uses;
    const cordes_optimiser_spec spec = {objective,         hamiltonian->naxis,
                                        hamiltonian->axis, scan,
                                        nout + 1,          later};
    CORDES_TRY(g->status);
    CORDES_TRY(cordes_optimiser_create(g, &spec, &hamiltonian->optimiser));
    const cordes_optimiser *o = hamiltonian->optimiser;
    cordes_optimiser_compile(g, o, nout + 1, later, &hamiltonian->outputs);
    cordes_optimiser_compile(g, o, width, hamiltonian->control,
                             &hamiltonian->controls);
    status = cordes_optimiser_compile(g, o, FINDINGS, finding,
                                      &hamiltonian->diagnosis);
done:
    cordes_dag_clear(g);
    return status;
}

void cordes_hamiltonian_clear(cordes_hamiltonian *hamiltonian)
{
    cordes_dag_clear(&hamiltonian->graph);
    cordes_optimiser_free(hamiltonian->optimiser);
    cordes_program_clear(&hamiltonian->outputs);
    cordes_program_clear(&hamiltonian->controls);
    cordes_program_clear(&hamiltonian->diagnosis);
    *hamiltonian = (cordes_hamiltonian){0};
}

cordes_column *
cordes_hamiltonian_workspace(cordes_context *ctx,
                             const cordes_hamiltonian *hamiltonian)
{
    const int nregister =
        CORDES_MAX(hamiltonian->outputs.nregister,
                   CORDES_MAX(hamiltonian->controls.nregister,
                              hamiltonian->diagnosis.nregister));
    return cordes_columns(ctx,
                          cordes_optimiser_columns(hamiltonian->optimiser) +
                              OUT_MAX + nregister);
}

static cordes_column *evaluate(const cordes_hamiltonian *hamiltonian,
                               const cordes_program *program, int n,
                               cordes_column *work)
{
    cordes_column *out =
        work + cordes_optimiser_columns(hamiltonian->optimiser);
    cordes_program_run(program, n, work, out, out + OUT_MAX);
    return out;
}

cordes_column *
cordes_hamiltonian_controls(const cordes_hamiltonian *hamiltonian, int n,
                            cordes_column *work)
{
    return evaluate(hamiltonian, &hamiltonian->controls, n, work);
}

/* Append to a string of at most TEXT_MAX bytes. */
enum { TEXT_MAX = 640 };
#define APPEND(text, ...) \
    snprintf((text) + strlen(text), TEXT_MAX - strlen(text), __VA_ARGS__)

/* "x = 0.5, y = 0.25 with theta = 1" for lane i. */
static void describe(const cordes_hamiltonian *hamiltonian, int i,
                     cordes_column *work, char *text)
{
    const cordes_problem *problem = hamiltonian->problem;
    cordes_column *value =
        cordes_hamiltonian_controls(hamiltonian, i + 1, work);
    const char *joint = " with";
    for (int v = 0; v < cordes_problem_state_count(problem); v++)
        APPEND(text, "%s%s = %g", v ? ", " : "", problem->state[v].name,
               work[cordes_problem_state_variable(problem, v)][i]);
    if (problem->evolution)
        APPEND(text, ", t = %g", work[problem->var.t][i]);
    for (int k = 0; k < problem->ncontrol; k++) {
        const cordes_control *control = &problem->control[k];
        cordes_column *x = value + control->offset;
        if (k == hamiltonian->eliminated)
            continue;
        APPEND(text, "%s %s = %s", joint, control->name,
               control->width > 1 ? "[" : "");
        for (int j = 0; j < control->width; j++)
            APPEND(text, "%s%g", j ? ", " : "", x[j][i]);
        APPEND(text, "%s", control->width > 1 ? "]" : "");
        joint = ",";
    }
}

/* In a file with states, the letters may be the user's own names. */
static const char *term_name(const cordes_problem *problem, int term)
{
    static const char *const name[2][4] = {
        {"a", "b", "c", "f"},
        {"the diffusion", "the drift", "the discount", "the reward or cost"}};
    return name[problem->declares_states || problem->has_dynamics]
               [(term >= CORDES_TERM_B) + (term >= CORDES_TERM_C) +
                (term >= CORDES_TERM_F)];
}

/* Record what is wrong in lane i, at the place `where`. */
static void record_fault(cordes_context *ctx,
                         const cordes_hamiltonian *hamiltonian, int i,
                         cordes_column *work, const char *where)
{
    const cordes_problem *problem = hamiltonian->problem;
    char text[TEXT_MAX] = "";
    cordes_advice advice = {""}; /* if only the DG scheme minds the fault */
    cordes_column *finding =
        evaluate(hamiltonian, &hamiltonian->diagnosis, i + 1, work);
    int control = 0, term = 0;
    while (control < problem->ncontrol && finding[WIDTH + control][i] > 0)
        control++;
    while (term < CORDES_TERM_SKEW && isfinite(finding[term][i]))
        term++;
    if (control < problem->ncontrol) {
        APPEND(text, "the interval of %s is %s", problem->control[control].name,
               isnan(finding[WIDTH + control][i]) ? "undefined" : "empty");
    } else if (term < CORDES_TERM_SKEW) {
        APPEND(text, "%s is %s", term_name(problem, term),
               isnan(finding[term][i]) ? "not a number (NaN)" : "infinite");
    } else if (!(finding[SYMMETRY][i] > 0)) {
        APPEND(text, "a is not symmetric");
    } else if (!(finding[CORRELATIONS][i] > 0)) {
        cordes_record(
            ctx, CORDES_ERROR_INPUT,
            "%s:%d: no noises can have these correlations, as their matrix "
            "is not positive semidefinite at %s; weaken them there",
            problem->name, problem->correlation_line, where);
        return;
    } else if (!(finding[DEFINITENESS][i] > 0)) {
        APPEND(text, "%s is not positive %sdefinite",
               term_name(problem, CORDES_TERM_A),
               hamiltonian->semidefinite ? "semi" : "");
        if (finding[CORDES_TERM_A][i] < 0)
            snprintf(advice.text, sizeof advice.text,
                     "; the equation is a:D2u + ... - f = 0, so -Laplace(u) = "
                     "1 is a = 1 and f = -1");
        else if (!hamiltonian->semidefinite)
            advice = cordes_problem_advise(problem,
                                           "needs it only to be semidefinite");
    } else if (finding[WEIGHT][i] <= 0 && finding[CORDES_TERM_C][i] < 0) {
        APPEND(text, "c is so negative that tr a + c/lambda is not positive");
        advice = cordes_problem_advise(problem, "needs no such condition");
    } else if (problem->manufactured &&
               !(hamiltonian->uses &
                 CORDES_BIT(hamiltonian->problem->var.source)) &&
               hamiltonian->weight == CORDES_ONE) {
        APPEND(text, "exact, or a derivative of it, is not finite");
    } else {
        APPEND(text, "the equation's terms are too large or too small");
    }
    cordes_record(ctx, CORDES_ERROR_INPUT, "%s: %s at %s%s", problem->name,
                  text, where, advice.text);
}

/* The jet and the source are finite in lane i. */
static bool has_finite_iterate(const cordes_hamiltonian *hamiltonian, int i,
                               cordes_column *work)
{
    for (int v = hamiltonian->problem->var.jet;
         v <= hamiltonian->problem->var.source; v++)
        if (hamiltonian->uses & CORDES_BIT(v) && !(fabs(work[v][i]) < 1e150))
            return false;
    return true;
}

cordes_column *cordes_hamiltonian_run(cordes_context *ctx,
                                      const cordes_hamiltonian *hamiltonian,
                                      const cordes_points *points,
                                      int64_t first, int n, cordes_column *work)
{
    bool fault[CORDES_BLOCK];
    const cordes_problem *problem = hamiltonian->problem;
    for (int k = 0; k < cordes_problem_state_count(problem); k++)
        cordes_column_load(work[cordes_problem_state_variable(problem, k)], n,
                           points->x[k] + first);
    if (points->time)
        cordes_column_load(work[problem->var.t], n, points->time + first);
    else
        cordes_column_fill(work[problem->var.t], n, points->t);
    cordes_optimiser_run(hamiltonian->optimiser, n, work, fault);
    cordes_column *out = evaluate(hamiltonian, &hamiltonian->outputs, n, work);
    for (int i = 0; i < n; i++) {
        const bool valid = out[hamiltonian->nout][i] > 0;
        if (valid && !fault[i] && isfinite(out[0][i]))
            continue;
        if (valid && !has_finite_iterate(hamiltonian, i, work)) {
            out[0][i] = NAN; /* the iterate's fault, not the problem's */
            continue;
        }
        char where[TEXT_MAX] = "";
        describe(hamiltonian, i, work, where);
        record_fault(ctx, hamiltonian, i, work, where);
        return NULL;
    }
    return out;
}

int cordes_problem_jump_rates(const cordes_problem *problem, cordes_dag *g,
                              int *rate)
{
    int count = 0;
    for (int r = problem->dim; r < problem->dim + problem->nregime; r++) {
        const cordes_state *regime = &problem->state[r];
        const int now =
            cordes_variable(g, cordes_problem_state_variable(problem, r));
        for (int j = 0; j < regime->nvalue; j++, count++) {
            rate[count] = CORDES_ZERO;
            for (int i = 0; i < regime->nvalue; i++)
                if (regime->rate[i * regime->nvalue + j] != CORDES_ZERO)
                    rate[count] = CORDES_IF(
                        CORDES_OP2(EQ, now, CORDES_NUM(regime->value[i])),
                        regime->rate[i * regime->nvalue + j], rate[count]);
        }
    }
    return count;
}
