/* Markov chains from differences on tensor grids, to test solvers with. */
#ifndef CORDES_TESTS_CHAINS_H
#define CORDES_TESTS_CHAINS_H

#include "../check.h"

#include "base/jet.h"
#include "multigrid/aggregation.h"

/* The operator excess u - sum_d (a_d u_dd + b_d u_d) at a point. */
typedef struct {
    double a[CORDES_DIM_MAX], b[CORDES_DIM_MAX], excess;
    double cross; /* a diffusion along the cells' diagonal in the first plane */
    bool fixed;
} coefficients;

/* A model on [-1, 1]^dim.  Its sides reflect, unless they are exits. */
typedef struct {
    const char *name;
    int dim;
    void (*at)(const double *x, double parameter, coefficients *c);
    double parameter;
    bool exits, periodic; /* the first state is periodic */
    double stretch;       /* cells grow as cosh(stretch x) */
    int regimes;          /* beyond the first; each jumps to the next */
} model;

typedef struct {
    cordes_m_matrix A;
    int *count;
    int64_t *column;
    double *weight, *excess;
    bool *fixed;
    double *scale; /* 1 / the diagonal */
    /* For each link, the upwind part of its weight, and the node beyond it. */
    double *drift;
    int64_t *beyond;
    bool second_order; /* multiply() uses one-sided differences of 3 points */
} chain;

static inline double coordinate(const model *m, int64_t side, int64_t i)
{
    const double x = (2 * (double)i + 1) / (double)side - 1;
    return m->stretch > 0 ? sinh(m->stretch * x) / sinh(m->stretch) : x;
}

static inline void add_move(chain *c, int64_t i, int64_t j, double weight,
                            double drift, int64_t beyond)
{
    if (weight + drift > 0) {
        const int64_t k = i * c->A.stride + c->count[i]++;
        c->column[k] = j;
        c->weight[k] = weight + drift;
        c->drift[k] = beyond < 0 ? 0 : drift;
        c->beyond[k] = beyond < 0 ? j : beyond;
    }
}

static inline void fill_row(chain *c, const model *m, int64_t side, int64_t i)
{
    const int regimes = m->regimes + 1;
    int64_t index[CORDES_DIM_MAX] = {0}, step = regimes;
    double x[CORDES_DIM_MAX] = {0};
    for (int64_t d = 0, rest = i / regimes; d < m->dim; d++, rest /= side) {
        index[d] = rest % side;
        x[d] = coordinate(m, side, index[d]);
    }
    coefficients k = {0};
    m->at(x, m->parameter, &k);
    c->count[i] = 0;
    c->excess[i] = k.excess;
    c->fixed[i] = k.fixed;
    if (regimes > 1)
        add_move(c, i, i - i % regimes + (i + 1) % regimes, 3, 0, -1);
    for (int d = 0; d < m->dim; d++, step *= side) {
        const bool wraps = m->periodic && d == 0;
        const double span = coordinate(m, side, index[d] + 1) -
                            coordinate(m, side, index[d] - 1);
        for (int s = -1; s <= 1; s += 2) {
            int64_t near = index[d] + s, far = near + s;
            const double h = fabs(coordinate(m, side, near) - x[d]);
            if (wraps) {
                near = (near + side) % side;
                far = (far + side) % side;
            }
            if (near < 0 || near >= side) {
                c->fixed[i] = c->fixed[i] || m->exits;
                continue;
            }
            add_move(c, i, i + (near - index[d]) * step,
                     2 * k.a[d] / (h * span), fmax(s * k.b[d], 0) / h,
                     far < 0 || far >= side ? -1 : i + (far - index[d]) * step);
        }
    }
    for (int s = -1; s <= 1 && k.cross > 0; s += 2)
        if (CORDES_MIN(index[0] + s, index[1] - s) >= 0 &&
            CORDES_MAX(index[0] + s, index[1] - s) < side)
            add_move(c, i, i + s * regimes * (1 - side),
                     k.cross * (double)(side * side) / 4, 0, -1);
}

static inline void set_scale(chain *c)
{
    for (int64_t i = 0; i < c->A.n; i++) {
        double diagonal = c->excess[i];
        for (int k = 0; k < c->count[i]; k++)
            diagonal += c->weight[i * c->A.stride + k];
        c->scale[i] = c->fixed[i] || diagonal == 0 ? 1 : 1 / diagonal;
    }
}

static inline void fill_chain(chain *c, const model *m, int64_t side)
{
    for (int64_t i = 0; i < c->A.n; i++)
        fill_row(c, m, side, i);
    set_scale(c);
}

static inline void *zeros(int64_t n, size_t size)
{
    void *block = calloc((size_t)n + 1, size);
    if (!block)
        abort();
    return block;
}

/* The chain on a grid with `side` nodes along each state. */
static inline chain make_chain(const model *m, int64_t side)
{
    int64_t n = m->regimes + 1;
    for (int d = 0; d < m->dim; d++)
        n *= side;
    const int64_t stride = 2 * m->dim + (m->dim > 1 ? 2 : 0) + (m->regimes > 0);
    chain c = {.count = zeros(n, sizeof(int)),
               .column = zeros(n * stride, sizeof(int64_t)),
               .weight = zeros(n * stride, sizeof(double)),
               .excess = zeros(n, sizeof(double)),
               .fixed = zeros(n, sizeof(bool)),
               .scale = zeros(n, sizeof(double)),
               .drift = zeros(n * stride, sizeof(double)),
               .beyond = zeros(n * stride, sizeof(int64_t))};
    c.A = (cordes_m_matrix){n,        stride,   c.count, c.column,
                            c.weight, c.excess, c.fixed};
    fill_chain(&c, m, side);
    return c;
}

static inline void clear_chain(chain *c)
{
    free(c->count);
    free(c->column);
    free(c->weight);
    free(c->excess);
    free(c->fixed);
    free(c->scale);
    free(c->drift);
    free(c->beyond);
}

static inline int multiply(cordes_context *ctx, void *data, const double *x,
                           double *y)
{
    const chain *c = data;
    (void)ctx;
    for (int64_t i = 0; i < c->A.n; i++) {
        const int64_t start = i * c->A.stride, end = start + c->count[i];
        double sum = c->excess[i] * x[i];
        for (int64_t k = start; k < end; k++)
            sum += c->weight[k] * (x[i] - x[c->column[k]]);
        for (int64_t k = start; c->second_order && k < end; k++)
            sum += c->drift[k] / 2 *
                   ((x[i] - x[c->column[k]]) -
                    (x[c->column[k]] - x[c->beyond[k]]));
        y[i] = c->fixed[i] ? x[i] : sum;
    }
    return CORDES_OK;
}

static inline cordes_operator chain_operator(chain *c)
{
    return (cordes_operator){.n = c->A.n, .apply = multiply, .data = c};
}

/* The models.  p is their parameter. */

/* p is the excess. */
static inline void diffusion(const double *x, double p, coefficients *c)
{
    (void)x;
    for (int d = 0; d < CORDES_DIM_MAX; d++)
        c->a[d] = 1;
    c->excess = p;
}

/* p is the diffusion along the second state. */
static inline void anisotropic(const double *x, double p, coefficients *c)
{
    diffusion(x, 0, c);
    c->a[1] = p;
}

/* p is the diffusion along the axes. */
static inline void correlated(const double *x, double p, coefficients *c)
{
    (void)x;
    c->a[0] = c->a[1] = p;
    c->cross = 1;
}

/* A spiral into a sink, which turns at the rate p. */
static inline void spiral(const double *x, double p, coefficients *c)
{
    c->b[0] = p * x[1] - x[0];
    c->b[1] = -p * x[0] - x[1];
    c->fixed = hypot(x[0], x[1]) < 0.05;
}

/* A damped pendulum, with noise p in its velocity only. */
static inline void pendulum(const double *x, double p, coefficients *c)
{
    c->b[0] = 2 * x[1];
    c->b[1] = -0.5 * sin(M_PI * x[0]) - 0.1 * x[1];
    c->a[1] = p;
    c->excess = 0.05;
}

/* Wealth drifts towards p times an income that diffuses. */
static inline void household(const double *x, double p, coefficients *c)
{
    c->b[0] = 0.1 * (p * x[1] - x[0]);
    c->b[1] = -0.3 * x[1];
    c->a[1] = 0.03;
    c->excess = 0.05;
}

/* An Ornstein-Uhlenbeck process, whose spectral gap is 1; p is the excess. */
static inline void ergodic(const double *x, double p, coefficients *c)
{
    for (int d = 0; d < CORDES_DIM_MAX; d++) {
        c->a[d] = 0.04;
        c->b[d] = -x[d];
    }
    c->excess = p;
}

/* A time step 1 / p of a price and its variance, with an obstacle. */
static inline void option(const double *x, double p, coefficients *c)
{
    const double price = 1 + x[0], variance = 1 + x[1];
    c->a[0] = 0.05 * variance * price * price;
    c->a[1] = 0.1 * variance;
    c->b[0] = 0.05 * price;
    c->b[1] = 1.5 * (0.5 - variance);
    c->excess = p;
    c->fixed = price < 0.8 - 0.2 * variance;
}

#endif
