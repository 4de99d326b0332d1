/* Along a state with diffusion a and drift b, the operator is
 *
 *     a S + b C + max(b - l+ a, 0) (P - C) + min(b + l- a, 0) (M - C),
 *
 * where S, C, P and M are the second, central, forward and backward
 * differences, and l+ and l- are the stencil's limits.  On one piece it is a S'
 * + b G for some S' and G, which is the problem's own bracket at another jet.
 */
#include "scheme/monotone/policy.h"

#include <math.h>
#include <string.h>

static uint64_t uses_of(const cordes_problem *problem, int node)
{
    return problem->graph.node[node].uses;
}

static bool is_controlled(const cordes_problem *problem, int node)
{
    return uses_of(problem, node) & cordes_all_control_bits(problem);
}

/* The pairs that have a state in common with another.  With one diagonal each,
 * their differences are unstable once a state's correlations add up to 1. */
static unsigned shared_pairs(const cordes_pairs *pairs)
{
    int count[CORDES_DIM_MAX] = {0};
    unsigned shared = 0;
    for (int k = 0; k < 2 * pairs->count; k++)
        count[pairs->state[k / 2][k % 2]]++;
    for (int k = 0; k < 2 * pairs->count; k++)
        shared |= (unsigned)(count[pairs->state[k / 2][k % 2]] > 1) << k / 2;
    return shared;
}

static void classify_terms(cordes_policy *policy)
{
    const cordes_problem *problem = policy->problem;
    const int dim = policy->dim, *a = problem->term + CORDES_TERM_A;
    uint64_t uses = 0;
    for (int i = 0; i < dim; i++) {
        policy->controls_diffusion[i] = is_controlled(problem, a[i * dim + i]);
        policy->controls_drift[i] =
            is_controlled(problem, problem->term[CORDES_TERM_B + i]);
        for (int j = i + 1; j < dim; j++) {
            if (a[i * dim + j] == CORDES_ZERO)
                continue;
            const int p = policy->pairs.count++;
            policy->pairs.state[p][0] = i;
            policy->pairs.state[p][1] = j;
            policy->symmetric |=
                (unsigned)is_controlled(problem, a[i * dim + j]) << p;
        }
    }
    policy->both_diagonals = policy->symmetric | shared_pairs(&policy->pairs);
    for (int k = 0; k <= CORDES_TERM_F; k++)
        uses |= uses_of(problem, problem->term[k]);
    uses |= problem->manufactured ? uses_of(problem, problem->solution) : 0;
    policy->all_finite = true;
    for (int k = 0; k < problem->ncontrol; k++) {
        uses |= uses_of(problem, problem->bound[k][0]) |
                uses_of(problem, problem->bound[k][1]);
        policy->all_finite &= problem->control[k].kind == CORDES_CONTROL_FINITE;
        policy->sense = problem->control[k].sense;
    }
    for (int r = dim; r < cordes_problem_state_count(problem); r++) {
        const cordes_state *regime = cordes_problem_state(problem, r);
        for (int j = 0; j < regime->nvalue; j++, policy->nrate++) {
            uint64_t column = 0;
            for (int i = 0; i < regime->nvalue; i++)
                column |=
                    uses_of(problem, regime->rate[i * regime->nvalue + j]);
            uses |= column;
            if (column & cordes_all_control_bits(problem) &&
                policy->nsteered++ < CORDES_VARIABLE_MAX)
                policy->steered[policy->nsteered - 1] = policy->nrate;
        }
    }
    policy->controlled = problem->ncontrol > 0;
    policy->varies_in_time = uses & CORDES_BIT(problem->var.t);
    policy->width = cordes_problem_control_width(problem);
}

/* The sense of the player who alone has an unbounded control among these
 * variables, or 0. */
static int unbounded_sense(const cordes_problem *problem, uint64_t uses)
{
    bool unbounded[2] = {false, false};
    for (int k = 0; k < problem->ncontrol; k++) {
        const cordes_control *control = &problem->control[k];
        unbounded[control->sense > 0] |=
            (control->infinite[0] || control->infinite[1]) &&
            uses & cordes_control_bits(problem, k);
    }
    return unbounded[1] - unbounded[0];
}

/* The sense of the player of a game whom the cuts of state i bind, or 0.  One
 * with an unbounded control could gain without limit by pushing the state
 * against a cut that binds the other.  If both have one, it is the one who sets
 * the noise, as an investor does against a distorted drift. */
static int bound_player(const cordes_problem *problem, int i)
{
    const int sense = unbounded_sense(
        problem, uses_of(problem, problem->term[CORDES_TERM_B + i]));
    return sense
               ? sense
               : unbounded_sense(
                     problem,
                     uses_of(
                         problem,
                         problem->term[CORDES_TERM_A + i * problem->dim + i]));
}

/* The rate into each value of each regime, from whichever value it has. */
static void build_rates(cordes_hamiltonian *hamiltonian, int *rate)
{
    const cordes_problem *problem = hamiltonian->problem;
    cordes_dag *g = &hamiltonian->graph;
    const int count = cordes_problem_jump_rates(problem, g, rate);
    cordes_dag_substitute(g, cordes_all_control_bits(problem),
                          hamiltonian->with, count, rate);
}

/* Take the lowest variable of a set, or return -1. */
static int take_variable(uint64_t *available)
{
    for (int v = 0; v < CORDES_VAR_END; v++)
        if (*available & CORDES_BIT(v)) {
            *available &= ~CORDES_BIT(v);
            return v;
        }
    return -1;
}

/* The entries of the jet whose coefficients the controls change; the rest are
 * 0. Returns the variables that are left for other inputs. */
static uint64_t choose_jet(const cordes_policy *policy,
                           cordes_hamiltonian *hamiltonian, int *jet)
{
    const cordes_problem *problem = policy->problem;
    const int dim = policy->dim;
    uint64_t available = ~UINT64_C(0) << problem->variable[problem->ncontrol];
    bool wanted[CORDES_JET_MAX] = {
        is_controlled(problem, problem->term[CORDES_TERM_C])};
    for (int i = 0; i < dim; i++) {
        wanted[1 + i] = policy->controls_drift[i];
        for (int j = i; j < dim; j++)
            wanted[cordes_jet_hessian(dim, i, j)] = is_controlled(
                problem, problem->term[CORDES_TERM_A + i * dim + j]);
    }
    for (int k = 0; k < cordes_jet_size(dim, 2); k++) {
        jet[k] = wanted[k] ? cordes_variable(&hamiltonian->graph,
                                             problem->var.jet + k)
                           : CORDES_ZERO;
        available |= wanted[k] ? 0 : CORDES_BIT(problem->var.jet + k);
    }
    return available;
}

/* The one-sided parts of the drift along state i, or -1 for want of variables.
 */
static int upwind_terms(cordes_policy_search *search, int i, int a, int b,
                        int central, uint64_t *available)
{
    cordes_dag *g = &search->hamiltonian.graph;
    int sum = CORDES_ZERO;
    for (int e = 0; e < 2; e++) {
        int excess = e ? b : CORDES_OP1(NEG, b);
        search->sided[i][e] = take_variable(available);
        if (a != CORDES_ZERO)
            search->limit[i][e] = take_variable(available);
        if (search->sided[i][e] < 0 ||
            (a != CORDES_ZERO && search->limit[i][e] < 0))
            return -1;
        if (a != CORDES_ZERO)
            excess = CORDES_SUB(
                excess, CORDES_MUL(cordes_variable(g, search->limit[i][e]), a));
        const int term = CORDES_MUL(
            CORDES_OP2(MAX, excess, CORDES_ZERO),
            CORDES_SUB(cordes_variable(g, search->sided[i][e]), central));
        sum = e ? CORDES_ADD(sum, term) : CORDES_SUB(sum, term);
    }
    for (int k = 0; k < search->hamiltonian.naxis; k++) {
        cordes_axis *axis = &search->hamiltonian.axis[k];
        axis->nonsmooth |=
            (g->node[sum].uses & CORDES_BIT(axis->variable)) != 0;
    }
    return sum;
}

/* The axes before the last change of player. */
static int count_outer(const cordes_hamiltonian *hamiltonian, int sense)
{
    int n = hamiltonian->naxis;
    while (n > 0 && hamiltonian->axis[n - 1].sense == sense)
        n--;
    return n;
}

static int count_intervals(const cordes_policy *policy)
{
    const cordes_hamiltonian *hamiltonian =
        &policy->search[CORDES_SEARCH_PIECE].hamiltonian;
    int count = 0;
    for (int k = 0; k < hamiltonian->naxis; k++)
        count += hamiltonian->axis[k].nvalue == 0;
    return count;
}

/* The outputs are the coefficients of the jet, and then f. */
static int build_search(cordes_context *ctx, cordes_policy *policy,
                        cordes_search_kind kind, double log_range)
{
    int status;
    const cordes_problem *problem = policy->problem;
    const int dim = policy->dim, size = cordes_jet_size(dim, 2);
    cordes_policy_search *search = &policy->search[kind];
    cordes_hamiltonian *hamiltonian = &search->hamiltonian;
    cordes_dag *g = &hamiltonian->graph;
    int jet[CORDES_JET_MAX] = {0}, out[CORDES_JET_MAX + 1],
        variable[CORDES_VARIABLE_MAX];
    int *rate = CORDES_NEW(ctx, int, policy->nrate);
    memset(search->sided, -1, sizeof search->sided);
    memset(search->limit, -1, sizeof search->limit);
    CORDES_NEED(rate);
    CORDES_TRY(cordes_hamiltonian_begin(
        ctx, problem, &(cordes_improvement_options){.log_range = log_range},
        false, hamiltonian));
    hamiltonian->semidefinite = true;
    uint64_t available = choose_jet(policy, hamiltonian, jet);
    int objective = cordes_hamiltonian_bracket(hamiltonian, jet, out);
    out[size] = hamiltonian->term[CORDES_TERM_F];
    build_rates(hamiltonian, rate);
    for (int k = 0; k < policy->nsteered; k++) {
        const int v = search->jump[k] = take_variable(&available);
        if (v < 0)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s: too many rates depend on the controls",
                                   problem->name));
        objective = CORDES_ADD(objective, CORDES_MUL(rate[policy->steered[k]],
                                                     cordes_variable(g, v)));
    }
    for (int i = 0; policy->exact && i < dim; i++) {
        if (!policy->controls_drift[i])
            continue;
        const int terms =
            upwind_terms(search, i, out[cordes_jet_hessian(dim, i, i)],
                         out[1 + i], jet[1 + i], &available);
        policy->exact = terms >= 0; /* or else the search for a piece must do */
        if (!policy->exact)
            goto done;
        objective = CORDES_ADD(objective, terms);
    }
    policy->nouter = count_outer(hamiltonian, policy->sense);
    for (int k = 0; k < policy->nouter; k++)
        policy->outer[k] = hamiltonian->axis[k].variable;
    if (kind == CORDES_SEARCH_INNER) {
        hamiltonian->naxis -= policy->nouter;
        memmove(hamiltonian->axis, hamiltonian->axis + policy->nouter,
                (size_t)hamiltonian->naxis * sizeof *hamiltonian->axis);
    }
    for (int v = 0; v < problem->variable[problem->ncontrol]; v++)
        variable[v] = cordes_variable(g, v);
    CORDES_TRY(cordes_program_compile(g, problem->variable[problem->ncontrol],
                                      variable, policy->nrate, rate,
                                      &search->rates));
    CORDES_TRY(
        cordes_hamiltonian_compile(hamiltonian, objective, 0, size + 1, out));
    search->ready = true;
done:
    free(rate);
    return status;
}

int cordes_policy_create(cordes_context *ctx, const cordes_problem *problem,
                         double log_range, cordes_policy **result)
{
    int status;
    cordes_policy *policy = CORDES_ZEROS(ctx, cordes_policy, 1);
    bool upwinds = false;
    *result = NULL;
    CORDES_NEED(policy);
    policy->problem = problem;
    policy->dim = problem->dim;
    classify_terms(policy);
    for (int i = 0; i < policy->dim; i++)
        upwinds |= policy->controls_drift[i];
    CORDES_TRY(build_search(ctx, policy, CORDES_SEARCH_PIECE, log_range));
    policy->exact =
        upwinds && (policy->all_finite ||
                    (policy->nouter && count_intervals(policy) <= 2 &&
                     !cordes_problem_has_infinite_control(problem)));
    if (policy->exact)
        CORDES_TRY(build_search(ctx, policy, CORDES_SEARCH_EXACT, log_range));
    if (policy->nouter)
        CORDES_TRY(build_search(ctx, policy, CORDES_SEARCH_INNER, log_range));
    policy->unbounded = unbounded_sense(problem, ~UINT64_C(0));

    for (int i = 0; i < policy->dim; i++)
        policy->cut_sense[i] =
            policy->nouter ? bound_player(problem, i) : policy->sense;
    if (problem->manufactured) {
        CORDES_TRY(cordes_hamiltonian_begin(
            ctx, problem, &(cordes_improvement_options){.log_range = log_range},
            false, &policy->source));
        policy->source.semidefinite = true;
        CORDES_TRY(cordes_hamiltonian_compile_source(&policy->source, 0));
    }
    *result = policy;
    policy = NULL;
done:
    cordes_policy_free(policy);
    return status;
}

void cordes_policy_free(cordes_policy *policy)
{
    for (int k = 0; policy && k < CORDES_SEARCHES; k++) {
        cordes_hamiltonian_clear(&policy->search[k].hamiltonian);
        cordes_program_clear(&policy->search[k].rates);
    }
    if (policy)
        cordes_hamiltonian_clear(&policy->source);
    free(policy);
}

int cordes_policy_work_init(cordes_context *ctx, const cordes_policy *policy,
                            cordes_policy_work *work)
{
    int nregister = 0;
    *work = (cordes_policy_work){0};
    for (int k = 0; k < CORDES_SEARCHES; k++) {
        const cordes_policy_search *search = &policy->search[k];
        if (!search->ready)
            continue;
        nregister = CORDES_MAX(nregister, search->rates.nregister);
        work->work[k] = cordes_hamiltonian_workspace(ctx, &search->hamiltonian);
        if (!work->work[k])
            return CORDES_ERROR_MEMORY;
    }
    if (policy->source.problem &&
        !(work->source = cordes_hamiltonian_workspace(ctx, &policy->source)))
        return CORDES_ERROR_MEMORY;
    work->rates = cordes_columns(ctx, policy->nrate + nregister);
    return work->rates ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_policy_work_clear(cordes_policy_work *work)
{
    for (int k = 0; k < CORDES_SEARCHES; k++)
        free(work->work[k]);
    free(work->rates);
    free(work->source);
    *work = (cordes_policy_work){0};
}

static void load_node(const cordes_policy *policy, cordes_search_kind kind,
                      const cordes_policy_node *node, int lane,
                      cordes_column *in)
{
    const cordes_policy_search *search = &policy->search[kind];
    const int dim = policy->dim;
    cordes_column *jet = in + policy->problem->var.jet;
    jet[0][lane] = node->u;
    for (int i = 0; i < dim; i++) {
        const cordes_differences charged = cordes_charged_differences(node, i),
                                 *d = &charged;
        double gradient = d->central, second = d->second;
        if (node->share[i] != 0 && search->sided[i][0] < 0) {
            const int e = node->share[i] > 0;
            const double shift = node->share[i] * (d->sided[e] - d->central);
            gradient += e ? shift : -shift;
            second -= node->limit[i][e] * shift;
        }
        jet[1 + i][lane] = gradient;
        jet[cordes_jet_hessian(dim, i, i)][lane] = second;
    }
    for (int p = 0; p < policy->pairs.count; p++)
        jet[cordes_jet_hessian(dim, policy->pairs.state[p][0],
                               policy->pairs.state[p][1])][lane] =
            node->mixed[p];

    /* These may have the variables of entries of the jet that are not used. */
    for (int i = 0; i < dim; i++)
        for (int e = 0; e < 2; e++) {
            if (search->sided[i][e] >= 0)
                in[search->sided[i][e]][lane] = node->along[i].sided[e];
            if (search->limit[i][e] >= 0)
                in[search->limit[i][e]][lane] = node->limit[i][e];
        }
    for (int k = 0; k < policy->nsteered; k++)
        in[search->jump[k]][lane] =
            node->jump[policy->steered[k]] + node->charge;
    for (int k = 0; kind == CORDES_SEARCH_INNER && k < policy->nouter; k++)
        in[policy->outer[k]][lane] = node->outer[k];
}

static void store_node(int dim, cordes_column *out, int lane,
                       cordes_policy_node *node)
{
    cordes_node_coefficients *c = &node->coefficients;
    c->c = -out[0][lane];
    c->f = out[cordes_jet_size(dim, 2)][lane];
    for (int i = 0; i < dim; i++) {
        c->b[i] = out[1 + i][lane];
        c->a[i][i] = fmax(out[cordes_jet_hessian(dim, i, i)][lane], 0);
        for (int j = i + 1; j < dim; j++)
            c->a[i][j] = c->a[j][i] =
                out[cordes_jet_hessian(dim, i, j)][lane] / 2;
    }
}

static int refuse_rate(cordes_context *ctx, const cordes_policy *policy,
                       const cordes_policy_node *node, int k)
{
    const cordes_problem *problem = policy->problem;
    const double rate = node->rate[k];
    int r = policy->dim;
    for (; k >= cordes_problem_state(problem, r)->nvalue; r++)
        k -= cordes_problem_state(problem, r)->nvalue;
    const cordes_state *regime = cordes_problem_state(problem, r);
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s:%d: the rate at which %s jumps from %g to %g is %g at "
        "%s; rates must be finite and not negative",
        problem->name, regime->rates_line, regime->name, node->point.x[r],
        regime->value[k], rate,
        cordes_describe_point(problem, &node->point).text);
}

int cordes_policy_improve(cordes_context *ctx, const cordes_policy *policy,
                          cordes_search_kind kind, cordes_policy_work *work,
                          double t, int n, cordes_policy_node *const *node)
{
    const cordes_policy_search *search = &policy->search[kind];
    cordes_column *in = work->work[kind], x[CORDES_STATES_MAX];
    cordes_points points = {.n = n, .t = t};
    if (n == 0)
        return CORDES_OK;
    for (int a = 0; a < cordes_problem_state_count(policy->problem); a++) {
        points.x[a] = x[a];
        for (int i = 0; i < n; i++)
            x[a][i] = node[i]->point.x[a];
    }
    for (int i = 0; policy->controlled && i < n; i++)
        load_node(policy, kind, node[i], i, in);
    cordes_column *out =
        cordes_hamiltonian_run(ctx, &search->hamiltonian, &points, 0, n, in);
    if (!out)
        return CORDES_ERROR_INPUT;
    for (int i = 0; i < n; i++)
        store_node(policy->dim, out, i, node[i]);
    if (work->source &&
        !(out = cordes_hamiltonian_run(ctx, &policy->source, &points, 0, n,
                                       work->source)))
        return CORDES_ERROR_INPUT;
    for (int i = 0; work->source && i < n; i++)
        node[i]->coefficients.f += out[0][i];
    out = cordes_hamiltonian_controls(&search->hamiltonian, n, in);
    cordes_program_run(&search->rates, n, in, work->rates,
                       work->rates + policy->nrate);
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < policy->width; k++)
            node[i]->control[k] = out[k][i];
        for (int k = 0; k < policy->nouter; k++)
            node[i]->outer[k] = in[policy->outer[k]][i];
        for (int k = 0; k < policy->nrate; k++) {
            const double rate = node[i]->rate[k] = work->rates[k][i];
            if (!(rate >= 0 && isfinite(rate)))
                return refuse_rate(ctx, policy, node[i], k);
        }
    }
    return CORDES_OK;
}
