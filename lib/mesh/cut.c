/* Partitioning by recursive bisection.
 *
 * Each step splits a set of nodes in proportion to the weights, so that every
 * part is nonempty.  The cut follows a separator from METIS, if that is
 * available and the set is worth its cost, or else crosses the set's longest
 * principal axis (inertial bisection). */
#include "mesh/dual_graph.h"
#include "mesh/geometry.h"

#include "base/intern.h"
#include "base/metis_guard.h"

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

static bool precedes(const keyed_node *p, const keyed_node *q)
{
    return p->key != q->key ? p->key < q->key : p->node < q->node;
}

static void swap(keyed_node *p, keyed_node *q)
{
    const keyed_node first = *p;
    *p = *q;
    *q = first;
}

/* Bring to the front those of the n keyed nodes that come first and have this
 * weight, but from `least` to `most` of them, by Hoare's selection.  Returns
 * their number. */
static int64_t select_front(const bisector *c, int64_t n, double weight,
                            int64_t least, int64_t most)
{
    const int64_t *cells = c->graph->cells;
    keyed_node *keyed = c->keyed;
    int64_t low = 0, before = 0;
    for (int64_t high = n; low < high;) {
        keyed_node *pivot = &keyed[high - 1];
        int64_t m = low, sum = before;
        swap(pivot,
             &keyed[low + (int64_t)(cordes_hash(1, (uint64_t)(low + high)) %
                                    (uint64_t)(high - low))]);
        for (keyed_node *p = keyed + low; p < pivot; p++)
            if (precedes(p, pivot)) {
                sum += cells[p->node];
                swap(p, &keyed[m++]);
            }
        swap(pivot, &keyed[m]);
        const int64_t own = cells[keyed[m].node];
        if (m >= most || (m >= least && (double)(2 * sum + own) > 2 * weight)) {
            high = m;
        } else {
            low = m + 1;
            before = sum + own;
        }
    }
    return low;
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
/* A set of nodes, in METIS's terms. */
typedef struct {
    idx_t n, *start, *to, *faces, *cells, *side;
    int result;
} subgraph;

enum { SEPARATOR = 2 }; /* the third value of `side` */

static int make_subgraph(cordes_context *ctx, const bisector *c, int64_t n,
                         const int64_t *node, subgraph *g)
{
    const cordes_lists *edges = &c->graph->edges;
    int64_t nedge = 0;
    for (int64_t i = 0; i < n; i++)
        nedge += cordes_lists_length(edges, node[i]);
    idx_t *start = CORDES_ZEROS(ctx, idx_t, 3 * n + 1 + 2 * nedge), used = 0;
    if (!start)
        return CORDES_ERROR_MEMORY;
    *g = (subgraph){(idx_t)n,          start,
                    start + 3 * n + 1, start + 3 * n + 1 + nedge,
                    start + n + 1,     start + 2 * n + 1,
                    METIS_ERROR};
    for (int64_t i = 0; i < n; i++)
        c->local[node[i]] = i + 1;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t p = edges->start[node[i]]; p < edges->start[node[i] + 1];
             p++)
            if (c->local[edges->item[p]]) {
                g->to[used] = (idx_t)(c->local[edges->item[p]] - 1);
                g->faces[used++] = (idx_t)c->graph->faces[p];
            }
        start[i + 1] = used;
        g->cells[i] = (idx_t)c->graph->cells[node[i]];
    }
    for (int64_t i = 0; i < n; i++)
        c->local[node[i]] = 0;
    return CORDES_OK;
}

static void find_separator(void *data)
{
    subgraph *g = data;
    idx_t size, options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = 10; /* in thousandths */
    g->result = METIS_ComputeVertexSeparator(&g->n, g->start, g->to, g->cells,
                                             options, &size, g->side);
}

/* Give each node of the separator to the side with which it has more faces, or
 * else to the lighter one. */
static void dissolve_separator(const subgraph *g)
{
    int64_t weight[3] = {0};
    for (idx_t i = 0; i < g->n; i++)
        weight[g->side[i]] += g->cells[i];
    for (idx_t i = 0; i < g->n; i++) {
        int64_t faces[3] = {0};
        if (g->side[i] != SEPARATOR)
            continue;
        for (idx_t p = g->start[i]; p < g->start[i + 1]; p++)
            faces[g->side[g->to[p]]] += g->faces[p];
        g->side[i] =
            faces[0] != faces[1] ? faces[1] > faces[0] : weight[1] < weight[0];
        weight[g->side[i]] += g->cells[i];
    }
}

/* Replace the keys along the axis by 0 for the *front nodes that METIS puts on
 * one side, and 1 for the rest.  METIS seeks equal halves, so if the front is
 * to be lighter by `lack`, the first node on the axis carries that as ballast.
 */
static int keys_by_metis(cordes_context *ctx, const bisector *c, int64_t n,
                         const int64_t *node, int64_t lack, int64_t *front)
{
    subgraph g;
    int64_t first = 0;
    if (make_subgraph(ctx, c, n, node, &g))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < n; i++)
        first = precedes(&c->keyed[i], &c->keyed[first]) ? i : first;
    g.cells[first] += (idx_t)lack;
    if (cordes_metis_guard(n, g.start[n], find_separator, &g) &&
        g.result == METIS_OK) {
        dissolve_separator(&g);
        for (int64_t i = 0; i < n; i++) {
            c->keyed[i].key = g.side[i] != g.side[first];
            *front += g.side[i] == g.side[first];
        }
    }
    free(g.start);
    return CORDES_OK;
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
    const int64_t *cells = c->graph->cells, half = count / 2,
                  most = n - (count - half);
    int64_t total = 0, front = 0;
    for (int64_t i = 0; i < n; i++)
        total += cells[node[i]];
    keys_by_axis(c, n, node);
#ifdef HAVE_METIS
    if (!c->small && n >= 48 && n >= 2 * count && total < IDX_MAX / 64 &&
        keys_by_metis(ctx, c, n, node, count % 2 * total / count, &front))
        return CORDES_ERROR_MEMORY;
#endif
    const bool separated = front >= half && front <= most;
    if (front > 0 && !separated)
        keys_by_axis(c, n, node);
    front = select_front(c, n, (double)half / (double)count * (double)total,
                         separated ? front : half, separated ? front : most);
    for (int64_t i = 0; i < n; i++)
        node[i] = c->keyed[i].node;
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
