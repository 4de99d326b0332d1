/* Cells are integrated by a Hammersley set.  Its points differ in every
 * coordinate, so that a kink along a grid line is resolved as well as any. */
#include "scheme/monotone/payoff.h"

#include "problem/jumps.h"
#include "problem/private.h"

#include <math.h>

enum { POINTS = 256, CORNERS_MAX = 1 << CORDES_DIM_MAX };

int cordes_payoff_init(cordes_context *ctx, const cordes_problem *problem,
                       int root, const char *name, cordes_payoff *payoff)
{
    int status;
    cordes_dag graph = {0};
    *payoff = (cordes_payoff){problem, .name = name};
    if (root < 0)
        return CORDES_OK;
    CORDES_TRY(cordes_dag_init(ctx, &problem->graph, &graph));
    payoff->varies_in_time = graph.node[root].uses & CORDES_BIT(problem->var.t);
    const int branch = cordes_branch_signature(
        &graph, 1, &root, CORDES_BIT(problem->dim) - 1, 0, true);
    CORDES_TRY(cordes_formula_compile(&graph, root, problem->var.control, 0, 0,
                                      &payoff->value));
    if (branch != CORDES_ZERO)
        status = cordes_formula_compile(&graph, branch, problem->var.control, 0,
                                        0, &payoff->branch);
done:
    cordes_dag_clear(&graph);
    return status;
}

void cordes_payoff_clear(cordes_payoff *payoff)
{
    cordes_formula_free(payoff->value);
    cordes_formula_free(payoff->branch);
    *payoff = (cordes_payoff){0};
}

/* Points, by coordinate; the last array holds the time. */
typedef struct {
    double x[CORDES_STATES_MAX + 1][POINTS];
} batch;

static int evaluate(cordes_context *ctx, const cordes_problem *problem,
                    const cordes_formula *formula, int64_t n, batch *b,
                    double t, double *value)
{
    const double *variable[CORDES_VARIABLE_MAX] = {0};
    for (int a = 0; a < cordes_problem_state_count(problem); a++)
        variable[cordes_problem_state_variable(problem, a)] = b->x[a];
    variable[problem->var.t] = b->x[CORDES_STATES_MAX];
    for (int64_t k = 0; k < n; k++)
        b->x[CORDES_STATES_MAX][k] = t;
    return cordes_formula_eval(ctx, formula, n, variable, &value);
}

static int sample(cordes_context *ctx, const cordes_tensor_grid *grid,
                  const cordes_formula *formula, double t, double *u)
{
    int status = CORDES_OK;
    cordes_grid_index at = {0};
    batch b;
    for (int64_t first = 0; first < grid->size && !status; first += POINTS) {
        const int64_t n = CORDES_MIN(POINTS, grid->size - first);
        for (int64_t k = 0; k < n; k++, cordes_grid_advance(grid, &at))
            for (int a = 0; a < grid->nstate; a++)
                b.x[a][k] = grid->line[a][at.i[a]];
        status = evaluate(ctx, grid->problem, formula, n, &b, t, u + first);
    }
    return status;
}

int cordes_payoff_sample(cordes_context *ctx, const cordes_payoff *payoff,
                         const cordes_grid_nodes *nodes, double t, double *u)
{
    const cordes_tensor_grid *grid = nodes->grid;
    const int status = sample(ctx, grid, payoff->value, t, u);
    for (int64_t i = 0; i < grid->size && !status; i++) {
        if (isfinite(u[i]))
            continue;
        const cordes_grid_index at = cordes_grid_index_of(grid, i);
        const cordes_point point = cordes_grid_point(grid, &at);
        if (nodes->role[i] <= CORDES_NODE_EDGE)
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT, "%s: %s is %g at %s",
                grid->problem->name, payoff->name, u[i],
                cordes_describe_point(grid->problem, &point).text);
        u[i] = 0;
    }
    return status;
}

/* A cell, from its lowest corner. */
typedef struct {
    cordes_grid_index at;
    int64_t corner[CORNERS_MAX];
} cell;

/* Whether the cell exists, lies in the domain, and has corners of two kinds. */
static bool is_kinked(const cordes_grid_nodes *nodes, const double *kind,
                      cell *c)
{
    const cordes_tensor_grid *grid = nodes->grid;
    bool differ = false;
    c->corner[0] = c->at.node;
    for (int a = 0; a < grid->dim; a++) {
        const bool last = c->at.i[a] == grid->n[a] - 1;
        if (last && grid->period[a] == 0)
            return false;
        for (int k = 0; k < 1 << a; k++)
            c->corner[k + (1 << a)] =
                c->corner[k] + (last ? 1 - grid->n[a] : 1) * grid->stride[a];
    }
    for (int k = 0; k < 1 << grid->dim; k++) {
        if (nodes->role[c->corner[k]] > CORDES_NODE_EXIT)
            return false;
        differ |= kind[c->corner[k]] != kind[c->at.node];
    }
    return differ;
}

/* The points in the unit cube, and the corners' hat functions there. */
typedef struct {
    double s[CORDES_DIM_MAX][POINTS];
    double hat[CORNERS_MAX][POINTS];
} rule;

static rule *make_rule(cordes_context *ctx, int dim)
{
    static const int base[CORDES_DIM_MAX] = {0, 2, 3, 5, 7, 11};
    rule *r = CORDES_NEW(ctx, rule, 1);
    for (int q = 0; r && q < POINTS; q++) {
        r->hat[0][q] = 1;
        for (int a = 0; a < dim; a++) {
            double s = (q * (a == 0) + 0.5) / POINTS, digit = 1;
            for (int rest = q; a > 0 && rest > 0; rest /= base[a])
                s += (digit /= base[a]) * (rest % base[a]);
            r->s[a][q] = s = fmod(s, 1);
            for (int k = 0; k < 1 << a; k++) {
                r->hat[k + (1 << a)][q] = r->hat[k][q] * s;
                r->hat[k][q] *= 1 - s;
            }
        }
    }
    return r;
}

/* value += factor times the interpolant of u, at the rule's points. */
static void add_interpolant(int dim, const rule *r, const cell *c,
                            const double *u, double factor, double *value)
{
    for (int k = 0; k < 1 << dim; k++)
        for (int q = 0; q < POINTS; q++)
            value[q] += factor * u[c->corner[k]] * r->hat[k][q];
}

static void distribute(const cordes_tensor_grid *grid, const rule *r,
                       const cell *c, const double *remainder,
                       double *correction)
{
    for (int k = 0; k < 1 << grid->dim; k++) {
        double sum = 0;
        for (int q = 0; q < POINTS; q++)
            sum += r->hat[k][q] * remainder[q];
        for (int a = 0; a < grid->dim; a++) { /* the cell over the dual cell */
            const int64_t i = c->at.i[a], other = k >> a & 1 ? i + 2 : i;
            const double *gap = grid->gap[a];
            const bool beyond = other == 0 || other >= grid->n[a];
            sum *= beyond && grid->period[a] == 0
                       ? 2
                       : 2 * gap[i + 1] /
                             (gap[i + 1] + gap[other > grid->n[a] ? 1 : other]);
        }
        if (isfinite(sum))
            correction[c->corner[k]] += sum / POINTS;
    }
}

int cordes_payoff_smooth(cordes_context *ctx, const cordes_payoff *payoff,
                         const cordes_grid_nodes *nodes, double t, double *u)
{
    int status;
    const cordes_tensor_grid *grid = nodes->grid;
    if (!payoff->branch)
        return CORDES_OK;
    double *branch = CORDES_ZEROS(ctx, double, 2 * grid->size), value[POINTS];
    rule *r = make_rule(ctx, grid->dim);
    batch b;
    CORDES_NEED(branch && r);
    double *correction = branch + grid->size;
    CORDES_TRY(sample(ctx, grid, payoff->branch, t, branch));
    for (cell c = {0}; c.at.node < grid->size;
         cordes_grid_advance(grid, &c.at)) {
        if (!is_kinked(nodes, branch, &c))
            continue;
        for (int a = 0; a < grid->nstate; a++)
            for (int q = 0; q < POINTS; q++)
                b.x[a][q] =
                    grid->line[a][c.at.i[a]] +
                    (a < grid->dim ? r->s[a][q] * grid->gap[a][c.at.i[a] + 1]
                                   : 0);
        CORDES_TRY(
            evaluate(ctx, grid->problem, payoff->value, POINTS, &b, t, value));
        add_interpolant(grid->dim, r, &c, u, -1, value);
        distribute(grid, r, &c, value, correction);
    }
    for (int64_t i = 0; i < grid->size; i++)
        u[i] += correction[i];
done:
    free(branch);
    free(r);
    return status;
}

int cordes_payoff_exercise(cordes_context *ctx, const cordes_grid_nodes *nodes,
                           int sense, const double *g, bool smooth, double *u)
{
    int status;
    const cordes_tensor_grid *grid = nodes->grid;
    const int64_t n = grid->size;
    double *gain = CORDES_NEW(ctx, double, 4 * n);
    rule *r = make_rule(ctx, grid->dim);
    CORDES_NEED(gain && r);
    double *taken = gain + n, *stops = taken + n, *change = stops + n;
    for (int64_t i = 0; i < n; i++) {
        gain[i] = sense * (g[i] - u[i]);
        change[i] = taken[i] = fmax(gain[i], 0);
        stops[i] = gain[i] > 0;
    }
    for (cell c = {0}; smooth && c.at.node < n;
         cordes_grid_advance(grid, &c.at)) {
        if (!is_kinked(nodes, stops, &c))
            continue;
        double value[POINTS] = {0};
        add_interpolant(grid->dim, r, &c, gain, 1, value);
        for (int q = 0; q < POINTS; q++)
            value[q] = fmax(value[q], 0);
        add_interpolant(grid->dim, r, &c, taken, -1, value);
        distribute(grid, r, &c, value, change);
    }
    for (int64_t i = 0; i < n; i++)
        u[i] += nodes->role[i] <= CORDES_NODE_EDGE ? sense * change[i] : 0;
done:
    free(gain);
    free(r);
    return status;
}
