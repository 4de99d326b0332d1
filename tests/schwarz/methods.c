/* Each two-level method against its definition, in dense matrices; and the
 * symmetry of the multilevel method. */
#include "../dg/spaces.h"

#include "krylov/lanczos.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

typedef struct {
    const cordes_sparse *A;
    const cordes_decomposition *parts;
    const double *dense; /* A */
} setup;

/* x += I (I' A I)^-1 I' r for subspace i, where 0 is the coarse one. */
static void add_solve(const setup *s, int64_t i, const double *r, double *x)
{
    const cordes_lists *own = &s->parts->subdomains;
    const int64_t n = s->A->nrow;
    const int64_t m =
        i ? cordes_lists_length(own, i - 1) : s->parts->prolongation->ncol;
    double *basis = zeros(2 * n * m + m * m + 2 * m, sizeof *basis);
    double *AI = basis + n * m, *local = AI + n * m, *b = local + m * m;
    for (int64_t j = 0; j < m; j++)
        for (int64_t k = 0; k < n; k++)
            basis[k + j * n] =
                i ? k == own->item[own->start[i - 1] + j]
                  : cordes_sparse_entry(s->parts->prolongation, k, j);
    cordes_gemm("NN", n, m, n, 1, s->dense, n, basis, n, 0, AI, n);
    cordes_gemm("TN", m, m, n, 1, basis, n, AI, n, 0, local, m);
    MUST(!cordes_dense_invert(m, local));
    cordes_gemm("TN", m, 1, n, 1, basis, n, r, n, 0, b, m);
    cordes_gemm("NN", m, 1, m, 1, local, m, b, m, 0, b + m, m);
    cordes_gemm("NN", n, 1, m, 1, basis, n, b + m, m, 1, x, n);
    free(basis);
}

/* Take the residual, and add the solves on subspaces first .. last. */
static void correct(const setup *s, int64_t first, int64_t last,
                    const double *b, double *x)
{
    double *r = zeros(s->A->nrow, sizeof *r);
    for (int64_t i = 0; i < s->A->nrow; i++)
        r[i] = b[i] - cordes_sparse_row_product(s->A, i, x);
    for (int64_t i = first; i <= last; i++)
        add_solve(s, i, r, x);
    free(r);
}

static void by_definition(const setup *s, cordes_method method, const double *b,
                          double *x)
{
    const int64_t count = s->parts->subdomains.count;
    correct(s, 0, method == CORDES_ADDITIVE ? count : 0, b, x);
    if (method == CORDES_HYBRID) {
        correct(s, 1, count, b, x);
        correct(s, 0, 0, b, x);
    } else if (method != CORDES_ADDITIVE) {
        for (int64_t i = 1; i <= count; i++)
            correct(s, i, i, b, x);
        for (int64_t i = count; method == CORDES_SYMMETRIC && i >= 0; i--)
            correct(s, i, i, b, x);
    }
}

static double relative_distance(int64_t n, const double *x, double *y)
{
    cordes_axpby(n, -1, x, 1, y);
    return sqrt(cordes_dot(n, y, y) / cordes_dot(n, x, x));
}

/* With overlap all four subdomains interact, so their order is 1, 2, 3, 4. */
static void test_twolevel(const cordes_dg_level *level)
{
    uint64_t seed = 4;
    const int64_t n = level->base.space->ndof;
    double *b = random_vector(3 * n, &seed), *x = b + n, *y = x + n, *dense;
    cordes_sparse *A;
    cordes_preconditioner_spec spec = {0};
    MUST(cordes_dg_level_matrix(ctx, level, &A));
    const cordes_operator op = cordes_sparse_operator(A);
    MUST(cordes_operator_dense(ctx, &op, &dense));
    const cordes_decomposition_options options = {
        .subdomains = 4, .coarsen = 3, .q = "1", .overlap = 1};
    MUST(cordes_decompose_space(ctx, level->base.space, &options,
                                &spec.decomposition));
    for (int m = CORDES_ADDITIVE; m <= CORDES_HYBRID; m++) {
        cordes_preconditioner P;
        spec.method = (cordes_method)m;
        MUST(cordes_precondition_matrix(ctx, A, &spec, &P));
        MUST(cordes_operator_apply(ctx, &P.inverse, b, x));
        cordes_zero(n, y);
        by_definition(&(setup){A, &spec.decomposition, dense}, spec.method, b,
                      y);
        check_near(relative_distance(n, x, y), 0, 1e-9, "a two-level method");
        cordes_preconditioner_clear(&P);
    }
    cordes_decomposition_clear(&spec.decomposition);
    cordes_sparse_free(A);
    free(dense);
    free(b);
}

static void test_cycle(cordes_dg_level *level)
{
    uint64_t seed = 8;
    const int64_t n = level->base.space->ndof;
    double *a = random_vector(4 * n, &seed), *b = a + n, *x = b + n, *y = x + n;
    cordes_preconditioner P;
    MUST(cordes_precondition_level(
        ctx, level, &default_penalties,
        &(cordes_preconditioner_spec){.method = CORDES_MULTILEVEL,
                                      .exact = true},
        &P));
    MUST(cordes_operator_apply(ctx, &P.inverse, a, x));
    MUST(cordes_operator_apply(ctx, &P.inverse, b, y));
    check(level->base.coarser && cordes_dot(n, x, a) > 0 &&
              fabs(cordes_dot(n, x, b) - cordes_dot(n, y, a)) <=
                  1e-9 * cordes_dot(n, x, a),
          "the V-cycle is symmetric");
    cordes_preconditioner_clear(&P);
    free(a);
}

int main(void)
{
    for (int t = CORDES_TRIANGLE; t <= CORDES_HEXAHEDRON; t++) {
        uint64_t seed = 9;
        const int64_t n = t <= CORDES_QUADRILATERAL ? 6 : 2;
        cordes_mesh *mesh = unit_box((cordes_cell_type)t, n, n, n);
        for (int refined = 0; refined < 2; refined++) {
            cordes_space *space =
                random_space(mesh, 2, 2 + refined, true, &seed);
            cordes_dg_level *level;
            MUST(cordes_dg_level_create(ctx, space, &default_penalties, 0,
                                        CORDES_FORM_A, &level));
            if (mesh->dim == 2 && !refined)
                test_twolevel(level);
            if (refined)
                test_cycle(level);
            cordes_dg_level_free(level);
            cordes_space_free(space);
            refine_some(&mesh, 0.5, &seed);
        }
        cordes_mesh_free(mesh);
    }
    return check_done();
}
