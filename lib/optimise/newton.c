/* A local maximum of a smooth objective in a box, by Newton's method with an
 * active set and a trust region.  Lengths are in units of the scan's grid
 * spacing.
 *
 * Derivatives are taken a little inside the box, never on its faces, where
 * roots and eigenvalues are often singular.  The iteration has converged when
 * the Hessian in the free axes is negative semidefinite and the predicted gain
 * of the next step is below rounding.  Otherwise it fails, and the caller falls
 * back on a slower method. */
#include "base/threads.h"
#include "optimise/subproblem.h"

enum { M = CORDES_BOX_MAX, STEPS_MAX = 40 };

typedef struct {
    double lo[M], hi[M]; /* bounds, moved slightly inside the box */
    double spacing[M];   /* grid spacing of the scan along each axis */
} box;

/* The state of one iteration, apart from the best point so far, which is the x
 * of its cordes_local_search. */
typedef struct {
    double y[M];   /* trial point */
    double radius; /* trust-region radius, in the maximum norm */
    /* Predicted gain of the last step; 0 unless a full Newton step. */
    double gain;
} newton_state;

typedef enum { ITERATING, CONVERGED, FAILED } outcome;

CORDES_INLINE double clamp(double x, double lo, double hi)
{
    return x < lo ? lo : x > hi ? hi : x;
}

/* Start near the vertex of the parabola through the scan's values along each
 * axis.  The start is perturbed, since a symmetric objective may have a kink
 * exactly at the vertex. */
CORDES_INLINE void start(int m, const cordes_subproblem_call *call,
                         const box *b, cordes_local_search *c, newton_state *w)
{
    const cordes_subproblem *s = call->subproblem;
    cordes_column *at = call->work + s->grid + c->node;
    c->value = at[0][c->lane];
    for (int k = 0; k < m; k++) {
        const int i = cordes_subproblem_index(s, c->node, k);
        double shift = 0;
        if (i > 0 && i < s->count[k] - 1) {
            const double left = c->value - at[-s->stride[k]][c->lane];
            const double right = c->value - at[s->stride[k]][c->lane];
            shift = (left - right) / (2 * (left + right)) + 1e-6;
        }
        c->x[k] = clamp(s->axis[k].lo + i * b->spacing[k], b->lo[k], b->hi[k]);
        w->y[k] = c->x[k] + shift * b->spacing[k];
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

/* Find a feasible ascent direction d at x, given the gradient g and the negated
 * Hessian A.  Returns the Levenberg-Marquardt shift that made A positive
 * definite, which is either 0 or at least `least`. */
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
                             const double *d, newton_state *w)
{
    double t = 1;
    int blocked = -1;
    for (int k = 0; k < m; k++) {
        const double to_bound = d[k] > 0 ? b->hi[k] - x[k] : x[k] - b->lo[k];
        if (t * fabs(d[k]) > w->radius) {
            t = w->radius / fabs(d[k]);
            blocked = -1;
        }
        if (t * fabs(d[k]) * b->spacing[k] > to_bound) {
            t = to_bound / (fabs(d[k]) * b->spacing[k]);
            blocked = k;
        }
    }
    for (int k = 0; k < m; k++) {
        w->y[k] = clamp(x[k] + t * d[k] * b->spacing[k], b->lo[k], b->hi[k]);
        if (k == blocked)
            w->y[k] = d[k] > 0 ? b->hi[k] : b->lo[k];
    }
    return t;
}

/* Backtrack after a worse trial point: to a quarter of the step or, if it was
 * the first trial, almost to the scan's node. */
CORDES_INLINE outcome backtrack(int m, const box *b, bool first,
                                cordes_local_search *c, newton_state *w)
{
    double length = 0;
    for (int k = 0; k < m; k++) {
        const double step = (w->y[k] - c->x[k]) * (first ? 1e-5 : 0.25);
        w->y[k] = c->x[k] + step;
        length = CORDES_MAX(length, fabs(step) / b->spacing[k]);
    }
    w->gain = 0;
    if (first)
        c->value = -DBL_MAX;
    else
        w->radius = length;
    return w->radius > 1e-9 ? ITERATING : FAILED;
}

/* Accept or reject the trial point, whose value and derivatives are entry i of
 * the columns `out`, and choose the next one. */
CORDES_INLINE outcome step(int m, const cordes_subproblem *s, const box *b,
                           cordes_column *out, int i, bool first,
                           cordes_local_search *c, newton_state *w)
{
    const double f = out[0][i], noise = CORDES_NOISE * out[1][i];
    c->magnitude = out[1][i];
    if (f < c->value - 16 * noise && isfinite(f))
        return backtrack(m, b, first, c, w);
    double g[M], A[M][M], d[M], norm = 0;
    c->value = f;
    for (int k = 0, entry = 2 + m; k < m; k++) {
        c->x[k] = w->y[k];
        g[k] = out[2 + k][i] * b->spacing[k];
        norm += fabs(g[k]);
        for (int j = 0; j <= k; j++) {
            A[k][j] = -out[entry++][i] * b->spacing[k] * b->spacing[j];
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

    /* Under quadratic convergence, the next step gains about ratio^2 times as
     * much as this one, and the predicted gain of this one has a relative error
     * of sqrt(ratio).  With several axes a small ratio proves nothing, as the
     * last step may have gone up the side of a ridge. */
    const bool full_step = shift == 0 && t == 1;
    const double ratio =
        m == 1 && full_step && gain < w->gain ? gain / w->gain : 1;
    const double error_factor =
        s->in_local_search ? sqrt(ratio) : ratio * ratio;
    w->gain = full_step ? gain : 0;
    w->radius *= full_step ? 1 : 2;
    if (gain * error_factor > noise / 16)
        return ITERATING;
    if (shift > 16 * least) /* a saddle */
        return FAILED;

    /* Take a last Newton step without evaluating the objective, and move the
     * coordinates at active bounds onto the faces of the true box.  A long step
     * of no gain follows a level ridge, and would leave it where it curves. */
    bool last_step = full_step;
    for (int k = 0; k < m && m > 1; k++)
        last_step &= fabs(d[k]) < 1e-4;
    c->value += last_step ? gain : 0;
    for (int k = 0; k < m; k++) {
        const double y = last_step ? w->y[k] : c->x[k];
        c->x[k] = y <= b->lo[k]   ? s->axis[k].lo
                  : y >= b->hi[k] ? s->axis[k].hi
                                  : y;
        c->value += out[2 + k][i] * (c->x[k] - y);
    }
    return CONVERGED;
}

CORDES_INLINE void search_all(int m, const cordes_subproblem_call *call, int n,
                              cordes_local_search *search)
{
    const cordes_subproblem *s = call->subproblem;
    box b;
    newton_state states[CORDES_BLOCK];
    int active[CORDES_BLOCK], lane[CORDES_BLOCK];
    for (int k = 0; k < m; k++) {
        const cordes_axis *axis = &s->axis[k];
        b.spacing[k] = (axis->hi - axis->lo) / (s->count[k] - 1);
        b.lo[k] = axis->lo + 1e-11 * b.spacing[k];
        b.hi[k] = axis->hi - 1e-11 * b.spacing[k];
    }
    for (int i = 0; i < n; i++) {
        start(m, call, &b, &search[i], &states[i]);
        active[i] = i;
        lane[i] = search[i].lane;
    }
    for (int count = 0, total = 0; n > 0 && count < STEPS_MAX; count++) {
        for (int k = 0; k < m; k++) {
            double *trial = cordes_subproblem_trial(call, k);
            for (int i = 0; i < n; i++)
                trial[i] = states[active[i]].y[k];
        }
        cordes_column *out = cordes_subproblem_evaluate(
            call, &s->iteration, n, n == total ? NULL : lane);
        total = n;
        n = 0;
        for (int i = 0; i < total; i++) {
            cordes_local_search *c = &search[active[i]];
            const outcome result =
                step(m, s, &b, out, i, count == 0, c, &states[active[i]]);
            c->failed = result != CONVERGED;
            active[n] = active[i];
            lane[n] = c->lane;
            n += result == ITERATING;
        }
    }
}

void cordes_local_search_newton(const cordes_subproblem_call *call, int n,
                                cordes_local_search *search)
{
    CORDES_WITH_CONSTANT(call->subproblem->m, search_all, call, n, search);
}
