/* Searches against the flow find them.  Leave out the nodes that can reach an
 * end. Search from each node that is not yet marked, in turn, and call it a
 * root.  No later root leads to an earlier one.  So, from the last root back,
 * each that does not lead to a class found before is in a closed class. */
#include "process/classes.h"

#include <math.h>
#include <string.h>

enum { NEAR = 3 }; /* cells */

typedef struct {
    const cordes_generator *generator;
    const cordes_transport *transport;
    int64_t *queue;
} search;

/* Mark the nodes that lead to one, and those alone. */
static void mark_upstream(const search *s, int64_t node, bool *marked)
{
    const cordes_sparse *A = s->transport->A;
    int64_t count = 0;
    marked[s->queue[count++] = node] = true;
    while (count > 0) {
        const int64_t j = s->queue[--count];
        for (int64_t k = A->start[j]; k < A->start[j + 1]; k++)
            if (!marked[A->col[k]] && A->val[k] != 0)
                marked[s->queue[count++] = A->col[k]] = true;
    }
}

/* The mean index of a closed class along each state. */
static void find_centre(const search *s, int64_t root, bool *marked,
                        double *centre)
{
    const cordes_generator *g = s->generator;
    const cordes_tensor_grid *grid = g->nodes->grid;
    int64_t count = 0;
    memset(centre, 0, CORDES_STATES_MAX * sizeof *centre);
    marked[s->queue[count++] = root] = true;
    for (int64_t next = 0; next < count; next++) {
        const int64_t i = s->queue[next];
        const cordes_grid_index at = cordes_grid_index_of(grid, i);
        for (int a = 0; a < grid->nstate; a++)
            centre[a] += (double)at.i[a];
        for (int64_t k = i * g->stride; k < i * g->stride + g->count[i]; k++)
            if (!marked[g->column[k]] && g->weight[k] != 0)
                marked[s->queue[count++] = g->column[k]] = true;
    }
    for (int a = 0; a < grid->nstate; a++)
        centre[a] /= (double)count;
}

static bool is_at_cut(const cordes_grid_nodes *nodes, const double *centre)
{
    const cordes_domain_box *box = cordes_domain_bounds(nodes->domain);
    for (int a = 0; a < nodes->grid->dim; a++)
        if ((box->open[a][0] && centre[a] < NEAR) ||
            (box->open[a][1] &&
             centre[a] > (double)(nodes->grid->n[a] - 1 - NEAR)))
            return true;
    return false;
}

static bool are_apart(const cordes_tensor_grid *grid, const double *one,
                      const double *other)
{
    for (int a = 0; a < grid->nstate; a++) {
        const double gap = fabs(one[a] - other[a]);
        const bool periodic = a < grid->dim && grid->period[a] > 0;
        if ((periodic ? fmin(gap, (double)grid->n[a] - gap) : gap) >
            (a < grid->dim ? NEAR : 0.1))
            return true;
    }
    return false;
}

int cordes_classes_find(cordes_context *ctx, const cordes_generator *generator,
                        const cordes_transport *transport,
                        cordes_classes *classes)
{
    int status = CORDES_OK;
    const int64_t n = generator->n;
    const search s = {generator, transport, CORDES_NEW(ctx, int64_t, 2 * n)};
    bool *marked = CORDES_ZEROS(ctx, bool, 3 * n);
    double first[CORDES_STATES_MAX], centre[CORDES_STATES_MAX];
    *classes = (cordes_classes){.node = {-1, -1}};
    CORDES_NEED(s.queue && marked);
    int64_t nroot = 0, *root = s.queue + n;
    for (int64_t i = 0; i < n; i++)
        if (!marked[i] && (transport->leaks[i] || transport->ends[i]))
            mark_upstream(&s, i, marked);
    for (int64_t i = 0; i < n; i++)
        if (!marked[i])
            mark_upstream(&s, root[nroot++] = i, marked);
    classes->lasts = nroot > 0;
    while (nroot-- > 0 && !classes->split) {
        if (marked[n + root[nroot]])
            continue;
        mark_upstream(&s, root[nroot], marked + n);
        find_centre(&s, root[nroot], marked + 2 * n, centre);
        if (is_at_cut(generator->nodes, centre))
            continue;
        if (*classes->node < 0)
            memcpy(first, centre, sizeof first);
        classes->node[*classes->node >= 0] = root[nroot];
        classes->split = are_apart(generator->nodes->grid, first, centre);
    }
done:
    free(s.queue);
    free(marked);
    return status;
}

cordes_classes cordes_classes_between(const cordes_grid_nodes *nodes,
                                      const double *one, const double *other,
                                      double least)
{
    const cordes_tensor_grid *grid = nodes->grid;
    cordes_classes classes = {.lasts = true};
    double excess[2] = {0, 0}, most[2] = {0, 0},
           centre[2][CORDES_STATES_MAX] = {{0}};
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at)) {
        const double gap = one[at.node] - other[at.node];
        const int k = gap < 0;
        double index[CORDES_STATES_MAX] = {0};
        for (int a = 0; a < grid->nstate; a++)
            index[a] = (double)at.i[a];
        if (nodes->role[at.node] > CORDES_NODE_EDGE || is_at_cut(nodes, index))
            continue;
        excess[k] += fabs(gap);
        if (fabs(gap) <= most[k])
            continue;
        most[k] = fabs(gap);
        classes.node[k] = at.node;
        memcpy(centre[k], index, sizeof index);
    }
    classes.split = fmin(excess[0], excess[1]) > least &&
                    are_apart(grid, centre[0], centre[1]);
    return classes;
}
