/* The paper's bound for GMRES in the P^-1 inner product:
 *
 *     |r_k| / |r_0| <= (1 - (c_B / (C_B kappa))^2)^(k/2),
 *
 * where c_B and C_B are B's constants of coercivity and continuity in the
 * A-norm, found here from dense matrices. */
#include "../dg/spaces.h"

#include "krylov/krylov.h"
#include "krylov/lanczos.h"
#include "linalg/dense.h"
#include "scheme/dg/dg.h"

static const char text[] = "sup s in [0, 0.8]\n"
                           "sup R in rotations\n"
                           "a = rotate(R, [[1 + s, 0], [0, 1 - s]])\n"
                           "f = s^2 - 20 * sin(5 * x * y)\n";

/* c_B / C_B: the least eigenvalue of A^-1 (B + B') / 2 over the root of the
 * greatest of A^-1 B' A^-1 B. */
static double coercivity(const cordes_operator *A_op,
                         const cordes_operator *B_op)
{
    const int64_t n = A_op->n;
    double *inverse, *B, *M = zeros(3 * n * n + n, sizeof *M);
    double *T = M + n * n, *copy = T + n * n, *lambda = copy + n * n;
    MUST(cordes_operator_dense(ctx, A_op, &inverse));
    MUST(cordes_operator_dense(ctx, B_op, &B));
    MUST(!cordes_dense_invert(n, inverse));
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < n; i++)
            M[i + j * n] = (B[i + j * n] + B[j + i * n]) / 2;
    memcpy(copy, inverse, (size_t)(n * n) * sizeof *copy);
    MUST(cordes_dense_eigenvalues(ctx, n, M, copy, lambda));
    const double low = lambda[0];
    cordes_gemm("NN", n, n, n, 1, inverse, n, B, n, 0, T, n);
    cordes_gemm("TN", n, n, n, 1, B, n, T, n, 0, M, n);
    MUST(cordes_dense_eigenvalues(ctx, n, M, inverse, lambda));
    const double ratio = low / sqrt(lambda[n - 1]);
    free(inverse);
    free(B);
    free(M);
    return ratio;
}

static int keep(cordes_context *unused, void *data, int64_t k, double residual)
{
    (void)unused;
    ((double *)data)[k] = residual;
    return CORDES_OK;
}

static void test_bound(const cordes_problem *problem, cordes_space *space,
                       const cordes_preconditioner_spec *spec)
{
    enum { MOST = 200 };
    uint64_t seed = 1;
    cordes_discretisation discretisation = {.space = space};
    double *u = random_vector(space->ndof, &seed), *b, history[MOST + 1];
    double *r = zeros(space->ndof, sizeof *r);
    const cordes_preconditioner *preconditioner;
    cordes_scheme *scheme;
    cordes_norms norms;
    cordes_sparse *B, *norm_matrix;
    cordes_spectrum ends;
    cordes_krylov_result result;
    MUST(cordes_dg_create(ctx, &discretisation, problem,
                          &(cordes_dg_options){.preconditioner = spec},
                          &scheme));
    MUST(scheme->methods->setup(ctx, scheme, 0));
    MUST(scheme->methods->residual(ctx, scheme, u, CORDES_IMPROVE_ALL, r,
                                   &norms));
    MUST(scheme->methods->preconditioner(ctx, scheme, &preconditioner));
    MUST(scheme->methods->linear_system(ctx, scheme, &B, &b));
    MUST(cordes_dg_matrix(ctx, scheme, &norm_matrix));
    const cordes_operator A = cordes_sparse_operator(norm_matrix);
    const cordes_operator op = cordes_sparse_operator(B);
    const cordes_operator *P = &preconditioner->inverse;
    MUST(cordes_spectrum_dense(ctx, &A, P, &ends));
    const double ratio = coercivity(&A, &op),
                 cosine = ratio * ends.min / ends.max;
    const double rate = sqrt(1 - cosine * cosine);
    check(ratio > 0, "B is coercive: c_B / C_B = %.3f", ratio);

    for (int k = 0; k <= MOST; k++)
        history[k] = NAN;
    const cordes_krylov_options gmres = {.rtol = 1e-8,
                                         .max_iterations = MOST,
                                         .restart = MOST,
                                         .monitor = keep,
                                         .monitor_data = history};
    MUST(cordes_gmres(ctx, &op, P, b, u, &gmres, &result));
    bool under = result.converged && result.iterations > 0;
    for (int64_t k = 1; k <= result.iterations; k++)
        under &= history[k] <= rate * history[k - 1];
    check(under,
          "each of %d iterations gains the factor %.6f, with kappa = %.3g",
          (int)result.iterations, rate, ends.max / ends.min);
    cordes_scheme_free(scheme);
    cordes_sparse_free(norm_matrix);
    free(r);
    cordes_sparse_free(B);
    free(u);
    free(b);
}

int main(void)
{
    uint64_t seed = 1;
    cordes_problem *problem;
    MUST(cordes_problem_parse(ctx, "test", text, sizeof text - 1, 2, 0, NULL,
                              &problem));
    for (int t = CORDES_TRIANGLE; t <= CORDES_QUADRILATERAL; t++) {
        cordes_mesh *mesh = unit_box((cordes_cell_type)t, 4, 4, 1);
        cordes_space *space = random_space(mesh, 2, 3, true, &seed);
        cordes_preconditioner_spec spec = {.method = CORDES_DIRECT};
        test_bound(problem, space, &spec);
        spec.method = CORDES_ADDITIVE;
        MUST(cordes_decompose_space(
            ctx, space,
            &(cordes_decomposition_options){.subdomains = 4, .coarsen = 2},
            &spec.decomposition));
        test_bound(problem, space, &spec);
        cordes_decomposition_clear(&spec.decomposition);
        cordes_space_free(space);
        cordes_mesh_free(mesh);
    }
    cordes_problem_free(problem);
    return check_done();
}
