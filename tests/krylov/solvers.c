/* The Krylov methods on tridiagonal matrices, whose spectra are known. */
#include "../mesh/facts.h"

#include "krylov/condition.h"
#include "krylov/krylov.h"

enum { N = 200 };

static cordes_sparse *tridiagonal(double below, double diagonal, double above)
{
    cordes_sparse *A;
    MUST(cordes_sparse_create(ctx, N, N, INT64_C(3) * N, &A));
    for (int64_t i = 0, k = 0; i < N; i++) {
        for (int64_t j = CORDES_MAX(i - 1, 0); j < CORDES_MIN(i + 2, N); j++) {
            A->col[k] = j;
            A->val[k++] = j < i ? below : j == i ? diagonal : above;
        }
        A->start[i + 1] = k;
    }
    return A;
}

/* Eigenvalue k = 1 .. N of tridiagonal(-1, d, -1). */
static double eigenvalue(double d, int k)
{
    return d - 2 * cos(k * M_PI / (N + 1));
}

/* sqrt(r' M r) for r = b - A x, by plain loops; M may be NULL. */
static double residual_norm(const cordes_sparse *A, const cordes_sparse *M,
                            const double *b, const double *x)
{
    double r[N], sum = 0;
    for (int64_t i = 0; i < N; i++)
        r[i] = b[i] - cordes_sparse_row_product(A, i, x);
    for (int64_t i = 0; i < N; i++)
        sum += r[i] * (M ? cordes_sparse_row_product(M, i, r) : r[i]);
    return sqrt(sum);
}

static void test_solves(const cordes_sparse *A, const cordes_sparse *M, bool cg)
{
    const cordes_operator op = cordes_sparse_operator(A),
                          P = cordes_sparse_operator(M);
    uint64_t seed = 3;
    double b[N], x[N], zero[N] = {0}, after_ten[2];
    for (int i = 0; i < N; i++)
        b[i] = uniform(&seed);
    cordes_krylov_result result;
    for (int euclidean = 0; euclidean < 2; euclidean++) {
        const cordes_sparse *weight = euclidean ? NULL : M;
        cordes_krylov_options o = {.rtol = 1e-9,
                                   .max_iterations = 5000,
                                   .restart = 15,
                                   .euclidean = euclidean};
        MUST((cg ? cordes_cg : cordes_gmres)(ctx, &op, &P, b, x, &o, &result));
        const double left = residual_norm(A, weight, b, x);
        check(result.converged &&
                  left <= 1e-9 * residual_norm(A, weight, b, zero) &&
                  fabs(left - result.residual) <= 1e-3 * left,
              "%s meets its tolerance in the %s norm", cg ? "CG" : "GMRES(15)",
              euclidean ? "Euclidean" : "preconditioned");
        o.max_iterations = 10;
        MUST((cg ? cordes_cg : cordes_gmres)(ctx, &op, &P, b, x, &o, &result));
        check(!result.converged && result.iterations == 10,
              "it stops at its limit");
        after_ten[euclidean] = residual_norm(A, M, b, x);
        o.rtol = 1e-30;
        o.max_iterations = 100000;
        MUST((cg ? cordes_cg : cordes_gmres)(ctx, &op, &P, b, x, &o, &result));
        check(!result.converged, "it does not claim what rounding forbids");
        MUST((cg ? cordes_cg : cordes_gmres)(ctx, &op, &P, zero, x, &o,
                                             &result));
        check(result.converged && residual_norm(A, NULL, zero, x) == 0,
              "b = 0 gives 0");
    }
    if (!cg)
        check(after_ten[0] < after_ten[1],
              "GMRES in the P^-1 norm beats the Euclidean one in that norm");
}

static void test_spectra(const cordes_sparse *A, const cordes_sparse *M)
{
    const cordes_operator op = cordes_sparse_operator(A),
                          P = cordes_sparse_operator(M);
    double low = INFINITY, high = 0;
    for (int k = 1; k <= N; k++) {
        const double product = eigenvalue(2, k) * (5 - eigenvalue(2, k));
        low = fmin(low, product);
        high = fmax(high, product);
    }
    cordes_spectrum s;
    for (int digits = 3; digits <= 9; digits += 3) {
        const cordes_lanczos_options o = {pow(10, -digits), 10000, false};
        MUST(cordes_lanczos(ctx, &op, &P, &o, &s));
        check(s.converged && fabs(s.min / low - 1) <= o.tol &&
                  fabs(s.max / high - 1) <= o.tol,
              "Lanczos gives both ends to %d digits", digits);
    }
    MUST(cordes_spectrum_dense(ctx, &op, &P, &s));
    check_near(s.max / s.min, high / low, 1e-9 * high / low, "the dense path");
}

static void test_condition(double d)
{
    const cordes_lanczos_options o = {1e-8, 10000, false};
    cordes_sparse *A = tridiagonal(-1, d, -1);
    double low = INFINITY;
    for (int k = 1; k <= N; k++)
        low = fmin(low, fabs(eigenvalue(d, k)));
    for (int dense = 0; dense < 2; dense++) {
        cordes_spectrum s;
        MUST(cordes_condition_2(ctx, A, &o, dense, &s));
        check_near(s.min, low, 1e-8 * low, "the least singular value");
        check_near(s.max, eigenvalue(d, N), 1e-7, "the greatest");
    }
    cordes_sparse_free(A);
}

int main(void)
{
    cordes_sparse *A = tridiagonal(-1, 2, -1), *M = tridiagonal(1, 3, 1);
    cordes_sparse *B = tridiagonal(-1.5, 2.1, -0.5),
                  *bad = tridiagonal(-1, 1, -1);
    test_solves(A, M, true);
    test_solves(B, M, false);
    test_spectra(A, M);
    test_condition(2);
    test_condition(0.9);

    /* The columns of the inverse sum to j (N + 1 - j) / 2. */
    cordes_spectrum s;
    MUST(cordes_condition_1(ctx, A, &s));
    check_near(s.max / s.min, N * (N + 2) / 2.0, 1e-6, "the 1-norm estimate");

    const cordes_operator good = cordes_sparse_operator(A),
                          op = cordes_sparse_operator(bad);
    const cordes_krylov_options o = {
        .rtol = 1e-9, .max_iterations = 999, .restart = 50};
    cordes_krylov_result result;
    double b[N] = {1, 2, 3}, x[N];
    check_fails(ctx, cordes_cg(ctx, &op, NULL, b, x, &o, &result),
                "matrix is not positive");
    check_fails(ctx, cordes_gmres(ctx, &good, &op, b, x, &o, &result),
                "preconditioner is not positive");
    cordes_sparse_free(A);
    cordes_sparse_free(M);
    cordes_sparse_free(B);
    cordes_sparse_free(bad);
    return check_done();
}
