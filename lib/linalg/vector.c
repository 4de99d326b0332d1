/* Threaded operations on long vectors. */
#include "linalg/vector.h"

#include "base/threads.h"

#include <string.h>

enum {
    /* A vector is split into this many parts, for any number of threads. */
    PARTS = 64,
    /* The entries that stay in cache during a loop over columns. */
    CHUNK = 1024,
    COLUMNS = 32,   /* the most inner products in one pass */
    THREADED = 4096 /* only longer vectors use threads */
};

static int64_t part_start(int64_t n, int64_t part)
{
    return n * part / PARTS;
}

void cordes_zero(int64_t n, double *x)
{
    CORDES_OMP(parallel for schedule(static) if (n > THREADED))
    for (int part = 0; part < PARTS; part++)
        memset(x + part_start(n, part), 0,
               (size_t)(part_start(n, part + 1) - part_start(n, part)) *
                   sizeof *x);
}

CORDES_SIMD
static void axpby(int64_t n, double alpha, const double *x, double beta,
                  double *y)
{
    if (beta == 0)
        for (int64_t i = 0; i < n; i++)
            y[i] = alpha * x[i];
    else
        for (int64_t i = 0; i < n; i++)
            y[i] = alpha * x[i] + beta * y[i];
}

void cordes_axpby(int64_t n, double alpha, const double *x, double beta,
                  double *y)
{
    CORDES_OMP(parallel for schedule(static) if (n > THREADED))
    for (int part = 0; part < PARTS; part++) {
        const int64_t i = part_start(n, part);
        axpby(part_start(n, part + 1) - i, alpha, x + i, beta, y + i);
    }
}

double cordes_sum(int64_t n, const double *x)
{
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += x[i];
    return sum;
}

CORDES_SIMD
static double dot(int64_t n, const double *x, const double *y)
{
    enum { LANES = 16 };
    double lane[LANES] = {0}, sum = 0;
    int64_t i = 0;
    for (; i + LANES <= n; i += LANES)
        for (int l = 0; l < LANES; l++)
            lane[l] += x[i + l] * y[i + l];
    for (; i < n; i++)
        sum += x[i] * y[i];
    for (int l = 0; l < 4; l++)
        sum += (lane[l] + lane[l + 4]) + (lane[l + 8] + lane[l + 12]);
    return sum;
}

/* h = V' x for k <= COLUMNS. */
static void few_dots(int64_t n, int64_t k, const double *const *V,
                     const double *x, double *h)
{
    double sum[PARTS][COLUMNS];
    const int parts = n > THREADED ? PARTS : 1;
    CORDES_OMP(parallel for schedule(static) if (parts > 1))
    for (int part = 0; part < parts; part++) {
        const int64_t end = n * (part + 1) / parts;
        memset(sum[part], 0, (size_t)k * sizeof(double));
        for (int64_t i = n * part / parts; i < end; i += CHUNK)
            for (int64_t j = 0; j < k; j++)
                sum[part][j] +=
                    dot(CORDES_MIN(CHUNK, end - i), V[j] + i, x + i);
    }
    for (int64_t j = 0; j < k; j++) {
        h[j] = 0;
        for (int part = 0; part < parts; part++)
            h[j] += sum[part][j];
    }
}

double cordes_dot(int64_t n, const double *x, const double *y)
{
    double sum;
    few_dots(n, 1, &x, y, &sum);
    return sum;
}

void cordes_dots(int64_t n, int64_t k, double *const *V, const double *x,
                 double *h)
{
    for (int64_t j = 0; j < k; j += COLUMNS)
        few_dots(n, CORDES_MIN(COLUMNS, k - j), (const double *const *)V + j, x,
                 h + j);
}

void cordes_combine(int64_t n, int64_t k, double alpha, double *const *V,
                    const double *h, double *y)
{
    const int parts = n > THREADED ? PARTS : 1;
    CORDES_OMP(parallel for schedule(static) if (parts > 1))
    for (int part = 0; part < parts; part++) {
        const int64_t end = n * (part + 1) / parts;
        for (int64_t i = n * part / parts; i < end; i += CHUNK)
            for (int64_t j = 0; j < k; j++)
                axpby(CORDES_MIN(CHUNK, end - i), alpha * h[j], V[j] + i, 1,
                      y + i);
    }
}
