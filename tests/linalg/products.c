/* The tuned kernels and the sparse operations, against plain loops. */
#include "../mesh/facts.h"

#include "linalg/blocks.h"
#include "linalg/cholesky.h"
#include "linalg/lu.h"
#include "linalg/vector.h"

static uint64_t seed = 1;

static double *random_array(int64_t n)
{
    double *x = zeros(n, sizeof *x);
    for (int64_t i = 0; i < n; i++)
        x[i] = uniform(&seed) - 0.5;
    return x;
}

/* A copy of x in the given precision. */
static void *in_precision(bool single, int64_t n, const double *x)
{
    double *copy = zeros(n, sizeof *copy);
    for (int64_t i = 0; i < n; i++)
        if (single)
            ((float *)copy)[i] = (float)x[i];
        else
            copy[i] = x[i];
    return copy;
}

/* y = z - 2 M x, with x in two pieces that are out of order.  The error is in
 * units of the precision. */
static double panel_error(int64_t m, int64_t n, bool single, bool wide)
{
    const int64_t width[] = {1 + m % 5, 3}, k = width[0] + width[1];
    const int64_t size = single ? sizeof(float) : sizeof(double);
    double *M = random_array(m * k), *x = random_array(n * k),
           *z = random_array(n * m), error = 0;
    char *X = in_precision(single, n * k, x),
         *Z = in_precision(single, n * m, z),
         *Y = zeros(n * (m + 1), sizeof(double));
    int64_t at[9][2];
    cordes_product product[9];
    cordes_panel panel = {.m = m, .k = k, .single = single, .wide = wide};
    MUST(cordes_panel_pack(ctx, M, m, 1, &panel));
    for (int64_t j = 0; j < n; j++) {
        at[j][0] = j * k + width[1];
        at[j][1] = j * k;
        product[j] = (cordes_product){at[j], j % 2 ? Z + j * m * size : NULL,
                                      Y + j * (m + 1) * size};
    }
    cordes_panel_apply(&panel, -2, X, width, n, product);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i <= m; i++) { /* nothing is written past the end */
            const void *y = product[j].y;
            double sum = j % 2 && i < m ? z[i + j * m] : 0;
            for (int64_t c = 0; i < m && c < k; c++)
                sum -= 2 * M[i + c * m] * x[j * k + (c + width[1]) % k];
            check_track(&error,
                        single ? ((const float *)y)[i] : ((const double *)y)[i],
                        sum);
        }
    for (int64_t i = 0; !single && i < m; i++)
        check_track(&error, cordes_panel_entry(&panel, i, k - 1),
                    M[i + (k - 1) * m]);
    cordes_panel_clear(&panel);
    free(M);
    free(x);
    free(z);
    free(X);
    free(Y);
    free(Z);
    return error / (single ? FLT_EPSILON : DBL_EPSILON);
}

static void test_vectors(int64_t n)
{
    double *V[40], h[40], *x = random_array(n), *y = zeros(n, sizeof *y),
                          error = 0;
    for (int j = 0; j < 40; j++)
        V[j] = random_array(n);
    cordes_dots(n, 40, V, x, h);
    cordes_axpby(n, 3, x, 0, y);
    cordes_combine(n, 40, -1, V, h, y);
    for (int j = 0; j < 40; j++) {
        double sum = 0;
        for (int64_t i = 0; i < n; i++) {
            sum += V[j][i] * x[i];
            y[i] += h[j] * V[j][i];
        }
        check_track(&error, h[j], sum);
        free(V[j]);
    }
    for (int64_t i = 0; i < n; i++)
        check_track(&error, y[i], 3 * x[i]);
    check_near(error, 0, 1e-11, "inner products and combinations");
    free(x);
    free(y);
}

enum { ROWS = 150 };

/* Blocks of 3 and 5 rows in turn; row i touches i and i + 7, cyclically. */
static cordes_blocks *ring(int64_t *offset)
{
    int64_t kind[ROWS];
    cordes_lists col;
    cordes_blocks *A;
    MUST(cordes_lists_create(ctx, ROWS, INT64_C(2) * ROWS, &col));
    for (int64_t i = 0; i < ROWS; i++) {
        kind[i] = i % 6;
        offset[i + 1] = offset[i] + (i % 2 ? 5 : 3);
        col.item[2 * i] = i;
        col.item[2 * i + 1] = (i + 7) % ROWS;
        col.start[i + 1] = 2 * i + 2;
    }
    MUST(cordes_blocks_create(ctx, offset, ROWS, offset, &col, kind, 6, &A));
    for (int k = 0; k < 6; k++) {
        double *M = random_array(40);
        MUST(cordes_panel_create(ctx, k % 2 ? 5 : 3, 8, M, 5, &A->panel[k]));
        free(M);
    }
    cordes_lists_clear(&col);
    return A;
}

static double distance(int64_t n, const double *x, const double *y)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += fabs(x[i] - y[i]);
    return sum / (double)n;
}

static void test_matrices(void)
{
    int64_t offset[ROWS + 1] = {0};
    cordes_blocks *A = ring(offset), *T;
    const int64_t n = offset[ROWS];
    double *x = random_array(4 * n), *y = x + n, *z = y + n, *w = z + n;
    cordes_sparse *S, *St, *G;
    MUST(cordes_blocks_to_sparse(ctx, A, 0, NULL, &S));
    MUST(cordes_blocks_transpose(ctx, A, &T));
    MUST(cordes_sparse_transpose(ctx, S, &St));
    MUST(cordes_sparse_multiply(ctx, St, S, &G));
    cordes_blocks_apply(A, 1, x, NULL, y);
    cordes_sparse_apply(S, x, z);
    check_near(distance(n, y, z), 0, 1e-15, "blocks act as their entries do");
    cordes_blocks_apply(T, 1, y, NULL, z);
    check_near(cordes_dot(n, z, x), cordes_dot(n, y, y), 1e-12,
               "x'A'Ax = |Ax|^2");
    cordes_sparse_apply(G, x, w);
    check_near(distance(n, w, z), 0, 1e-15, "(A'A) x = A'(A x)");
    check(cordes_sparse_is_symmetric(G) && !cordes_sparse_is_symmetric(S),
          "A'A is symmetric and A is not");

    cordes_lu *lu;
    cordes_cholesky *factor;
    for (int64_t i = 0; i < n; i++)
        for (int64_t k = G->start[i]; k < G->start[i + 1]; k++)
            G->val[k] += G->col[k] == i;
    cordes_sparse_apply(G, x, w);
    MUST(cordes_cholesky_create(ctx, G, &factor));
    MUST(cordes_cholesky_solve(ctx, factor, w, w));
    check_near(distance(n, w, x), 0, 1e-14, "Cholesky solves");
    cordes_cholesky_free(factor);
    G->val[0] = -1;
    check_fails(ctx, cordes_cholesky_create(ctx, G, &factor),
                "not positive definite");
    MUST(cordes_lu_create(ctx, S, true, &lu));
    MUST(cordes_lu_solve(ctx, lu, false, y, w));
    cordes_sparse_apply(S, w, z);
    check_near(distance(n, z, y), 0, 1e-13, "LU solves");
    cordes_lu_free(lu);
    cordes_sparse_free(S);
    cordes_sparse_free(St);
    cordes_sparse_free(G);
    cordes_blocks_free(A);
    cordes_blocks_free(T);
    free(x);
}

int main(void)
{
    for (int form = 0; form < 4; form++) {
        const bool single = form & 1, wide = form & 2;
        double worst = 0;
        for (int64_t m = 1; m <= 150; m++)
            for (int64_t n = 1; n <= 9; n++)
                check_track(&worst, panel_error(m, n, single, wide), 0);
        check(worst < 20, "%s panels of %s, of every shape: %.1f roundings",
              wide ? "wide" : "narrow", single ? "floats" : "doubles", worst);
    }
    test_vectors(37);
    test_vectors(70001);
    test_matrices();
    return check_done();
}
