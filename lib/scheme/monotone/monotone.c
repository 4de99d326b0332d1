/* With Q the generator, the residual in a stage with reaction s is
 *
 *     R(u) = (kill + s) u - Q u - source - s past.
 *
 * Where one may stop for g, the row is the less of that and u - g for a player
 * who maximises, and the greater for one who minimises.
 *
 * An ergodic problem has r u(anchor) in place of the long-run average, for a
 * small rate r.  The matrix is then that of a discount r, but for a term of
 * rank one, and their ratio has the eigenvalues 1 and m / (m + r), where -m
 * runs over the other eigenvalues of Q.  So the discounted chain is its
 * preconditioner, with a lower discount where it moves more slowly. */
#include "scheme/monotone/monotone.h"

#include "base/threads.h"
#include "multigrid/aggregation.h"
#include "problem/jumps.h"
#include "scheme/monotone/payoff.h"

#include <float.h>
#include <math.h>

enum { THREADED = 8192 }; /* nodes, below which a loop over them is serial */

typedef struct {
    cordes_scheme base;
    const cordes_tensor_grid *grid;
    const cordes_domain *domain;
    const cordes_policy *policy;
    const cordes_story *story;
    cordes_monotone_options options;

    cordes_grid_nodes *nodes;
    cordes_generator *generator;
    cordes_payoff start, stop[2];
    cordes_stage stage;
    bool timed;          /* the data below are for stage.t */
    double *given;       /* the values of the exit nodes */
    double *obstacle[2]; /* the payoffs of stopping, or NULL */

    int8_t *stopped; /* 1 or -1 for the sense of a player who stops; else 0 */
    bool *fixed;     /* the row is that of the identity */
    double *excess;  /* kill + s, or what stands for it in the preconditioner */
    double *diagonal, *residual_weight;
    bool new_weights;
    cordes_aggregation *multilevel;
    cordes_preconditioner P;
} monotone_scheme;

static int setup(cordes_context *ctx, cordes_scheme *scheme, double reaction)
{
    static const char *const name[] = {"the payoff of sup stop",
                                       "the payoff of inf stop"};
    int status;
    monotone_scheme *m = (monotone_scheme *)scheme;
    const int64_t n = m->grid->size;
    (void)reaction;
    CORDES_TRY(cordes_grid_nodes_create(ctx, m->grid, m->domain,
                                        &m->policy->pairs, &m->nodes));
    CORDES_TRY(cordes_generator_create(ctx, m->nodes, m->policy,
                                       m->options.second_order, &m->generator));
    m->nodes->reach = m->options.reach;
    CORDES_TRY(cordes_payoff_init(ctx, scheme->problem, m->story->start,
                                  "the initial or terminal value", &m->start));
    for (int k = 0; k < 2; k++) {
        CORDES_TRY(cordes_payoff_init(ctx, scheme->problem, m->story->stop[k],
                                      name[k], &m->stop[k]));
        if (m->stop[k].value)
            m->obstacle[k] = CORDES_NEW(ctx, double, n);
    }
    m->given = CORDES_ZEROS(ctx, double, n);
    m->stopped = CORDES_ZEROS(ctx, int8_t, n);
    m->fixed = CORDES_NEW(ctx, bool, n);
    m->excess = CORDES_NEW(ctx, double, n);
    m->diagonal = CORDES_NEW(ctx, double, n);
    scheme->residual_weight = m->residual_weight = CORDES_NEW(ctx, double, n);
    CORDES_TRY(ctx->status);
    status = cordes_aggregation_create(ctx, n, &m->multilevel);
done:
    return status;
}

static void release(cordes_scheme *scheme)
{
    monotone_scheme *m = (monotone_scheme *)scheme;
    cordes_aggregation_free(m->multilevel);
    cordes_generator_free(m->generator);
    cordes_grid_nodes_free(m->nodes);
    cordes_payoff_clear(&m->start);
    for (int k = 0; k < 2; k++) {
        cordes_payoff_clear(&m->stop[k]);
        free(m->obstacle[k]);
    }
    free(m->given);
    free(m->stopped);
    free(m->fixed);
    free(m->excess);
    free(m->diagonal);
    free(m->residual_weight);
    scheme->residual_weight = NULL;
    *m = (monotone_scheme){m->base,   m->grid,  m->domain,
                           m->policy, m->story, .options = m->options};
}

static void free_scheme(cordes_scheme *scheme)
{
    release(scheme);
    free(scheme);
}

/* Bring the boundary values and the payoffs of stopping to the time t. */
static int set_time(cordes_context *ctx, monotone_scheme *m, double t)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = m->grid;
    if (m->timed && t == m->stage.t)
        return CORDES_OK;
    if (!m->timed || cordes_domain_varies_in_time(m->domain)) {
        CORDES_TRY(cordes_grid_nodes_set_time(ctx, m->nodes, t));
        for (cordes_grid_index at = {0};
             m->nodes->has_exit && at.node < grid->size;
             cordes_grid_advance(grid, &at))
            if (m->nodes->role[at.node] == CORDES_NODE_EXIT)
                m->given[at.node] =
                    m->nodes->value[cordes_node_boundary_point(m->nodes, &at)];
        m->generator->current = false;
    }
    for (int k = 0; k < 2; k++)
        if (m->obstacle[k] && (!m->timed || m->stop[k].varies_in_time))
            CORDES_TRY(cordes_payoff_sample(ctx, &m->stop[k], m->nodes, t,
                                            m->obstacle[k]));
    m->generator->current &= !m->policy->varies_in_time;
    m->timed = true;
    m->stage.t = t;
done:
    return status;
}

static int set_stage(cordes_context *ctx, cordes_scheme *scheme,
                     const cordes_stage *stage)
{
    monotone_scheme *m = (monotone_scheme *)scheme;
    const int status = set_time(ctx, m, stage->t);
    m->stage = *stage;
    m->generator->improvements = 0;
    return status;
}

/* The mean of |u| near the anchor along each state, but never 0.  The lower
 * side counts, as a power of the state may be huge on the other. */
static double typical_size(const monotone_scheme *m, const double *u)
{
    const cordes_tensor_grid *grid = m->grid;
    const cordes_grid_index at = cordes_grid_index_of(grid, m->options.anchor);
    double size = 0;
    for (int a = 0; a < grid->dim; a++) {
        double mean[2];
        for (int e = 0; e < 2; e++) {
            const int64_t count = CORDES_MIN(
                2 + grid->n[a] / 16, e ? grid->n[a] - at.i[a] : at.i[a] + 1);
            mean[e] = 0;
            for (int64_t i = 0; i < count; i++)
                mean[e] += fabs(u[at.node + (e ? i : -i) * grid->stride[a]]) /
                           (double)count;
        }
        const double low = fmin(mean[0], mean[1]),
                     high = fmax(mean[0], mean[1]);
        size += (low > 0 ? low : high) / grid->dim;
    }
    return fmax(fmax(size, m->options.scale), 1e-100);
}

/* The same for the rewards, which may all be earned far away, at a side. */
static double typical_reward(const monotone_scheme *m)
{
    const cordes_generator *g = m->generator;
    const double near = typical_size(m, g->source);
    double mean = 0;
    for (int64_t i = 0; near <= 1e-100 && i < g->n; i++)
        mean += fabs(g->source[i]) / (double)g->n;
    return fmax(near, mean);
}

/* An unbounded control exploits any error that is not small beside the values
 * around the node, even where those are tiny. */
static double local_size(const cordes_generator *g, int64_t i, const double *u,
                         double size)
{
    double most = 0;
    for (int k = 0; k < g->count[i]; k++)
        most = CORDES_MAX(most, fabs(u[g->column[i * g->stride + k]]));
    return most > 0 && most < size ? most : size;
}

/* The sense of the player who moves last. */
static int inner_sense(const monotone_scheme *m)
{
    return m->policy->sense ? m->policy->sense : -1;
}

/* Choose between stopping and going on, whose residual is r. */
static double choose_stop(const monotone_scheme *m, int64_t i, double u,
                          double r, double diagonal, bool inner)
{
    const bool held = inner && m->stopped[i] == -inner_sense(m);
    double chosen = r / diagonal;
    if (!held)
        m->stopped[i] = 0;
    for (int k = 0; k < 2 && !held; k++) {
        const int sense = k ? -1 : 1;
        if (!m->obstacle[k] || (inner && sense != inner_sense(m)))
            continue;
        if (sense * (u - m->obstacle[k][i] - chosen) < 0) {
            chosen = u - m->obstacle[k][i];
            m->stopped[i] = (int8_t)sense;
        }
    }
    return m->stopped[i] ? u - m->obstacle[m->stopped[i] < 0][i] : r;
}

static void sum_weights(const monotone_scheme *m)
{
    const cordes_generator *g = m->generator;
    CORDES_OMP(parallel for schedule(static) if (g->n > THREADED))
    for (int64_t i = 0; i < g->n; i++) {
        double sum = 0;
        for (int k = 0; k < g->count[i]; k++)
            sum += fabs(g->weight[i * g->stride + k]);
        m->diagonal[i] = sum;
    }
}

/* By the maximum principle, the error is at most the largest residual over the
 * excess.  Where the story can end at an exit or by stopping, the excess need
 * not be that small: it then counts as the diagonal over the square of the most
 * nodes along a state.  The error of a long-run average is a mean of the
 * residuals themselves.  And no residual is asked to be below its rounding.
 *
 * A policy that stays at a node for ever, with no discount, would make Newton's
 * step infinite.  The step there is a small one instead. */
static int residual(cordes_context *ctx, cordes_scheme *scheme, const double *u,
                    cordes_improvement_scope scope, double *r,
                    cordes_norms *norms)
{
    int status;
    monotone_scheme *m = (monotone_scheme *)scheme;
    cordes_generator *g = m->generator;
    const bool inner = scope == CORDES_IMPROVE_INNER;
    const bool may_stop = cordes_problem_may_stop(scheme->problem);
    const double size =
        fmin(typical_size(m, u),
             m->options.ceiling > 0 ? m->options.ceiling : INFINITY);
    const double s = m->stage.reaction;
    const double rate = m->story->ergodic ? m->options.relaxation : 0;
    const double average = rate * u[m->options.anchor];
    const double square = pow((double)cordes_grid_longest_line(m->grid), 2);
    double least = 30 * DBL_EPSILON / m->options.tol, worst = 0;
    CORDES_TRY(set_time(ctx, m, m->stage.t));
    if (m->policy->controlled || !g->current) {
        /* Rounding would hide the controls' effects in rows far beyond 1e10. */
        g->rate_limit = m->options.haste * (m->options.pace + s / 10) *
                        fmin(square, 1e6 + square / 300);
        CORDES_TRY(
            cordes_generator_improve(ctx, g, u, m->stage.t, size, inner));
        sum_weights(m);
        m->new_weights = true;
    }
    const double typical_rate = rate > 0 ? rate * size + typical_reward(m) : 0;
    const double at_anchor = m->diagonal[m->options.anchor];
    if (m->nodes->has_exit || may_stop)
        least = fmax(least, 1 / square);
    CORDES_OMP(parallel for schedule(static) reduction(max : worst) if (g->n > THREADED))
    for (int64_t i = 0; i < g->n; i++) {
        const cordes_node_role role = m->nodes->role[i];
        const bool holds = role <= CORDES_NODE_EDGE;
        const double excess = holds ? g->kill[i] + s + rate : 0;
        const double diagonal = m->diagonal[i] + fabs(excess) + DBL_MIN;
        double ri =
            g->kill[i] * u[i] - cordes_generator_moves(g, i, u) - g->source[i];
        if (holds)
            ri += average + (m->stage.past ? s * (u[i] - m->stage.past[i]) : 0);
        if (holds && may_stop)
            ri = choose_stop(m, i, u[i], ri, diagonal, inner);
        const double magnitude =
            fabs(u[i]) +
            (m->policy->unbounded ? local_size(g, i, u, size) : size);
        const bool given = !holds && role != CORDES_NODE_GHOST;
        const bool stuck = holds && !m->stopped[i] && excess == 0 &&
                           size > 1e-100 && m->policy->controlled &&
                           diagonal * magnitude < 1e-9 * fabs(ri);
        m->fixed[i] = given || stuck || m->stopped[i];
        r[i] = given   ? u[i] - m->given[i]
               : stuck ? copysign(magnitude / square, ri)
                       : ri;
        m->excess[i] = excess > 0 ? excess : 0;
        if (holds && rate > 0 && m->diagonal[i] < at_anchor)
            m->excess[i] *= fmax(m->diagonal[i] / at_anchor, 1e-12);
        const double floor = holds ? least * diagonal : diagonal;
        const double damping = stuck            ? 1 / square
                               : m->fixed[i]    ? 1
                               : excess > floor ? excess
                                                : floor;
        m->residual_weight[i] =
            1 / (1e-150 +
                 (rate > 0 && holds && !m->fixed[i]
                      ? typical_rate + fabs(g->source[i]) + floor * magnitude
                      : damping * magnitude));
        const double error = fabs(r[i]) * m->residual_weight[i];
        worst = error <= worst ? worst : error < INFINITY ? error : INFINITY;
    }
    /* Rounding hides all that matters in a row whose controls have run away. */
    if (m->excess[m->options.anchor] > 0 && !m->fixed[m->options.anchor] &&
        at_anchor * DBL_EPSILON > 10 * m->excess[m->options.anchor] &&
        !m->nodes->has_exit)
        worst = fmax(worst, 1);
    *norms = (cordes_norms){.estimate = NAN, .size = size, .residual = worst};
done:
    return status;
}

static int apply(cordes_context *ctx, void *data, const double *x, double *y)
{
    const monotone_scheme *m = data;
    const cordes_generator *g = m->generator;
    const double average =
        m->story->ergodic ? m->options.relaxation * x[m->options.anchor] : 0;
    (void)ctx;
    CORDES_OMP(parallel for schedule(static) if (g->n > THREADED))
    for (int64_t i = 0; i < g->n; i++) {
        if (m->fixed[i]) {
            y[i] = x[i];
            continue;
        }
        y[i] = -cordes_generator_moves(g, i, x);
        if (m->nodes->role[i] != CORDES_NODE_GHOST)
            y[i] += (g->kill[i] + m->stage.reaction) * x[i] + average;
    }
    return CORDES_OK;
}

static cordes_operator jacobian(cordes_scheme *scheme)
{
    return (cordes_operator){
        .n = scheme->own_dofs, .apply = apply, .data = scheme};
}

/* To the last row of B, whose entries are first to *end. */
static void add_entry(cordes_sparse *B, int64_t first, int64_t *end,
                      int64_t column, double value)
{
    while (first < *end && B->col[first] != column)
        first++;
    if (first == *end) {
        B->col[first] = column;
        B->val[(*end)++] = 0;
    }
    B->val[first] += value;
}

/* The right-hand side is the source, the reaction's past, or the given value.
 */
static int linear_system(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_sparse **B, double **b)
{
    int status;
    const monotone_scheme *m = (monotone_scheme *)scheme;
    const cordes_generator *g = m->generator;
    int64_t nnz = 0;
    *B = NULL;
    *b = CORDES_NEW(ctx, double, g->n);
    CORDES_NEED(*b);
    CORDES_TRY(
        cordes_sparse_create(ctx, g->n, g->n, g->n * (g->stride + 2), B));
    for (int64_t i = 0; i < g->n; (*B)->start[++i] = nnz) {
        const bool holds = m->nodes->role[i] <= CORDES_NODE_EDGE;
        const double s = holds ? m->stage.reaction : 0;
        const int64_t first = nnz;
        add_entry(*B, first, &nnz, i, m->fixed[i] ? 1 : g->kill[i] + s);
        (*b)[i] =
            m->stopped[i] ? m->obstacle[m->stopped[i] < 0][i] : m->given[i];
        if (m->fixed[i])
            continue;
        (*b)[i] = g->source[i] + (m->stage.past ? s * m->stage.past[i] : 0);
        for (int64_t k = i * g->stride; k < i * g->stride + g->count[i]; k++) {
            add_entry(*B, first, &nnz, i, g->weight[k]);
            add_entry(*B, first, &nnz, g->column[k], -g->weight[k]);
        }
        if (holds && m->story->ergodic)
            add_entry(*B, first, &nnz, m->options.anchor,
                      m->options.relaxation);
    }
    status = cordes_sparse_sort(ctx, *B);
done:
    return status;
}

static int preconditioner(cordes_context *ctx, cordes_scheme *scheme,
                          const cordes_preconditioner **P)
{
    int status = CORDES_OK;
    monotone_scheme *m = (monotone_scheme *)scheme;
    const cordes_generator *g = m->generator;
    const cordes_m_matrix A = {g->n,
                               g->stride,
                               g->count,
                               g->column,
                               g->monotone ? g->weight : g->positive,
                               m->excess,
                               m->fixed};
    CORDES_TRY(
        cordes_aggregation_update(ctx, m->multilevel, &A, m->new_weights));
    m->new_weights = false;
    m->P = (cordes_preconditioner){
        .inverse = cordes_aggregation_operator(m->multilevel),
        .method = CORDES_MULTILEVEL};
    *P = &m->P;
done:
    return status;
}

static int exercise(cordes_context *ctx, cordes_scheme *scheme, double t,
                    bool smooth, double *u)
{
    int status;
    monotone_scheme *m = (monotone_scheme *)scheme;
    CORDES_TRY(set_time(ctx, m, t));
    for (int k = 0; k < 2; k++)
        if (m->obstacle[k])
            CORDES_TRY(cordes_payoff_exercise(ctx, m->nodes, k ? -1 : 1,
                                              m->obstacle[k],
                                              smooth && m->options.smooth, u));
done:
    return status;
}

/* The payoff's own kinks are corrected for last, so that the right to stop for
 * the same payoff does not undo that. */
static int start(cordes_context *ctx, cordes_scheme *scheme, double t,
                 double *u)
{
    int status;
    monotone_scheme *m = (monotone_scheme *)scheme;
    const int64_t n = m->grid->size;
    bool may_stop = m->story->ndate == 0;
    double *stopped = CORDES_NEW(ctx, double, n);
    CORDES_NEED(stopped);
    for (int k = 0; k < m->story->ndate; k++)
        may_stop |= m->story->date[k] == t;
    CORDES_TRY(set_time(ctx, m, t));
    CORDES_TRY(cordes_payoff_sample(ctx, &m->start, m->nodes, t, u));
    for (int64_t i = 0; i < n; i++)
        stopped[i] = u[i];
    if (may_stop && (m->obstacle[0] || m->obstacle[1]))
        CORDES_TRY(exercise(ctx, scheme, t, true, stopped));
    if (m->story->ndate == 0 &&
        (m->stop[0].varies_in_time || m->stop[1].varies_in_time))
        CORDES_TRY(exercise(ctx, scheme,
                            t + (t > 0 ? -1 : 1) * CORDES_TIME_MARGIN *
                                    cordes_problem_horizon(scheme->problem),
                            false, stopped));
    for (int64_t i = 0; i < n; i++)
        stopped[i] -= u[i];
    if (m->options.smooth)
        CORDES_TRY(cordes_payoff_smooth(ctx, &m->start, m->nodes, t, u));
    for (int64_t i = 0; i < n; i++)
        u[i] += stopped[i];
done:
    free(stopped);
    return status;
}

static const cordes_scheme_methods methods = {.setup = setup,
                                              .release = release,
                                              .free = free_scheme,
                                              .residual = residual,
                                              .jacobian = jacobian,
                                              .linear_system = linear_system,
                                              .preconditioner = preconditioner,
                                              .set_stage = set_stage,
                                              .start = start,
                                              .exercise = exercise};

int cordes_monotone_create(cordes_context *ctx, const cordes_tensor_grid *grid,
                           const cordes_domain *domain,
                           const cordes_policy *policy,
                           const cordes_monotone_options *options,
                           cordes_scheme **result)
{
    const cordes_story *story = cordes_problem_story(grid->problem);
    const bool stops[2] = {story->stop[0] >= 0 && !story->ndate,
                           story->stop[1] >= 0 && !story->ndate};
    monotone_scheme *m = CORDES_NEW(ctx, monotone_scheme, 1);
    *result = m ? &m->base : NULL;
    if (!m)
        return CORDES_ERROR_MEMORY;
    *m = (monotone_scheme){
        {.methods = &methods,
         .problem = grid->problem,
         .dim = grid->dim,
         .own_dofs = grid->size,
         .local_dofs = grid->size,
         .all_dofs = grid->size,
         .is_game = policy->nouter || ((stops[0] || policy->sense > 0) &&
                                       (stops[1] || policy->sense < 0)),
         .is_linear = !policy->controlled && !stops[0] && !stops[1]},
        grid,
        domain,
        policy,
        story,
        .options = *options};
    return CORDES_OK;
}

const cordes_generator *cordes_monotone_generator(const cordes_scheme *scheme)
{
    return ((const monotone_scheme *)scheme)->generator;
}

bool cordes_monotone_stops(const cordes_scheme *scheme, int64_t node)
{
    return ((const monotone_scheme *)scheme)->stopped[node];
}
