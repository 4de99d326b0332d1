/* An arm that leaves through an exit is shortened (Shortley and Weller).  At a
 * reflecting side of the box it is mirrored.  At a curved reflecting side it
 * ends at a ghost node, where the normal derivative at the nearest crossing
 * is the equation. */
#include "scheme/monotone/nodes.h"

#include <math.h>

static int arm_count(const cordes_grid_nodes *nodes)
{
    return cordes_diagonal_arm(nodes->grid->dim, nodes->pairs.count, 0, 0);
}

/* The one or two states along which an arm goes, and its ends along them. */
typedef struct {
    int count, state[2], end[2];
} heading;

static heading heading_of(const cordes_grid_nodes *nodes, int arm)
{
    const int diagonal = arm - 2 * nodes->grid->dim, end = arm % 2;
    if (diagonal < 0)
        return (heading){1, {arm / 2}, {end}};
    const int *pair = nodes->pairs.state[diagonal / 4];
    return (heading){2, {pair[0], pair[1]}, {end, end ^ (diagonal / 2 % 2)}};
}

static bool is_on_side(const cordes_tensor_grid *grid,
                       const cordes_grid_index *at, int a, int end)
{
    return grid->period[a] == 0 && at->i[a] == (end ? grid->n[a] - 1 : 0);
}

/* The boundary point of a node on a side that is no cut. */
static int64_t side_point(const cordes_grid_nodes *nodes, int64_t node, int a,
                          int end)
{
    const int64_t stride = nodes->grid->stride[a];
    return nodes->side[a][end] + node % stride +
           node / (stride * nodes->grid->n[a]) * stride;
}

/* The node at the full length of an arm, or -1 if that leaves the box. */
static int64_t neighbour(const cordes_grid_nodes *nodes,
                         const cordes_grid_index *at, int arm, cordes_point *x)
{
    const cordes_tensor_grid *grid = nodes->grid;
    const heading h = heading_of(nodes, arm);
    int64_t node = at->node;
    for (int k = 0; k < h.count; k++) {
        const int a = h.state[k];
        const int64_t i =
            (at->i[a] + (h.end[k] ? 1 : grid->n[a] - 1)) % grid->n[a];
        if (is_on_side(grid, at, a, h.end[k]))
            return -1;
        node += (i - at->i[a]) * grid->stride[a];
        if (x && (i > at->i[a]) == h.end[k])
            x->x[a] = grid->line[a][i];
        else if (x) /* round the period */
            x->x[a] += h.end[k] ? grid->gap[a][0] : -grid->gap[a][0];
    }
    return node;
}

static int locate_nodes(cordes_context *ctx, cordes_grid_nodes *nodes)
{
    enum { CHUNK = 1 << 14 };
    int status;
    const cordes_tensor_grid *grid = nodes->grid;
    cordes_point *point = CORDES_NEW(ctx, cordes_point, CHUNK);
    cordes_location *location = CORDES_NEW(ctx, cordes_location, CHUNK);
    cordes_grid_index at = {0};
    CORDES_NEED(point && location);
    for (int64_t first = 0; first < grid->size; first += CHUNK) {
        const int64_t n = CORDES_MIN(CHUNK, grid->size - first);
        for (int64_t k = 0; k < n; k++, cordes_grid_advance(grid, &at))
            point[k] = cordes_grid_point(grid, &at);
        CORDES_TRY(
            cordes_domain_locate(ctx, nodes->domain, n, point, location));
        for (int64_t k = 0; k < n; k++) {
            nodes->role[first + k] = location[k] == CORDES_INSIDE
                                         ? CORDES_NODE_INTERIOR
                                         : CORDES_NODE_OUTSIDE;
            nodes->entry[first + k] = -1;
        }
    }
done:
    free(point);
    free(location);
    return status;
}

/* Only the nodes of the side that are in the domain are classified; they are
 * gathered at the front of its points, and then moved to their places. */
static int add_side(cordes_context *ctx, cordes_grid_nodes *nodes, int a,
                    int end)
{
    int status;
    const cordes_tensor_grid *grid = nodes->grid;
    const int64_t stride = grid->stride[a], count = grid->size / grid->n[a];
    const int64_t base = end ? (grid->n[a] - 1) * stride : 0;
    int64_t used = 0;
    CORDES_TRY(CORDES_RESERVE(ctx, nodes->point, nodes->capacity,
                              nodes->npoint + count));
    cordes_boundary_point *point = nodes->point + nodes->npoint;
    nodes->side[a][end] = nodes->npoint;
    nodes->npoint += count;
    for (int64_t k = 0; k < count; k++) {
        const int64_t node =
            base + k % stride + k / stride * stride * grid->n[a];
        const cordes_grid_index at = cordes_grid_index_of(grid, node);
        if (nodes->role[node] != CORDES_NODE_OUTSIDE)
            point[used++] =
                (cordes_boundary_point){.at = cordes_grid_point(grid, &at)};
    }
    CORDES_TRY(cordes_domain_sides(ctx, nodes->domain, a, end, used, point));
    for (int64_t k = count - 1; k >= 0; k--) {
        const int64_t node =
            base + k % stride + k / stride * stride * grid->n[a];
        if (nodes->role[node] == CORDES_NODE_OUTSIDE) {
            point[k] = (cordes_boundary_point){.kind = CORDES_BOUNDARY_NATURAL};
            continue;
        }
        point[k] = point[--used];
        if (point[k].kind == CORDES_BOUNDARY_EXIT)
            nodes->role[node] = CORDES_NODE_EXIT;
    }
done:
    return status;
}

/* The arms that leave the domain within the box. */
typedef struct {
    int64_t count, capacity[3];
    cordes_point *from, *to;
    struct segment {
        int64_t slot, target; /* in nodes->crossing; and the node at its end */
    } * segment;
    int64_t nslot, slot_capacity;
} segments;

static int add_segments(cordes_context *ctx, cordes_grid_nodes *nodes,
                        const cordes_grid_index *at, segments *s)
{
    int status = CORDES_OK;
    const int narm = arm_count(nodes);
    int64_t *entry = &nodes->entry[at->node];
    for (int arm = 0; arm < narm; arm++) {
        const int64_t target = neighbour(nodes, at, arm, NULL);
        if (target < 0 || nodes->role[target] != CORDES_NODE_OUTSIDE)
            continue;
        if (*entry < 0) {
            *entry = s->nslot;
            s->nslot += narm;
            CORDES_TRY(CORDES_RESERVE(ctx, nodes->crossing, s->slot_capacity,
                                      s->nslot));
            for (int k = 0; k < narm; k++)
                nodes->crossing[*entry + k] = (struct cordes_crossing){-1, 1};
            nodes->role[at->node] = CORDES_NODE_EDGE;
        }
        CORDES_TRY(CORDES_RESERVE(ctx, s->from, s->capacity[0], s->count + 1));
        CORDES_TRY(CORDES_RESERVE(ctx, s->to, s->capacity[1], s->count + 1));
        CORDES_TRY(
            CORDES_RESERVE(ctx, s->segment, s->capacity[2], s->count + 1));
        s->from[s->count] = s->to[s->count] =
            cordes_grid_point(nodes->grid, at);
        neighbour(nodes, at, arm, &s->to[s->count]);
        s->segment[s->count++] = (struct segment){*entry + arm, target};
    }
done:
    return status;
}

static int add_crossings(cordes_context *ctx, cordes_grid_nodes *nodes)
{
    int status = CORDES_OK;
    const cordes_tensor_grid *grid = nodes->grid;
    segments s = {0};
    double *part = NULL;
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at))
        if (nodes->role[at.node] <= CORDES_NODE_EDGE)
            CORDES_TRY(add_segments(ctx, nodes, &at, &s));
    part = CORDES_NEW(ctx, double, s.count);
    CORDES_NEED(part);
    CORDES_TRY(CORDES_RESERVE(ctx, nodes->point, nodes->capacity,
                              nodes->npoint + s.count));
    CORDES_TRY(cordes_domain_crossings(ctx, nodes->domain, s.count, s.from,
                                       s.to, part,
                                       nodes->point + nodes->npoint));
    const int64_t first = nodes->npoint;
    for (int64_t k = 0; k < s.count; k++) {
        const int64_t p = nodes->npoint++, target = s.segment[k].target;
        const cordes_boundary_kind kind = nodes->point[p].kind;
        nodes->crossing[s.segment[k].slot] =
            (struct cordes_crossing){p, fmax(part[k], 1e-6)};
        if (nodes->role[target] == CORDES_NODE_GHOST &&
            kind == CORDES_BOUNDARY_REFLECT &&
            part[k] > part[nodes->entry[target] - first])
            nodes->entry[target] = p;
        if (nodes->role[target] == CORDES_NODE_OUTSIDE &&
            (kind == CORDES_BOUNDARY_REFLECT ||
             (kind == CORDES_BOUNDARY_EXIT && part[k] > 1 - 1e-9))) {
            nodes->role[target] = kind == CORDES_BOUNDARY_EXIT
                                      ? CORDES_NODE_EXIT
                                      : CORDES_NODE_GHOST;
            nodes->entry[target] = p;
        }
    }
done:
    free(s.from);
    free(s.to);
    free(s.segment);
    free(part);
    return status;
}

int cordes_grid_nodes_create(cordes_context *ctx,
                             const cordes_tensor_grid *grid,
                             const cordes_domain *domain,
                             const cordes_pairs *pairs,
                             cordes_grid_nodes **result)
{
    int status;
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    cordes_grid_nodes *nodes = CORDES_NEW(ctx, cordes_grid_nodes, 1);
    *result = NULL;
    CORDES_NEED(nodes);
    *nodes = (cordes_grid_nodes){
        grid, domain, *pairs, .role = CORDES_ZEROS(ctx, uint8_t, grid->size)};
    CORDES_NEED(nodes->role);
    if (!box->fills) {
        nodes->entry = CORDES_NEW(ctx, int64_t, grid->size);
        CORDES_NEED(nodes->entry);
        CORDES_TRY(locate_nodes(ctx, nodes));
    }
    for (cordes_grid_index at = {0}; at.node < grid->size;
         cordes_grid_advance(grid, &at))
        for (int a = 0; a < grid->dim; a++)
            if ((at.i[a] == 0 || at.i[a] == grid->n[a] - 1) &&
                nodes->role[at.node] == CORDES_NODE_INTERIOR)
                nodes->role[at.node] = CORDES_NODE_EDGE;
    for (int a = 0; a < grid->dim; a++)
        for (int end = 0; end < 2; end++) {
            nodes->side[a][end] = -1;
            if (!box->open[a][end] && !box->periodic[a])
                CORDES_TRY(add_side(ctx, nodes, a, end));
        }
    if (!box->fills)
        CORDES_TRY(add_crossings(ctx, nodes));
    for (int64_t p = 0; p < nodes->npoint; p++)
        nodes->has_exit |= nodes->point[p].kind == CORDES_BOUNDARY_EXIT;
    nodes->value = CORDES_ZEROS(ctx, double, nodes->npoint);
    CORDES_NEED(nodes->value);
    *result = nodes;
    nodes = NULL;
done:
    cordes_grid_nodes_free(nodes);
    return status;
}

void cordes_grid_nodes_free(cordes_grid_nodes *nodes)
{
    if (!nodes)
        return;
    free(nodes->role);
    free(nodes->point);
    free(nodes->value);
    free(nodes->entry);
    free(nodes->crossing);
    free(nodes);
}

int cordes_grid_nodes_set_time(cordes_context *ctx, cordes_grid_nodes *nodes,
                               double t)
{
    return cordes_domain_values(ctx, nodes->domain, nodes->npoint, nodes->point,
                                t, nodes->value);
}

bool cordes_grid_nodes_have_staircase(const cordes_grid_nodes *nodes)
{
    for (int64_t p = 0; nodes->entry && p < nodes->npoint; p++) {
        const cordes_boundary_point *point = &nodes->point[p];
        if (point->kind == CORDES_BOUNDARY_EXIT ||
            point->kind == CORDES_BOUNDARY_REFLECT)
            continue;
        for (int a = 0; a < nodes->grid->dim; a++)
            if (fabs(point->normal[a]) > 1e-6 &&
                fabs(point->normal[a]) < 1 - 1e-12)
                return true;
    }
    return false;
}

int64_t cordes_node_boundary_point(const cordes_grid_nodes *nodes,
                                   const cordes_grid_index *at)
{
    int64_t found = nodes->entry ? nodes->entry[at->node] : -1;
    for (int k = 0; found < 0 && k < 2 * nodes->grid->dim; k++)
        if (is_on_side(nodes->grid, at, k / 2, k % 2) &&
            nodes->side[k / 2][k % 2] >= 0) {
            const int64_t p = side_point(nodes, at->node, k / 2, k % 2);
            found = nodes->point[p].kind == CORDES_BOUNDARY_EXIT ? p : -1;
        }
    return found;
}

cordes_arm cordes_edge_arm(const cordes_grid_nodes *nodes,
                           const cordes_grid_index *at, int arm)
{
    static const cordes_arm missing = {CORDES_ARM_MISSING, 0, 1, false};
    const cordes_tensor_grid *grid = nodes->grid;
    const heading h = heading_of(nodes, arm);
    cordes_arm result = {.node = at->node, .part = 1};
    double mirror[2] = {0,
                        0}; /* the distance from the image, along each state */
    if (nodes->entry && nodes->entry[at->node] >= 0) {
        const struct cordes_crossing *c =
            &nodes->crossing[nodes->entry[at->node] + arm];
        if (c->point >= 0 &&
            nodes->point[c->point].kind == CORDES_BOUNDARY_EXIT)
            return (cordes_arm){CORDES_ARM_EXIT, nodes->value[c->point],
                                c->part, false};
        if (c->point >= 0 &&
            nodes->point[c->point].kind != CORDES_BOUNDARY_REFLECT)
            return missing;
    }
    for (int k = 0; k < h.count; k++) {
        const int a = h.state[k], end = h.end[k];
        int64_t step = end ? 1 : -1;
        if (is_on_side(grid, at, a, end)) {
            if (nodes->side[a][end] < 0)
                return missing;
            const int64_t p = side_point(nodes, at->node, a, end);
            if (nodes->point[p].kind != CORDES_BOUNDARY_REFLECT)
                return missing;
            mirror[k] = 2 * grid->gap[a][at->i[a] + end];
            result.mirrored = true;
            step = -step;
        }
        const int64_t i = (at->i[a] + step + grid->n[a]) % grid->n[a];
        result.node += (i - at->i[a]) * grid->stride[a];
    }

    /* The normal derivative is the one between the image and the arm's end. */
    for (int k = 0; k < h.count; k++) {
        const int a = h.state[k];
        if (mirror[k] == 0)
            continue;
        const int64_t level = mirror[!k] == 0 ? result.node : at->node;
        const int64_t own = side_point(nodes, at->node, a, h.end[k]);
        const int64_t p = side_point(nodes, level, a, h.end[k]);
        result.constant +=
            mirror[k] *
            nodes->value[nodes->point[p].kind == CORDES_BOUNDARY_REFLECT ? p
                                                                         : own];
    }
    return nodes->role[result.node] == CORDES_NODE_OUTSIDE ? missing : result;
}

int64_t cordes_node_at_offset(const cordes_grid_nodes *nodes,
                              const cordes_grid_index *at, const int *offset)
{
    const cordes_tensor_grid *grid = nodes->grid;
    int64_t node = at->node;
    for (int a = 0; a < grid->dim; a++) {
        int64_t i = at->i[a] + offset[a];
        if (grid->period[a] > 0)
            i = (i % grid->n[a] + grid->n[a]) % grid->n[a];
        if (i < 0 || i >= grid->n[a])
            return -1;
        node += (i - at->i[a]) * grid->stride[a];
    }
    return nodes->role[node] <= CORDES_NODE_EXIT ? node : -1;
}
