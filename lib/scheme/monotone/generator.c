/* Each node starts its search from the shares that it last had.  A single
 * player keeps the old row if it is the better one.
 *
 * A constraint, or a cut, is imposed by an exact penalty: beyond it the search
 * sees a very bad value. */
#include "scheme/monotone/generator.h"

#include "base/threads.h"
#include "scheme/monotone/ghost.h"
#include "scheme/monotone/upwind.h"

#include <math.h>
#include <string.h>

static const double penalty = 1e8;

typedef struct cordes_generator_work {
    cordes_upwind upwind;
    cordes_stencil stencil[CORDES_BLOCK];
    bool incomparable[CORDES_BLOCK]; /* with its old row */
    cordes_row row;
    bool negative;
    double defect;
} workspace;

static int init_workspace(cordes_context *ctx,
                          const cordes_generator *generator, workspace *w)
{
    w->row.weight = CORDES_NEW(ctx, double, 2 * generator->stride);
    w->row.positive = w->row.weight ? w->row.weight + generator->stride : NULL;
    w->row.column = CORDES_NEW(ctx, int64_t, generator->stride);
    return w->row.weight && w->row.column
               ? cordes_upwind_init(ctx, generator->policy, &w->upwind)
               : CORDES_ERROR_MEMORY;
}

/* Blocks of nodes are worth a thread each only if there are several. */
static int useful_threads(int64_t n, bool controlled)
{
    return (int)CORDES_MIN(cordes_thread_count(),
                           1 + n / (controlled ? 512 : 2048));
}

int cordes_generator_create(cordes_context *ctx, const cordes_grid_nodes *nodes,
                            const cordes_policy *policy, bool second_order,
                            cordes_generator **result)
{
    int status = CORDES_OK;
    const int dim = policy->dim;
    const int64_t n = nodes->grid->size;
    int64_t stride =
        policy->nrate +
        cordes_stencil_width(dim, policy->pairs.count, second_order);
    for (int p = 0; second_order && p < policy->pairs.count; p++)
        stride -= policy->both_diagonals >> p & 1 ? 0 : 2;
    cordes_generator *g = CORDES_NEW(ctx, cordes_generator, 1);
    *result = NULL;
    CORDES_NEED(g);
    *g = (cordes_generator){
        nodes, policy, second_order,
        n,     stride, .nthread = useful_threads(n, policy->controlled)};
    g->count = CORDES_ZEROS(ctx, int, n);
    g->column = CORDES_NEW(ctx, int64_t, n * stride);
    g->weight = CORDES_NEW(ctx, double, n *stride);
    if (second_order)
        g->positive = CORDES_NEW(ctx, double, n *stride);
    g->kill = CORDES_ZEROS(ctx, double, n);
    if (nodes->entry && nodes->has_exit)
        g->leak = CORDES_ZEROS(ctx, double, n);
    g->source = CORDES_ZEROS(ctx, double, n);
    g->control = CORDES_NEW(ctx, double, n * policy->width);
    g->outer = CORDES_NEW(ctx, double, n * policy->nouter);
    g->share = CORDES_ZEROS(ctx, float, policy->controlled ? n *dim : 0);
    g->old_share = CORDES_ZEROS(ctx, float, policy->controlled ? n *dim : 0);
    if (second_order && policy->controlled)
        g->rough = CORDES_ZEROS(ctx, uint16_t, n);
    if (!second_order && policy->controlled && policy->pairs.count)
        g->limit = CORDES_NEW(ctx, float, 2 * n * dim);
    g->work = CORDES_ZEROS(ctx, workspace, g->nthread);
    CORDES_TRY(ctx->status);
    for (int64_t k = 0; k < n * policy->width; k++)
        g->control[k] = NAN;
    for (int t = 0; t < g->nthread; t++)
        CORDES_TRY(init_workspace(ctx, g, &g->work[t]));
    *result = g;
    g = NULL;
done:
    cordes_generator_free(g);
    return status;
}

void cordes_generator_free(cordes_generator *generator)
{
    if (!generator)
        return;
    for (int t = 0; generator->work && t < generator->nthread; t++) {
        cordes_upwind_clear(&generator->work[t].upwind);
        free(generator->work[t].row.weight);
        free(generator->work[t].row.column);
    }
    free(generator->work);
    free(generator->count);
    free(generator->column);
    free(generator->weight);
    free(generator->positive);
    free(generator->kill);
    free(generator->leak);
    free(generator->source);
    free(generator->control);
    free(generator->outer);
    free(generator->rough);
    free(generator->limit);
    free(generator->share);
    free(generator->old_share);
    free(generator);
}

typedef struct {
    cordes_generator *generator;
    const double *u;
    double t, scale;
    bool inner;
} job;

/* The node with regime state r at its value j, and all else as at `at`. */
static int64_t jump_target(const cordes_tensor_grid *grid,
                           const cordes_grid_index *at, int r, int64_t j)
{
    return at->node + (j - at->i[r]) * grid->stride[r];
}

/* Lower the order along the steered states where u is rough.  Within a solve
 * that is not undone, and takes ever more roughness, so that the iteration can
 * settle.  Returns whether the stencil differs from the last one. */
static bool limit_order(const job *task, cordes_stencil *stencil)
{
    const cordes_generator *g = task->generator;
    uint16_t *rough = &g->rough[stencil->at.node];
    const unsigned before = *rough;
    const double most =
        g->improvements ? 4 << 2 * CORDES_MIN(g->improvements / 3, 4) : 2.5;
    unsigned now = g->improvements ? before : 0;
    for (int a = 0; a < g->policy->dim; a++) {
        if (!g->policy->controls_drift[a] && !g->policy->controls_diffusion[a])
            continue;
        now |= cordes_stencil_rough_sides(stencil, a, task->u, most) << 2 * a;
        cordes_stencil_lower_order(stencil, a, now >> 2 * a);
    }
    *rough = (uint16_t)now;
    return now != before;
}

/* Returns whether the controls meet a constraint or a cut along state a. */
static bool penalise(const job *task, const cordes_stencil *stencil, int a,
                     cordes_policy_node *node)
{
    const cordes_policy *policy = task->generator->policy;
    const cordes_axis_stencil *s = &stencil->axis[a];
    cordes_differences *d = &node->along[a];
    if (s->limit[0] > 0 ||
        !(policy->controls_drift[a] || policy->controls_diffusion[a]))
        return false;
    const cordes_domain_box *box = cordes_domain_bounds(stencil->nodes->domain);
    const int64_t i = stencil->at.i[a];
    const double h = stencil->nodes->grid->gap[a][i];
    const bool cut = (i == 0 && box->open[a][0]) ||
                     (i == stencil->nodes->grid->n[a] - 1 && box->open[a][1]);
    const double loss =
        (cut ? policy->cut_sense[a] : policy->sense) * penalty *
        (fabs(node->u) + h * (fabs(d->sided[0]) + fabs(d->sided[1])) +
         task->scale);
    d->central = d->sided[0] + d->sided[1]; /* the one that there is, if any */
    d->second -= policy->controls_diffusion[a] ? loss / (h * h) : 0;
    for (int e = 0; e < 2; e++) {
        node->wall[a][e] = s->arm[e].node == CORDES_ARM_MISSING && loss != 0;
        if (node->wall[a][e])
            d->sided[e] = (e ? -loss : loss) / h;
    }
    return true;
}

/* The charge for a jump starts from what one can gain. */
static void count_jumps(const job *task, const cordes_stencil *stencil,
                        cordes_policy_node *node)
{
    const cordes_policy *policy = task->generator->policy;
    double step = 0;
    for (int a = 0; a < policy->dim; a++) {
        const cordes_axis_stencil *s = &stencil->axis[a];
        const bool steered =
            policy->controls_drift[a] || policy->controls_diffusion[a];
        node->jumps[a] = (cordes_differences){
            .second =
                policy->controls_diffusion[a] ? s->second[0] + s->second[1] : 0,
            .sided = {-s->first[0], s->first[1]}};
        step += steered ? fabs(node->along[a].central) / s->first[1] : 0;
    }
    for (int k = 0; k < policy->nsteered; k++)
        step += fabs(node->jump[policy->steered[k]]);
    const double loss =
        policy->unbounded * penalty * (fabs(node->u) + step + task->scale);
    node->along[CORDES_RATE] =
        (cordes_differences){.central = step, .sided = {step, step - loss}};
    node->wall[CORDES_RATE][1] = true;
    node->share[CORDES_RATE] = 0;
}

/* Returns whether the node is constrained. */
static bool gather(const job *task, const cordes_stencil *stencil,
                   cordes_policy_node *node)
{
    const cordes_generator *generator = task->generator;
    const cordes_policy *policy = generator->policy;
    const cordes_tensor_grid *grid = generator->nodes->grid;
    const cordes_grid_index *at = &stencil->at;
    bool constrained = false;
    node->point = cordes_grid_point(grid, at);
    if (!policy->controlled)
        return false;
    node->u = task->u[at->node];
    for (int a = 0; a < grid->dim; a++) {
        node->along[a] = cordes_stencil_differences(stencil, a, task->u);
        node->share[a] = generator->old_share[at->node * grid->dim + a];
        for (int e = 0; e < 2; e++) {
            const int64_t other = stencil->axis[a].arm[e].node;
            node->limit[a][e] =
                generator->limit && generator->has_rows
                    ? generator->limit[2 * (at->node * grid->dim + a) + e]
                    : stencil->axis[a].limit[e];
            node->wall[a][e] = false;
            node->leaves[a][e] =
                other >= 0 && generator->old_share[other * grid->dim + a] ==
                                  (e ? 1.0F : -1.0F);
        }
    }
    for (int p = 0; p < policy->pairs.count; p++)
        node->mixed[p] =
            policy->symmetric >> p & 1
                ? cordes_stencil_mixed(stencil, p, task->u, node->along)
                : 0;
    for (int a = 0; a < grid->dim; a++)
        constrained |= penalise(task, stencil, a, node);
    for (int r = grid->dim, k = 0; policy->nsteered && r < grid->nstate; r++)
        for (int64_t j = 0; j < grid->n[r]; j++)
            node->jump[k++] = task->u[jump_target(grid, at, r, j)] - node->u;
    if (policy->unbounded)
        count_jumps(task, stencil, node);
    if (task->inner)
        memcpy(node->outer, generator->outer + at->node * policy->nouter,
               (size_t)policy->nouter * sizeof(double));
    return constrained;
}

static void add_jumps(const cordes_tensor_grid *grid,
                      const cordes_grid_index *at, const double *rate,
                      cordes_row *row)
{
    for (int r = grid->dim; r < grid->nstate; r++)
        for (int64_t j = 0; j < grid->n[r]; j++, rate++)
            if (*rate > 0 && j != at->i[r]) {
                row->column[row->count] = jump_target(grid, at, r, j);
                row->weight[row->count++] = *rate;
            }
}

static bool is_worse(const job *task, int64_t i, const cordes_row *row)
{
    const cordes_generator *g = task->generator;
    const double *u = task->u;
    double gain = row->source - g->source[i] - (row->kill - g->kill[i]) * u[i] -
                  cordes_generator_moves(g, i, u);
    for (int k = 0; k < row->count; k++)
        gain += row->weight[k] * (u[row->column[k]] - u[i]);
    return g->policy->sense * gain < 0;
}

static void store_row(cordes_generator *g, int64_t i, const cordes_row *row)
{
    g->count[i] = row->count;
    g->kill[i] = row->kill;
    if (g->leak)
        g->leak[i] = row->leak;
    g->source[i] = row->source;
    for (int k = 0; k < row->count; k++) {
        g->column[i * g->stride + k] = row->column[k];
        g->weight[i * g->stride + k] = row->weight[k];
    }
    for (int k = 0; g->positive && k < row->count; k++)
        g->positive[i * g->stride + k] = row->positive[k];
}

static void note_signs(const cordes_generator *g, int64_t i, workspace *w)
{
    for (int j = 0; j < g->count[i]; j++)
        w->negative |= g->weight[i * g->stride + j] < 0;
}

static void update_node(const job *task, workspace *w, int k)
{
    cordes_generator *g = task->generator;
    const cordes_policy *policy = g->policy;
    const cordes_policy_node *node = &w->upwind.node[k];
    const cordes_grid_index *at = &w->stencil[k].at;
    const int64_t i = at->node;
    const double defect = cordes_stencil_row(
        &w->stencil[k], &node->coefficients, policy->both_diagonals, &w->row);
    w->defect = defect > w->defect ? defect : w->defect;
    add_jumps(g->nodes->grid, at, node->rate, &w->row);
    const bool comparable = g->current && !w->incomparable[k] &&
                            (task->inner || policy->nouter == 0);
    if (!comparable || !is_worse(task, i, &w->row)) {
        store_row(g, i, &w->row);
        for (int j = 0; j < policy->width; j++)
            g->control[i * policy->width + j] = node->control[j];
        for (int j = 0; j < policy->nouter; j++)
            g->outer[i * policy->nouter + j] = node->outer[j];
    }
    for (int a = 0; policy->controlled && a < policy->dim; a++)
        g->share[i * policy->dim + a] = (float)node->share[a];
    for (int j = 0; g->limit && j < 2 * policy->dim; j++)
        g->limit[2 * i * policy->dim + j] = (float)w->row.limit[j / 2][j % 2];
    note_signs(g, i, w);
}

/* Which condition would hold after a jump out of the domain is not defined. */
static int check_jumps(cordes_context *ctx, const cordes_grid_nodes *nodes,
                       const cordes_grid_index *at, const double *rate)
{
    const cordes_tensor_grid *grid = nodes->grid;
    for (int r = grid->dim; nodes->entry && r < grid->nstate; r++)
        for (int64_t j = 0; j < grid->n[r]; j++, rate++) {
            if (!(*rate > 0) ||
                nodes->role[jump_target(grid, at, r, j)] <= CORDES_NODE_EXIT)
                continue;
            const cordes_state *regime = cordes_problem_state(grid->problem, r);
            const cordes_point point = cordes_grid_point(grid, at);
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s:%d: from %s, a jump to %s = %g would leave the domain; "
                "make that rate 0 there, and add it to the discount and, times "
                "the exit's value, to the reward",
                grid->problem->name, regime->rates_line,
                cordes_describe_point(grid->problem, &point).text, regime->name,
                regime->value[j]);
        }
    return CORDES_OK;
}

static int improve_block(cordes_context *ctx, const job *task, int64_t first)
{
    cordes_generator *g = task->generator;
    const cordes_grid_nodes *nodes = g->nodes;
    const int64_t end = CORDES_MIN(first + CORDES_BLOCK, g->n);
    workspace *w = &g->work[cordes_thread_index()];
    int n = 0;
    for (cordes_grid_index at = cordes_grid_index_of(nodes->grid, first);
         at.node < end; cordes_grid_advance(nodes->grid, &at)) {
        if (nodes->role[at.node] == CORDES_NODE_GHOST) {
            cordes_ghost_row(nodes, g->second_order, &at, &w->row);
            store_row(g, at.node, &w->row);
            note_signs(g, at.node, w);
        } else if (nodes->role[at.node] <= CORDES_NODE_EDGE) {
            cordes_stencil_init(nodes, g->second_order, &at, &w->stencil[n]);
            w->incomparable[n] = g->rough && limit_order(task, &w->stencil[n]);
            w->incomparable[n] |=
                gather(task, &w->stencil[n], &w->upwind.node[n]);
            n++;
        }
    }
    int status =
        cordes_upwind_optimise(ctx, &w->upwind, task->t, task->inner, n);
    for (int k = 0; k < n && !status; k++) {
        status =
            check_jumps(ctx, nodes, &w->stencil[k].at, w->upwind.node[k].rate);
        update_node(task, w, k);
    }
    return status;
}

int cordes_generator_improve(cordes_context *ctx, cordes_generator *generator,
                             const double *u, double t, double scale,
                             bool inner)
{
    const job task = {generator, u, t, scale,
                      inner &&
                          generator->policy->search[CORDES_SEARCH_INNER].ready};
    float *share = generator->share;
    generator->share = generator->old_share;
    generator->old_share = share;
    for (int k = 0; k < generator->nthread; k++) {
        generator->work[k].negative = false;
        generator->work[k].upwind.rate_limit = generator->rate_limit;
    }
    CORDES_OMP(parallel for schedule(dynamic) num_threads(cordes_threads_up_to(generator->nthread)))
    for (int64_t first = 0; first < generator->n; first += CORDES_BLOCK)
        if (!cordes_status(ctx))
            improve_block(ctx, &task, first);
    generator->monotone = generator->current = generator->has_rows = true;
    generator->improvements++;
    for (int k = 0; k < generator->nthread; k++) {
        generator->monotone &= !generator->work[k].negative;
        generator->defect = fmax(generator->defect, generator->work[k].defect);
    }
    return ctx->status;
}
