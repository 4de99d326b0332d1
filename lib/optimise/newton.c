/* A local maximum of a smooth objective in a box, by Newton's method with an
 * active set and a trust region.  Lengths are counted in cells of the scan.
 *
 * Derivatives are taken a little inside the box, never on its faces, where
 * roots and eigenvalues are apt to be singular.  A climb ends where the Hessian
 * of the free axes is negative semidefinite and what the next step would gain
 * is below rounding.  Anything else is left to a slower method. */
#include "base/threads.h"
#include "optimise/subproblem.h"

enum { M = CORDES_BOX_MAX, STEPS_MAX = 40 };

typedef struct {
    double lo[M], hi[M]; /* just inside the faces */
    double cell[M];
} box;

/* A climb's x is the best point so far, and y is on trial. */
typedef struct {
    double y[M];
    double radius;
    double gain; /* predicted for the last step, if it was Newton's own; or 0 */
} walk;

typedef enum { GO_ON, CONVERGED, FAILED } outcome;

CORDES_INLINE double clamp(double x, double lo, double hi)
{
    return x < lo ? lo : x > hi ? hi : x;
}

/* Start near the top of the parabola through the scan's values along each axis;
 * not on it, since a symmetric objective may have a crease there. */
CORDES_INLINE void start(int m, const cordes_pass *pass, const box *b,
                         cordes_climb *c, walk *w)
{
    const cordes_subproblem *s = pass->subproblem;
    cordes_column *at = pass->work + s->grid + c->node;
    c->value = at[0][c->lane];
    for (int k = 0; k < m; k++) {
        const int i = cordes_subproblem_index(s, c->node, k);
        double shift = 0;
        if (i > 0 && i < s->count[k] - 1) {
            const double left = c->value - at[-s->stride[k]][c->lane];
            const double right = c->value - at[s->stride[k]][c->lane];
            shift = (left - right) / (2 * (left + right)) + 1e-6;
        }
        c->x[k] = clamp(s->axis[k].lo + i * b->cell[k], b->lo[k], b->hi[k]);
        w->y[k] = c->x[k] + shift * b->cell[k];
    }
    w->radius = 1;
    w->gain = 0;
}

/* Solve (A + shift I) d = g on the free axes by L D L', with d = 0 on the
 * others; false unless that matrix is positive definite. */
CORDES_INLINE bool solve(int m, double A[M][M], double shift,
                         const bool *is_free, const double *g, double *d)
{
    double L[M][M], inverse[M];
    for (int i = 0; i < m; i++) {
        double pivot = is_free[i] ? A[i][i] + shift : 1, row[M];
        d[i] = is_free[i] ? g[i] : 0;
        for (int j = 0; j < i; j++) {
            row[j] = is_free[i] && is_free[j] ? A[i][j] : 0;
            for (int k = 0; k < j; k++)
                row[j] -= row[k] * L[j][k];
            L[i][j] = row[j] * inverse[j];
            pivot -= row[j] * L[i][j];
            d[i] -= L[i][j] * d[j];
        }
        if (!(pivot > 0))
            return false;
        inverse[i] = 1 / pivot;
    }
    for (int i = m - 1; i >= 0; i--) {
        d[i] *= inverse[i];
        for (int j = i + 1; j < m; j++)
            d[i] -= L[j][i] * d[j];
    }
    return true;
}

/* An ascent direction d from x that leaves the box through no face that x is
 * on, for the gradient g and the negated Hessian A.  Returns the shift that
 * made A positive definite: at least `least`, if any is needed. */
CORDES_INLINE double direction(int m, const box *b, const double *x,
                               double A[M][M], const double *g, double radius,
                               double least, double *d)
{
    bool is_free[M];
    for (int k = 0; k < m; k++)
        is_free[k] = g[k] > 0 ? x[k] < b->hi[k] : x[k] > b->lo[k];
    for (double shift = 0;;) {
        if (!solve(m, A, shift, is_free, g, d)) {
            shift = CORDES_MAX(4 * shift, least);
            for (int k = 0; k < m; k++)
                if (is_free[k])
                    shift = CORDES_MAX(shift, fabs(g[k]) / radius - A[k][k]);
            continue;
        }
        int k = 0;
        while (k < m && !(d[k] > 0 && x[k] >= b->hi[k]) &&
               !(d[k] < 0 && x[k] <= b->lo[k]))
            k++;
        if (k == m)
            return shift;
        is_free[k] = false;
        shift = 0;
    }
}

/* y = x + t d, for the largest t <= 1 that the box and the radius allow. */
CORDES_INLINE double advance(int m, const box *b, const double *x,
                             const double *d, walk *w)
{
    double t = 1;
    int blocked = -1;
    for (int k = 0; k < m; k++) {
        const double room = d[k] > 0 ? b->hi[k] - x[k] : x[k] - b->lo[k];
        if (t * fabs(d[k]) > w->radius) {
            t = w->radius / fabs(d[k]);
            blocked = -1;
        }
        if (t * fabs(d[k]) * b->cell[k] > room) {
            t = room / (fabs(d[k]) * b->cell[k]);
            blocked = k;
        }
    }
    for (int k = 0; k < m; k++) {
        w->y[k] = clamp(x[k] + t * d[k] * b->cell[k], b->lo[k], b->hi[k]);
        if (k == blocked)
            w->y[k] = d[k] > 0 ? b->hi[k] : b->lo[k];
    }
    return t;
}

/* The trial point was worse: go back three quarters of the way, or all the way
 * to the scan's node if it was the first. */
CORDES_INLINE outcome retreat(int m, const box *b, bool first, cordes_climb *c,
                              walk *w)
{
    double length = 0;
    for (int k = 0; k < m; k++) {
        const double step = (w->y[k] - c->x[k]) * (first ? 1e-5 : 0.25);
        w->y[k] = c->x[k] + step;
        length = CORDES_MAX(length, fabs(step) / b->cell[k]);
    }
    w->gain = 0;
    if (first)
        c->value = -DBL_MAX;
    else
        w->radius = length;
    return w->radius > 1e-9 ? GO_ON : FAILED;
}

/* Digest entry i of `out`, for the trial point, and choose the next. */
CORDES_INLINE outcome step(int m, const cordes_subproblem *s, const box *b,
                           cordes_column *out, int i, bool first,
                           cordes_climb *c, walk *w)
{
    const double f = out[0][i], noise = CORDES_NOISE * out[1][i];
    c->size = out[1][i];
    if (f < c->value - 16 * noise && isfinite(f))
        return retreat(m, b, first, c, w);
    double g[M], A[M][M], d[M], norm = 0;
    c->value = f;
    for (int k = 0, entry = 2 + m; k < m; k++) {
        c->x[k] = w->y[k];
        g[k] = out[2 + k][i] * b->cell[k];
        norm += fabs(g[k]);
        for (int j = 0; j <= k; j++) {
            A[k][j] = -out[entry++][i] * b->cell[k] * b->cell[j];
            norm += fabs(A[k][j]);
        }
    }
    if (!(norm + fabs(f) + noise < 1e290))
        return FAILED;

    const double least = 16 * noise + 1e-14 * norm + 1e-300;
    const double shift = direction(m, b, c->x, A, g, w->radius, least, d);
    const double t = advance(m, b, c->x, d, w);
    double gain = 0;
    for (int k = 0; k < m; k++)
        gain += g[k] * d[k] / 2;

    /* In quadratic convergence the step after this one gains about ratio^2
     * times as much, and this one's gain is mispredicted by sqrt(ratio) of
     * itself.  In a box a small ratio proves nothing: the last step may have
     * gone up the side of a ridge. */
    const bool pure = shift == 0 && t == 1;
    const double ratio = m == 1 && pure && gain < w->gain ? gain / w->gain : 1;
    const double doubt = s->refined ? sqrt(ratio) : ratio * ratio;
    w->gain = pure ? gain : 0;
    w->radius *= pure ? 1 : 2;
    if (gain * doubt > noise / 16)
        return GO_ON;
    if (shift > 16 * least) /* a saddle */
        return FAILED;

    /* Take a last Newton step unseen, and move out to the faces. */
    c->value += pure ? gain : 0;
    for (int k = 0; k < m; k++) {
        const double y = pure ? w->y[k] : c->x[k];
        c->x[k] = y <= b->lo[k]   ? s->axis[k].lo
                  : y >= b->hi[k] ? s->axis[k].hi
                                  : y;
        c->value += out[2 + k][i] * (c->x[k] - y);
    }
    return CONVERGED;
}

CORDES_INLINE void climb_all(int m, const cordes_pass *pass, int n,
                             cordes_climb *climb)
{
    const cordes_subproblem *s = pass->subproblem;
    box b;
    walk walks[CORDES_BLOCK];
    int active[CORDES_BLOCK], lane[CORDES_BLOCK];
    for (int k = 0; k < m; k++) {
        const cordes_axis *axis = &s->axis[k];
        b.cell[k] = (axis->hi - axis->lo) / (s->count[k] - 1);
        b.lo[k] = axis->lo + 1e-11 * b.cell[k];
        b.hi[k] = axis->hi - 1e-11 * b.cell[k];
    }
    for (int i = 0; i < n; i++) {
        start(m, pass, &b, &climb[i], &walks[i]);
        active[i] = i;
        lane[i] = climb[i].lane;
    }
    for (int count = 0, total = 0; n > 0 && count < STEPS_MAX; count++) {
        for (int k = 0; k < m; k++) {
            double *trial = cordes_subproblem_trial(pass, k);
            for (int i = 0; i < n; i++)
                trial[i] = walks[active[i]].y[k];
        }
        cordes_column *out = cordes_subproblem_evaluate(
            pass, &s->improve, n, n == total ? NULL : lane);
        total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_climb *c = &climb[active[i]];
            const outcome state =
                step(m, s, &b, out, i, count == 0, c, &walks[active[i]]);
            c->failed = state != CONVERGED;
            active[n] = active[i];
            lane[n] = c->lane;
            n += state == GO_ON;
        }
    }
}

void cordes_climb_newton(const cordes_pass *pass, int n, cordes_climb *climb)
{
    CORDES_WITH_CONSTANT(pass->subproblem->m, climb_all, pass, n, climb);
}
