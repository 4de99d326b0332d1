/* The paths are those of the chain in continuous time: each node holds for an
 * exponential time, and is left along a weight drawn in proportion to it. */
#include "scheme/monotone/occupation.h"

#include "base/intern.h"

#include <math.h>

enum { PATHS = 400, PATH_JUMPS = 5000, ALL_JUMPS = 200000 };

static double uniform(uint64_t *counter)
{
    const uint64_t bits = cordes_hash(cordes_hash(1, ++*counter), 0);
    return 0x1p-53 * ((double)(bits >> 11) + 0.5);
}

/* A node, and the time spent there. */
typedef struct {
    int64_t node;
    double time, u;
} visit;

/* Append one path's visits, and return their number. */
static int64_t follow(const cordes_generator *g, const cordes_paths *from,
                      int64_t i, uint64_t *counter, visit *path)
{
    int64_t count = 0;
    double left = from->horizon;
    while (count < PATH_JUMPS && !(count && from->stop && from->stop[i]) &&
           g->nodes->role[i] != CORDES_NODE_EXIT &&
           g->nodes->role[i] != CORDES_NODE_OUTSIDE) {
        const double *weight = g->weight + i * g->stride;
        double rate = fmax(g->kill[i], 0);
        for (int k = 0; k < g->count[i]; k++)
            rate += fmax(weight[k], 0);
        const double held = g->nodes->role[i] == CORDES_NODE_GHOST
                                ? 0
                                : fmin(left, -log(uniform(counter)) / rate);
        path[count++] = (visit){i, .time = isfinite(held) ? held : 0};
        left -= held;
        int k = 0;
        for (double pick = rate * uniform(counter);
             k < g->count[i] && (pick -= fmax(weight[k], 0)) > 0;)
            k++;
        if (!(left > 0) || k == g->count[i])
            break;
        i = g->column[i * g->stride + k];
    }
    return count;
}

static unsigned moves_from(const cordes_generator *g,
                           const cordes_grid_index *at)
{
    unsigned moves = 0;
    for (int k = 0; k < g->count[at->node]; k++) {
        const cordes_grid_index to = cordes_grid_index_of(
            g->nodes->grid, g->column[at->node * g->stride + k]);
        for (int a = 0; a < CORDES_MIN(g->nodes->grid->dim, CORDES_DIM_MAX);
             a++)
            moves |= (unsigned)(to.i[a] != at->i[a]) << a;
    }
    return moves;
}

static int compare_values(const void *a, const void *b)
{
    const double x = ((const visit *)a)->u, y = ((const visit *)b)->u;
    return (x > y) - (x < y);
}

/* The times add up to 1.  If u is constant for most of that, the quantiles go
 * further out. */
static double spread_of(int64_t n, visit *node)
{
    double spread = 0;
    qsort(node, (size_t)n, sizeof *node, compare_values);
    for (int pass = 0; pass < 3 && spread == 0; pass++) {
        const double tail = 0.16 * pow(0.1, pass);
        int64_t low = 0, high = n - 1;
        for (double sum = node[low].time; sum < tail && low < high;)
            sum += node[++low].time;
        for (double sum = node[high].time; sum < tail && high > low;)
            sum += node[--high].time;
        spread = (node[high].u - node[low].u) / (2 * (pass + 1));
    }
    return spread;
}

int cordes_occupation_sample(cordes_context *ctx,
                             const cordes_generator *generator, const double *u,
                             const cordes_paths *from,
                             cordes_occupation *occupation)
{
    int status;
    const cordes_tensor_grid *grid = generator->nodes->grid;
    visit *node = CORDES_ZEROS(ctx, visit, grid->size);
    visit *path = CORDES_NEW(ctx, visit, PATH_JUMPS);
    double paths = 0, log_rate = 0;
    uint64_t counter = 0;
    int64_t jumps = 0, visited = 0;
    *occupation = (cordes_occupation){0};
    for (int a = 0; a < grid->dim; a++)
        occupation->time[a] = CORDES_ZEROS(ctx, double, grid->n[a]);
    CORDES_TRY(ctx->status);
    for (int64_t p = 0; p < PATHS && jumps < ALL_JUMPS; p++) {
        const int64_t count = follow(
            generator, from, from->start[p % from->nstart], &counter, path);
        double length = 0;
        for (int64_t k = 0; k < count; k++)
            length += path[k].time;
        for (int64_t k = 0; k < count && length > 0; k++)
            node[path[k].node].time += path[k].time / length;
        log_rate += length > 0 ? log((double)count / length) : 0;
        paths += length > 0;
        jumps += count;
    }
    occupation->jump_rate = paths > 0 ? exp(log_rate / paths) : 0;
    if (paths == 0)
        paths = node[*from->start].time = 1;
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        const double part = node[at.node].time / paths;
        for (int a = 0; a < grid->dim; a++)
            occupation->time[a][at.i[a]] += part;
        if (part > 0)
            occupation->moves |= moves_from(generator, &at);
        if (part > 0 && isfinite(u[at.node]))
            node[visited++] = (visit){at.node, part, u[at.node]};
    }
    occupation->spread = visited ? spread_of(visited, node) : 0;
done:
    free(node);
    free(path);
    return status;
}

void cordes_occupation_clear(cordes_occupation *occupation)
{
    for (int a = 0; a < CORDES_DIM_MAX; a++)
        free(occupation->time[a]);
    *occupation = (cordes_occupation){0};
}
