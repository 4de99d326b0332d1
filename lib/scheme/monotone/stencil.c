/* All formulas are in the states themselves, on uneven spacing, and are exact
 * for linear functions.  A second difference along any other direction has
 * first and second moments along the states too; those are taken off the drift
 * and the diffusion that the formulas along the states then receive. */
#include "scheme/monotone/stencil.h"

#include "scheme/monotone/offsets.h"

#include <math.h>

static void init_axis(cordes_stencil *stencil, int a)
{
    const cordes_grid_nodes *nodes = stencil->nodes;
    const cordes_tensor_grid *grid = nodes->grid;
    const cordes_grid_index *at = &stencil->at;
    const int64_t i = at->i[a], n = grid->n[a], stride = grid->stride[a];
    const bool interior = nodes->role[at->node] == CORDES_NODE_INTERIOR;
    cordes_axis_stencil *s = &stencil->axis[a];
    double h[2];
    bool missing = false;
    for (int e = 0; e < 2; e++) {
        const int64_t step = 2 * e - 1;
        s->arm[e] = interior
                        ? (cordes_arm){at->node + step * stride, 0, 1, false}
                        : cordes_edge_arm(nodes, at, 2 * a + e);
        h[e] = s->arm[e].part * grid->gap[a][i + e];
        missing |= s->arm[e].node == CORDES_ARM_MISSING;
        s->beyond[e] = -1;
        s->first[e] = s->sided[e][0] = (double)step / h[e];
        s->sided[e][1] = 0;
        if (!stencil->second_order || s->arm[e].node < 0 ||
            s->arm[e].mirrored ||
            nodes->role[s->arm[e].node] > CORDES_NODE_EDGE)
            continue;
        int64_t j = i + 2 * step;
        if ((j < 0 || j >= n) && grid->period[a] == 0)
            continue;
        j += j < 0 ? n : j >= n ? -n : 0;
        const int64_t beyond = at->node + (j - i) * stride;
        if (nodes->role[beyond] > CORDES_NODE_EXIT)
            continue;
        const double next = grid->gap[a][j + !e], far = h[e] + next;
        s->beyond[e] = beyond;
        s->sided[e][0] *= far / next;
        s->sided[e][1] = (double)-step * h[e] / (far * next);
    }
    for (int e = 0; e < 2; e++) {
        const bool present = s->arm[e].node != CORDES_ARM_MISSING;
        s->second[e] = present ? 2 / (h[e] * (h[0] + h[1])) : 0;
        s->central[e] = missing ? 0 : (e - 0.5) * h[!e] * s->second[e];
        s->limit[e] = missing ? 0 : 2 / h[e];
        if (!present)
            s->sided[e][0] = 0;
    }
}

void cordes_stencil_init(const cordes_grid_nodes *nodes, bool second_order,
                         const cordes_grid_index *at, cordes_stencil *stencil)
{
    stencil->nodes = nodes;
    stencil->second_order = second_order;
    stencil->at = *at;
    for (int a = 0; a < nodes->grid->dim; a++)
        init_axis(stencil, a);
}

static double difference(const cordes_arm *arm, const double *u, int64_t node)
{
    return arm->node == CORDES_ARM_MISSING ? 0
           : arm->node == CORDES_ARM_EXIT
               ? arm->constant - u[node]
               : u[arm->node] - u[node] + arm->constant;
}

/* A difference of order 2 and the central one each depart from the first
 * difference in proportion to a second difference.  Without a central one, the
 * departure is held against the gradient. */
unsigned cordes_stencil_rough_sides(const cordes_stencil *stencil, int a,
                                    const double *u, double most)
{
    const cordes_axis_stencil *s = &stencil->axis[a];
    const int64_t node = stencil->at.node;
    const double d[2] = {difference(&s->arm[0], u, node),
                         difference(&s->arm[1], u, node)};
    const double central = s->central[0] * d[0] + s->central[1] * d[1];
    unsigned sides = 0;
    for (int e = 0; e < 2; e++) {
        if (s->beyond[e] < 0)
            continue;
        const double first = s->first[e] * d[e];
        const double beyond = s->sided[e][0] * d[e] - first +
                              s->sided[e][1] * (u[s->beyond[e]] - u[node]);
        const double own = s->limit[e] > 0 ? central - first : first / 5;
        const double bound =
            beyond * own > 0 || s->limit[e] == 0 ? most : most / 5;
        sides |= (unsigned)(fabs(beyond) > bound * fabs(own)) << e;
    }
    return sides;
}

void cordes_stencil_lower_order(cordes_stencil *stencil, int a, unsigned sides)
{
    cordes_axis_stencil *s = &stencil->axis[a];
    for (int e = 0; e < 2; e++)
        if (sides >> e & 1) {
            s->beyond[e] = -1;
            s->sided[e][0] = s->first[e];
            s->sided[e][1] = 0;
        }
}

/* A drift into a reflecting side meets the derivative that is given there,
 * which is the central one. */
cordes_differences cordes_stencil_differences(const cordes_stencil *stencil,
                                              int a, const double *u)
{
    const cordes_axis_stencil *s = &stencil->axis[a];
    const int64_t node = stencil->at.node;
    const double d[2] = {difference(&s->arm[0], u, node),
                         difference(&s->arm[1], u, node)};
    cordes_differences result = {
        .second = s->second[0] * d[0] + s->second[1] * d[1],
        .central = s->central[0] * d[0] + s->central[1] * d[1]};
    for (int e = 0; e < 2; e++) {
        result.sided[e] =
            s->arm[e].mirrored ? result.central : s->sided[e][0] * d[e];
        if (s->beyond[e] >= 0)
            result.sided[e] += s->sided[e][1] * (u[s->beyond[e]] - u[node]);
    }
    return result;
}

/* A second difference along a diagonal of a pair.  It approximates
 * mixed u_12 + sum_k (first_k u_k + second_k u_kk). */
typedef struct {
    cordes_arm arm[2];
    double weight[2], mixed, first[2], second[2];
} diagonal;

static bool find_diagonal(const cordes_stencil *stencil, int pair, int k,
                          diagonal *d)
{
    const cordes_grid_nodes *nodes = stencil->nodes;
    const cordes_tensor_grid *grid = nodes->grid;
    const cordes_grid_index *at = &stencil->at;
    const int *state = nodes->pairs.state[pair];
    const int64_t step =
        grid->stride[state[0]] + (1 - 2 * k) * grid->stride[state[1]];
    *d = (diagonal){0};
    for (int e = 0; e < 2; e++) {
        d->arm[e] =
            nodes->role[at->node] == CORDES_NODE_INTERIOR
                ? (cordes_arm){at->node + (2 * e - 1) * step, 0, 1, false}
                : cordes_edge_arm(nodes, at,
                                  cordes_diagonal_arm(grid->dim, pair, k, e));
        if (d->arm[e].node == CORDES_ARM_MISSING ||
            stencil->axis[state[0]].limit[0] == 0 ||
            stencil->axis[state[1]].limit[0] == 0)
            return false;
    }
    for (int e = 0; e < 2; e++) {
        const double part = d->arm[e].part;
        double move[2];
        d->weight[e] = 2 / (part * (part + d->arm[!e].part));
        for (int j = 0; j < 2; j++) {
            const int a = state[j], end = j ? e ^ k : e;
            move[j] = (2 * end - 1) * part * grid->gap[a][at->i[a] + end];
            d->first[j] += d->weight[e] * move[j];
            d->second[j] += d->weight[e] * move[j] * move[j] / 2;
        }
        d->mixed += d->weight[e] * move[0] * move[1];
    }
    return true;
}

double cordes_stencil_mixed(const cordes_stencil *stencil, int pair,
                            const double *u, const cordes_differences *along)
{
    const int *state = stencil->nodes->pairs.state[pair];
    double sum = 0;
    int count = 0;
    for (int k = 0; k < 2; k++) {
        diagonal d;
        if (!find_diagonal(stencil, pair, k, &d))
            continue;
        double rest = 0;
        for (int j = 0; j < 2; j++)
            rest += d.weight[j] * difference(&d.arm[j], u, stencil->at.node) -
                    d.first[j] * along[state[j]].central -
                    d.second[j] * along[state[j]].second;
        sum += rest / d.mixed;
        count++;
    }
    return count ? sum / count : 0;
}

int cordes_stencil_width(int dim, int npair, bool second_order)
{
    return second_order ? 3 * dim + 4 * npair
                        : 2 * dim + (npair ? dim * (dim + 1) : 0);
}

/* A row in the making, with what is left for the formulas along the states. */
typedef struct {
    const cordes_stencil *stencil;
    cordes_row *row;
    bool distinct; /* no column can come twice */
    double diffusion[CORDES_DIM_MAX], drift[CORDES_DIM_MAX];
    double
        diagonal[CORDES_DIM_MAX]; /* the diffusion of the positive diagonals */
} builder;

/* Until the row is complete, `positive` holds the part of each weight that is
 * due to the mixed derivatives. */
static void add_node(builder *b, int64_t node, double weight, double mixed)
{
    cordes_row *row = b->row;
    int k = b->distinct ? row->count : 0;
    if (weight == 0 || node == b->stencil->at.node)
        return;
    while (k < row->count && row->column[k] != node)
        k++;
    if (k == row->count) {
        row->column[row->count] = node;
        row->weight[k] = row->positive[k] = 0;
        row->count++;
    }
    row->weight[k] += weight;
    row->positive[k] += mixed;
}

static void add_arm(builder *b, const cordes_arm *arm, double weight,
                    double mixed)
{
    b->row->source += weight * arm->constant;
    if (arm->node == CORDES_ARM_EXIT) {
        b->row->kill += weight;
        b->row->leak += weight;
    } else if (arm->node >= 0) {
        add_node(b, arm->node, weight, mixed);
    }
}

static void add_diagonals(builder *b, const cordes_node_coefficients *c,
                          unsigned symmetric)
{
    const cordes_pairs *pairs = &b->stencil->nodes->pairs;
    for (int p = 0; p < pairs->count; p++) {
        const int *state = pairs->state[p];
        const double coefficient = 2 * c->a[state[0]][state[1]];
        diagonal d[2];
        int count = 0;
        for (int k = 0; k < 2 && coefficient != 0; k++)
            if (symmetric >> p & 1 || k == (coefficient < 0))
                count += find_diagonal(b->stencil, p, k, &d[count]);
        for (int k = 0; k < count; k++) {
            const double weight = coefficient / (count * d[k].mixed);
            for (int j = 0; j < 2; j++) {
                const double w = weight * d[k].weight[j];
                add_arm(b, &d[k].arm[j], w, w);
                b->diagonal[state[j]] += CORDES_MAX(weight, 0) * d[k].second[j];
                b->drift[state[j]] -= weight * d[k].first[j];
                b->diffusion[state[j]] -= weight * d[k].second[j];
            }
        }
    }
}

/* The distance along a state to the node `steps` away. */
static double distance(const cordes_tensor_grid *grid, int a, int64_t i,
                       int steps)
{
    const int64_t j = i + steps, turn = (j >= grid->n[a]) - (j < 0);
    return grid->line[a][j - turn * grid->n[a]] - grid->line[a][i] +
           (double)turn * grid->period[a];
}

/* Split the diffusion over long offsets, unless the short ones serve or the
 * long ones do not fit.  Sets *defect if it does. */
static bool add_offsets(builder *b, const cordes_node_coefficients *c,
                        double *defect)
{
    const cordes_stencil *stencil = b->stencil;
    const cordes_tensor_grid *grid = stencil->nodes->grid;
    const int dim = grid->dim;
    const int64_t *index = stencil->at.i;
    double a[CORDES_DIM_MAX * CORDES_DIM_MAX], h[CORDES_DIM_MAX];
    int64_t reach = stencil->nodes->reach, target[CORDES_OFFSETS_MAX][2];
    bool dominant = true;
    for (int i = 0; i < dim; i++)
        h[i] = (grid->gap[i][index[i]] + grid->gap[i][index[i] + 1]) / 2;
    for (int i = 0; i < dim; i++) {
        double others = 0;
        for (int j = 0; j < dim; j++) {
            a[i * dim + j] = c->a[i][j] / (h[i] * h[j]);
            others += j == i ? 0 : fabs(a[i * dim + j]);
        }
        dominant &= others <= a[i * dim + i];
        if (others > 0 && grid->period[i] > 0)
            reach = CORDES_MIN(reach, (grid->n[i] - 1) / 2);
        if (others > 0 && grid->period[i] == 0)
            reach = CORDES_MIN(reach,
                               CORDES_MIN(index[i], grid->n[i] - 1 - index[i]));
    }
    if (dominant || reach < 1)
        return false;
    cordes_offsets offsets;
    cordes_offsets_split(dim, a, (int)reach, &offsets);
    for (int k = 0; k < 2 * offsets.count; k++) {
        int e[CORDES_DIM_MAX];
        for (int i = 0; i < dim; i++)
            e[i] = k % 2 ? offsets.e[k / 2][i] : -offsets.e[k / 2][i];
        target[k / 2][k % 2] =
            cordes_node_at_offset(stencil->nodes, &stencil->at, e);
        if (target[k / 2][k % 2] < 0)
            return false;
    }
    b->distinct = false;
    for (int k = 0; k < offsets.count; k++) {
        const int *e = offsets.e[k];
        int moving = 0;
        for (int i = 0; i < dim; i++)
            moving += e[i] != 0;
        for (int end = 0; end < 2 && moving > 1; end++) {
            add_node(b, target[k][end], offsets.weight[k], 0);
            for (int i = 0; i < dim; i++) {
                const double move =
                    distance(grid, i, index[i], end ? e[i] : -e[i]);
                b->drift[i] -= offsets.weight[k] * move;
                b->diffusion[i] -= offsets.weight[k] * move * move / 2;
            }
        }
    }
    *defect = offsets.defect;
    return true;
}

/* The second-order scheme divides the drift by the coefficients as they were
 * given, so that its row is the one that policy improvement optimises. */
static void add_axis(builder *b, int a, const cordes_node_coefficients *c)
{
    const cordes_axis_stencil *s = &b->stencil->axis[a];
    const bool second_order = b->stencil->second_order;
    const double diffusion =
        second_order ? b->diffusion[a] : fmax(b->diffusion[a], 0);
    const double drift = second_order ? c->b[a] : b->drift[a];
    const int e = drift > 0;
    const double most = s->limit[e] * (second_order ? c->a[a][a] : diffusion);
    const double sided = s->arm[e].mirrored || fabs(drift) <= most
                             ? 0
                             : drift - copysign(most, drift);
    double weight[2];
    for (int k = 0; k < 2; k++)
        weight[k] =
            diffusion * s->second[k] + (b->drift[a] - sided) * s->central[k];
    if (sided != 0 && s->limit[e] > 0 && b->diffusion[a] == c->a[a][a])
        weight[!e] = 0; /* as it is, but for rounding */
    weight[e] += sided * s->sided[e][0];
    for (int k = 0; k < 2; k++)
        add_arm(b, &s->arm[k],
                second_order || s->arm[!k].mirrored || s->arm[k].mirrored
                    ? weight[k]
                    : fmax(weight[k], 0),
                (diffusion - c->a[a][a]) * s->second[k] +
                    (b->drift[a] - c->b[a]) * s->central[k]);
    if (s->beyond[e] >= 0)
        add_node(b, s->beyond[e], sided * s->sided[e][1], 0);
}

static double limit_left(const builder *b, int a, int e,
                         const cordes_node_coefficients *c)
{
    const double most =
        b->stencil->axis[a].limit[e] * fmax(b->diffusion[a], 0) -
        (2 * e - 1) * (b->drift[a] - c->b[a]);
    return c->a[a][a] > 0 ? fmax(most, 0) / c->a[a][a]
                          : b->stencil->axis[a].limit[e];
}

/* Just to drop the negative weights would add far too much diffusion where the
 * cells have the wrong shape for a correlation.  So the mixed derivatives are
 * first scaled down to what the diffusion along each state can bear. */
static void make_positive(const builder *b, const cordes_node_coefficients *c)
{
    const cordes_row *row = b->row;
    double kept = 1;
    for (int a = 0; a < b->stencil->nodes->grid->dim; a++)
        if (kept * b->diagonal[a] > c->a[a][a])
            kept = c->a[a][a] / b->diagonal[a];
    for (int k = 0; k < row->count; k++)
        row->positive[k] =
            CORDES_MAX(row->weight[k] - (1 - kept) * row->positive[k], 0);
}

double cordes_stencil_row(const cordes_stencil *stencil,
                          const cordes_node_coefficients *coefficients,
                          unsigned symmetric, cordes_row *row)
{
    const cordes_grid_nodes *nodes = stencil->nodes;
    const int dim = nodes->grid->dim;
    builder b = {stencil, row,
                 .distinct =
                     nodes->role[stencil->at.node] == CORDES_NODE_INTERIOR};
    double defect = 0;
    row->count = 0;
    row->kill = coefficients->c;
    row->leak = 0;
    row->source = -coefficients->f;
    for (int a = 0; a < dim; a++) {
        b.diffusion[a] = coefficients->a[a][a];
        b.drift[a] = coefficients->b[a];
    }
    if (stencil->second_order)
        add_diagonals(&b, coefficients, symmetric);
    else if (nodes->pairs.count && !add_offsets(&b, coefficients, &defect))
        add_diagonals(&b, coefficients, 0);
    for (int a = 0; a < dim; a++)
        add_axis(&b, a, coefficients);
    for (int k = 0; !stencil->second_order && nodes->pairs.count && k < 2 * dim;
         k++)
        row->limit[k / 2][k % 2] = limit_left(&b, k / 2, k % 2, coefficients);

    /* Two arms that a mirror has joined may cancel, but for rounding. */
    for (int k = 0; !stencil->second_order && !b.distinct && k < row->count;
         k++)
        row->weight[k] = fmax(row->weight[k], 0);
    if (stencil->second_order)
        make_positive(&b, coefficients);
    return defect;
}
