/* The kernels for small matrices and linked blocks, against plain sums.  Every
 * size up to a few SIMD vectors is tried, as each has its own remainders. */
#include "../check.h"

#include "linalg/blocks.h"
#include "linalg/small.h"

#include <string.h>

enum { MOST = 37, LD = 80, ENTRIES = LD * MOST };

static void randomise(int64_t n, double *x, uint64_t *seed)
{
    for (int64_t i = 0; i < n; i++)
        x[i] = check_uniform(seed, -1, 1);
}

static double entry(char op, const double *M, int64_t i, int64_t j)
{
    return op == 'T' ? M[j + i * LD] : M[i + j * LD];
}

/* Entries of C outside the product must stay as they are. */
static void test_gemm(const char op[2])
{
    uint64_t seed = 1;
    static double A[ENTRIES], B[ENTRIES], C[ENTRIES], old[ENTRIES];
    double error = 0;
    randomise(ENTRIES, A, &seed);
    randomise(ENTRIES, B, &seed);
    randomise(ENTRIES, old, &seed);
    for (int64_t m = 1; m < MOST; m++)
        for (int64_t k = 1; k < MOST; k++) {
            const int64_t n = 1 + (m + 3 * k) % 9;
            const double beta = (double)((m + k) % 3);
            memcpy(C, old, sizeof C);
            cordes_small_gemm(op, m, n, k, -2, A, LD, B, LD, beta, C, LD);
            for (int64_t j = 0; j <= n; j++)
                for (int64_t i = 0; i <= m; i++) {
                    const bool inside = i < m && j < n;
                    double sum = (inside ? beta : 1) * old[i + j * LD];
                    for (int64_t l = 0; inside && l < k; l++)
                        sum -=
                            2 * entry(op[0], A, i, l) * entry(op[1], B, l, j);
                    check_track(&error, C[i + j * LD], sum);
                }
        }
    check(error < 1e-13, "the product %.2s: %.1e", op, error);
}

/* An identity below S becomes U with U' S U = I. */
static void test_cholesky(void)
{
    uint64_t seed = 2;
    static double G[ENTRIES], S[ENTRIES], M[ENTRIES], half[ENTRIES];
    double error = 0;
    bool definite = true;
    randomise(ENTRIES, G, &seed);
    for (int64_t n = 1; n < MOST; n++) {
        memset(M, 0, sizeof M);
        cordes_small_gemm("TN", n, n, LD, 1, G, LD, G, LD, 0, M, LD);
        memcpy(S, M, sizeof S);
        for (int64_t i = 0; i < n; i++)
            M[n + i + i * LD] = 1;
        definite &= cordes_small_cholesky(2 * n, n, M, LD);
        cordes_small_gemm("NN", n, n, n, 1, S, LD, M + n, LD, 0, half, LD);
        cordes_small_gemm("TN", n, n, n, 1, M + n, LD, half, LD, 0, S, LD);
        for (int64_t j = 0; j < n; j++)
            for (int64_t i = 0; i < n; i++)
                check_track(&error, S[i + j * LD], i == j);
    }
    check(definite && error < 1e-13, "Cholesky's factors: %.1e", error);
    check(!cordes_small_cholesky(2, 2, (double[]){1, 2, 2, 1}, 2),
          "an indefinite matrix has none");
}

/* The link's error on one vector, which holds both its pieces. */
static void track_link(const cordes_link *link, bool single, bool adjoint,
                       double *error, uint64_t *seed)
{
    static double M[ENTRIES];
    double x[LD], y[LD];
    float narrow[LD];
    randomise(ENTRIES, M, seed);
    randomise(LD, x, seed);
    cordes_link_set(link, single, M, LD);
    for (int i = 0; i < LD; i++) {
        y[i] = x[i];
        narrow[i] = (float)x[i];
    }
    void *v = single ? (void *)narrow : y;
    cordes_links_apply(
        &(cordes_links){
            .link = link, .count = 1, .single = single, .adjoint = adjoint},
        -1, v, v);
    const cordes_link used = adjoint ? cordes_link_adjoint(*link) : *link;
    for (int64_t i = 0; i < LD; i++) {
        const bool inside = i >= used.to && i < used.to + used.m;
        double sum = inside && used.replaces ? 0 : x[i];
        for (int64_t j = 0; inside && j < used.k; j++)
            sum += (used.replaces ? 1 : -1) * x[used.from + j] *
                   entry(adjoint ? 'T' : 'N', M, i - used.to, j);
        check_track(error, single ? narrow[i] : y[i], sum);
    }
}

static void test_links(bool single)
{
    uint64_t seed = 3;
    double error = 0, *block = malloc(sizeof *block * MOST * MOST);
    for (int16_t m = 1; block && m < MOST; m++)
        for (int form = 0; form < 16; form++) {
            const bool square = form & 1, replaces = form & 2;
            const cordes_link link = {
                .block = block,
                .to = 1,
                .from = square && replaces ? 1 : 1 + MOST,
                .m = m,
                .k = (int16_t)(square ? m : 1 + 7 * m % (MOST - 1)),
                .transposed = form & 4,
                .replaces = replaces};
            track_link(&link, single, form & 8, &error, &seed);
        }
    check(block && error < (single ? 1e-5 : 1e-13), "links of %s: %.1e",
          single ? "floats" : "doubles", error);
    free(block);
}

int main(void)
{
    test_gemm("NN");
    test_gemm("NT");
    test_gemm("TN");
    test_cholesky();
    test_links(false);
    test_links(true);
    return check_done();
}
