/* Partitioning by recursive bisection.
 *
 * Each step sorts a set of nodes and splits the sequence in proportion to the
 * weights, so every part is nonempty.  The order comes from METIS, if it is
 * available and the set is worth its cost, or else from the set's longest
 * principal axis (inertial bisection). */
#include "mesh/dual_graph.h"
#include "mesh/geometry.h"

#include "base/threads.h"

#ifdef HAVE_METIS
#include <metis.h>
#endif

typedef struct {
    double key;
    int64_t node;
} keyed_node;

typedef struct {
    const cordes_dual_graph *graph;
    keyed_node *keyed;     /* sort key of each node of the current set */
    int64_t *local;        /* each node's index in that set plus 1, or 0 */
    int64_t *label, parts; /* the part of each node; the parts made so far */
    bool small; /* the parts are many and small, so METIS is not used */
} bisector;

static int by_key(const void *a, const void *b)
{
    const keyed_node *p = a, *q = b;
    if (p->key != q->key)
        return p->key < q->key ? -1 : 1;
    return (p->node > q->node) - (p->node < q->node);
}

/* The power method on the centres' covariance C = sum (x - m)(x - m)'. */
static void keys_by_axis(const bisector *c, int64_t n, const int64_t *node)
{
    double(*x)[3] = c->graph->centre;
    double mean[3] = {0}, C[3][3] = {{0}}, d[3], axis[3] = {1, 0.07, 0.005};
    for (int64_t i = 0; i < n; i++)
        for (int a = 0; a < 3; a++)
            mean[a] += (x[node[i]][a] - mean[a]) / (double)(i + 1);
    for (int64_t i = 0; i < n; i++) {
        cordes_minus3(x[node[i]], mean, d);
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                C[a][b] += d[a] * d[b];
    }
    for (int step = 0; step < 16; step++) {
        for (int a = 0; a < 3; a++)
            d[a] = cordes_dot3(C[a], axis);
        if (cordes_normalise3(d) > 0)
            for (int a = 0; a < 3; a++)
                axis[a] = d[a];
    }
    for (int64_t i = 0; i < n; i++)
        c->keyed[i] =
            (keyed_node){cordes_height(axis, mean, x[node[i]]), node[i]};
}

#ifdef HAVE_METIS
/* Sort first the nodes to which METIS gives the fraction `share` of the weight,
 * and count them in *front.  METIS is asked only to bisect, because with more
 * parts it may leave some empty, and print to standard output.  Its random
 * number generator is global, so calls are serialised. */
static int keys_by_metis(cordes_context *ctx, const bisector *c, int64_t n,
                         const int64_t *node, double share, int64_t *front)
{
    const cordes_lists *edges = &c->graph->edges;
    int64_t nedge = 0;
    for (int64_t i = 0; i < n; i++)
        nedge += cordes_lists_length(edges, node[i]);
    idx_t *start = CORDES_ZEROS(ctx, idx_t, 3 * n + 1 + 2 * nedge);
    if (!start)
        return CORDES_ERROR_MEMORY;
    idx_t *cells = start + n + 1, *side = cells + n;
    idx_t *to = side + n, *faces = to + nedge, used = 0;
    for (int64_t i = 0; i < n; i++)
        c->local[node[i]] = i + 1;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t p = edges->start[node[i]]; p < edges->start[node[i] + 1];
             p++)
            if (c->local[edges->item[p]]) {
                to[used] = (idx_t)(c->local[edges->item[p]] - 1);
                faces[used++] = (idx_t)c->graph->faces[p];
            }
        start[i + 1] = used;
        cells[i] = (idx_t)c->graph->cells[node[i]];
    }
    idx_t nnode = (idx_t)n, one = 1, two = 2, cut, options[METIS_NOPTIONS];
    real_t shares[2] = {(real_t)share, (real_t)(1 - share)};
    int result;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    CORDES_OMP(critical(cordes_metis))
    result =
        METIS_PartGraphRecursive(&nnode, &one, start, to, cells, NULL, faces,
                                 &two, shares, NULL, options, &cut, side);
    for (int64_t i = 0; i < n; i++) {
        c->local[node[i]] = 0;
        c->keyed[i] = (keyed_node){(double)side[i], node[i]};
        *front += side[i] == 0;
    }
    free(start);
    if (result == METIS_OK)
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY,
                       "METIS failed with code %d, perhaps out of memory",
                       result);
}
#endif

static int bisect(cordes_context *ctx, bisector *c, int64_t n, int64_t *node,
                  int64_t count)
{
    if (count <= 1) {
        for (int64_t i = 0; i < n; i++)
            c->label[node[i]] = c->parts;
        c->parts += count;
        return CORDES_OK;
    }
    const int64_t *cells = c->graph->cells, half = count / 2;
    const double share = (double)half / (double)count;
    int64_t total = 0, front = 0;
    for (int64_t i = 0; i < n; i++)
        total += cells[node[i]];
#ifdef HAVE_METIS
    if (!c->small && n >= 48 && n >= 2 * count && total < IDX_MAX / 64 &&
        keys_by_metis(ctx, c, n, node, share, &front))
        return CORDES_ERROR_MEMORY;
#endif
    const bool by_axis = front < half || n - front < count - half;
    if (by_axis)
        keys_by_axis(c, n, node);
    qsort(c->keyed, (size_t)n, sizeof *c->keyed, by_key);
    for (int64_t i = 0; i < n; i++)
        node[i] = c->keyed[i].node;
    if (by_axis) {
        int64_t sum = 0;
        for (front = 0; front < n - (count - half); sum += cells[node[front++]])
            if (front >= half && (double)(2 * sum + cells[node[front]]) >
                                     2 * share * (double)total)
                break;
    }
    const int status = bisect(ctx, c, front, node, half);
    return status ? status
                  : bisect(ctx, c, n - front, node + front, count - half);
}

/* Make the parts connected: keep the largest component of each, and grow those
 * over the other components by breadth-first search. */
static int join_components(cordes_context *ctx, const cordes_dual_graph *graph,
                           int64_t count, int64_t *label)
{
    const cordes_lists *edges = &graph->edges;
    const int64_t n = edges->count;
    int64_t *component = CORDES_NEW(ctx, int64_t, n), ncomponent, tail = 0;
    int64_t *size = CORDES_ZEROS(ctx, int64_t, n + 1);
    int64_t *best = CORDES_NEW(ctx, int64_t, count);
    int status;
    CORDES_NEED(component && size && best);
    CORDES_TRY(cordes_dual_graph_components(ctx, graph, label, component,
                                            &ncomponent));
    for (int64_t i = 0; i < n; i++) {
        size[component[i]] += graph->cells[i];
        best[label[i]] = component[i];
    }
    for (int64_t i = 0; i < n; i++)
        if (size[component[i]] > size[best[label[i]]])
            best[label[i]] = component[i];
    int64_t *queue = size; /* a node gets component -1 when it is queued */
    for (int64_t i = 0; i < n; i++)
        if (component[i] == best[label[i]]) {
            component[i] = -1;
            queue[tail++] = i;
        }
    for (int64_t head = 0; head < tail && tail < n; head++) {
        const int64_t i = queue[head];
        for (int64_t p = edges->start[i]; p < edges->start[i + 1]; p++) {
            const int64_t j = edges->item[p];
            if (component[j] >= 0) {
                component[j] = -1;
                label[j] = label[i];
                queue[tail++] = j;
            }
        }
    }
done:
    free(component);
    free(size);
    free(best);
    return status;
}

int cordes_dual_graph_cut(cordes_context *ctx, const cordes_dual_graph *graph,
                          cordes_lists *lists, const int64_t *count,
                          bool by_axes, int64_t *label)
{
    const int64_t n = graph->edges.count;
    bisector c = {graph,
                  CORDES_NEW(ctx, keyed_node, n),
                  CORDES_ZEROS(ctx, int64_t, n),
                  label,
                  0,
                  false};
    int status;
    CORDES_NEED(c.keyed && c.local);
    int64_t total = 0;
    for (int64_t i = 0; i < lists->count; i++)
        total += count[i];
    c.small = by_axes || (total > 256 && n < 128 * total);
    for (int64_t i = 0; i < lists->count; i++)
        CORDES_TRY(bisect(ctx, &c, cordes_lists_length(lists, i),
                          lists->item + lists->start[i], count[i]));
    CORDES_TRY(join_components(ctx, graph, c.parts, label));
done:
    free(c.keyed);
    free(c.local);
    return status;
}

int cordes_dual_graph_cut_whole(cordes_context *ctx,
                                const cordes_dual_graph *graph, int64_t count,
                                bool by_axes, int64_t *label)
{
    int status;
    cordes_lists all = {0};
    CORDES_TRY(cordes_lists_create(ctx, 1, graph->edges.count, &all));
    for (int64_t i = 0; i < graph->edges.count; i++)
        all.item[all.start[1]++] = i;
    status = cordes_dual_graph_cut(ctx, graph, &all, &count, by_axes, label);
done:
    cordes_lists_clear(&all);
    return status;
}
