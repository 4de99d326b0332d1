/* A fast climb for a smooth objective sum_k C_k(x) P_k(lane) on an interval.
 *
 * On each of many overlapping pieces of the interval, the C_k are replaced once
 * and for all by polynomials that match them to rounding.  A lane's objective
 * on a piece is then one polynomial q(u), -1 <= u <= 1, and Newton's method on
 * it runs in all lanes at once with no call to any function.  A piece on which
 * the match is poor holds NaNs, so that a climb which enters it fails. */
#include "base/threads.h"
#include "optimise/subproblem.h"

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

/* The point so many cells into [lo, hi]; the ends are exact. */
CORDES_INLINE double position(double lo, double hi, double cells)
{
    const double x = lo + (hi - lo) / CELLS * cells;
    return ((cells < CELLS) & (x < hi)) ? x : hi;
}

void cordes_pieces_build(cordes_dag *g, cordes_subproblem *s)
{
    if (s->nnode >
        4 * CELLS + 1) /* the scan sees more than the samples would */
        return;
    const int64_t nterm = s->forms.C.count;
    double u[SAMPLES], x[PIECES * SAMPLES];
    for (int j = 0; j < SAMPLES; j++)
        u[j] = j < ORDER ? cos(M_PI * (j + 0.5) / ORDER) : j - ORDER - 1;
    for (int p = 0; p < PIECES; p++)
        for (int j = 0; j < SAMPLES; j++)
            x[p * SAMPLES + j] =
                position(s->axis->lo, s->axis->hi, p + 1 + u[j]);
    double *C = cordes_forms_tabulate(g, s, PIECES * SAMPLES, x);
    if (!C)
        return;
    s->pieces = (double *)cordes_columns(
        g->ctx, PIECES * ORDER * nterm / CORDES_BLOCK + 1);
    if (!s->pieces)
        g->status = CORDES_ERROR_MEMORY;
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

/* The climbs of one round. */
typedef struct {
    _Alignas(
        64) double q[ORDER][CORDES_BLOCK + 8]; /* in different cache sets */
    cordes_column centre, u; /* the piece's middle, in cells; the place on it */
    cordes_column value, size;
    cordes_column gain; /* of the last step, at most */
    cordes_column x;    /* the maximum, or a NaN if the climb goes on */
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

/* Start at the top of the parabola through the three nodes by the peak. */
CORDES_INLINE void start(const cordes_pass *pass, int n,
                         const cordes_climb *climb, double *restrict place)
{
    const int last = pass->subproblem->nnode - 1;
    cordes_column *grid = pass->work + pass->subproblem->grid;
    cordes_column node, middle, left, right;
    for (int i = 0; i < n; i++) {
        const int peak = climb[i].node, j = peak + (peak == 0) - (peak == last);
        const int lane = climb[i].lane;
        node[i] = peak;
        middle[i] = j;
        left[i] = grid[j][lane] - grid[j - 1][lane];
        right[i] = grid[j][lane] - grid[j + 1][lane];
    }
    for (int i = 0; i < n; i++) {
        const double bend = left[i] + right[i];
        const double top = middle[i] + (left[i] - right[i]) / (2 * bend);
        const double cells = (bend > 0 ? top : node[i]) / last * CELLS;
        place[i] = cells > 0 ? CORDES_MIN(cells, CELLS) : 0;
    }
}

/* Make entry i of r the lane's polynomial on the piece around a place. */
CORDES_INLINE void load(const double *pieces, int64_t nterm, cordes_column *P,
                        int lane, double place, int i, lanes *restrict r)
{
    const int p = CORDES_MIN((int)(place - 0.5), PIECES - 1);
    const double *C = pieces + p * nterm * ORDER;
    double q[ORDER] = {0}, size = 0;
    for (int64_t k = 0; k < nterm; k++, C += ORDER) {
        size += fabs(P[k][lane] * C[0]);
        CORDES_OMP(simd)
        for (int j = 0; j < ORDER; j++)
            q[j] += P[k][lane] * C[j];
    }
    for (int j = 0; j < ORDER; j++)
        r->q[j][i] = q[j];
    r->centre[i] = p + 1;
    r->u[i] = place - (p + 1);
    r->size[i] = size;
}

/* A climb ends when its steps gain nothing, inside its piece or at an end of
 * the interval. */
CORDES_INLINE void judge(cordes_axis axis, int n, lanes *restrict r)
{
    for (int first = 0; first < n; first += CORDES_CHUNK) {
        CORDES_OMP(simd)
        for (int i = first; i < first + CORDES_CHUNK; i++) {
            const double at = r->centre[i] + r->u[i];
            const bool stays = (fabs(r->u[i]) < 1) | (at == 0) | (at == CELLS);
            const bool done = stays & (r->gain[i] <= CORDES_NOISE * r->size[i]);
            const double x = position(axis.lo, axis.hi, at);
            r->x[i] = done ? x : NAN;
        }
    }
}

CORDES_SIMD
static void climb_all(const cordes_pass *pass, int n, cordes_climb *climb)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *P = cordes_subproblem_factors(pass),
                  *grid = pass->work + s->grid;
    cordes_column place; /* in cells */
    lanes r;
    int active[CORDES_BLOCK];
    start(pass, n, climb, place);
    for (int i = 0; i < n; i++)
        active[i] = i;
    for (int move = 0; n > 0 && move < MOVES; move++) {
        for (int i = 0; i < n || i % CORDES_CHUNK; i++) {
            const int k = i < n ? i : 0; /* fill up the last chunk */
            load(s->pieces, s->forms.C.count, P, climb[active[k]].lane,
                 place[k], i, &r);
        }
        ascend(n, &r);
        judge(s->axis[0], n, &r);
        const int total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_climb *c = &climb[active[i]];
            const double least =
                grid[c->node][c->lane] - 32 * CORDES_NOISE * r.size[i];
            c->value = r.value[i];
            c->size = r.size[i];
            c->x[0] = r.x[i];
            c->failed = isnan(r.x[i]) || !(r.value[i] >= least);
            if (isnan(r.x[i]) && !isnan(r.gain[i])) {
                place[n] = r.centre[i] + r.u[i];
                active[n++] = active[i];
            }
        }
    }
}

void cordes_climb_pieces(const cordes_pass *pass, int n, cordes_climb *climb)
{
    climb_all(pass, n, climb);
}
