/* The aggregation preconditioner, on chains whose solution is chosen first. */
#include "chains.h"

#include "base/threads.h"
#include "krylov/gcr.h"

static cordes_context context, *const ctx = &context;
static cordes_gcr_work work;

/* A chain with its preconditioner, a solution, and vectors to find it again. */
typedef struct {
    chain c;
    cordes_aggregation *multilevel;
    double *exact, *b, *x;
} fixture;

static fixture set_up(const model *m, int64_t side)
{
    fixture f = {.c = make_chain(m, side)};
    const int64_t n = f.c.A.n;
    f.exact = zeros(n, sizeof(double));
    f.b = zeros(n, sizeof(double));
    f.x = zeros(n, sizeof(double));
    uint64_t seed = 1;
    for (int64_t i = 0; i < n; i++)
        f.exact[i] =
            2 + sin(5 * (double)i / (double)n) +
            cos(3 * (double)(i / (m->regimes + 1) % side) / (double)side) +
            check_uniform(&seed, 0, 1e-3);
    require(ctx, cordes_aggregation_create(ctx, n, &f.multilevel));
    return f;
}

static void tear_down(fixture *f)
{
    cordes_aggregation_free(f->multilevel);
    clear_chain(&f->c);
    free(f->exact);
    free(f->b);
    free(f->x);
}

static cordes_operator update(fixture *f, bool new_weights)
{
    set_scale(&f->c);
    multiply(ctx, &f->c, f->exact, f->b);
    require(ctx, cordes_aggregation_update(ctx, f->multilevel, &f->c.A,
                                           new_weights));
    return cordes_aggregation_operator(f->multilevel);
}

static double error_of(const fixture *f)
{
    double error = 0;
    for (int64_t i = 0; i < f->c.A.n; i++)
        check_track(&error, f->x[i], f->exact[i]);
    return error;
}

static cordes_krylov_result run(fixture *f, const cordes_operator *P)
{
    const cordes_operator A = chain_operator(&f->c);
    const cordes_krylov_options options = {
        .rtol = 1e-8, .max_iterations = 100, .restart = 20};
    cordes_krylov_result result;
    require(ctx, cordes_gcr(ctx, &A, P, f->c.scale, f->b, f->x, &options, &work,
                            &result));
    return result;
}

/* The iterations, or 999 if they do not find the solution. */
static int solve(fixture *f, bool new_weights)
{
    const cordes_operator P = update(f, new_weights);
    const cordes_krylov_result result = run(f, &P);
    return result.converged && error_of(f) < 1e-4 ? (int)result.iterations
                                                  : 999;
}

static int solve_model(const model *m, int64_t side)
{
    fixture f = set_up(m, side);
    const int iterations = solve(&f, true);
    tear_down(&f);
    return iterations;
}

static const struct {
    model m;
    int side, most; /* the smaller grid; a bound on the iterations */
} stationary[] = {
    {{"Poisson", 2, diffusion, 0, .exits = true}, 70, 16},
    {{"stretched", 2, diffusion, 0, .exits = true, .stretch = 4}, 70, 21},
    {{"strong along y", 2, anisotropic, 1e3, .exits = true}, 70, 14},
    {{"strong along x", 2, anisotropic, 1e-3, .exits = true}, 70, 14},
    {{"correlated", 2, correlated, 0.05, .exits = true}, 70, 17},
    {{"spiral", 2, spiral, 3, .exits = false}, 70, 22},
    {{"pendulum", 2, pendulum, 0.005, .periodic = true}, 70, 24},
    {{"household", 2, household, 1.2, .stretch = 2}, 70, 14},
    {{"ergodic", 2, ergodic, 1e-3, .exits = false}, 70, 14},
    {{"regimes", 2, ergodic, 0.05, .stretch = 2, .regimes = 1}, 50, 22},
    {{"three states", 3, diffusion, 0, .exits = true}, 11, 14}};

static void test_stationary(void)
{
    for (int k = 0; k < CORDES_LENGTH(stationary); k++) {
        const model *m = &stationary[k].m;
        const int small = solve_model(m, stationary[k].side);
        const int large = solve_model(m, 4 * (int64_t)stationary[k].side);
        check(CORDES_MAX(small, large) <= stationary[k].most,
              "%s: %d iterations, and %d on a grid four times as fine", m->name,
              small, large);
    }
    const model six = {"", 6, ergodic, 0.05, .exits = false};
    const int iterations = solve_model(&six, 5);
    check(iterations <= 16, "six states: %d iterations", iterations);
}

/* One application solves these, before and after the fixed rows change. */
static void test_exact(void)
{
    static const struct {
        model m;
        int side;
    } cases[] = {
        {{"one row", 1, diffusion, 1, .exits = false}, 1},
        {{"two rows", 1, diffusion, 1, .exits = false}, 2},
        {{"tridiagonal", 1, ergodic, 0.1, .stretch = 2}, 500},
        {{"periodic", 1, ergodic, 0.1, .periodic = true}, 501},
        {{"two regimes", 1, ergodic, 0.1, .regimes = 1}, 500},
        {{"periodic regimes", 1, ergodic, 0.1, .periodic = true, .regimes = 6},
         300},
        {{"a small square", 2, pendulum, 0.01, .periodic = true}, 13},
        {{"a tiny cube", 3, diffusion, 1, .exits = false}, 4}};
    for (int k = 0; k < CORDES_LENGTH(cases); k++) {
        fixture f = set_up(&cases[k].m, cases[k].side);
        double error = 0;
        for (int round = 0; round < 2; round++) {
            const cordes_operator P = update(&f, round == 0);
            require(ctx, cordes_operator_apply(ctx, &P, f.b, f.x));
            check_track(&error, error_of(&f), 0);
            f.c.fixed[f.c.A.n / 3] = true;
        }
        check_error(error, 1e-11, cases[k].m.name);
        tear_down(&f);
    }

    /* The excess is far below the diagonal's rounding error. */
    for (int regimes = 0; regimes < 2; regimes++) {
        const model m = {"", 1, ergodic, 1e-20, .regimes = regimes};
        fixture f = set_up(&m, 1000);
        for (int64_t i = 0; i < f.c.A.n; i++)
            f.exact[i] = 1;
        const cordes_operator P = update(&f, true);
        require(ctx, cordes_operator_apply(ctx, &P, f.b, f.x));
        check_error(error_of(&f), 1e-12, "an excess of 1e-20");
        tear_down(&f);
    }
}

/* Steps grow and shrink, past the point where coarse levels are needed, while
 * an obstacle recedes. */
static void test_time_steps(void)
{
    const model m = {"", 2, option, 1, .stretch = 2};
    const double excess[] = {1e5, 1e3, 1e3, 10, 10, 0.1, 1e4, 1};
    fixture f = set_up(&m, 260);
    int most = 0, first = 0;
    for (int step = 0; step < CORDES_LENGTH(excess); step++) {
        for (int64_t i = 0; i < f.c.A.n; i++) {
            f.c.excess[i] = excess[step];
            f.c.fixed[i] = i % 260 < 100 - 15 * (step / 2 * 2);
        }
        const int iterations = solve(&f, step == 0);
        first = step == 0 ? iterations : first;
        most = CORDES_MAX(most, iterations);
    }
    check(first <= 4 && most <= 25,
          "time steps: %d iterations for the shortest, and at most %d", first,
          most);
    tear_down(&f);
}

/* Whatever came before, an update is about as good as a fresh start. */
static void test_policies(void)
{
    static const model policies[] = {{"", 2, household, 1.2, .exits = false},
                                     {"", 2, household, 1.1, .exits = false},
                                     {"", 2, household, -1, .exits = false},
                                     {"", 2, anisotropic, 1e-3, .exits = true},
                                     {"", 2, anisotropic, 1, .exits = true},
                                     {"", 2, anisotropic, 1e3, .exits = true},
                                     {"", 2, spiral, 3, .exits = false},
                                     {"", 2, spiral, -3, .exits = false},
                                     {"", 2, anisotropic, 0, .exits = true},
                                     {"", 2, pendulum, 0.005, .periodic = true},
                                     {"", 2, correlated, 0.05, .exits = true}};
    fixture f = set_up(policies, 128);
    for (int k = 0; k < CORDES_LENGTH(policies); k++) {
        fill_chain(&f.c, policies + k, 128);
        const int updated = solve(&f, true),
                  fresh = solve_model(policies + k, 128);
        check(fresh < 30 && updated <= fresh + 4,
              "policy %d: %d iterations after an update, and %d afresh", k,
              updated, fresh);
    }
    tear_down(&f);
}

static void test_row_scaling(void)
{
    fixture f = set_up(&stationary[7].m, 100);
    const int before = solve(&f, true);
    uint64_t seed = 2;
    for (int64_t i = 0; i < f.c.A.n; i++) {
        const double factor = pow(10, check_uniform(&seed, -60, 60));
        f.c.excess[i] *= factor;
        for (int k = 0; k < f.c.count[i]; k++)
            f.c.weight[i * f.c.A.stride + k] *= factor;
    }
    const int after = solve(&f, true);
    check(abs(after - before) <= 1,
          "rows of any size: %d iterations, against %d", after, before);
    tear_down(&f);
}

/* No row has an excess, and with `holes` some have no weights either.  The
 * system is consistent at first, and then not. */
static void test_singular(const model *m, int64_t side, bool holes)
{
    fixture f = set_up(m, side);
    for (int64_t i = 0; i < f.c.A.n; i++) {
        f.c.excess[i] = 0;
        f.c.fixed[i] = false;
        f.c.count[i] = holes && i % 97 == 0 ? 0 : f.c.count[i];
    }
    const cordes_operator P = update(&f, true);
    const cordes_krylov_result consistent = run(&f, &P);
    for (int64_t i = 0; i < f.c.A.n; i++)
        f.b[i] = 1;
    const cordes_krylov_result inconsistent = run(&f, &P);
    bool finite = isfinite(error_of(&f));
    require(ctx, cordes_operator_apply(ctx, &P, f.b, f.x));
    finite = finite && isfinite(error_of(&f));
    check(consistent.converged && finite,
          "singular %s%s: %d iterations, and finite after %d with no solution",
          m->name, holes ? " with empty rows" : "", (int)consistent.iterations,
          (int)inconsistent.iterations);
    tear_down(&f);
}

static void test_threads(void)
{
    fixture f[2];
    const int threads = cordes_thread_count();
    for (int k = 0; k < 2; k++) {
        cordes_set_thread_count(1 + 2 * k);
        f[k] = set_up(&stationary[7].m, 520);
        solve(f + k, true);
    }
    cordes_set_thread_count(threads);
    double difference = 0;
    for (int64_t i = 0; i < f->c.A.n; i++)
        check_track(&difference, f[0].x[i], f[1].x[i]);
    check(difference == 0 && error_of(f) < 1e-4,
          "one thread and three give the same digits");
    tear_down(f);
    tear_down(f + 1);
}

int main(void)
{
    test_exact();
    test_stationary();
    test_time_steps();
    test_policies();
    test_row_scaling();
    const model line = {"line", 1, ergodic, 0, .exits = false};
    const model ring = {"ring", 1, ergodic, 0, .periodic = true};
    const model lines = {"lines", 2, anisotropic, 0, .exits = false};
    for (int holes = 0; holes < 2; holes++) {
        test_singular(&line, 300, holes);
        test_singular(&ring, 300, holes);
        test_singular(&lines, 80, holes);
        test_singular(&stationary[5].m, 80, holes);
        test_singular(&stationary[8].m, 80, holes);
    }
    test_threads();
    free(work.memory);
    return check_done();
}
