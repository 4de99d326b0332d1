/* A node's mass is spread over the box that reaches halfway to its neighbours,
 * or to an exit that is nearer. */
#include "process/law.h"

#include "scheme/monotone/reconstruct.h"

#include <math.h>

void cordes_law_clear(cordes_law *law)
{
    cordes_tensor_grid_free(law->grid);
    free(law->density);
    free(law->atom);
    *law = (cordes_law){0};
}

static bool is_at_end(const cordes_tensor_grid *grid,
                      const cordes_grid_index *at, int a, int end)
{
    return grid->period[a] == 0 && at->i[a] == (end ? grid->n[a] - 1 : 0);
}

/* Of a node's box, along state a.  `nodes` may be NULL, for no exits. */
static double length_of(const cordes_tensor_grid *grid,
                        const cordes_grid_nodes *nodes,
                        const cordes_grid_index *at, int a)
{
    const bool cut_short =
        nodes && nodes->entry && nodes->role[at->node] == CORDES_NODE_EDGE;
    double length = 0;
    for (int e = 0; e < 2; e++)
        if (!is_at_end(grid, at, a, e))
            length +=
                grid->gap[a][at->i[a] + e] / 2 *
                (cut_short ? cordes_edge_arm(nodes, at, 2 * a + e).part : 1);
    return length;
}

static double volume_of(const cordes_tensor_grid *grid,
                        const cordes_grid_nodes *nodes,
                        const cordes_grid_index *at)
{
    double volume = 1;
    for (int a = 0; a < grid->dim; a++)
        volume *= length_of(grid, nodes, at, a);
    return volume;
}

int cordes_holding_side(const cordes_generator *g, const cordes_grid_index *at)
{
    const cordes_grid_nodes *nodes = g->nodes;
    const cordes_tensor_grid *grid = nodes->grid;
    for (int side = 0;
         nodes->role[at->node] == CORDES_NODE_EDGE && side < 2 * grid->dim;
         side++) {
        const int a = side / 2;
        if (!is_at_end(grid, at, a, side % 2) || nodes->side[a][side % 2] < 0 ||
            cordes_edge_arm(nodes, at, side).node != CORDES_ARM_MISSING)
            continue;

        /* A search of the controls may leave a drift that is only rounding. */
        double off = 0, all = 0;
        for (int64_t k = at->node * g->stride;
             k < at->node * g->stride + g->count[at->node]; k++) {
            all += fabs(g->weight[k]);
            off += g->column[k] / grid->stride[a] % grid->n[a] != at->i[a]
                       ? fabs(g->weight[k])
                       : 0;
        }
        if (off <= 1e-4 * all)
            return side;
    }
    return -1;
}

/* Of a node's mass on a side, the part that the next node's density accounts
 * for is no point mass. */
static int find_atoms(cordes_context *ctx, const cordes_generator *g,
                      cordes_law *law)
{
    const cordes_tensor_grid *grid = law->grid;
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        const int side =
            law->density[at.node] > 0 ? cordes_holding_side(g, &at) : -1;
        if (side < 0)
            continue;
        const double next = law->density[at.node + (side % 2 ? -1 : 1) *
                                                       grid->stride[side / 2]];
        if (!(law->density[at.node] > 2 * next))
            continue;
        if (!law->atom && !(law->atom = CORDES_ZEROS(ctx, double, grid->size)))
            return CORDES_ERROR_MEMORY;
        law->atom[at.node] =
            (law->density[at.node] - next) * volume_of(grid, g->nodes, &at);
        law->density[at.node] = next;
    }
    return CORDES_OK;
}

/* Neighbour k of a node, of the 3^dim with the node itself; or -1. */
static int64_t neighbour(const cordes_tensor_grid *grid,
                         const cordes_grid_index *at, int k)
{
    int64_t node = at->node;
    for (int a = 0; a < grid->dim; a++, k /= 3) {
        const int64_t there = at->i[a] + k % 3 - 1;
        if (there < 0 || there >= grid->n[a])
            return -1;
        node += (k % 3 - 1) * grid->stride[a];
    }
    return node;
}

/* The nodes near a ghost also hold the mass of the part of the domain between
 * them, whose volume is not known.  Each gets the mean density of the nodes
 * further in. */
static int mend_rim(cordes_context *ctx, const cordes_grid_nodes *nodes,
                    double *density)
{
    enum { DEPTH = 2, PASSES = 5, WAITING = 100 };
    const cordes_tensor_grid *grid = nodes->grid;
    const int count = (int)lround(pow(3, grid->dim));
    uint8_t *mended = CORDES_ZEROS(
        ctx, uint8_t, grid->size); /* the pass; or WAITING and the depth */
    if (!mended)
        return CORDES_ERROR_MEMORY;
    for (int depth = 1; depth <= DEPTH; depth++)
        for (cordes_grid_index at = {0}; at.node < grid->size;
             cordes_grid_advance(grid, &at)) {
            const bool outer = depth == 1
                                   ? nodes->role[at.node] == CORDES_NODE_GHOST
                                   : mended[at.node] == WAITING + depth - 1;
            for (int k = 0; outer && k < count; k++) {
                const int64_t j = neighbour(grid, &at, k);
                if (j >= 0 && nodes->role[j] <= CORDES_NODE_EDGE && !mended[j])
                    mended[j] = (uint8_t)(WAITING + depth);
            }
        }
    for (int pass = 1; pass <= PASSES; pass++)
        for (cordes_grid_index at = {0}; at.node < grid->size;
             cordes_grid_advance(grid, &at)) {
            double sum = 0, used = 0;
            for (int k = 0; mended[at.node] > WAITING && k < count; k++) {
                const int64_t j = neighbour(grid, &at, k);
                const bool known =
                    j >= 0 && mended[j] < pass && !isnan(density[j]);
                sum += known ? density[j] : 0;
                used += known;
            }
            if (used > 0) {
                density[at.node] = sum / used;
                mended[at.node] = (uint8_t)pass;
            }
        }
    free(mended);
    return CORDES_OK;
}

int cordes_law_init(cordes_context *ctx, const cordes_generator *g,
                    const double *m, double mass, double time, cordes_law *law)
{
    int status;
    const cordes_tensor_grid *grid = g->nodes->grid;
    const uint8_t *role = g->nodes->role;
    double total = 0;
    law->time = time;
    law->density = CORDES_NEW(ctx, double, grid->size);
    CORDES_NEED(law->density);
    CORDES_TRY(cordes_tensor_grid_copy(ctx, grid, &law->grid));
    for (int64_t i = 0; i < grid->size; i++)
        total += fmax(m[i], 0);
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at))
        law->density[at.node] =
            role[at.node] > CORDES_NODE_EXIT ? NAN
            : m[at.node] > 0
                ? m[at.node] / total * mass / volume_of(grid, g->nodes, &at)
                : 0;
    CORDES_TRY(mend_rim(ctx, g->nodes, law->density));
    status = find_atoms(ctx, g, law);
done:
    return status;
}

bool cordes_law_covers(const cordes_law *law, const cordes_point *point)
{
    for (int a = 0; a < law->grid->nstate; a++)
        if (!cordes_grid_covers(law->grid, a, point->x[a]))
            return false;
    return true;
}

/* Where the domain touches its box, a point may be a node that has no density.
 */
double cordes_law_density(const cordes_law *law, const cordes_point *point)
{
    const cordes_tensor_grid *grid = law->grid;
    if (!cordes_law_covers(law, point))
        return 0;
    double density = cordes_grid_interpolate(grid, law->density, 1, 1, point);
    if (isnan(density)) {
        cordes_point inner = *point;
        for (int a = 0; a < grid->dim; a++)
            inner.x[a] += 1e-4 * (grid->line[a][grid->n[a] / 2] - inner.x[a]);
        density = cordes_grid_interpolate(grid, law->density, 1, 1, &inner);
    }
    return density > 0 ? density : 0;
}

/* The node that stands for all those which differ only in the summed states. */
static int64_t representative(const cordes_tensor_grid *grid, unsigned summed,
                              const cordes_grid_index *at)
{
    int64_t node = at->node;
    for (int a = 0; a < grid->dim; a++)
        node -= summed >> a & 1 ? at->i[a] * grid->stride[a] : 0;
    return node;
}

int cordes_law_marginal(cordes_context *ctx, const cordes_law *law,
                        unsigned summed, cordes_law *marginal)
{
    const cordes_tensor_grid *grid = law->grid;
    double *sum = marginal->density = CORDES_ZEROS(ctx, double, grid->size);
    marginal->time = law->time;
    if (!sum || cordes_tensor_grid_copy(ctx, grid, &marginal->grid))
        return CORDES_ERROR_MEMORY;
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        double part =
            summed && isnan(law->density[at.node]) ? 0 : law->density[at.node];
        bool spreads = law->atom && summed;
        for (int a = 0; a < grid->dim; a++)
            spreads &= summed >> a & 1 || !(is_at_end(grid, &at, a, 0) ||
                                            is_at_end(grid, &at, a, 1));
        part += spreads ? law->atom[at.node] / volume_of(grid, NULL, &at) : 0;
        for (int a = 0; a < grid->dim; a++)
            part *= summed >> a & 1 ? length_of(grid, NULL, &at, a) : 1;
        sum[representative(grid, summed, &at)] += part;
    }
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at))
        sum[at.node] = sum[representative(grid, summed, &at)];
    return CORDES_OK;
}

/* The mass at the nodes whose index along state a is i. */
static double mass_across(const cordes_law *law, int a, int64_t i)
{
    const cordes_tensor_grid *grid = law->grid;
    const int64_t stride = grid->stride[a];
    double mass = 0;
    for (int64_t k = 0; k < grid->size / grid->n[a]; k++) {
        const cordes_grid_index at = cordes_grid_index_of(
            grid, i * stride + k % stride + k / stride * stride * grid->n[a]);
        if (law->density[at.node] > 0)
            mass += law->density[at.node] * volume_of(grid, NULL, &at);
        mass += law->atom ? law->atom[at.node] : 0;
    }
    return mass;
}

void cordes_law_range(const cordes_law *law, int a, double tail,
                      double range[2])
{
    const int64_t n = law->grid->n[a];
    double total = 0;
    for (int64_t i = 0; i < n; i++)
        total += mass_across(law, a, i);
    for (int e = 0; e < 2; e++) {
        int64_t k = 0;
        for (double sum = 0; k < n && total > 0; k++)
            if ((sum += mass_across(law, a, e ? n - 1 - k : k)) > tail * total)
                break;
        k = CORDES_MAX(k - 1, 0);
        range[e] = law->grid->line[a][e ? n - 1 - k : k];
    }
}

double cordes_law_side_mass(const cordes_law *law, int a, int end,
                            const cordes_point *point)
{
    const cordes_tensor_grid *grid = law->grid;
    const int64_t regimes = point ? cordes_grid_regime_offset(grid, point) : -1;
    double mass = 0;
    for (cordes_grid_index at = {0}; law->atom && at.node < grid->size;
         cordes_grid_advance(grid, &at))
        if (is_at_end(grid, &at, a, end) &&
            (!point || at.node % grid->nregime == regimes))
            mass += law->atom[at.node];
    return mass;
}
