/* Agglomeration of cells: by their ancestors as far as the refinement history
 * goes, then by blocks of a tensor grid, or else by partitioning the dual
 * graph. */
#include "mesh/dual_graph.h"
#include "mesh/grid.h"
#include "mesh/hierarchy.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Cut each part into groups of about ratio^d cells. */
static int label_by_graph(cordes_context *ctx, const cordes_mesh *mesh,
                          int64_t ratio, const int64_t *part, int64_t *label)
{
    cordes_dual_graph graph = {0};
    cordes_lists components = {0};
    int64_t ncomponent, *count = CORDES_ZEROS(ctx, int64_t, mesh->ncell);
    int status;
    CORDES_NEED(count);
    CORDES_TRY(
        cordes_dual_graph_create(ctx, mesh, NULL, mesh->ncell, part, &graph));
    CORDES_TRY(
        cordes_dual_graph_components(ctx, &graph, count, label, &ncomponent));
    CORDES_TRY(
        cordes_lists_group(ctx, mesh->ncell, label, ncomponent, &components));
    for (int64_t i = 0; i < ncomponent; i++)
        count[i] = llround(fmax(1, (double)cordes_lists_length(&components, i) /
                                       pow((double)ratio, mesh->dim)));
    CORDES_TRY(
        cordes_dual_graph_cut(ctx, &graph, &components, count, false, label));
done:
    cordes_dual_graph_clear(&graph);
    cordes_lists_clear(&components);
    free(count);
    return status;
}

static int label_cells(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t ratio, const int64_t *part, int64_t *label);

static int label_roots(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t ratio, const int64_t *part, int64_t *label);

/* Label the next coarser mesh, with label_roots or label_cells, and give each
 * cell the label of its parent. */
static int label_parents(cordes_context *ctx, const cordes_mesh *mesh,
                         bool roots, int64_t ratio, const int64_t *part,
                         int64_t *label)
{
    cordes_mesh *coarse = NULL;
    int64_t *above = NULL, *parent = label;
    int status;
    CORDES_TRY(cordes_mesh_coarsen(ctx, mesh, &coarse, parent));
    above = CORDES_NEW(ctx, int64_t, 2 * coarse->ncell);
    CORDES_NEED(above);
    int64_t *coarse_part = part ? above + coarse->ncell : NULL;
    for (int64_t k = 0; part && k < mesh->ncell; k++)
        coarse_part[parent[k]] = part[k];
    CORDES_TRY((roots ? label_roots : label_cells)(ctx, coarse, ratio,
                                                   coarse_part, above));
    for (int64_t k = 0; k < mesh->ncell; k++)
        label[k] = above[parent[k]];
done:
    cordes_mesh_free(coarse);
    free(above);
    return status;
}

/* Give each cell the label of its first ancestor, in the unrefined mesh. */
static int label_roots(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t ratio, const int64_t *part, int64_t *label)
{
    return mesh->level ? label_parents(ctx, mesh, true, ratio, part, label)
                       : label_cells(ctx, mesh, ratio, part, label);
}

/* Group the parents at half the ratio, and the cells that have none as they
 * would be grouped had nothing been refined. */
static int label_by_history(cordes_context *ctx, const cordes_mesh *mesh,
                            int64_t ratio, const int64_t *part, int64_t *label)
{
    int64_t *root = NULL;
    int status;
    CORDES_TRY(label_parents(ctx, mesh, false, ratio / 2, part, label));
    if (!memchr(mesh->level, 0, (size_t)mesh->ncell))
        goto done;
    root = CORDES_NEW(ctx, int64_t, mesh->ncell);
    CORDES_NEED(root);
    CORDES_TRY(label_roots(ctx, mesh, ratio, part, root));
    for (int64_t k = 0; k < mesh->ncell; k++)
        label[k] = mesh->level[k] ? 2 * label[k] : 2 * root[k] + 1;
done:
    free(root);
    return status;
}

/* Label the cells by agglomerate.  The cells of one label may still span
 * several parts or connected components. */
static int label_cells(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t ratio, const int64_t *part, int64_t *label)
{
    if (ratio == 1) {
        for (int64_t k = 0; k < mesh->ncell; k++)
            label[k] = k;
        return CORDES_OK;
    }
    if (mesh->level && ratio % 2 == 0)
        return label_by_history(ctx, mesh, ratio, part, label);
    cordes_grid grid;
    const int status = cordes_grid_find(ctx, mesh, &grid);
    if (!grid.box)
        return status ? status : label_by_graph(ctx, mesh, ratio, part, label);
    for (int64_t k = 0; k < mesh->ncell; k++) {
        label[k] = 0;
        for (int a = 3; a-- > 0;)
            label[k] = label[k] * grid.n[a] + grid.box[k][a] / ratio;
    }
    cordes_grid_clear(&grid);
    return CORDES_OK;
}

int cordes_mesh_agglomerate(cordes_context *ctx, const cordes_mesh *mesh,
                            int64_t ratio, const int64_t *part, int64_t *group,
                            int64_t *count)
{
    if (ratio < 1)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "an agglomerate cannot be %" PRId64 " cells across",
                           ratio);
    cordes_dual_graph graph = {0};
    int64_t *label = CORDES_NEW(ctx, int64_t, mesh->ncell);
    int status;
    CORDES_NEED(label);
    CORDES_TRY(label_cells(ctx, mesh, ratio, part, label));
    CORDES_TRY(
        cordes_dual_graph_create(ctx, mesh, NULL, mesh->ncell, part, &graph));
    CORDES_TRY(cordes_dual_graph_components(ctx, &graph, label, group, count));
done:
    cordes_dual_graph_clear(&graph);
    free(label);
    return status;
}
