/* A fast climb for a smooth objective sum_k C_k(x) P_k(lane) on an interval.
 *
 * On each of many overlapping pieces of the interval, the C_k are replaced once
 * and for all by polynomials that match them to rounding.  A lane's objective
 * on a piece is then one polynomial q(u), -1 <= u <= 1, and Newton's method on
 * it runs in all lanes at once with no call to any function.  A piece on which
 * the match is poor holds NaNs, so that a climb which enters it fails. */
#include "base/threads.h"
#include "hjb/optimiser_stage.h"

enum {
    ORDER = 8,           /* coefficients of a polynomial */
    SAMPLES = ORDER + 3, /* Chebyshev's nodes, then -1, 0 and 1 as a test */
    CELLS = 128,         /* piece p covers the cells p and p + 1 */
    PIECES = CELLS - 1,
    MOVES = 12 /* from piece to piece, in one climb */
};

static double horner(const double *q, double u)
{
    double sum = q[ORDER - 1];
    for (int j = ORDER - 2; j >= 0; j--)
        sum = sum * u + q[j];
    return sum;
}

/* The coefficients q of the polynomial with the values f[j stride] at u[j], by
 * Bjorck and Pereyra's algorithm; NaNs if it fails the test. */
static void fit(const double *u, const double *f, int64_t stride,
                double tolerance, double *q)
{
    for (int j = 0; j < ORDER; j++)
        q[j] = f[j * stride];
    for (int k = 1; k < ORDER; k++)
        for (int j = ORDER - 1; j >= k; j--)
            q[j] = (q[j] - q[j - 1]) / (u[j] - u[j - k]);
    for (int k = ORDER - 2; k >= 0; k--)
        for (int j = k; j < ORDER - 1; j++)
            q[j] -= u[k] * q[j + 1];
    for (int j = ORDER; j < SAMPLES; j++)
        if (!(fabs(horner(q, u[j]) - f[j * stride]) <= tolerance))
            q[1] = NAN;
}

/* The point u of piece p; the interval's ends are exact. */
CORDES_INLINE double position(const cordes_axis *axis, int p, double u)
{
    const double share = (p + 1 + u) / CELLS;
    const double x = axis->lo + (axis->hi - axis->lo) * share;
    return share < 1 && x < axis->hi ? x : axis->hi;
}

void cordes_pieces_build(cordes_graph *g, cordes_stage *s)
{
    if (s->nnode >
        4 * CELLS + 1) /* the scan sees more than the samples would */
        return;
    const int64_t nterm = s->forms.C.count;
    double u[SAMPLES], x[PIECES * SAMPLES];
    for (int j = 0; j < SAMPLES; j++)
        u[j] = j < ORDER ? cos(M_PI * (j + 0.5) / ORDER) : j - ORDER - 1;
    for (int i = 0; i < PIECES * SAMPLES; i++)
        x[i] = position(s->axis, i / SAMPLES, u[i % SAMPLES]);
    double *C = cordes_forms_tabulate(g, s, PIECES * SAMPLES, x);
    if (!C)
        return;
    s->pieces = (double *)cordes_columns(
        g->ctx, PIECES * ORDER * nterm / CORDES_BLOCK + 1);
    g->status = s->pieces ? CORDES_OK : CORDES_ERROR_MEMORY;
    for (int64_t k = 0; s->pieces && k < nterm; k++) {
        double mean = 0; /* of |C_k| */
        for (int i = 0; i < PIECES * SAMPLES; i++)
            mean += fabs(C[i * nterm + k]) / (PIECES * SAMPLES);
        for (int64_t p = 0; p < PIECES; p++) {
            /* C_k may be small by cancellation, but not without bound. */
            const double *f = C + p * SAMPLES * nterm + k;
            const double local = fabs(f[0]) + fabs(f[ORDER * nterm]);
            fit(u, f, nterm,
                16 * DBL_EPSILON * (local + fmin(mean, 1e4 * local)),
                s->pieces + (p * nterm + k) * ORDER);
        }
    }
    free(C);
}

/* The lanes of one round. */
typedef struct {
    _Alignas(
        64) double q[ORDER][CORDES_BLOCK + 8]; /* in different cache sets */
    cordes_column u, value;
    cordes_column gain; /* of the last step, at most */
} lanes;

/* Three Newton steps, kept within the piece. */
CORDES_INLINE void ascend(int n, lanes *restrict r)
{
    for (int step = 0; step < 3; step++)
        for (int first = 0; first < n; first += CORDES_CHUNK) {
            CORDES_OMP(simd)
            for (int i = first; i < first + CORDES_CHUNK; i++) {
                const double u = r->u[i];
                double f = r->q[ORDER - 1][i], g = 0, h = 0; /* h = q'' / 2 */
                for (int j = ORDER - 2; j >= 0; j--) {
                    h = h * u + g;
                    g = g * u + f;
                    f = f * u + r->q[j][i];
                }
                const double aim = h < 0 ? u - g / (2 * h) : g > 0 ? 1 : -1;
                const double next = aim > 1 ? 1 : aim < -1 ? -1 : aim;
                const double d = next - u;
                r->u[i] = next;
                r->value[i] = f + d * (g + d * h);
                r->gain[i] = fabs(d) * (fabs(g) + fabs(d * h));
            }
        }
}

/* Where the parabola through the three nodes nearest to the peak has its top,
 * in cells of the pieces. */
CORDES_INLINE double first_guess(const cordes_pass *pass, const cordes_climb *c)
{
    const cordes_stage *s = pass->stage;
    const int j = CORDES_MAX(1, CORDES_MIN(c->node, s->nnode - 2));
    cordes_column *at = pass->work + s->grid + j;
    const double left = at[0][c->lane] - at[-1][c->lane];
    const double right = at[0][c->lane] - at[1][c->lane];
    const double top = j + (left - right) / (2 * (left + right));
    return left + right > 0 ? top : c->node;
}

CORDES_SIMD
static void climb_all(const cordes_pass *pass, int n, cordes_climb *climb)
{
    const cordes_stage *s = pass->stage;
    const int64_t nterm = s->forms.C.count;
    const double scale = (double)CELLS / (s->nnode - 1);
    cordes_column *P = cordes_stage_factors(pass);
    lanes r;
    double place[CORDES_BLOCK]; /* in cells */
    int active[CORDES_BLOCK], piece[CORDES_BLOCK];
    for (int i = 0; i < n; i++) {
        const double top = scale * first_guess(pass, &climb[i]);
        place[i] = top > 0 ? CORDES_MIN(top, CELLS) : 0;
        active[i] = i;
    }
    for (int move = 0; n > 0 && move < MOVES; move++) {
        for (int i = 0; i < n; i++) {
            cordes_climb *c = &climb[active[i]];
            const int p = CORDES_MIN((int)(place[i] - 0.5), PIECES - 1);
            const double *C = s->pieces + p * nterm * ORDER;
            double q[ORDER] = {0}, size = 0;
            for (int k = 0; k < nterm; k++, C += ORDER) {
                const double factor = P[k][c->lane];
                size += fabs(factor * C[0]);
                CORDES_OMP(simd)
                for (int j = 0; j < ORDER; j++)
                    q[j] += factor * C[j];
            }
            for (int j = 0; j < ORDER; j++)
                r.q[j][i] = q[j];
            r.u[i] = place[i] - p - 1;
            piece[i] = p;
            c->size = size;
        }
        for (int i = n; i % CORDES_CHUNK; i++)
            for (int j = 0; j < ORDER; j++)
                r.q[j][i] = r.u[i] = 0;
        ascend(n, &r);
        const int total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_climb *c = &climb[active[i]];
            const double noise = CORDES_NOISE * c->size;
            const double peak = pass->work[s->grid + c->node][c->lane];
            const double at = piece[i] + 1 + r.u[i];
            const bool stays = (fabs(r.u[i]) < 1) | (at == 0) | (at == CELLS);
            const bool done = stays & (r.gain[i] <= noise);
            c->value = r.value[i];
            c->x[0] = position(s->axis, piece[i], r.u[i]);
            c->failed = !(done & (c->value >= peak - 32 * noise));
            place[n] = at;
            active[n] = active[i];
            n += !done & !isnan(r.gain[i]);
        }
    }
}

void cordes_climb_pieces(const cordes_pass *pass, int n, cordes_climb *climb)
{
    climb_all(pass, n, climb);
}
