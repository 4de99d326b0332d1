/* A fast local search for a smooth objective sum_k C_k(x) P_k(lane) on an
 * interval.
 *
 * At setup, the C_k are interpolated at Chebyshev nodes on each of many
 * overlapping subintervals, by polynomials that match them to rounding.  A
 * lane's objective on a subinterval is then one polynomial q(u), -1 <= u <= 1,
 * and Newton's method on it is vectorised over the lanes with no function
 * calls.  An inaccurate interpolant holds NaNs, so that a search which enters
 * its subinterval fails. */
#include "base/threads.h"
#include "optimise/subproblem.h"

enum {
    ORDER = 8,           /* coefficients of a polynomial */
    SAMPLES = ORDER + 3, /* Chebyshev nodes, then test points -1, 0, 1 */
    CELLS = 128,         /* subinterval p covers the cells p and p + 1 */
    SUBINTERVALS = CELLS - 1,
    MOVES = 12 /* most subintervals that one search may visit */
};

static double horner(const double *q, double u)
{
    double sum = q[ORDER - 1];
    for (int j = ORDER - 2; j >= 0; j--)
        sum = sum * u + q[j];
    return sum;
}

/* The coefficients q of the polynomial with the values f[j stride] at u[j], by
 * the Bjorck-Pereyra algorithm.  q[1] is set to NaN if the error at a test
 * point exceeds the tolerance. */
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

/* The point at a distance of `cells` cells from lo; the ends are exact. */
CORDES_INLINE double position(double lo, double hi, double cells)
{
    const double x = lo + (hi - lo) / CELLS * cells;
    return ((cells < CELLS) & (x < hi)) ? x : hi;
}

void cordes_interpolant_build(cordes_dag *g, cordes_subproblem *s)
{
    /* The scan is finer than the interpolation samples. */
    if (s->nnode > 4 * CELLS + 1)
        return;
    const int64_t nterm = s->separated.C.count;
    double u[SAMPLES], x[SUBINTERVALS * SAMPLES];
    for (int j = 0; j < SAMPLES; j++)
        u[j] = j < ORDER ? cos(M_PI * (j + 0.5) / ORDER) : j - ORDER - 1;
    for (int p = 0; p < SUBINTERVALS; p++)
        for (int j = 0; j < SAMPLES; j++)
            x[p * SAMPLES + j] =
                position(s->axis->lo, s->axis->hi, p + 1 + u[j]);
    double *C = cordes_separated_tabulate(g, s, SUBINTERVALS * SAMPLES, x);
    if (!C)
        return;
    s->interpolant = (double *)cordes_columns(
        g->ctx, SUBINTERVALS * ORDER * nterm / CORDES_BLOCK + 1);
    if (!s->interpolant)
        g->status = CORDES_ERROR_MEMORY;
    for (int64_t k = 0; s->interpolant && k < nterm; k++) {
        double mean = 0; /* of |C_k| */
        for (int i = 0; i < SUBINTERVALS * SAMPLES; i++)
            mean += fabs(C[i * nterm + k]) / (SUBINTERVALS * SAMPLES);
        for (int64_t p = 0; p < SUBINTERVALS; p++) {
            /* The tolerance allows for cancellation in C_k, up to a factor of
             * 1e4. */
            const double *f = C + p * SAMPLES * nterm + k;
            const double local = fabs(f[0]) + fabs(f[ORDER * nterm]);
            fit(u, f, nterm,
                16 * DBL_EPSILON * (local + fmin(mean, 1e4 * local)),
                s->interpolant + (p * nterm + k) * ORDER);
        }
    }
    free(C);
}

/* The active local searches, as a structure of arrays. */
typedef struct {
    /* Polynomial coefficients; the padding puts the rows in different cache
     * sets. */
    _Alignas(64) double q[ORDER][CORDES_BLOCK + 8];
    /* Midpoint of the subinterval, in cells, and the local coordinate on it. */
    cordes_column centre, u;
    cordes_column value, magnitude;
    cordes_column gain; /* bound on the gain of the last step */
    cordes_column x;    /* the maximiser, or NaN if not yet converged */
} lanes;

/* Take three Newton steps, clamped to the subinterval. */
CORDES_INLINE void newton_steps(int n, lanes *restrict r)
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
                const double target = h < 0 ? u - g / (2 * h) : g > 0 ? 1 : -1;
                const double next = target > 1 ? 1 : target < -1 ? -1 : target;
                const double d = next - u;
                r->u[i] = next;
                r->value[i] = f + d * (g + d * h);
                r->gain[i] = fabs(d) * (fabs(g) + fabs(d * h));
            }
        }
}

/* Start at the vertex of the parabola through the three nodes nearest the
 * peak. */
CORDES_INLINE void start(const cordes_subproblem_call *call, int n,
                         const cordes_local_search *search,
                         double *restrict place)
{
    const int last = call->subproblem->nnode - 1;
    cordes_column *grid = call->work + call->subproblem->grid;
    cordes_column node, middle, left, right;
    for (int i = 0; i < n; i++) {
        const int peak = search[i].node,
                  j = peak + (peak == 0) - (peak == last);
        const int lane = search[i].lane;
        node[i] = peak;
        middle[i] = j;
        left[i] = grid[j][lane] - grid[j - 1][lane];
        right[i] = grid[j][lane] - grid[j + 1][lane];
    }
    for (int i = 0; i < n; i++) {
        const double curvature = left[i] + right[i];
        const double vertex =
            middle[i] + (left[i] - right[i]) / (2 * curvature);
        const double cells = (curvature > 0 ? vertex : node[i]) / last * CELLS;
        place[i] = cells > 0 ? CORDES_MIN(cells, CELLS) : 0;
    }
}

/* Set entry i of r to the lane's polynomial on the subinterval around `place`,
 * which is measured in cells. */
CORDES_INLINE void load(const double *interpolant, int64_t nterm,
                        cordes_column *P, int lane, double place, int i,
                        lanes *restrict r)
{
    const int p = CORDES_MIN((int)(place - 0.5), SUBINTERVALS - 1);
    const double *C = interpolant + p * nterm * ORDER;
    double q[ORDER] = {0}, magnitude = 0;
    for (int64_t k = 0; k < nterm; k++, C += ORDER) {
        magnitude += fabs(P[k][lane] * C[0]);
        CORDES_OMP(simd)
        for (int j = 0; j < ORDER; j++)
            q[j] += P[k][lane] * C[j];
    }
    for (int j = 0; j < ORDER; j++)
        r->q[j][i] = q[j];
    r->centre[i] = p + 1;
    r->u[i] = place - (p + 1);
    r->magnitude[i] = magnitude;
}

/* A search has converged when its last step gained no more than rounding, and
 * it lies inside its subinterval or at an end of the axis. */
CORDES_INLINE void test_convergence(cordes_axis axis, int n, lanes *restrict r)
{
    for (int first = 0; first < n; first += CORDES_CHUNK) {
        CORDES_OMP(simd)
        for (int i = first; i < first + CORDES_CHUNK; i++) {
            const double at = r->centre[i] + r->u[i];
            const bool stays = (fabs(r->u[i]) < 1) | (at == 0) | (at == CELLS);
            const bool done =
                stays & (r->gain[i] <= CORDES_NOISE * r->magnitude[i]);
            const double x = position(axis.lo, axis.hi, at);
            r->x[i] = done ? x : NAN;
        }
    }
}

CORDES_SIMD
static void search_all(const cordes_subproblem_call *call, int n,
                       cordes_local_search *search)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *P = cordes_subproblem_factors(call),
                  *grid = call->work + s->grid;
    cordes_column place; /* in cells */
    lanes r;
    int active[CORDES_BLOCK];
    start(call, n, search, place);
    for (int i = 0; i < n; i++)
        active[i] = i;
    for (int move = 0; n > 0 && move < MOVES; move++) {
        for (int i = 0; i < n || i % CORDES_CHUNK; i++) {
            const int k = i < n ? i : 0; /* fill up the last chunk */
            load(s->interpolant, s->separated.C.count, P,
                 search[active[k]].lane, place[k], i, &r);
        }
        newton_steps(n, &r);
        test_convergence(s->axis[0], n, &r);
        const int total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_local_search *c = &search[active[i]];
            const double least =
                grid[c->node][c->lane] - 32 * CORDES_NOISE * r.magnitude[i];
            c->value = r.value[i];
            c->magnitude = r.magnitude[i];
            c->x[0] = r.x[i];
            c->failed = isnan(r.x[i]) || !(r.value[i] >= least);
            if (isnan(r.x[i]) && !isnan(r.gain[i])) {
                place[n] = r.centre[i] + r.u[i];
                active[n++] = active[i];
            }
        }
    }
}

void cordes_local_search_interpolant(const cordes_subproblem_call *call, int n,
                                     cordes_local_search *search)
{
    search_all(call, n, search);
}
