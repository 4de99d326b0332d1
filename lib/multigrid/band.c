/* Banded Gaussian elimination without subtractions (Grassmann, Taksar and
 * Heyman).
 *
 * Eliminating a state of a Markov chain leaves a Markov chain.  If row k has
 * weights w_kj, excess g_k and pivot p_k = g_k + sum_{j > k} w_kj, then
 *
 *     w_ij += w_ik w_kj / p_k,    g_i += w_ik g_k / p_k    for i, j > k.
 *
 * The diagonal is never updated, but summed when it is needed.  So no pivoting
 * is called for, and the factors have a small relative error in each entry,
 * however nearly singular the matrix is.
 *
 * Row i of the factors is 2 width + 1 numbers: w_ij / p_i, with 1 / p_i in the
 * middle.  A vector of workspace follows the last row. */
#include "multigrid/band.h"

#include "base/threads.h"

#include <string.h>

void cordes_band_shape(cordes_band *band, int64_t n, int64_t distance,
                       int64_t cyclic_distance)
{
    band->n = n;
    band->folded = 2 * cyclic_distance < distance;
    band->width = band->folded ? 2 * cyclic_distance : CORDES_MAX(distance, 1);
}

void cordes_band_measure(cordes_band *band, const cordes_m_matrix *A)
{
    int64_t distance = 0, cyclic = 0;
    for (int64_t i = 0; i < A->n; i++) {
        const int64_t *column = A->column + i * A->stride;
        for (int k = 0; k < A->count[i]; k++) {
            const int64_t d = llabs(column[k] - i);
            if (d > cyclic) {
                distance = CORDES_MAX(distance, d);
                cyclic = CORDES_MAX(cyclic, CORDES_MIN(d, A->n - d));
            }
        }
    }
    cordes_band_shape(band, A->n, distance, cyclic);
}

static int64_t position(const cordes_band *band, int64_t i)
{
    if (!band->folded)
        return i;
    return 2 * i < band->n ? 2 * i : 2 * (band->n - i) - 1;
}

/* A pivot vanishes in the last row of a class that the chain cannot leave.  The
 * row's weights to the left, which it has lost, then serve as its excess. */
static bool vanishes(double pivot, double left)
{
    return !(pivot > 1e-40 * left + 1e-200);
}

static double substitute(double left)
{
    return left > 1e-200 ? left : 1;
}

static void factorise_tridiagonal(const cordes_m_matrix *A, double *row)
{
    double leaving = 0; /* g / p in the row above */
    for (int64_t i = 0; i < A->n; i++, row += 3) {
        double left = 0, right = 0, excess = 1;
        if (!A->fixed[i]) {
            const int64_t start = i * A->stride;
            for (int64_t k = start; k < start + A->count[i]; k++) {
                if (A->column[k] < i)
                    left = A->weight[k];
                else
                    right = A->weight[k];
            }
            excess = A->excess[i];
        }
        const double gained = left * leaving;
        double pivot = (excess + right) + gained;
        excess += gained;
        if (vanishes(pivot, left))
            pivot = excess = substitute(left);
        leaving = excess / pivot;
        const double inverse = 1 / pivot;
        row[0] = left * inverse;
        row[1] = inverse;
        row[2] = right * inverse;
    }
}

static void scatter(const cordes_band *band, const cordes_m_matrix *A,
                    double *excess)
{
    const int64_t w = band->width, length = 2 * w + 1;
    memset(band->memory, 0, (size_t)(A->n * length) * sizeof(double));
    for (int64_t i = 0; i < A->n; i++) {
        const int64_t at = position(band, i), start = i * A->stride;
        double *middle = band->memory + at * length + w;
        excess[at] = A->fixed[i] ? 1 : A->excess[i];
        if (!A->fixed[i])
            for (int64_t k = start; k < start + A->count[i]; k++)
                middle[position(band, A->column[k]) - at] = A->weight[k];
    }
}

/* w is the width: a constant, for the narrowest bands. */
CORDES_INLINE void eliminate_width(const cordes_band *band, const int64_t w,
                                   double *excess)
{
    for (int64_t k = 0; k < band->n; k++) {
        double *restrict middle = band->memory + k * (2 * w + 1) + w;
        double left = 0, pivot = excess[k];
        for (int64_t j = 1; j <= w; j++) {
            left += middle[-j];
            pivot += middle[j];
        }
        if (vanishes(pivot, left))
            pivot = excess[k] = substitute(left);
        const double inverse = 1 / pivot, leaving = excess[k] * inverse;
        for (int64_t j = 1; j <= w; j++) {
            middle[-j] *= inverse;
            middle[j] *= inverse;
        }
        middle[0] = inverse;
        const int64_t below = CORDES_MIN(w, band->n - 1 - k);
        for (int64_t i = 1; i <= below; i++) {
            /* Entry (k + i, k). */
            double *restrict entry =
                band->memory + k * (2 * w + 1) + w + 2 * w * i;
            const double weight = entry[0];
            if (weight == 0)
                continue;
            excess[k + i] += weight * leaving;
            for (int64_t j = 1; j <= w; j++)
                entry[j] += weight * middle[j];
        }
    }
}

CORDES_SIMD
static void eliminate(const cordes_band *band, double *excess)
{
    if (band->width == 2)
        eliminate_width(band, 2, excess);
    else
        eliminate_width(band, band->width, excess);
}

int cordes_band_factorise(cordes_context *ctx, cordes_band *band,
                          const cordes_m_matrix *A)
{
    const int64_t size = band->n * (2 * band->width + 1);
    const int status =
        CORDES_RESERVE(ctx, band->memory, band->capacity, size + band->n);
    if (status || band->n == 0)
        return status;
    if (band->width == 1) {
        factorise_tridiagonal(A, band->memory);
    } else {
        scatter(band, A, band->memory + size);
        eliminate(band, band->memory + size);
    }
    return CORDES_OK;
}

/* sum + the terms row[j] x[j] for j = count step, ..., 2 step, the nearest
 * last, as it is the last to be known. */
CORDES_INLINE double add_far(double sum, const double *row, const double *x,
                             int64_t count, const int64_t step)
{
    int64_t j = count;
    if (j > 8) {
        double lane[4] = {0};
        for (; j > 8; j -= 4) {
            const int64_t low = step > 0 ? j - 3 : -j;
            for (int l = 0; l < 4; l++)
                lane[l] += row[low + l] * x[low + l];
        }
        sum += (lane[0] + lane[1]) + (lane[2] + lane[3]);
    }
    for (; j > 1; j--)
        sum += row[j * step] * x[j * step];
    return sum;
}

/* x may be b. */
CORDES_INLINE void solve_width(const cordes_band *band, const int64_t w,
                               const double *b, double *x)
{
    const int64_t n = band->n;
    double last = 0;
    for (int64_t i = 0; i < n; i++) {
        const double *middle = band->memory + i * (2 * w + 1) + w;
        const double sum =
            add_far(middle[0] * b[i], middle, x + i, CORDES_MIN(w, i), -1);
        x[i] = last = sum + middle[-1] * last;
    }
    for (int64_t i = n - 2; i >= 0; i--) {
        const double *middle = band->memory + i * (2 * w + 1) + w;
        const double sum =
            add_far(x[i], middle, x + i, CORDES_MIN(w, n - 1 - i), 1);
        x[i] = last = sum + middle[1] * last;
    }
}

CORDES_SIMD
static void solve(const cordes_band *band, const double *b, double *x)
{
    if (band->width == 1)
        solve_width(band, 1, b, x);
    else if (band->width == 2)
        solve_width(band, 2, b, x);
    else
        solve_width(band, band->width, b, x);
}

void cordes_band_solve(const cordes_band *band, const double *b, double *x)
{
    if (!band->folded) {
        solve(band, b, x);
        return;
    }
    double *folded = band->memory + band->n * (2 * band->width + 1);
    for (int64_t i = 0; i < band->n; i++)
        folded[position(band, i)] = b[i];
    solve(band, folded, folded);
    for (int64_t i = 0; i < band->n; i++)
        x[i] = folded[position(band, i)];
}

void cordes_band_clear(cordes_band *band)
{
    free(band->memory);
    *band = (cordes_band){0};
}
