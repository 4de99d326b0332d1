/* Maxima in closed form, as the best of a list of stationary points.  Two
 * families are recognised, which are usual where controls are unbounded:
 *
 *   - a quadratic in a few coupled axes, as for a portfolio.  Its maximum over
 * a box is stationary within one of the 3^m faces;
 *   - A x^k + B x + C or A log x + B x + C in one axis with x >= 0, as for
 *     consumption.  It has at most one stationary point.
 *
 * Each candidate is moved into the box and judged by the objective itself, so
 * neither family need be concave. */
#include "optimise/subproblem.h"

enum { M = 5 }; /* the most axes */

/* The best candidate so far, as nodes. */
typedef struct {
    int m;
    cordes_axis axis[M]; /* linear */
    int objective[2];    /* its value and its magnitude */
    bool any;
    int best[2 + M]; /* the value, the magnitude and the point */
} contest;

/* x within the axis, or its origin in place of a NaN. */
static int confine(cordes_dag *g, const cordes_axis *axis, int x)
{
    const int inside = CORDES_OP2(MIN, CORDES_OP2(MAX, x, CORDES_NUM(axis->lo)),
                                  CORDES_NUM(axis->hi));
    return CORDES_IF(CORDES_OP1(IS_NAN, x),
                     CORDES_NUM(cordes_axis_origin(axis)), inside);
}

/* A candidate wins if it is higher by more than its rounding. */
static void enter(cordes_dag *g, contest *c, const int *x)
{
    int with[CORDES_VARIABLE_MAX] = {0};
    int entry[2 + M] = {c->objective[0], c->objective[1]};
    for (int k = 0; k < c->m; k++)
        entry[2 + k] = with[c->axis[k].variable] = x[k];
    cordes_dag_substitute(g, cordes_axes_mask(c->m, c->axis), with, 2, entry);
    const int noise = CORDES_SCALE(
        CORDES_NOISE, CORDES_OP2(MIN, entry[1], CORDES_NUM(DBL_MAX)));
    const int wins =
        c->any ? CORDES_OP2(LT, c->best[0], CORDES_SUB(entry[0], noise))
               : CORDES_ONE;
    for (int k = 0; k < 2 + c->m; k++)
        c->best[k] = CORDES_IF(wins, entry[k], c->best[k]);
    c->any = true;
}

/* The stationary point of slope.x + x'Hx/2 within a face.  Digit k of `face`,
 * in base 3, is 0 if axis k is free, 1 if it is at lo and 2 if it is at hi. */
static void solve_face(cordes_dag *g, const contest *c, const int *slope,
                       int H[M][M], int face, int *x)
{
    int n = 0, unknown[M], A[M][M], r[M];
    for (int k = 0; k < c->m; k++, face /= 3) {
        x[k] = CORDES_ZERO;
        if (face % 3)
            x[k] = CORDES_NUM(face % 3 == 1 ? c->axis[k].lo : c->axis[k].hi);
        else
            unknown[n++] = k;
    }
    for (int i = 0; i < n; i++) { /* A x + r = 0, as the free x are still 0 */
        r[i] = CORDES_ADD(slope[unknown[i]],
                          cordes_dag_dot(g, c->m, H[unknown[i]], 1, x, 1));
        for (int j = 0; j < n; j++)
            A[i][j] = H[unknown[i]][unknown[j]];
    }
    for (int k = 0; k < n; k++)
        for (int i = k + 1; i < n; i++) {
            const int l =
                CORDES_IF(A[k][i], CORDES_DIV(A[k][i], A[k][k]), CORDES_ZERO);
            r[i] = CORDES_SUB(r[i], CORDES_MUL(l, r[k]));
            for (int j = i; j < n; j++)
                A[i][j] = CORDES_SUB(A[i][j], CORDES_MUL(l, A[k][j]));
        }
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++)
            r[i] = CORDES_ADD(r[i], CORDES_MUL(A[i][j], x[unknown[j]]));
        x[unknown[i]] = confine(g, &c->axis[unknown[i]],
                                CORDES_OP1(NEG, CORDES_DIV(r[i], A[i][i])));
    }
}

static bool maximise_quadratic(cordes_dag *g, contest *c)
{
    const uint64_t mask = cordes_axes_mask(c->m, c->axis);
    const int zeros[CORDES_VARIABLE_MAX] = {0};
    int slope[M], H[M][M], x[M], nface = 1;
    if (cordes_dag_degree(g, c->objective[0], mask) > 2)
        return false;
    for (int i = 0; i < c->m; i++, nface *= 3) {
        slope[i] =
            cordes_dag_derivative(g, c->objective[0], c->axis[i].variable);
        for (int j = 0; j <= i; j++)
            H[i][j] = H[j][i] =
                cordes_dag_derivative(g, slope[i], c->axis[j].variable);
    }
    cordes_dag_substitute(g, mask, zeros, c->m, slope);
    for (int face = 0; face < nface; face++) {
        solve_face(g, c, slope, H, face, x);
        enter(g, c, x);
    }
    return true;
}

/* A x^k + B x + C, where k = 0 stands for the logarithm. */
typedef struct {
    bool valid;
    int A, B, C;
    double k;
} binomial;

static binomial monomial(int A, double k)
{
    return (binomial){true, k == 0 || k == 1 ? CORDES_ZERO : A,
                      k == 1 ? A : CORDES_ZERO, k == 0 ? A : CORDES_ZERO, k};
}

/* Whether p is A x^k; if so, set those. */
static bool is_monomial(const binomial *p, int *A, double *k)
{
    *A = p->A ? p->A : p->B ? p->B : p->C;
    *k = p->A ? p->k : p->B ? 1 : 0;
    return !!p->A + !!p->B + !!p->C <= 1 && !(p->A && p->k == 0);
}

/* p op factor, for a node that is free of x. */
static binomial scale(cordes_dag *g, cordes_op op, binomial p, int factor)
{
    p.A = p.A ? cordes_apply(g, op, p.A, factor, 0) : p.A;
    p.B = p.B ? cordes_apply(g, op, p.B, factor, 0) : p.B;
    p.C = p.C ? cordes_apply(g, op, p.C, factor, 0) : p.C;
    return p;
}

/* The form of a node, from those of its operands. */
static binomial combine(cordes_dag *g, cordes_op op, binomial p, binomial q)
{
    const binomial none = {0};
    int A, B;
    double k, l;
    if (!p.valid || !q.valid)
        return none;
    if (op == CORDES_OP_NEG)
        return scale(g, CORDES_OP_MUL, p, CORDES_NUM(-1));
    if (op == CORDES_OP_ADD || op == CORDES_OP_SUB)
        return (binomial){!p.A || !q.A || p.k == q.k,
                          cordes_apply(g, op, p.A, q.A, 0),
                          cordes_apply(g, op, p.B, q.B, 0),
                          cordes_apply(g, op, p.C, q.C, 0), p.A ? p.k : q.k};
    if ((op == CORDES_OP_MUL || op == CORDES_OP_DIV) && !q.A && !q.B)
        return scale(g, op, p, q.C);
    if (op == CORDES_OP_MUL && !p.A && !p.B)
        return scale(g, op, q, p.C);
    if (!is_monomial(&p, &A, &k) || !is_monomial(&q, &B, &l))
        return none;
    if (op == CORDES_OP_MUL || op == CORDES_OP_DIV)
        return monomial(cordes_apply(g, op, A, B, 0),
                        op == CORDES_OP_MUL ? k + l : k - l);
    if (op == CORDES_OP_SQRT)
        return monomial(CORDES_OP1(SQRT, A), k / 2);
    if (op == CORDES_OP_POW && l == 0 && cordes_is_constant(g, B)) {
        const double exponent = k * g->node[B].value;
        return monomial(CORDES_OP2(POW, A, B), exponent);
    }
    if (op == CORDES_OP_LOG)
        return (binomial){true, CORDES_NUM(k), CORDES_ZERO, CORDES_OP1(LOG, A),
                          0};
    return none;
}

static binomial recognise(cordes_dag *g, int root, int variable)
{
    binomial result = {0};
    int *needed = cordes_dag_reach(g, 1, &root);
    binomial *form = needed ? CORDES_ZEROS(g->ctx, binomial, root + 1) : NULL;
    for (int i = 0; form && i <= root; i++) {
        const cordes_node e = g->node[i];
        if (!(e.uses & CORDES_BIT(variable)))
            form[i] = monomial(i, 0);
        else if (e.op == CORDES_OP_VARIABLE)
            form[i] = monomial(CORDES_ONE, 1);
        else if (needed[i])
            form[i] = combine(g, e.op, form[e.arg[0]], form[e.arg[1]]);
    }
    if (form)
        result = form[root];
    else if (needed)
        g->status = CORDES_ERROR_MEMORY;
    free(needed);
    free(form);
    return result;
}

static bool maximise_binomial(cordes_dag *g, contest *c)
{
    if (c->m > 1 || c->axis->lo < 0)
        return false;
    const binomial p = recognise(g, c->objective[0], c->axis->variable);
    if (!p.valid || !p.A)
        return false;
    const int ratio = /* x^(1 - k) at the stationary point */
        CORDES_DIV(CORDES_SCALE(p.k == 0 ? -1 : -p.k, p.A), p.B);
    const int x[3] = {
        confine(g, c->axis, CORDES_OP2(POW, ratio, CORDES_NUM(1 / (1 - p.k)))),
        CORDES_NUM(c->axis->lo), CORDES_NUM(c->axis->hi)};
    for (int i = 0; i < 3; i++)
        enter(g, c, &x[i]);
    return true;
}

bool cordes_stationary_plan(cordes_dag *g, int m, const cordes_axis *axis,
                            int *out)
{
    contest c = {.m = m, .objective = {out[0], out[1]}};
    bool logarithmic = false;
    if (m > M)
        return false;
    for (int k = 0; k < m; k++) {
        logarithmic |= axis[k].scale != CORDES_AXIS_LINEAR;
        c.axis[k] = cordes_axis_linearise(g, &axis[k]);
        if (!cordes_axis_unscale(g, &axis[k], 2, c.objective))
            return false;
    }
    if (!logarithmic ||
        !(maximise_quadratic(g, &c) || maximise_binomial(g, &c)))
        return false;
    out[0] = c.best[0];
    out[1] = c.best[1];
    for (int k = 0; k < m; k++)
        out[2 + k] = cordes_axis_position(g, &axis[k], c.best[2 + k]);
    out[2 + m] = CORDES_NUM(-INFINITY);
    return true;
}
