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

/* Add one path's times to those of the nodes; returns its jumps. */
static int64_t follow(const cordes_generator *g, int64_t i, double left,
                      uint64_t *counter, double *time)
{
    int64_t jumps = 0;
    for (; jumps < PATH_JUMPS && g->nodes->role[i] != CORDES_NODE_EXIT &&
           g->nodes->role[i] != CORDES_NODE_OUTSIDE;
         jumps++) {
        const double *weight = g->weight + i * g->stride;
        double rate = fmax(g->kill[i], 0);
        for (int k = 0; k < g->count[i]; k++)
            rate += fmax(weight[k], 0);
        if (g->nodes->role[i] != CORDES_NODE_GHOST) {
            const double held = fmin(left, -log(uniform(counter)) / rate);
            time[i] += isfinite(held) ? held : 0;
            left -= held;
        }
        int k = 0;
        for (double pick = rate * uniform(counter);
             k < g->count[i] && (pick -= fmax(weight[k], 0)) > 0;)
            k++;
        if (!(left > 0) || k == g->count[i])
            break;
        i = g->column[i * g->stride + k];
    }
    return jumps;
}

int cordes_occupation_sample(cordes_context *ctx,
                             const cordes_generator *generator, const double *u,
                             int64_t nstart, const int64_t *start,
                             double horizon, cordes_occupation *occupation)
{
    int status;
    const cordes_tensor_grid *grid = generator->nodes->grid;
    double *time = CORDES_ZEROS(ctx, double, grid->size);
    double total = 0, mean = 0, square = 0;
    uint64_t counter = 0;
    int64_t jumps = 0;
    *occupation = (cordes_occupation){0};
    for (int a = 0; a < grid->dim; a++)
        occupation->time[a] = CORDES_ZEROS(ctx, double, grid->n[a]);
    CORDES_TRY(ctx->status);
    for (int64_t path = 0; path < PATHS && jumps < ALL_JUMPS; path++)
        jumps +=
            follow(generator, start[path % nstart], horizon, &counter, time);
    for (int64_t i = 0; i < grid->size; i++)
        total += time[i];
    if (total == 0)
        total = time[*start] = 1;
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        const double part = time[at.node] / total;
        if (part == 0)
            continue;
        for (int a = 0; a < grid->dim; a++)
            occupation->time[a][at.i[a]] += part;
        mean += part * (u[at.node] - u[*start]);
        square += part * (u[at.node] - u[*start]) * (u[at.node] - u[*start]);
    }
    occupation->spread = sqrt(fmax(square - mean * mean, 0));
    occupation->jump_rate = (double)jumps / total;
done:
    free(time);
    return status;
}

void cordes_occupation_clear(cordes_occupation *occupation)
{
    for (int a = 0; a < CORDES_DIM_MAX; a++)
        free(occupation->time[a]);
    *occupation = (cordes_occupation){0};
}
