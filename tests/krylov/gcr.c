/* The generalised conjugate residual method, held against residuals that are
 * computed here. */
#include "../multigrid/chains.h"

#include "krylov/gcr.h"

static cordes_context context, *const ctx = &context;
static cordes_gcr_work work;

enum { N = 1003 };

/* A diagonal matrix with `data` distinct eigenvalues 1, 2, ... */
static int few_values(cordes_context *unused, void *data, const double *x,
                      double *y)
{
    (void)unused;
    for (int i = 0; i < N; i++)
        y[i] = (1 + i % *(const int *)data) * x[i];
    return CORDES_OK;
}

/* A preconditioner that is never the same twice. */
static int wavering(cordes_context *unused, void *data, const double *x,
                    double *y)
{
    (void)unused;
    for (int i = 0; i < N; i++)
        y[i] = check_uniform(data, 0.8, 1.2) * x[i];
    return CORDES_OK;
}

/* A cyclic shift, on which a residual method can make no first step. */
static int shift(cordes_context *unused, void *data, const double *x, double *y)
{
    (void)unused;
    (void)data;
    for (int i = 0; i < N; i++)
        y[i] = x[(i + 1) % N];
    return CORDES_OK;
}

static double scale[N], b[N], x[N];

static void fill(double size, double weight)
{
    uint64_t seed = 1;
    for (int i = 0; i < N; i++) {
        b[i] = size * check_uniform(&seed, -1, 1);
        scale[i] = weight * check_uniform(&seed, 0.5, 2);
        x[i] = NAN;
    }
}

static cordes_krylov_result solve(const cordes_operator *A,
                                  const cordes_operator *P,
                                  cordes_krylov_options options)
{
    cordes_krylov_result result;
    require(ctx, cordes_gcr(ctx, A, P, scale, b, x, &options, &work, &result));
    return result;
}

/* The maximum norm of weight .* (rhs - A solution). */
static double residual(const cordes_operator *A, const double *weight,
                       const double *rhs, const double *solution)
{
    double *r = zeros(A->n, sizeof *r), norm = 0;
    require(ctx, cordes_operator_apply(ctx, A, solution, r));
    for (int64_t i = 0; i < A->n; i++)
        check_track(&norm, weight[i] * (rhs[i] - r[i]), 0);
    free(r);
    return norm;
}

static void test_termination(void)
{
    int values = 7;
    const cordes_operator A = {.n = N, .apply = few_values, .data = &values};
    const double sizes[][2] = {
        {1, 1}, {1e200, 1}, {1e-200, 1}, {1e-200, 1e200}, {1e100, 1e150}};
    for (int k = 0; k < CORDES_LENGTH(sizes); k++) {
        fill(sizes[k][0], sizes[k][1]);
        const cordes_krylov_result result =
            solve(&A, NULL,
                  (cordes_krylov_options){
                      .rtol = 1e-11, .max_iterations = 50, .unchecked = k % 2});
        check(result.converged && result.iterations == values &&
                  residual(&A, scale, b, x) <= 1e-11 * result.initial,
              "7 eigenvalues take %d iterations, for b near %g and a scale "
              "near %g",
              (int)result.iterations, sizes[k][0], sizes[k][1]);
    }

    /* One step gives x = alpha b, with the alpha of weighted least squares. */
    fill(1, 1);
    cordes_krylov_result result =
        solve(&A, NULL, (cordes_krylov_options){.max_iterations = 1});
    double above = 0, below = 0;
    for (int i = 0; i < N; i++) {
        above += (1 + i % values) * pow(scale[i] * b[i], 2);
        below += pow((1 + i % values) * scale[i] * b[i], 2);
    }
    check_near(x[5] / b[5], above / below, 1e-14, "the first step");
    check(!result.converged && result.iterations == 1 &&
              fabs(result.residual - residual(&A, scale, b, x)) < 1e-14,
          "an unfinished solve reports its residual");

    uint64_t seed = 3;
    const cordes_operator P = {.n = N, .apply = wavering, .data = &seed};
    result = solve(&A, &P,
                   (cordes_krylov_options){
                       .rtol = 1e-10, .max_iterations = 200, .restart = 4});
    check(result.converged &&
              residual(&A, scale, b, x) <= 1e-10 * result.initial,
          "restarts with a changing preconditioner: %d iterations",
          (int)result.iterations);

    result = solve(
        &A, &P, (cordes_krylov_options){.rtol = 1e-30, .max_iterations = 9999});
    check(result.iterations < 400 && residual(&A, scale, b, x) < 1e-14,
          "a tolerance below rounding ends after %d iterations",
          (int)result.iterations);
}

static void test_no_progress(void)
{
    const cordes_operator A = {.n = N, .apply = shift}, never = {.n = N};
    const cordes_krylov_options options = {.atol = 1e-3, .max_iterations = 999};
    fill(1e-4, 1);
    cordes_krylov_result result = solve(&never, &never, options);
    check(result.converged && result.iterations == 0 && x[0] == 0 &&
              x[N - 1] == 0,
          "a small b needs no product");

    fill(0, 1);
    b[0] = 1;
    result = solve(&A, NULL, options);
    check(!result.converged && result.iterations < 5 &&
              residual(&A, scale, b, x) == result.initial,
          "stagnation ends the solve after %d iterations",
          (int)result.iterations);

    b[N / 2] = NAN;
    check_fails(
        ctx, cordes_gcr(ctx, &A, NULL, scale, b, x, &options, &work, &result),
        "not a number");
}

/* Differences of second order, preconditioned by the chain. */
static void test_second_order(const model *m, int most)
{
    chain c = make_chain(m, 200);
    const int64_t n = c.A.n;
    double *rhs = zeros(n, sizeof *rhs), *u = zeros(n, sizeof *u);
    for (int64_t i = 0; i < n; i++)
        rhs[i] = sin((double)(i % 200) / 50) + cos((double)i / 9000);
    c.second_order = true;
    cordes_aggregation *multilevel;
    require(ctx, cordes_aggregation_create(ctx, n, &multilevel));
    require(ctx, cordes_aggregation_update(ctx, multilevel, &c.A, true));
    const cordes_operator A = chain_operator(&c);
    const cordes_operator P = cordes_aggregation_operator(multilevel);
    const cordes_krylov_options options = {
        .rtol = 1e-8, .max_iterations = most, .restart = 20};
    cordes_krylov_result result;
    require(ctx,
            cordes_gcr(ctx, &A, &P, c.scale, rhs, u, &options, &work, &result));
    check(residual(&A, c.scale, rhs, u) <= 1e-8 * result.initial,
          "%s, second order: %d iterations", m->name, (int)result.iterations);
    cordes_aggregation_free(multilevel);
    clear_chain(&c);
    free(rhs);
    free(u);
}

int main(void)
{
    test_termination();
    test_no_progress();
    test_second_order(&(model){"household", 2, household, 1.2, .stretch = 2},
                      25);
    test_second_order(
        &(model){"pendulum", 2, pendulum, 0.005, .periodic = true}, 45);
    test_second_order(&(model){"spiral", 2, spiral, 3, .exits = false}, 80);
    free(work.memory);
    return check_done();
}
