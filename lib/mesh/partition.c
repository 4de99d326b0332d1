/* Partitioning into subdomains: equal boxes, or blocks of a tensor grid, or
 * else parts of the dual graph. */
#include "mesh/dual_graph.h"
#include "mesh/geometry.h"
#include "mesh/grid.h"
#include "mesh/hierarchy.h"

#include <inttypes.h>

/* Put each cell in the one of k^d equal boxes that holds it.  False if a cell
 * is in none, or the domain is no box. */
static bool by_boxes(const cordes_mesh *mesh, int64_t k, int64_t *part)
{
    const cordes_box bounds = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double magnitude = cordes_box_magnitude(&bounds);
    double side[3], volume = 0, share = 1;
    for (int a = 0; a < mesh->dim; a++) {
        side[a] = (bounds.high[a] - bounds.low[a]) / (double)k;
        share /= bounds.high[a] - bounds.low[a];
    }
    for (int64_t c = 0; c < mesh->ncell; c++) {
        const cordes_box box = cordes_cell_box(mesh, c);
        part[c] = 0;
        for (int a = mesh->dim; a-- > 0;) {
            const double low = box.low[a] - bounds.low[a];
            const double high = box.high[a] - bounds.low[a];
            const double tol = cordes_tolerance(high - low, magnitude);
            const double i =
                fmin(floor((low + high) / 2 / side[a]), (double)(k - 1));
            if (low < i * side[a] - tol || high > (i + 1) * side[a] + tol)
                return false;
            part[c] = part[c] * k + (int64_t)i;
        }
        volume += cordes_cell_volume(mesh, c);
    }
    return volume * share > 1 - 1e-4;
}

/* Put each cell of a grid in one of k[0] by k[1] by k[2] blocks with nearly
 * equal counts. */
static void into_blocks(const cordes_mesh *mesh, const cordes_grid *grid,
                        const int64_t k[3], int64_t *part)
{
    for (int64_t c = 0; c < mesh->ncell; c++) {
        part[c] = 0;
        for (int a = mesh->dim; a-- > 0;)
            part[c] = part[c] * k[a] + grid->box[c][a] * k[a] / grid->n[a];
    }
}

/* Into k^d blocks, if the mesh is a grid. */
static int by_blocks(cordes_context *ctx, const cordes_mesh *mesh, int64_t k,
                     int64_t *part, bool *found)
{
    cordes_grid grid;
    const int status = cordes_grid_find(ctx, mesh, &grid);
    *found = grid.box != NULL;
    if (*found)
        into_blocks(mesh, &grid, (int64_t[]){k, k, k}, part);
    cordes_grid_clear(&grid);
    return status;
}

/* Into 3^i 2^j blocks, if the mesh is a grid.  Each of those factors cuts the
 * blocks' longest side. */
static int by_factors(cordes_context *ctx, const cordes_mesh *mesh,
                      int64_t count, int64_t *part, bool *found)
{
    cordes_grid grid;
    int64_t k[3] = {1, 1, 1};
    const int status = cordes_grid_find(ctx, mesh, &grid);
    *found = grid.box != NULL;
    for (int64_t prime; *found && count > 1; count /= prime) {
        prime = count % 3 ? 2 : 3;
        int longest = 0;
        for (int a = 1; a < CORDES_MIN(mesh->dim, 3); a++)
            if (grid.n[a] * k[longest] >= grid.n[longest] * k[a])
                longest = a;
        k[longest] *= prime;
        *found = count % prime == 0 && k[longest] <= grid.n[longest];
    }
    if (*found)
        into_blocks(mesh, &grid, k, part);
    cordes_grid_clear(&grid);
    return status;
}

/* Whether no part is empty and no group is split.  With `repair`, a split group
 * is first moved to the part of its first cell. */
static bool respects_groups(int64_t ncell, const int64_t *group, int64_t ngroup,
                            int64_t count, bool repair, int64_t *part,
                            int64_t *work /* ngroup */)
{
    for (int64_t g = 0; g < ngroup; g++)
        work[g] = -1;
    for (int64_t c = 0; group && c < ncell; c++) {
        if (work[group[c]] < 0)
            work[group[c]] = part[c];
        if (work[group[c]] != part[c] && !repair)
            return false;
        part[c] = work[group[c]];
    }
    for (int64_t p = 0; p < count; p++)
        work[p] = 0;
    for (int64_t c = 0; c < ncell; c++)
        count -= work[part[c]]++ == 0;
    return count == 0;
}

static int by_graph(cordes_context *ctx, const cordes_mesh *mesh,
                    const int64_t *group, int64_t ngroup, int64_t count,
                    int64_t *part, int64_t *label /* ngroup */)
{
    cordes_dual_graph graph = {0};
    int status;
    CORDES_TRY(
        cordes_dual_graph_create(ctx, mesh, group, ngroup, NULL, &graph));
    CORDES_TRY(cordes_dual_graph_cut_whole(ctx, &graph, count, false, label));
    for (int64_t c = 0; c < mesh->ncell; c++)
        part[c] = label[group ? group[c] : c];
done:
    cordes_dual_graph_clear(&graph);
    return status;
}

int cordes_mesh_partition(cordes_context *ctx, const cordes_mesh *mesh,
                          const int64_t *group, int64_t ngroup, int64_t count,
                          int64_t *part)
{
    const int64_t n = mesh->ncell;
    ngroup = group ? ngroup : n;
    if (count < 1)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "there cannot be %" PRId64 " subdomains", count);
    if (count > ngroup)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "more subdomains (%" PRId64 ") than %s (%" PRId64 ")", count,
            count > n ? "cells" : "coarse cells", count > n ? n : ngroup);
    const int64_t k = llround(pow((double)count, 1.0 / mesh->dim));
    int64_t *work = CORDES_NEW(ctx, int64_t, ngroup);
    int status;
    CORDES_NEED(work);
    if (k * k * (mesh->dim == 3 ? k : 1) == count) {
        bool found;
        if (by_boxes(mesh, k, part) &&
            respects_groups(n, group, ngroup, count, false, part, work))
            goto done;
        CORDES_TRY(by_blocks(ctx, mesh, k, part, &found));
        if (found && respects_groups(n, group, ngroup, count, true, part, work))
            goto done;
    }
    CORDES_TRY(by_graph(ctx, mesh, group, ngroup, count, part, work));
done:
    free(work);
    return status;
}

int cordes_mesh_divide(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t count, int64_t *part)
{
    int status;
    const int64_t n = mesh->ncell;
    cordes_lists parts = {0};
    int64_t *work = CORDES_NEW(ctx, int64_t, n), most = 0;
    CORDES_NEED(work);
    bool found;
    CORDES_TRY(by_factors(ctx, mesh, count, part, &found));
    if (!found)
        CORDES_TRY(cordes_mesh_partition(ctx, mesh, NULL, 0, count, part));
    CORDES_TRY(cordes_lists_group(ctx, n, part, count, &parts));
    for (int64_t i = 0; i < count; i++)
        most = CORDES_MAX(most, cordes_lists_length(&parts, i));
    if (10 * most > 11 * (n / count + 1))
        status = by_graph(ctx, mesh, NULL, n, count, part, work);
done:
    cordes_lists_clear(&parts);
    free(work);
    return status;
}
