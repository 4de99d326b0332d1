/* Subdomains and aggregates, by breadth-first search in the graph of A. */
#include "schwarz/algebraic.h"

#include "linalg/cholesky.h"
#include "mesh/dual_graph.h"

#include <math.h>
#include <string.h>

/* Nodes i and j are joined if A(i,j) or A(j,i) is nonzero. */
static int make_graph(cordes_context *ctx, const cordes_sparse *A,
                      cordes_dual_graph *g)
{
    int status;
    const int64_t n = A->nrow;
    cordes_sparse *T = NULL;
    int64_t capacity = 0;
    *g =
        (cordes_dual_graph){.cells = CORDES_NEW(ctx, int64_t, n),
                            .centre = cordes_calloc(ctx, n, sizeof *g->centre)};
    CORDES_NEED(g->cells && g->centre);
    CORDES_TRY(cordes_lists_create(ctx, n, 0, &g->edges));
    CORDES_TRY(cordes_sparse_transpose(ctx, A, &T));
    for (int64_t i = 0, used = 0; i < n; i++) {
        int64_t p = A->start[i], q = T->start[i];
        CORDES_TRY(
            CORDES_RESERVE(ctx, g->edges.item, capacity,
                           used + A->start[i + 1] - p + T->start[i + 1] - q));
        while (p < A->start[i + 1] || q < T->start[i + 1]) {
            const int64_t in_row = p < A->start[i + 1] ? A->col[p] : n,
                          in_column = q < T->start[i + 1] ? T->col[q] : n,
                          j = CORDES_MIN(in_row, in_column);
            bool joined = j == in_row && A->val[p++] != 0;
            joined |= j == in_column && T->val[q++] != 0;
            if (joined && j != i)
                g->edges.item[used++] = j;
        }
        g->edges.start[i + 1] = used;
        g->cells[i] = 1;
    }
    g->faces = CORDES_NEW(ctx, int64_t, g->edges.start[n]);
    CORDES_NEED(g->faces);
    for (int64_t k = 0; k < g->edges.start[n]; k++)
        g->faces[k] = 1;
done:
    cordes_sparse_free(T);
    return status;
}

/* A breadth-first search.  The nodes that it has reached are queue[0 .. count),
 * nearest first. */
typedef struct {
    const cordes_lists *edges;
    int64_t count, *queue;
    /* Each node's distance from the nearest source; -1 if not reached. */
    int64_t *depth;
} search;

static void enqueue(search *s, int64_t i, int64_t depth)
{
    s->depth[i] = depth;
    s->queue[s->count++] = i;
}

/* Continue the search from queue[first .. count) to the given depth.  Unless
 * `label` is NULL, each node takes the label of the one it is reached from. */
static void advance_search(search *s, int64_t first, int64_t depth,
                           int64_t *label)
{
    for (; first < s->count && s->depth[s->queue[first]] < depth; first++) {
        const int64_t i = s->queue[first], *start = s->edges->start + i;
        for (int64_t p = start[0]; p < start[1]; p++) {
            const int64_t j = s->edges->item[p];
            if (s->depth[j] >= 0)
                continue;
            enqueue(s, j, s->depth[i] + 1);
            if (label)
                label[j] = label[i];
        }
    }
}

static void reset_search(search *s)
{
    while (s->count > 0)
        s->depth[s->queue[--s->count]] = -1;
}

/* Without METIS the partitioner cuts along an axis.  For coordinates, give it
 * the distances from three nodes, each as far as can be from those before.  The
 * components of the graph are laid end to end. */
static void embed(search *s, double (*x)[3])
{
    const int64_t n = s->edges->count;
    int64_t source = 0;
    for (int pass = 0; pass < 4; pass++) {
        /* Pass 0 only finds a peripheral node. */
        const int a = CORDES_MAX(pass - 1, 0);
        for (int64_t k = 0; k < n; k++) {
            const int64_t i = (source + k) % n, first = s->count;
            if (s->depth[i] >= 0)
                continue;
            enqueue(s, i, first ? s->depth[s->queue[first - 1]] + 1 : 0);
            advance_search(s, first, INT64_MAX, NULL);
        }
        double farthest = -1;
        for (int64_t i = 0; i < n; i++) {
            x[i][a] = (double)s->depth[i];
            if (fmin(x[i][0], x[i][a]) > farthest) {
                farthest = fmin(x[i][0], x[i][a]);
                source = i;
            }
        }
        reset_search(s);
    }
}

static int partition(cordes_context *ctx, cordes_dual_graph *graph, search *s,
                     int64_t count, int64_t *label, cordes_lists *parts)
{
    const int64_t n = graph->edges.count;
    embed(s, graph->centre);
    const int status =
        cordes_dual_graph_cut_whole(ctx, graph, count, false, label);
    return status ? status : cordes_lists_group(ctx, n, label, count, parts);
}

/* Extend each set by the nodes that are at most `layers` edges from it. */
static int add_overlap(cordes_context *ctx, search *s, const cordes_lists *sets,
                       int64_t layers, cordes_lists *extended)
{
    int64_t capacity = 0;
    if (cordes_lists_create(ctx, sets->count, 0, extended))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < sets->count; i++) {
        for (int64_t k = sets->start[i]; k < sets->start[i + 1]; k++)
            enqueue(s, sets->item[k], 0);
        advance_search(s, 0, layers, NULL);
        extended->start[i + 1] = extended->start[i] + s->count;
        if (CORDES_RESERVE(ctx, extended->item, capacity,
                           extended->start[i + 1]))
            return CORDES_ERROR_MEMORY;
        cordes_sort(s->count, s->queue);
        memcpy(extended->item + extended->start[i], s->queue,
               (size_t)s->count * sizeof *s->queue);
        reset_search(s);
    }
    return CORDES_OK;
}

/* Choose roots greedily, at least `ratio` edges apart, and give each node to
 * the nearest.  P(i,j) = 1 if node i goes to root j. */
static int aggregate(cordes_context *ctx, search *s, int64_t ratio,
                     int64_t *label, cordes_sparse **P)
{
    enum { FREE, COVERED, ROOT };
    const int64_t n = s->edges->count;
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        label[i] = FREE;
    for (int64_t i = 0; i < n; i++) {
        if (label[i] != FREE)
            continue;
        label[i] = COVERED;
        enqueue(s, i, 0);
        advance_search(s, 0, ratio - 1, label);
        label[i] = ROOT;
        reset_search(s);
    }
    for (int64_t i = 0; i < n; i++)
        if (label[i] == ROOT) {
            label[i] = count++;
            enqueue(s, i, 0);
        }
    advance_search(s, 0, INT64_MAX, label);
    if (cordes_sparse_create(ctx, n, count, n, P))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < n; i++) {
        (*P)->start[i + 1] = i + 1;
        (*P)->col[i] = label[i];
        (*P)->val[i] = 1;
    }
    return CORDES_OK;
}

int cordes_decompose_matrix(cordes_context *ctx, const cordes_sparse *A,
                            const cordes_decomposition_options *options,
                            cordes_decomposition *result)
{
    int status;
    const int64_t n = A->nrow;
    const int64_t count = options->subdomains
                              ? options->subdomains
                              : cordes_subdomains_default(2, n, n);
    cordes_dual_graph graph = {0};
    cordes_lists parts = {0};
    *result = (cordes_decomposition){0};
    if (count > n)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "more subdomains (%lld) than unknowns (%lld)",
                           (long long)count, (long long)n);
    int64_t *label = CORDES_NEW(ctx, int64_t, 3 * n);
    CORDES_NEED(label);
    CORDES_TRY(make_graph(ctx, A, &graph));
    search s = {&graph.edges, 0, label + n, label + 2 * n};
    for (int64_t i = 0; i < n; i++)
        s.depth[i] = -1;
    if (!options->given)
        CORDES_TRY(partition(ctx, &graph, &s, count, label, &parts));
    CORDES_TRY(add_overlap(ctx, &s, options->given ? options->given : &parts,
                           options->overlap, &result->subdomains));
    if (options->coarsen > 0)
        status =
            aggregate(ctx, &s, options->coarsen, label, &result->prolongation);
done:
    if (status)
        cordes_decomposition_clear(result);
    cordes_dual_graph_clear(&graph);
    cordes_lists_clear(&parts);
    free(label);
    return status;
}

/* The Cholesky factorisation of a singular P' A P may succeed through rounding.
 * So scale the columns to length 1, and test whether P'P - 1e-12 I is positive
 * definite. */
int cordes_check_independent(cordes_context *ctx, const char *origin,
                             const cordes_sparse *P)
{
    int status;
    cordes_sparse *R = NULL, *Q = NULL, *G = NULL;
    cordes_cholesky *factor = NULL;
    CORDES_TRY(cordes_sparse_transpose(ctx, P, &R));
    for (int64_t j = 0; j < R->nrow; j++) {
        double length = 0;
        for (int64_t k = R->start[j]; k < R->start[j + 1]; k++)
            length = hypot(length, R->val[k]);
        if (length == 0)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "%s is rank-deficient: column %lld is zero",
                                   origin, (long long)j + 1));
        for (int64_t k = R->start[j]; k < R->start[j + 1]; k++)
            R->val[k] /= length;
    }
    CORDES_TRY(cordes_sparse_transpose(ctx, R, &Q));
    CORDES_TRY(cordes_sparse_multiply(ctx, R, Q, &G));
    for (int64_t j = 0; j < G->nrow; j++)
        for (int64_t k = G->start[j]; k < G->start[j + 1]; k++)
            G->val[k] -= G->col[k] == j ? 1e-12 : 0;
    status = cordes_cholesky_create(ctx, G, &factor);
    if (status == CORDES_ERROR_INDEFINITE) {
        cordes_clear(ctx);
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%s is rank-deficient: its columns are linearly "
                             "dependent, or within 1e-6 of it",
                             origin);
    }
done:
    cordes_cholesky_free(factor);
    cordes_sparse_free(R);
    cordes_sparse_free(Q);
    cordes_sparse_free(G);
    return status;
}
