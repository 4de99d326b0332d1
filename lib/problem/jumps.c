/* The signature is a sum over the tests, with weights that no two sets of
 * outcomes are likely to share.  So a short window of time is found even if no
 * sample falls in it: its two tests have changed. */
#include "problem/jumps.h"

#include "expr/structure.h"
#include "problem/private.h"

#include <float.h>
#include <math.h>

enum { PERIODS_MAX = 2000 }; /* beyond which the steps ignore the breaks */

int cordes_branch_signature(cordes_dag *g, int n, const int *root, uint64_t any,
                            uint64_t none, bool kinks)
{
    const int count = g->count;
    int sum = CORDES_ZERO, *needed = cordes_dag_reach(g, n, root);
    for (int i = 0; needed && i < count; i++) {
        const cordes_node e = g->node[i];
        int test = CORDES_ZERO;
        if (!needed[i] || !(e.uses & any) || e.uses & none)
            continue;
        if (kinks && (e.op == CORDES_OP_MIN || e.op == CORDES_OP_MAX ||
                      e.op == CORDES_OP_EQ))
            test = CORDES_OP2(LT, e.arg[0], e.arg[1]);
        else if (kinks && e.op == CORDES_OP_ABS)
            test = CORDES_OP2(LT, e.arg[0], CORDES_ZERO);
        else if (e.op == CORDES_OP_SIGN || e.op == CORDES_OP_FLOOR ||
                 e.op == CORDES_OP_LT || e.op == CORDES_OP_LE)
            test = i;
        sum = CORDES_ADD(sum, CORDES_SCALE(sqrt(2.5 + i), test));
    }
    free(needed);
    return sum;
}

/* The signature of all the data but the initial or terminal value and the
 * domain. */
static int data_signature(cordes_dag *g, const cordes_problem *problem,
                          uint64_t any, uint64_t none, bool kinks)
{
    const cordes_story *story = &problem->story;
    cordes_nodes roots = {0};
    const int optional[] = {story->default_exit, story->stop[0],
                            story->stop[1]};
    for (int k = 0; k <= CORDES_TERM_F; k++)
        cordes_nodes_push(g, &roots, problem->term[k]);
    for (int k = 0; k < 3; k++)
        cordes_nodes_push(g, &roots, CORDES_MAX(optional[k], CORDES_ZERO));
    for (int k = 0; k < 2 * problem->ncontrol; k++)
        cordes_nodes_push(g, &roots, problem->bound[k / 2][k % 2]);
    for (int k = 0; k < problem->nline; k++)
        cordes_nodes_push(g, &roots,
                          CORDES_MAX(problem->line[k].value, CORDES_ZERO));
    for (int k = 0; k < problem->nline; k++)
        if (problem->line[k].place == CORDES_PLACE_WHERE)
            cordes_nodes_push(g, &roots, problem->line[k].condition);
    for (int r = 0; r < problem->nregime; r++) {
        const cordes_state *regime = &problem->state[problem->dim + r];
        for (int k = 0; k < regime->nvalue * regime->nvalue; k++)
            cordes_nodes_push(g, &roots, regime->rate[k]);
    }
    const int signature =
        cordes_branch_signature(g, roots.count, roots.node, any, none, kinks);
    free(roots.node);
    return signature;
}

int cordes_problem_jumps_in_space(cordes_context *ctx,
                                  const cordes_problem *problem, bool *jumps)
{
    cordes_dag graph = {0};
    int status = cordes_dag_init(ctx, &problem->graph, &graph);
    if (!status) {
        *jumps = data_signature(&graph, problem, CORDES_BIT(problem->dim) - 1,
                                0, false) != CORDES_ZERO;
        status = graph.status;
    }
    cordes_dag_clear(&graph);
    return status;
}

/* A signature that depends on one variable. */
typedef struct {
    cordes_formula *formula;
    int variable;
} line_signature;

static int evaluate(cordes_context *ctx, const line_signature *signature,
                    int64_t n, const double *x, double *value)
{
    const double *variable[CORDES_VARIABLE_MAX] = {0};
    variable[signature->variable] = x;
    const int status =
        cordes_formula_eval(ctx, signature->formula, n, variable, &value);
    for (int64_t k = 0; k < n; k++)
        value[k] = isnan(value[k]) ? INFINITY : value[k];
    return status;
}

/* Find where the signature changes, among CORDES_BREAK_SAMPLES ascending x, to
 * 1e-10 of their spacing; but nowhere if that is at `most` places or more. */
static int find_breaks(cordes_context *ctx, const line_signature *signature,
                       const double *x, int most, double *at, int *count)
{
    int status;
    double sampled[CORDES_BREAK_SAMPLES], low = *x, value;
    *count = 0;
    CORDES_TRY(evaluate(ctx, signature, CORDES_BREAK_SAMPLES, x, sampled));
    double before = *sampled;
    for (int k = 1; k < CORDES_BREAK_SAMPLES && *count < most;) {
        double high = x[k], after = sampled[k];
        if (after == before) {
            low = high;
            k++;
            continue;
        }
        for (int halving = 0; halving < 34; halving++) {
            const double middle = (low + high) / 2;
            CORDES_TRY(evaluate(ctx, signature, 1, &middle, &value));
            *(value == before ? &low : &high) = middle;
            after = value == before ? after : value;
        }
        at[(*count)++] = low = high;
        before = after;
    }
    *count = *count < most ? *count : 0;
done:
    return status;
}

/* The number with the fewest decimal digits within `slack` of x: the one that
 * the user wrote, so that a test of it has the outcome that they meant. */
static double shortest_near(double x, double slack)
{
    for (int digits = -22; digits <= 22; digits++) {
        const double scale = pow(10, abs(digits));
        const double near =
            digits < 0 ? round(x / scale) * scale : round(x * scale) / scale;
        if (fabs(near - x) <= slack)
            return near + 0.0;
    }
    return x;
}

int cordes_problem_breaks(cordes_context *ctx, const cordes_problem *problem,
                          int a, bool with_start, const double *x,
                          cordes_breaks *breaks)
{
    enum { FOUND_MAX = 4 * CORDES_BREAKS_MAX };
    int status, count = 0;
    const cordes_story *story = &problem->story;
    line_signature signature = {.variable =
                                    cordes_problem_state_variable(problem, a)};
    const uint64_t bit = CORDES_BIT(signature.variable);
    const int shapes[] = {CORDES_MAX(story->domain, CORDES_ZERO),
                          with_start ? CORDES_MAX(story->start, CORDES_ZERO)
                                     : CORDES_ZERO};
    cordes_dag graph = {0}, *g = &graph;
    double at[FOUND_MAX];
    breaks->count = 0;
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, g));
    const int data = data_signature(g, problem, bit, ~bit, true);
    const int root = CORDES_ADD(
        data, cordes_branch_signature(g, 2, shapes, bit, ~bit, true));
    if (root != CORDES_ZERO) {
        CORDES_TRY(cordes_formula_compile(g, root, problem->var.control, 0, 0,
                                          &signature.formula));
        CORDES_TRY(find_breaks(ctx, &signature, x, FOUND_MAX, at, &count));
    }
    for (int j = 0, k = 1, kept = 0; j < count; j++) {
        while (x[k] < at[j])
            k++;
        const double slack =
            2e-10 * (x[k] - x[k - 1]) + 4 * DBL_EPSILON * fabs(at[j]);
        if (kept > 0 && at[j] - breaks->at[kept - 1] <= 100 * slack)
            continue;
        if (kept == CORDES_BREAKS_MAX) {
            breaks->count = 0;
            break;
        }
        breaks->at[kept++] = shortest_near(at[j], slack);
        breaks->count = kept;
    }
done:
    cordes_formula_free(signature.formula);
    cordes_dag_clear(g);
    return status;
}

/* Append a time, unless it is as good as the last one.  Then a date, or the end
 * of the horizon, is kept exactly. */
static void append(cordes_periods *periods, double t, bool exact, bool is_date,
                   double T)
{
    double *last = &periods->end[periods->count];
    if (t - *last > 1e-11 * T)
        periods->end[++periods->count] = t;
    else if (exact && periods->count > 0)
        *last = t;
    periods->is_date[periods->count] |= is_date;
}

int cordes_periods_init(cordes_context *ctx, const cordes_problem *problem,
                        cordes_periods *periods)
{
    int status, nbreak = 0;
    const cordes_story *story = &problem->story;
    const uint64_t t = CORDES_BIT(problem->var.t);
    const double T = problem->horizon;
    cordes_dag graph = {0};
    line_signature signature = {.variable = problem->var.t};
    double time[PERIODS_MAX], sample[CORDES_BREAK_SAMPLES];
    *periods = (cordes_periods){0};
    if (problem->evolution == CORDES_STATIONARY)
        return CORDES_OK;
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, &graph));
    const int root = data_signature(&graph, problem, t, ~t, true);
    if (root != CORDES_ZERO) {
        CORDES_TRY(cordes_formula_compile(&graph, root, problem->var.control, 0,
                                          0, &signature.formula));
        for (int k = 0; k < CORDES_BREAK_SAMPLES; k++)
            sample[k] = T * k / (CORDES_BREAK_SAMPLES - 1);
        CORDES_TRY(
            find_breaks(ctx, &signature, sample, PERIODS_MAX, time, &nbreak));
    }
    periods->end = CORDES_ZEROS(ctx, double, nbreak + story->ndate + 2);
    periods->is_date = CORDES_ZEROS(ctx, bool, nbreak + story->ndate + 2);
    CORDES_NEED(periods->end && periods->is_date);
    for (int b = 0, d = 0; b < nbreak || d < story->ndate;) {
        const bool is_date =
            b == nbreak || (d < story->ndate && story->date[d] <= time[b]);
        append(periods,
               is_date ? story->date[d++] : shortest_near(time[b++], 2e-13 * T),
               is_date, is_date, T);
    }
    append(periods, T, true, false, T);
    for (int i = 0, j = periods->count;
         problem->evolution == CORDES_TERMINAL && i < j; i++, j--) {
        const double end = periods->end[i];
        const bool is_date = periods->is_date[i];
        periods->end[i] = periods->end[j];
        periods->is_date[i] = periods->is_date[j];
        periods->end[j] = end;
        periods->is_date[j] = is_date;
    }
done:
    cordes_formula_free(signature.formula);
    cordes_dag_clear(&graph);
    return status;
}

void cordes_periods_clear(cordes_periods *periods)
{
    free(periods->end);
    free(periods->is_date);
    *periods = (cordes_periods){0};
}
