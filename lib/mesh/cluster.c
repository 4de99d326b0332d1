/* Small, compact agglomerates of even size, by bisection and local improvement.
 *
 * A multigrid cycle is only as good as its worst agglomerate, be that ragged or
 * large.  Shape is measured by S^d / V^(d-1), of surface and volume, which is
 * least for a ball (Moulitsas and Karypis); the square of the size weighs that.
 * Nodes move to neighbouring clusters while it lowers the sum of the measures.
 */
#include "mesh/dual_graph.h"
#include "mesh/geometry.h"
#include "mesh/hierarchy.h"

enum { PASSES = 4 };

typedef struct {
    double surface, volume;
    int64_t nodes;
} extent;

typedef struct {
    int dim;
    int64_t size; /* the nodes that a cluster should have */
    cordes_dual_graph graph;
    extent *node, *cluster;
    int64_t *label; /* each node's cluster */
} clustering;

static double measure(const clustering *c, extent e)
{
    const double ratio = e.nodes > 0 ? e.surface / e.volume : 0;
    return (double)(e.nodes * e.nodes) * e.surface *
           (c->dim == 2 ? ratio : ratio * ratio);
}

/* The area between node i and the nodes that have this label. */
static double contact(const clustering *c, int64_t i, int64_t label)
{
    const cordes_lists *edges = &c->graph.edges;
    double area = 0;
    for (int64_t k = edges->start[i]; k < edges->start[i + 1]; k++)
        if (c->label[edges->item[k]] == label)
            area += c->graph.area[k];
    return area;
}

/* Cluster g with node i added (sign 1) or taken away (sign -1). */
static extent changed(const clustering *c, int64_t g, int64_t i, int sign)
{
    const extent e = c->cluster[g], n = c->node[i];
    return (extent){e.surface + sign * (n.surface - 2 * contact(c, i, g)),
                    e.volume + sign * n.volume, e.nodes + sign};
}

static void move(clustering *c, int64_t i, int64_t g)
{
    if (c->label[i] >= 0)
        c->cluster[c->label[i]] = changed(c, c->label[i], i, -1);
    c->cluster[g] = changed(c, g, i, 1);
    c->label[i] = g;
}

/* Move node i to the neighbouring cluster that gains most by it.  A node of a
 * small cluster moves even at a loss.  Returns whether it moved. */
static bool improve(clustering *c, int64_t i)
{
    const cordes_lists *edges = &c->graph.edges;
    const int64_t from = c->label[i];
    const bool small = 2 * c->cluster[from].nodes <= c->size;
    if (!small && 2 * (c->cluster[from].nodes - 1) <= c->size)
        return false;
    int64_t best = -1;
    double least = small ? INFINITY
                         : 0.999 * measure(c, c->cluster[from]) -
                               measure(c, changed(c, from, i, -1));
    for (int64_t k = edges->start[i]; k < edges->start[i + 1]; k++) {
        const int64_t to = c->label[edges->item[k]];
        if (to == from || (!small && 2 * c->cluster[to].nodes >= 3 * c->size))
            continue;
        const double cost =
            measure(c, changed(c, to, i, 1)) - measure(c, c->cluster[to]);
        if (cost < least) {
            least = cost;
            best = to;
        }
    }
    if (best >= 0)
        move(c, i, best);
    return best >= 0;
}

static void measure_nodes(const cordes_mesh *mesh, const int64_t *group,
                          clustering *c)
{
    const cordes_lists *edges = &c->graph.edges;
    for (int64_t k = 0; k < mesh->ncell; k++)
        c->node[group[k]].volume += cordes_cell_volume(mesh, k);
    for (int64_t i = 0; i < edges->count; i++) {
        c->label[i] = -1;
        for (int64_t k = edges->start[i]; k < edges->start[i + 1]; k++)
            c->node[i].surface += c->graph.area[k];
    }
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] < 0)
            c->node[group[mesh->face[f].cell[0]]].surface +=
                cordes_face_area(mesh, f);
}

int cordes_mesh_cluster(cordes_context *ctx, const cordes_mesh *mesh,
                        const int64_t *group, int64_t n, int64_t size,
                        int64_t *cluster, int64_t *count)
{
    int status;
    clustering c = {.dim = mesh->dim,
                    .size = size,
                    .node = CORDES_ZEROS(ctx, extent, 2 * n),
                    .label = CORDES_NEW(ctx, int64_t, n)};
    CORDES_NEED(c.node && c.label);
    c.cluster = c.node + n;
    CORDES_TRY(cordes_dual_graph_create(ctx, mesh, group, n, NULL, &c.graph));
    measure_nodes(mesh, group, &c);
    CORDES_TRY(cordes_dual_graph_cut_whole(
        ctx, &c.graph, CORDES_MAX(n / size, 2), true, cluster));
    for (int64_t i = 0; i < n; i++)
        move(&c, i, cluster[i]);
    bool moved = true;
    for (int pass = 0; moved && pass < PASSES; pass++) {
        moved = false;
        for (int64_t i = 0; i < n; i++)
            moved |= improve(&c, i);
    }

    /* A move may have split a cluster. */
    status =
        cordes_dual_graph_components(ctx, &c.graph, c.label, cluster, count);
done:
    cordes_dual_graph_clear(&c.graph);
    free(c.node);
    free(c.label);
    return status;
}
