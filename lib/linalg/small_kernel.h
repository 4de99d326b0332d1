/* Products of small matrices in one precision, to be inlined.  A file includes
 * this once for each precision, having defined the type REAL, the SIMD
 * width BYTES, and the macro NAME, which marks a name as being for those.
 *
 * Matrices are stored by columns, with no padding.  The last SIMD vector of a
 * column ends where the column does, and so may overlap the one before it. */
#ifdef REAL

#include "base/threads.h"

#define LANES ((int64_t)(BYTES / sizeof(REAL)))
#define AT(address) (*(NAME(vector) *)(address))

typedef REAL NAME(vector)
    __attribute__((vector_size(BYTES), aligned(sizeof(REAL)), may_alias));

/* C = alpha op(A) B + beta C, where op(A) has k columns, and entry (l, j) of B
 * is B[l down + j across].  C is not read if beta is 0. */
typedef struct {
    int64_t k;
    REAL alpha, beta;
    const REAL *A, *B;
    REAL *C;
    int64_t lda, down, across, ldc;
} NAME(product);

/* For op(A) = A: the m rows from i on, which take `depth` vectors, of the n
 * columns from j on.  depth and n are constants once this is inlined. */
CORDES_INLINE void NAME(tile)(const int depth, const int n,
                              const NAME(product) * p, int64_t i, int64_t m,
                              int64_t j)
{
    const REAL *a = p->A + i, *b = p->B + j * p->across;
    NAME(vector) sum[4][4], odd[4];
    int64_t at[4], l = 0;
    for (int v = 0; v < depth; v++) {
        at[v] = v < depth - 1 ? v * LANES : m - LANES;
        odd[v] = (NAME(vector)){0};
        for (int c = 0; c < n; c++)
            sum[c][v] = (NAME(vector)){0};
    }

    /* One column alone has too few sums to hide the latency of an addition. */
    for (; n == 1 && l + 1 < p->k; l += 2, a += 2 * p->lda, b += 2 * p->down)
        for (int v = 0; v < depth; v++) {
            sum[0][v] += AT(a + at[v]) * b[0];
            odd[v] += AT(a + p->lda + at[v]) * b[p->down];
        }
    for (; l < p->k; l++, a += p->lda, b += p->down)
        for (int c = 0; c < n; c++)
            for (int v = 0; v < depth; v++)
                sum[c][v] += AT(a + at[v]) * b[c * p->across];
    CORDES_PRAGMA(GCC unroll 4)
    for (int c = 0; c < n; c++) {
        REAL *to = p->C + i + (j + c) * p->ldc;
        CORDES_PRAGMA(GCC unroll 4)
        for (int v = 0; v < depth; v++) {
            if (n == 1)
                sum[c][v] += odd[v];
            sum[c][v] *= p->alpha;
            if (p->beta != 0)
                sum[c][v] += p->beta * AT(to + at[v]);
        }
        CORDES_PRAGMA(GCC unroll 4)
        for (int v = 0; v < depth; v++)
            AT(to + at[v]) = sum[c][v];
    }
}

CORDES_INLINE void NAME(strip)(const int depth, const NAME(product) * p,
                               int64_t i, int64_t m, int64_t n)
{
    const int most = depth < 4 ? 4 : 2;
    int64_t j = 0;
    for (; j + most <= n; j += most)
        NAME(tile)(depth, most, p, i, m, j);
    if (most == 4 && n - j == 3)
        NAME(tile)(depth, 3, p, i, m, j);
    else if (most == 4 && n - j == 2)
        NAME(tile)(depth, 2, p, i, m, j);
    else if (n - j == 1)
        NAME(tile)(depth, 1, p, i, m, j);
}

CORDES_INLINE void NAME(store)(const NAME(product) * p, REAL sum, REAL *to)
{
    *to = p->beta != 0 ? p->alpha * sum + p->beta * *to : p->alpha * sum;
}

/* The product without SIMD, where op(A)(i, l) is A[i down + l across]. */
CORDES_INLINE void NAME(plain)(const NAME(product) * p, int64_t m, int64_t n,
                               int64_t down, int64_t across)
{
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < m; i++) {
            REAL sum = 0;
            for (int64_t l = 0; l < p->k; l++)
                sum += p->A[i * down + l * across] *
                       p->B[l * p->down + j * p->across];
            NAME(store)(p, sum, p->C + i + j * p->ldc);
        }
}

/* The m-by-n product for op(A) = A.  Overlapping vectors are in one strip. */
CORDES_INLINE void NAME(multiply)(const NAME(product) * p, int64_t m, int64_t n)
{
    if (m < LANES) {
        NAME(plain)(p, m, n, 1, p->lda);
        return;
    }
    for (int64_t i = 0, rows; i < m; i += rows) {
        const int64_t left = (m - i + LANES - 1) / LANES;
        const int64_t depth = left != 4 ? CORDES_MIN(left, 3) : n == 1 ? 4 : 2;
        rows = CORDES_MIN(depth * LANES, m - i);
        if (depth == 4)
            NAME(strip)(4, p, i, rows, 1);
        else if (depth == 3)
            NAME(strip)(3, p, i, rows, n);
        else if (depth == 2)
            NAME(strip)(2, p, i, rows, n);
        else
            NAME(strip)(1, p, i, rows, n);
    }
}

typedef REAL NAME(four) __attribute__((vector_size(4 * sizeof(REAL)),
                                       aligned(sizeof(REAL)), may_alias));

/* total[r] = the sum of the entries of s[r]. */
CORDES_INLINE void NAME(add_across)(const NAME(vector) s[4], NAME(four) * total)
{
    NAME(four) h[4];
    for (int r = 0; r < 4; r++) {
        const int up = (int)LANES - 4;
        h[r] = (NAME(four)){s[r][0], s[r][1], s[r][2], s[r][3]};
        if (up > 0)
            h[r] += (NAME(four)){s[r][up], s[r][up + 1], s[r][up + 2],
                                 s[r][up + 3]};
    }
    const NAME(four) a = (NAME(four)){h[0][0], h[1][0], h[0][2], h[1][2]} +
                         (NAME(four)){h[0][1], h[1][1], h[0][3], h[1][3]};
    const NAME(four) b = (NAME(four)){h[2][0], h[3][0], h[2][2], h[3][2]} +
                         (NAME(four)){h[2][1], h[3][1], h[2][3], h[3][3]};
    *total = (NAME(four)){a[0], a[1], b[0], b[1]} +
             (NAME(four)){a[2], a[3], b[2], b[3]};
}

/* For op(A) = A': the m <= 4 rows from i on, of the n columns from j on.  n is
 * a constant once this is inlined. */
CORDES_INLINE void NAME(dot_tile)(const int n, const NAME(product) * p,
                                  int64_t i, int64_t m, int64_t j)
{
    static const REAL step[] = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};
    const int64_t last = p->k - LANES;
    const NAME(vector) unseen = AT(step + 9 - LANES + (p->k - 1) % LANES);
    const REAL *a[4], *b = p->B + j * p->across;
    NAME(vector) sum[3][4];
    for (int r = 0; r < 4; r++)
        a[r] = p->A + (i + CORDES_MIN(r, m - 1)) * p->lda;
    for (int c = 0; c < n; c++)
        for (int r = 0; r < 4; r++)
            sum[c][r] =
                AT(a[r] + last) * (unseen * AT(b + c * p->across + last));
    for (int64_t l = 0; l < last; l += LANES)
        for (int r = 0; r < 4; r++)
            for (int c = 0; c < n; c++)
                sum[c][r] += AT(a[r] + l) * AT(b + c * p->across + l);
    CORDES_PRAGMA(GCC unroll 3)
    for (int c = 0; c < n; c++) {
        REAL *to = p->C + i + (j + c) * p->ldc;
        NAME(four) total;
        NAME(add_across)(sum[c], &total);
        if (m == 4) {
            total *= p->alpha;
            if (p->beta != 0)
                total += p->beta * *(NAME(four) *)to;
            *(NAME(four) *)to = total;
            continue;
        }
        CORDES_PRAGMA(GCC unroll 3)
        for (int r = 0; r < 3; r++)
            if (r < m)
                NAME(store)(p, total[r], to + r);
    }
}

CORDES_INLINE void NAME(dot_strip)(const int n, const NAME(product) * p,
                                   int64_t m, int64_t j)
{
    int64_t i = 0;
    for (; i + 4 <= m; i += 4)
        NAME(dot_tile)(n, p, i, 4, j);
    if (i < m)
        NAME(dot_tile)(n, p, i, m - i, j);
}

/* The m-by-n product for op(A) = A', which needs down = 1. */
CORDES_INLINE void NAME(multiply_transposed)(const NAME(product) * p, int64_t m,
                                             int64_t n)
{
    int64_t j = 0;
    if (p->k < LANES) {
        NAME(plain)(p, m, n, p->lda, 1);
        return;
    }
    for (; j + 3 <= n; j += 3)
        NAME(dot_strip)(3, p, m, j);
    if (n - j == 2)
        NAME(dot_strip)(2, p, m, j);
    else if (n - j == 1)
        NAME(dot_strip)(1, p, m, j);
}

#undef AT
#undef LANES
#undef BYTES
#undef REAL
#undef NAME
#endif
