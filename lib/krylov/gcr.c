/* The restarted generalised conjugate residual method, in the economical form
 * of Jiranek, Rozloznik and Gutknecht.
 *
 * With the inner product <u, v> = sum_i scale_i^2 u_i v_i, step k takes
 * z_k = P^-1 r, makes c_k = A z_k orthogonal to the earlier c_j, and removes
 * the component along c_k from r.  So A Z = C H with H unit upper triangular,
 * and r = b - C alpha.  The z_j stay as they are: x = Z (H \ alpha) is formed
 * once, at the end of a cycle.
 *
 * A step passes over the vectors twice.  The first pass takes all the inner
 * products of classical Gram-Schmidt, from which Pythagoras gives the length
 * of the new c_k; the second updates c_k and r, and measures r.  If that
 * length is lost in cancellation, c_k is orthogonalised a second time. */
#include "krylov/gcr.h"

#include "base/threads.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PARTS = 32,       /* of a long vector, for any number of threads */
    THREADED = 32768, /* shorter vectors are one part */
    CHUNK = 512,      /* the entries that stay in cache over all columns */
    LANES = 16,
    RESTART = 30 /* if the options give none */
};

typedef struct {
    int64_t n, restart;
    int parts;
    const double *scale;
    double unit;     /* 1 / |scale .* b|, which keeps squares in range */
    const double *r; /* the residual: b at first, and then `updated` */
    double *updated;
    double *vectors; /* z_0, c_0, z_1, c_1, ... */
    double *H;       /* restart by restart, by columns */
    double *alpha;   /* restart */
    double *square;  /* restart: <c_j, c_j> */
    double *h;       /* restart + 1: the inner products of one step */
    double *partial; /* restart + 1 for each part */
} solver;

typedef struct {
    double max, square; /* the maximum norm; the 2-norm times unit, squared */
} norms;

static double *z_of(const solver *s, int64_t j)
{
    return s->vectors + 2 * j * s->n;
}

static double *c_of(const solver *s, int64_t j)
{
    return z_of(s, j) + s->n;
}

static int64_t part_start(const solver *s, int part)
{
    return s->n * part / s->parts;
}

CORDES_INLINE double dot(int64_t n, const double *x, const double *y)
{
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

/* Add the n <= CHUNK entries of r from i on to the norms. */
CORDES_INLINE void measure(const solver *s, const double *r, int64_t i,
                           int64_t n, norms *norm)
{
    double scaled[CHUNK], max = norm->max;
    const double unit = s->unit, *scale = s->scale + i;
    CORDES_OMP(simd reduction(max : max))
    for (int64_t l = 0; l < n; l++) {
        const double size = fabs(scale[l] * r[i + l]);
        max = size > max ? size : max;
        scaled[l] = size * unit;
    }
    norm->max = max;
    norm->square += dot(n, scaled, scaled);
}

/* One part of: c_k -= C(:, 0..k) h; r -= alpha c_k; the norms of r.  If k is
 * negative, it only takes the norms. */
CORDES_SIMD
static norms advance_part(const solver *s, int part, int64_t k, double alpha)
{
    norms norm = {0, 0};
    const int64_t end = part_start(s, part + 1);
    for (int64_t i = part_start(s, part); i < end; i += CHUNK) {
        const int64_t n = CORDES_MIN(CHUNK, end - i);
        if (k >= 0) {
            double *c = c_of(s, k) + i, *updated = s->updated + i;
            const double *r = s->r + i;
            for (int64_t j = 0; j < k; j++) {
                const double h = s->h[j], *earlier = c_of(s, j) + i;
                for (int64_t l = 0; l < n; l++)
                    c[l] -= h * earlier[l];
            }
            CORDES_OMP(simd)
            for (int64_t l = 0; l < n; l++)
                updated[l] = r[l] - alpha * c[l];
        }
        measure(s, k >= 0 ? s->updated : s->r, i, n, &norm);
    }
    return norm;
}

static norms advance(solver *s, int64_t k, double alpha)
{
    norms of[PARTS], norm = {0, 0};
    if (s->parts == 1) {
        norm = advance_part(s, 0, k, alpha);
    } else {
        CORDES_OMP(parallel for schedule(static))
        for (int part = 0; part < PARTS; part++)
            of[part] = advance_part(s, part, k, alpha);
        for (int part = 0; part < PARTS; part++) {
            norm.max = fmax(norm.max, of[part].max);
            norm.square += of[part].square;
        }
    }
    if (k >= 0)
        s->r = s->updated;
    return norm;
}

static norms residual_norms(solver *s)
{
    return advance(s, -1, 0);
}

CORDES_SIMD
static void project_part(const solver *s, int part, int64_t k, double *sum)
{
    double weighted[CHUNK];
    const int64_t end = part_start(s, part + 1);
    const double unit = s->unit, *scale = s->scale, *c = c_of(s, k);
    memset(sum, 0, (size_t)(k + 2) * sizeof *sum);
    for (int64_t i = part_start(s, part); i < end; i += CHUNK) {
        const int64_t n = CORDES_MIN(CHUNK, end - i);
        for (int64_t l = 0; l < n; l++)
            weighted[l] = scale[i + l] * c[i + l] * unit * scale[i + l];
        for (int64_t j = 0; j <= k; j++)
            sum[j] += unit * dot(n, weighted, c_of(s, j) + i);
        sum[k + 1] += unit * dot(n, weighted, s->r + i);
    }
}

/* h = the inner products of c_k with c_0, ..., c_k and r, times unit^2. */
static void project(const solver *s, int64_t k)
{
    if (s->parts == 1) {
        project_part(s, 0, k, s->h);
        return;
    }
    CORDES_OMP(parallel for schedule(static))
    for (int part = 0; part < PARTS; part++)
        project_part(s, part, k, s->partial + part * (k + 2));
    for (int64_t j = 0; j < k + 2; j++) {
        s->h[j] = 0;
        for (int part = 0; part < PARTS; part++)
            s->h[j] += s->partial[part * (k + 2) + j];
    }
}

/* Orthogonalise c_k and reduce r by it.  False, with r unchanged, if c_k is
 * not finite or lies in the span of the others. */
static bool step(solver *s, int64_t k, norms *norm)
{
    double *column = s->H + k * s->restart, *h = s->h, original = 0;
    memset(column, 0, (size_t)k * sizeof *column);
    for (int pass = 0; pass < 2; pass++) {
        project(s, k);
        original = fmax(original, h[k]);
        double square = h[k];
        for (int64_t j = 0; j < k; j++) {
            const double along = h[j] / s->square[j];
            square -= along * h[j];
            column[j] += along;
            h[j] = along;
        }
        if (!isfinite(square) || !(h[k] > 1e-24 * original))
            return false;
        if (square > 1e-3 * h[k]) {
            s->square[k] = square;
            s->alpha[k] = h[k + 1] / square;
            *norm = advance(s, k, s->alpha[k]);
            return true;
        }
        advance(s, k, 0);
    }
    return false;
}

CORDES_SIMD
static void combine_part(const solver *s, int part, int64_t k, bool add,
                         double *x)
{
    const int64_t end = part_start(s, part + 1);
    for (int64_t i = part_start(s, part); i < end; i += CHUNK) {
        const int64_t n = CORDES_MIN(CHUNK, end - i);
        if (!add)
            memset(x + i, 0, (size_t)n * sizeof *x);
        for (int64_t j = 0; j < k; j++) {
            const double y = s->alpha[j], *z = z_of(s, j) + i;
            for (int64_t l = 0; l < n; l++)
                x[i + l] += y * z[l];
        }
    }
}

/* Set x to Z (H \ alpha), of k columns, or add that to it. */
static void combine(const solver *s, int64_t k, bool add, double *x)
{
    for (int64_t j = k - 1; j > 0; j--)
        for (int64_t i = 0; i < j; i++)
            s->alpha[i] -= s->H[i + j * s->restart] * s->alpha[j];
    if (s->parts == 1) {
        combine_part(s, 0, k, add, x);
        return;
    }
    CORDES_OMP(parallel for schedule(static))
    for (int part = 0; part < PARTS; part++)
        combine_part(s, part, k, add, x);
}

/* Pages that no step reaches are never touched. */
static int lay_out(cordes_context *ctx, solver *s, cordes_gcr_work *work)
{
    const int64_t m = s->restart;
    const int64_t small = (m * (m + 2) + (PARTS + 1) * (m + 1) + 7) / 8 * 8;
    const int64_t size = small + (2 * m + 1) * s->n;
    if (size > work->capacity) {
        free(work->memory);
        work->memory = CORDES_NEW(ctx, double, size);
        work->capacity = work->memory ? size : 0;
    }
    if (!work->memory)
        return CORDES_ERROR_MEMORY;
    s->H = work->memory;
    s->alpha = s->H + m * m;
    s->square = s->alpha + m;
    s->h = s->square + m;
    s->partial = s->h + m + 1;
    s->updated = work->memory + small;
    s->vectors = s->updated + s->n;
    return CORDES_OK;
}

int cordes_gcr(cordes_context *ctx, const cordes_operator *A,
               const cordes_operator *P, const double *scale, const double *b,
               double *x, const cordes_krylov_options *options,
               cordes_gcr_work *work, cordes_krylov_result *result)
{
    int status = CORDES_OK;
    const int64_t n = A->n, limit = options->max_iterations;
    const int64_t restart = options->restart > 0 ? options->restart : RESTART;
    solver s = {.n = n,
                .restart = CORDES_MIN(restart, limit),
                .parts = n < THREADED ? 1 : PARTS,
                .scale = scale,
                .r = b};
    *result = (cordes_krylov_result){0};

    /* While unit is 0, the square is 0 unless an entry is not finite. */
    norms norm = residual_norms(&s);
    if (norm.square != 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the residual overflowed or is not a number");
    CORDES_TRY(cordes_krylov_observe(ctx, options, norm.max, result));
    if (result->converged || limit < 1) {
        memset(x, 0, (size_t)n * sizeof *x);
        return CORDES_OK;
    }
    s.unit = 1 / fmax(norm.max, DBL_MIN);
    CORDES_TRY(lay_out(ctx, &s, work));

    double before = INFINITY; /* the square at the start of the cycle */
    for (bool first = true;; first = false) {
        int64_t k = 0;
        while (k < s.restart && result->iterations < limit &&
               !result->converged) {
            CORDES_TRY(cordes_precondition(ctx, P, n, s.r, z_of(&s, k)));
            CORDES_TRY(cordes_operator_apply(ctx, A, z_of(&s, k), c_of(&s, k)));
            if (!step(&s, k, &norm))
                break;
            k++;
            result->iterations++;
            CORDES_TRY(cordes_krylov_observe(ctx, options, norm.max, result));
        }
        combine(&s, k, !first, x);
        if (k == 0 || (result->converged && options->unchecked))
            break;

        /* If the recurrence has converged and b - A x has not, rounding errors
         * are near, and only a clear gain is worth another cycle. */
        const double gain = result->converged ? 0.25 : 0.99;
        CORDES_TRY(cordes_operator_apply(ctx, A, x, s.updated));
        cordes_axpby(n, 1, b, -1, s.updated);
        norm = residual_norms(&s);
        cordes_krylov_judge(options, isnan(norm.square) ? INFINITY : norm.max,
                            result);
        if (result->converged || result->iterations >= limit ||
            !(norm.square < gain * before))
            break;
        before = norm.square;
    }
done:
    return status;
}
