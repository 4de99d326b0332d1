/* Essentially non-oscillatory (ENO) interpolation, one state after another.
 *
 * Along a line, the stencil is the centred one unless a shifted one has a much
 * smaller divided difference.  If all the stencils across the point's cell are
 * much rougher than those on each side of it, the cell holds a kink or a jump.
 * Then the two sides are extrapolated to where they meet, or else to the middle
 * (Harten's subcell resolution).
 *
 * A stencil with a NaN is never used.  Near a curved boundary it moves inwards,
 * and keeps its degree, at the price of a short extrapolation. */
#include "scheme/monotone/reconstruct.h"

#include <math.h>

enum {
    NODES_MAX = 4,            /* of a stencil */
    REACH = 2,                /* the longest extrapolation, in cells */
    CELL = REACH + NODES_MAX, /* the place of the cell's lower node */
    WINDOW = 2 * CELL + 2,    /* the nodes that a stencil may take */
    SHIFT = 4,
    SINGULARITY = 10 /* the ratios of roughness that show them */
};

typedef struct {
    bool ready;
    double weight[3][NODES_MAX]; /* of the value and of two derivatives */
    double rough[NODES_MAX];     /* of the highest divided difference */
} stencil;

/* The nodes of one state around the point. */
typedef struct {
    double x, part;         /* the point; how far into its cell it lies */
    double node[WINDOW];    /* unrolled, if the state is periodic */
    int64_t offset[WINDOW]; /* in a node's number; -1 beyond the grid */
    int count;              /* of nodes in a stencil */
    stencil from[WINDOW];   /* by its first node */
} window;

typedef struct {
    const cordes_nodal_data *data;
    int order;
    double reach; /* the extrapolation that this attempt allows, in cells */
    bool adaptive;
    window axis[CORDES_DIM_MAX];
} task;

bool cordes_grid_covers(const cordes_tensor_grid *grid, int a, double x)
{
    const double *node = grid->line[a];
    const int64_t n = grid->n[a];
    if (a < grid->dim && grid->period[a] > 0)
        return isfinite(x);
    if (a < grid->dim) {
        const double nearest = fmin(fmax(x, node[0]), node[n - 1]);
        const double gap = grid->gap[a][x < node[0] ? 0 : n];
        return fabs(x - nearest) <= 1e-12 * (fabs(nearest) + gap);
    }
    for (int64_t i = 0; i < n; i++)
        if (fabs(x - node[i]) <= 1e-9 * fabs(node[i]))
            return true;
    return false;
}

static void open_window(const cordes_tensor_grid *grid, int a, double x,
                        window *w)
{
    const int64_t n = grid->n[a];
    const bool periodic = grid->period[a] > 0;
    int64_t cell = cordes_grid_find_cell(grid, a, &x);
    cell -= !periodic && cell == n - 1;
    for (int k = 0; k < WINDOW; k++) {
        int64_t i = cell + k - CELL;
        double shift = 0;
        for (; periodic && (i < 0 || i >= n); i += i < 0 ? n : -n)
            shift += i < 0 ? -grid->period[a] : grid->period[a];
        const bool exists = i >= 0 && i < n;
        w->offset[k] = exists ? i * grid->stride[a] : -1;
        w->node[k] = exists ? grid->line[a][i] + shift : NAN;
    }
    w->part = (x - w->node[CELL]) / (w->node[CELL + 1] - w->node[CELL]);
    if (w->part < 1e-12 || w->part > 1 - 1e-12) {
        w->part = round(w->part);
        x = w->node[CELL + (int)w->part];
    }
    w->x = x;
}

/* The weights of Lagrange's polynomial through `count` nodes, at x. */
static stencil make_stencil(int count, const double *node, double x)
{
    stencil s = {.ready = true};
    for (int k = 0; k < count; k++) {
        double p[3] = {1, 0, 0}, rough = 1;
        for (int j = 0; j < count; j++) {
            if (j == k)
                continue;
            const double gap = node[k] - node[j], factor = (x - node[j]) / gap;
            p[2] = p[2] * factor + 2 * p[1] / gap;
            p[1] = p[1] * factor + p[0] / gap;
            p[0] *= factor;
            rough /= gap;
        }
        for (int d = 0; d < 3; d++)
            s.weight[d][k] = d < count ? p[d] : NAN;
        s.rough[k] = rough;
    }
    return s;
}

static const stencil *stencil_from(window *w, int first)
{
    if (!w->from[first].ready)
        w->from[first] = make_stencil(w->count, w->node + first, w->x);
    return &w->from[first];
}

/* The data along state a: at each node, found when it is first needed, a jet in
 * the states before a.  Such a jet is u, and then for each state k in turn u_k,
 * u_0k, ..., u_kk. */
typedef struct {
    task *task;
    int a;
    const double *value;
    enum { UNKNOWN, PRESENT, ABSENT } state[WINDOW];
    double jet[WINDOW][CORDES_JET_MAX];
} line;

static bool along(task *t, int a, const double *value, double *jet);

static bool is_present(line *l, int k)
{
    const int64_t offset = l->task->axis[l->a].offset[k];
    if (l->state[k] == UNKNOWN)
        l->state[k] =
            offset >= 0 &&
                    along(l->task, l->a - 1,
                          l->value + offset * l->task->data->stride, l->jet[k])
                ? PRESENT
                : ABSENT;
    return l->state[k] == PRESENT;
}

static bool is_whole(line *l, int first)
{
    for (int k = 0; k < l->task->axis[l->a].count; k++)
        if (!is_present(l, first + k))
            return false;
    return true;
}

static double combine(const line *l, int first, const double *weight,
                      int component)
{
    double sum = 0;
    for (int k = 0; k < l->task->axis[l->a].count; k++)
        sum += weight[k] * l->jet[first + k][component];
    return sum;
}

/* The highest divided difference, or NaN if the stencil is not whole. */
static double roughness(line *l, int first)
{
    return is_whole(l, first)
               ? combine(l, first,
                         stencil_from(&l->task->axis[l->a], first)->rough, 0)
               : NAN;
}

static double extrapolate(const line *l, int first, double x)
{
    const window *w = &l->task->axis[l->a];
    const stencil s = make_stencil(w->count, w->node + first, x);
    return combine(l, first, s.weight[0], 0);
}

/* If the cell holds a kink or a jump, the stencil on the point's side of it;
 * else -1.  Either makes the roughness change sign across the cell. */
static int side_of_singularity(line *l)
{
    const window *w = &l->task->axis[l->a];
    const int left = CELL + 1 - w->count, right = CELL + 1;
    const double low = roughness(l, left + 1), high = roughness(l, CELL);
    if (w->count == NODES_MAX && low * high > 0 &&
        low * roughness(l, CELL - 1) > 0)
        return -1;
    const double least = fmin(fabs(low), fabs(high)) / SINGULARITY;
    if (isnan(low + high) || !(fabs(roughness(l, left)) < least) ||
        !(fabs(roughness(l, right)) < least))
        return -1;
    double gap[3];
    for (int k = 0; k < 3; k++) {
        const double x = k < 2 ? w->node[CELL + k] : w->x;
        gap[k] = extrapolate(l, left, x) - extrapolate(l, right, x);
    }
    const bool is_left =
        gap[0] * gap[1] < 0 ? gap[0] * gap[2] > 0 : w->part <= 0.5;
    return is_left ? left : right;
}

/* The first node of the stencil to use, or -1. */
static int choose(line *l)
{
    const task *t = l->task;
    const window *w = &t->axis[l->a];
    const int centred = CELL - (w->count - 1) / 2;
    int best = t->adaptive ? side_of_singularity(l) : -1;
    double least = INFINITY;
    if (best >= 0)
        return best;
    for (int k = 0; k <= 2 * (REACH + NODES_MAX / 2); k++) {
        const int step = (k + 1) / 2;
        const int first =
            centred + ((k % 2 == 1) == (w->part > 0.5) ? step : -step);
        const double beyond = fmax(first - CELL - w->part,
                                   w->part - (first + w->count - 1 - CELL));
        if (best >= 0 && (!t->adaptive || beyond > 0))
            continue;
        if (beyond > t->reach || !is_whole(l, first))
            continue;
        const double rough = fabs(roughness(l, first));
        if (best < 0 || rough < least) {
            least = best < 0 ? rough / SHIFT : rough;
            best = first;
        }
    }
    return best;
}

/* The jet in the states up to a, with the later ones at a node. */
static bool along(task *t, int a, const double *value, double *jet)
{
    const cordes_nodal_data *data = t->data;
    if (a < 0) {
        *jet =
            data->period == 0
                ? *value
                : data->centre + remainder(*value - data->centre, data->period);
        return isfinite(*jet);
    }
    window *w = &t->axis[a];
    line l;
    l.task = t;
    l.a = a;
    l.value = value;
    for (int k = 0; k < WINDOW; k++)
        l.state[k] = UNKNOWN;
    if (t->order == 0 && w->part == round(w->part) &&
        is_present(&l, CELL + (int)w->part)) {
        *jet = *l.jet[CELL + (int)w->part];
        return true;
    }
    const int first = choose(&l), size = cordes_jet_size(a, t->order);
    if (first < 0)
        return false;
    const stencil *s = stencil_from(w, first);
    for (int k = 0; k < size; k++)
        jet[k] = combine(&l, first, s->weight[0], k);
    if (t->order == 0)
        return true;
    jet[size] = combine(&l, first, s->weight[1], 0);
    for (int k = 0; k < a; k++)
        jet[size + 1 + k] =
            combine(&l, first, s->weight[1], cordes_jet_size(k, 2));
    jet[size + 1 + a] = combine(&l, first, s->weight[2], 0);
    return true;
}

/* The attempts allow ever longer extrapolations, and then ever fewer nodes.
 * Beyond four states, to compare stencils would cost too much. */
void cordes_grid_reconstruct(const cordes_tensor_grid *grid,
                             const cordes_nodal_data *data,
                             const cordes_point *point, int order, double *jet)
{
    const int dim = grid->dim;
    const double *value =
        data->value + cordes_grid_regime_offset(grid, point) * data->stride;
    double nested[CORDES_JET_MAX];
    bool found = false;
    task t;
    t.data = data;
    t.order = order;
    for (int a = 0; a < dim; a++)
        open_window(grid, a, point->x[a], &t.axis[a]);
    for (int k = 0; !found && k <= REACH + data->degree; k++) {
        const int count = data->degree + 1 - CORDES_MAX(k - REACH, 0);
        t.reach = CORDES_MIN(k, REACH);
        t.adaptive = count == data->degree + 1 && dim <= 4;
        for (int a = 0; a < dim; a++) {
            t.axis[a].count = (int)CORDES_MIN(count, grid->n[a]);
            for (int j = 0; j < WINDOW; j++)
                t.axis[a].from[j].ready = false;
        }
        found = along(&t, dim - 1, value, nested);
    }
    for (int k = 0; !found && k < CORDES_JET_MAX; k++)
        nested[k] = NAN;
    jet[0] = nested[0];
    for (int a = 0; order > 0 && a < dim; a++) {
        const double *part = nested + cordes_jet_size(a, 2);
        jet[1 + a] = part[0];
        for (int k = 0; k <= a; k++)
            jet[cordes_jet_hessian(dim, k, a)] = part[1 + k];
    }
}

int cordes_grid_corners(const cordes_tensor_grid *grid,
                        const cordes_point *point,
                        int64_t corner[1 << CORDES_DIM_MAX])
{
    int count = 1;
    corner[0] = cordes_grid_regime_offset(grid, point);
    for (int a = 0; a < grid->dim; a++) {
        window w;
        open_window(grid, a, point->x[a], &w);
        const bool between = w.part > 0 && w.part < 1;
        for (int k = 0; k < count; k++) {
            if (between)
                corner[count + k] = corner[k] + w.offset[CELL + 1];
            corner[k] += w.offset[CELL + (w.part == 1)];
        }
        count *= 1 + between;
    }
    return count;
}

typedef struct {
    const cordes_nodal_data *data;
    window axis[CORDES_DIM_MAX];
    int64_t best;
    double least; /* its squared distance, in cells */
} search;

/* Branch and bound, with the nearer nodes first. */
static void descend(search *s, int a, int64_t node, double distance)
{
    if (a < 0) {
        if (isfinite(s->data->value[node * s->data->stride])) {
            s->best = node;
            s->least = distance;
        }
        return;
    }
    const window *w = &s->axis[a];
    const bool upper = w->part > 0.5;
    for (int k = 0; k <= 2 * REACH; k++) {
        const int step = (k + 1) / 2;
        const int i = upper + ((k % 2 == 1) == upper ? -step : step);
        const double sum = distance + (i - w->part) * (i - w->part);
        if (sum < s->least && w->offset[CELL + i] >= 0)
            descend(s, a - 1, node + w->offset[CELL + i], sum);
    }
}

int64_t cordes_grid_nearest_value(const cordes_tensor_grid *grid,
                                  const cordes_nodal_data *data,
                                  const cordes_point *point)
{
    search s = {data, .best = -1, .least = INFINITY};
    for (int a = 0; a < grid->dim; a++)
        open_window(grid, a, point->x[a], &s.axis[a]);
    descend(&s, grid->dim - 1, cordes_grid_regime_offset(grid, point), 0);
    return s.best;
}
