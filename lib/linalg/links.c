/* Lists of products of small dense blocks with pieces of a vector. */
#include "linalg/links.h"

#include <math.h>
#include <string.h>

#define REAL double
#define BYTES 32
#define NAME(name) name##_double
#include "linalg/small_kernel.h"

#define REAL float
#define BYTES 16
#define NAME(name) name##_short
#include "linalg/small_kernel.h" /* NOLINT(readability-duplicate-include) */

#define REAL float
#define BYTES 32
#define NAME(name) name##_float
#include "linalg/small_kernel.h" /* NOLINT(readability-duplicate-include) */

enum {
    LINE = 64, /* bytes of cache */
    AHEAD = 6  /* the vectors' pieces are fetched this many links early */
};

/* The first, middle and last lines of a piece; those between follow. */
CORDES_INLINE void fetch(const char *piece, int64_t bytes)
{
    __builtin_prefetch(piece);
    __builtin_prefetch(piece + bytes / 2);
    __builtin_prefetch(piece + bytes - 1);
}

/* `single` is a constant once this is inlined, and so may m and k be. */
CORDES_INLINE void multiply(const bool single, int64_t m, int64_t k,
                            const cordes_link *link, double alpha,
                            const char *x, char *y)
{
    const int64_t size = single ? sizeof(float) : sizeof(double);
    const int64_t ld = link->transposed ? k : m;
    const double beta = !link->replaces;
    const void *from = x + link->from * size;
    void *to = y + link->to * size;
    double copy[CORDES_LINK_MAX];
    if (link->replaces) {
        alpha = 1;
        if (!link->block) {
            memcpy(to, from, (size_t)(m * size));
            return;
        }
        if (from == to)
            from = memcpy(copy, from, (size_t)(k * size));
    }
    const product_float f = {k,  (float)alpha, (float)beta, link->block, from,
                             to, ld,           1,           0,           0};
    const product_double d = {k,  alpha, beta, link->block, from,
                              to, ld,    1,    0,           0};
    const product_short s = {k,  (float)alpha, (float)beta, link->block, from,
                             to, ld,           1,           0,           0};
    if (single && ld < 8 && link->transposed)
        multiply_transposed_short(&s, m, 1);
    else if (single && ld < 8)
        multiply_short(&s, m, 1);
    else if (single && link->transposed)
        multiply_transposed_float(&f, m, 1);
    else if (single)
        multiply_float(&f, m, 1);
    else if (link->transposed)
        multiply_transposed_double(&d, m, 1);
    else
        multiply_double(&d, m, 1);
}

/* A small block takes half the time if its order is known to the compiler.
 * These are the orders for the lower degrees. */
CORDES_INLINE void apply_link(const bool single, cordes_link link, double alpha,
                              const char *x, char *y)
{
    switch (link.m == link.k ? link.m : 0) {
#define ORDER(n)                                    \
    case n:                                         \
        multiply(single, n, n, &link, alpha, x, y); \
        break
        ORDER(6);
        ORDER(9);
        ORDER(10);
        ORDER(15);
        ORDER(16);
        ORDER(20);
        ORDER(21);
        ORDER(28);
#undef ORDER
    default:
        multiply(single, link.m, link.k, &link, alpha, x, y);
    }
}

CORDES_INLINE void apply_all(const bool single, const cordes_links *list,
                             double alpha, const char *x, char *y)
{
    const int64_t n = list->count,
                  size = single ? sizeof(float) : sizeof(double);
    const int64_t lines = (list->ahead_bytes / n + LINE - 1) / LINE;
    const char *ahead = list->ahead;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t l = i * lines; l < (i + 1) * lines; l++)
            __builtin_prefetch(ahead + CORDES_MIN(l * LINE, list->ahead_bytes));
        if (x != y && !list->adjoint && i + AHEAD < n) {
            const cordes_link *next = list->link + i + AHEAD;
            fetch(x + next->from * size, next->k * size);
            fetch(y + next->to * size, next->m * size);
        }
        apply_link(single,
                   list->adjoint ? cordes_link_adjoint(list->link[n - 1 - i])
                                 : list->link[i],
                   alpha, x, y);
    }
}

CORDES_SIMD
static void apply(cordes_links list, double alpha, const void *x, void *y)
{
    if (list.single)
        apply_all(true, &list, alpha, x, y);
    else
        apply_all(false, &list, alpha, x, y);
}

void cordes_links_apply(const cordes_links *list, double alpha, const void *x,
                        void *y)
{
    if (list->count > 0)
        apply(*list, alpha, x, y);
}

CORDES_SIMD
static void get(const cordes_link *link, bool single, double *M, int64_t ld)
{
    const float *f = link->block;
    const double *d = link->block;
    const int64_t m = link->m, k = link->k;
    for (int64_t j = 0; j < k; j++, M += ld)
        if (link->transposed)
            for (int64_t i = 0; i < m; i++)
                M[i] = single ? f[j + i * k] : d[j + i * k];
        else
            for (int64_t i = 0; i < m; i++)
                M[i] = single ? f[i + j * m] : d[i + j * m];
}

void cordes_link_get(const cordes_link *link, bool single, double *M,
                     int64_t ld)
{
    get(link, single, M, ld);
}

/* Tiny entries are dropped from floats, as subnormal numbers are slow. */
CORDES_SIMD
static void set(const cordes_link *link, bool single, const double *M,
                int64_t ld)
{
    float *f = link->block;
    double *d = link->block;
    const int64_t m = link->m, k = link->k;
    const int64_t down = link->transposed ? k : 1,
                  across = link->transposed ? 1 : m;
    for (int64_t j = 0; j < k; j++, M += ld)
        for (int64_t i = 0; i < m; i++)
            if (single)
                f[i * down + j * across] = fabs(M[i]) < 1e-15 ? 0 : (float)M[i];
            else
                d[i * down + j * across] = M[i];
}

void cordes_link_set(const cordes_link *link, bool single, const double *M,
                     int64_t ld)
{
    set(link, single, M, ld);
}
