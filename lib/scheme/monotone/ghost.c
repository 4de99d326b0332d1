/* The normal derivative is differenced towards the inside along each state.  In
 * the chain that is of order 1, at the ghost itself (Kushner).  The
 * second-order scheme differentiates a quadratic, at the point of the boundary
 * (Coco and Russo); a term of it is left out where the grid lacks the node. */
#include "scheme/monotone/ghost.h"

#include <math.h>
#include <string.h>

/* The node that is so many steps away along two states, if it has an equation
 * or a value; else -1. */
static int64_t node_at(const cordes_grid_nodes *nodes,
                       const cordes_grid_index *at, int a, int steps_a, int b,
                       int steps_b)
{
    const cordes_tensor_grid *grid = nodes->grid;
    int64_t node = at->node;
    for (int k = 0; k < 2; k++) {
        const int s = k ? b : a;
        const int64_t n = grid->n[s], i = at->i[s] + (k ? steps_b : steps_a);
        if ((i < 0 || i >= n) && grid->period[s] == 0)
            return -1;
        node += ((i + n) % n - at->i[s]) * grid->stride[s];
    }
    return nodes->role[node] == CORDES_NODE_OUTSIDE ? -1 : node;
}

static int add_entry(cordes_row *row, int64_t node, double weight)
{
    row->column[row->count] = node;
    row->weight[row->count] = weight;
    return row->count++;
}

/* The way in along one state. */
typedef struct {
    int step, entry; /* the entry of the row, or -1 if there is no such node */
    double gap;
    double depth; /* of the point of the boundary, in gaps */
} inward;

static void raise_order(const cordes_grid_nodes *nodes,
                        const cordes_grid_index *at, const double *normal,
                        const inward *in, cordes_row *row)
{
    const cordes_tensor_grid *grid = nodes->grid;
    for (int a = 0; a < grid->dim; a++) {
        if (in[a].entry < 0)
            continue;
        const int64_t beyond = node_at(nodes, at, a, 2 * in[a].step, a, 0);
        if (beyond >= 0) {
            const int64_t i = (at->i[a] + in[a].step + grid->n[a]) % grid->n[a];
            const double h = in[a].gap,
                         next = grid->gap[a][i + (in[a].step > 0)];
            const double factor =
                fabs(normal[a]) * (2 * in[a].depth - 1) * h / next;
            row->weight[in[a].entry] -= factor / h;
            add_entry(row, beyond, factor / (h + next));
        }
        for (int b = 0; b < a; b++) {
            const int64_t corner =
                node_at(nodes, at, a, in[a].step, b, in[b].step);
            if (in[b].entry < 0 || corner < 0)
                continue;
            const double weight = fabs(normal[a]) * in[b].depth / in[a].gap +
                                  fabs(normal[b]) * in[a].depth / in[b].gap;
            row->weight[in[a].entry] -= weight;
            row->weight[in[b].entry] -= weight;
            add_entry(row, corner, weight);
        }
    }
}

/* A ghost that only a diagonal reaches, against its normal, follows that. */
static void follow_any_arm(const cordes_grid_nodes *nodes,
                           const cordes_grid_index *at, cordes_row *row)
{
    const int dim = nodes->grid->dim;
    for (int k = 0; k < 4 * dim * dim && row->count == 0; k++) {
        const int a = k / 4 % dim, b = k / 4 / dim;
        const int64_t node = node_at(nodes, at, a, k % 2 ? 1 : -1, b,
                                     a == b      ? 0
                                     : k / 2 % 2 ? 1
                                                 : -1);
        if (node >= 0 && nodes->role[node] <= CORDES_NODE_EXIT)
            add_entry(row, node, 1 / nodes->grid->gap[a][at->i[a]]);
    }
}

/* At a re-entrant corner, two walls along the grid meet, and the point has the
 * normal of only one.  That would let mass leak, so the other's is added.
 * Returns the number of walls. */
static int join_walls(const cordes_grid_nodes *nodes,
                      const cordes_grid_index *at, double *normal)
{
    const int dim = nodes->grid->dim;
    int walls = 1;
    bool along_grid = false;
    for (int a = 0; a < dim; a++)
        along_grid |= fabs(normal[a]) > 1 - 1e-12;
    for (int a = 0; a < dim && along_grid; a++) {
        const int64_t node[2] = {node_at(nodes, at, a, -1, a, 0),
                                 node_at(nodes, at, a, 1, a, 0)};
        if (fabs(normal[a]) > 0.5 || node[0] < 0 || node[1] < 0)
            continue;
        normal[a] = (nodes->role[node[0]] <= CORDES_NODE_EDGE) -
                    (nodes->role[node[1]] <= CORDES_NODE_EDGE);
        walls += normal[a] != 0;
    }
    return walls;
}

void cordes_ghost_row(const cordes_grid_nodes *nodes, bool second_order,
                      const cordes_grid_index *at, cordes_row *row)
{
    const cordes_tensor_grid *grid = nodes->grid;
    const int64_t p = cordes_node_boundary_point(nodes, at);
    const cordes_boundary_point *point = &nodes->point[p];
    inward in[CORDES_DIM_MAX];
    double normal[CORDES_DIM_MAX];
    memcpy(normal, point->normal, sizeof normal);
    row->count = 0;
    row->kill = row->leak = 0;
    row->source = join_walls(nodes, at, normal) * nodes->value[p];
    for (int a = 0; a < grid->dim; a++) {
        const int step = normal[a] < 0 ? 1 : -1;
        const int64_t node = node_at(nodes, at, a, step, a, 0);
        const double gap = grid->gap[a][at->i[a] + (step > 0)];
        const double depth =
            step * (point->at.x[a] - grid->line[a][at->i[a]]) / gap;
        in[a] = (inward){step, -1, gap, fabs(depth) < 1.001 ? depth : 0};
        if (node >= 0 && normal[a] != 0)
            in[a].entry = add_entry(row, node, fabs(normal[a]) / gap);
    }

    /* From deeper down, the condition would hardly involve the ghost. */
    double deepest = 0;
    for (int a = 0; a < grid->dim; a++)
        deepest += fmax(in[a].depth, 0);
    for (int a = 0; a < grid->dim; a++)
        in[a].depth /= fmax(deepest, 1);
    if (second_order && grid->dim <= 3)
        raise_order(nodes, at, normal, in, row);
    follow_any_arm(nodes, at, row);
    for (int k = 0; k < row->count; k++)
        row->positive[k] = CORDES_MAX(row->weight[k], 0);
}
