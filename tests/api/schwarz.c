/* The public preconditioners, on the second difference matrix. */
#include "public.h"

enum { N = 63 };

static cordes_context *ctx;
static int64_t start[N + 1], column[3 * N], count[N + 1];
static double value[3 * N];

/* The columns of each row descend, as a program's may. */
static cordes_schwarz *create(void)
{
    cordes_schwarz *schwarz;
    for (int64_t i = 0, used = 0; i < N; i++) {
        for (int64_t j = CORDES_MIN(i + 1, N - 1); j >= CORDES_MAX(i - 1, 0);
             j--) {
            column[used] = j;
            value[used++] = i == j ? 2 : -1;
        }
        start[i + 1] = used;
        count[i + 1] = i + 1;
    }
    require(ctx, cordes_schwarz_new(ctx, N, start, column, value, &schwarz));
    return schwarz;
}

static double report(cordes_schwarz *schwarz, const char *key)
{
    double result;
    require(ctx, cordes_schwarz_report(ctx, schwarz, key, &result));
    return result;
}

/* For b = 1 the solution is i (N + 1 - i) / 2. */
static void test_methods(void)
{
    static const char *const method[] = {"additive", "multiplicative",
                                         "symmetric", "hybrid", "direct"};
    cordes_schwarz *schwarz = create();
    cordes_schwarz_set(ctx, schwarz, "subdomains", "5");
    cordes_schwarz_set(ctx, schwarz, "rtol", "1e-12");
    for (int m = 0; m < CORDES_LENGTH(method); m++) {
        double x[N], error = 0;
        for (int i = 0; i < N; i++)
            x[i] = 1;
        cordes_schwarz_set(ctx, schwarz, "method", method[m]);
        require(ctx, cordes_schwarz_solve(ctx, schwarz, x, x));
        for (int i = 1; i <= N; i++)
            check_track(&error, x[i - 1], i * (N + 1 - i) / 2.0);
        check_error(error, 1e-8, method[m]);
    }
    check_near(report(schwarz, "kappa"), 1, 1e-9, "the direct method's kappa");
    check_near(report(schwarz, "iterations"), 1, 0, "and iterations");
    cordes_schwarz_free(schwarz);
}

/* Subdomains of one unknown give Jacobi's method.  A coarse space of the lowest
 * eigenvector raises just its eigenvalue, by 1. */
static void test_own_parts(void)
{
    const double angle = M_PI / (N + 1);
    double mode[N], z[N], error = 0;
    cordes_schwarz *schwarz = create();
    cordes_schwarz_set_subdomains(ctx, schwarz, N, count, count);
    check_near(report(schwarz, "lambda_min"), 1 - cos(angle), 1e-8,
               "Jacobi's least");
    check_near(report(schwarz, "lambda_max"), 1 + cos(angle), 1e-5,
               "and greatest");
    for (int i = 0; i < N; i++)
        z[i] = mode[i] = sin((i + 1) * angle);
    cordes_schwarz_set_coarse(ctx, schwarz, 1, count, (const int64_t[N]){0},
                              mode);
    check_near(report(schwarz, "lambda_min"), 1 - cos(2 * angle), 1e-7,
               "deflated");
    require(ctx, cordes_schwarz_apply(ctx, schwarz, z, z));
    for (int i = 0; i < N; i++)
        check_track(&error, z[i], mode[i] * (0.5 + 0.5 / (1 - cos(angle))));
    check_error(error, 1e-9, "P^-1 on that vector");

    cordes_schwarz_set(ctx, schwarz, "max-iterations", "1");
    mode[0] = 5;
    check_fails(ctx, cordes_schwarz_solve(ctx, schwarz, mode, z),
                "did not converge");
    check_fails(
        ctx, cordes_schwarz_set_subdomains(ctx, schwarz, N - 1, count, count),
        "unknown 62 is in no");
    check_fails(ctx,
                cordes_schwarz_set_coarse(ctx, schwarz, 2, count,
                                          (const int64_t[N]){0}, mode),
                "the coarse basis");
    check_fails(ctx, cordes_schwarz_set(ctx, schwarz, "method", "multilevel"),
                "needs a mesh");
    cordes_schwarz_set(ctx, schwarz, "subdomains", "3");
    check_fails(ctx, cordes_schwarz_apply(ctx, schwarz, z, z), "conflicts");
    cordes_schwarz_free(schwarz);
}

static void test_bad_matrices(void)
{
    const int64_t rows[] = {0, 2, 4}, both[] = {0, 1, 0, 1};
    double x[] = {1, 1};
    cordes_schwarz *s;
    check_fails(ctx,
                cordes_schwarz_new(ctx, 2, rows, both,
                                   (const double[]){2, 1, 0, 2}, &s),
                "not symmetric");
    check_fails(ctx,
                cordes_schwarz_new(ctx, 2, rows, both,
                                   (const double[]){2, 1, 1, NAN}, &s),
                "not finite");
    check_fails(ctx,
                cordes_schwarz_new(ctx, 2, rows, (const int64_t[]){0, 0, 0, 1},
                                   value, &s),
                "row 0 has the index 0 twice");
    check_fails(ctx,
                cordes_schwarz_new(ctx, 2, rows, (const int64_t[]){1, 2, 1, 2},
                                   value, &s),
                "outside 0 to 1");
    check_fails(
        ctx,
        cordes_schwarz_new(ctx, 2, (const int64_t[]){1, 2, 4}, both, value, &s),
        "starts at 1");
    cordes_schwarz_new(ctx, 2, rows, both, (const double[]){1, 2, 2, 1}, &s);
    cordes_schwarz_set(ctx, s, "method", "direct");
    check_fails(ctx, cordes_schwarz_solve(ctx, s, x, x),
                "not positive definite");
    cordes_schwarz_free(s);
}

int main(void)
{
    ctx = cordes_context_new();
    test_methods();
    test_own_parts();
    test_bad_matrices();
    cordes_context_free(ctx);
    return check_done();
}
