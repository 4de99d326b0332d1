/* Recurrences for orthonormal polynomials.  On a general cell they come from
 * Arnoldi's process, which multiplies an orthonormal polynomial by a coordinate
 * and never forms the ill-conditioned monomials. */
#include "fe/family.h"

#include "linalg/dense.h"

#include <math.h>

int64_t cordes_family_size(int dim, int degree, bool partial)
{
    int64_t size = 1;
    for (int i = 1; i <= dim; i++)
        size = partial ? size * (degree + 1) : size * (degree + i) / i;
    return size;
}

/* The index of a monomial in the family's order. */
static int monomial_index(int dim, int degree, bool partial, const int power[3])
{
    if (partial)
        return power[0] + (degree + 1) * (power[1] + (degree + 1) * power[2]);
    const int sum = power[0] + power[1] + power[2];
    const int lower = (int)cordes_family_size(dim, sum - 1, false);
    if (dim == 2)
        return lower + power[0];
    return lower + power[0] * (2 * sum + 3 - power[0]) / 2 + power[1];
}

/* The exponents of a monomial. */
typedef struct {
    int of[3];
} powers;

/* Allocate a family, and list the exponents of each member's leading
 * monomial. */
static int start_family(cordes_context *ctx, int dim, int degree, bool partial,
                        cordes_family **result, powers **power)
{
    const int size = (int)cordes_family_size(dim, degree, partial);
    cordes_family *family = *result = CORDES_NEW(ctx, cordes_family, 1);
    *power = CORDES_ZEROS(ctx, powers, size);
    if (!family)
        return CORDES_ERROR_MEMORY;
    *family = (cordes_family){dim,  degree,
                              size, CORDES_ZEROS(ctx, cordes_family_step, size),
                              NULL, 0};
    if (!family->step || !*power)
        return CORDES_ERROR_MEMORY;
    const int side = degree + 1;
    for (int k = 1; k < cordes_family_size(dim, degree, true); k++) {
        const powers a = {{k % side, k / side % side, k / side / side}};
        if (partial || a.of[0] + a.of[1] + a.of[2] <= degree)
            (*power)[monomial_index(dim, degree, partial, a.of)] = a;
    }
    return CORDES_OK;
}

/* The step that reaches a monomial along an axis. */
static cordes_family_step step_along(const cordes_family *family, bool partial,
                                     powers a, int axis)
{
    a.of[axis]--;
    return (cordes_family_step){
        .axis = axis,
        .parent = monomial_index(family->dim, family->degree, partial, a.of)};
}

static int finish_family(int status, powers *power, cordes_family **result)
{
    free(power);
    if (status) {
        cordes_family_free(*result);
        *result = NULL;
    }
    return status;
}

/* xi L_(k-1) = b_k L_k + b_(k-1) L_(k-2) */
static double legendre_b(int k)
{
    return k * sqrt(3 / (4.0 * k * k - 1));
}

int cordes_family_legendre(cordes_context *ctx, int dim, int degree,
                           bool partial, cordes_family **result)
{
    int status;
    powers *power;
    CORDES_TRY(start_family(ctx, dim, degree, partial, result, &power));
    cordes_family *family = *result;
    CORDES_TRY(
        CORDES_RESERVE(ctx, family->term, family->capacity, family->size));
    for (int k = 1, used = 0; k < family->size; k++) {
        cordes_family_step *step = &family->step[k];
        const int axis = power[k].of[2] ? 2 : power[k].of[1] ? 1 : 0;
        const int n = power[k].of[axis];
        *step = step_along(family, partial, power[k], axis);
        step->scale = 1 / legendre_b(n);
        step->first = used;
        if (n > 1)
            family->term[used++] = (cordes_family_term){
                family->step[step->parent].parent, legendre_b(n - 1)};
        step->last = used;
    }
done:
    return finish_family(status, power, result);
}

/* The state of Arnoldi's process.  Q holds sqrt(w) phi at the rule's points,
 * and one scratch column. */
typedef struct {
    const cordes_rule *rule;
    double *Q;
    int oldest; /* first column to orthogonalise against */
    bool pivot; /* try each axis, to find the least cancellation */
} arnoldi_state;

/* Compute a candidate q for column k, by Gram-Schmidt with one
 * reorthogonalisation, and set the step's scale.  h receives the coefficients
 * of both passes, so it needs two entries for each column in use. */
static void orthogonalise(const arnoldi_state *a, int k,
                          cordes_family_step *step, double *q, double *h)
{
    const int64_t n = a->rule->n, m = k - a->oldest;
    const double *old = a->Q + a->oldest * n;
    double square = 0;
    for (int64_t i = 0; i < n; i++)
        q[i] = a->rule->x[i][step->axis] * a->Q[i + step->parent * n];
    for (int pass = 0; pass < 2; pass++) {
        cordes_gemm("TN", m, 1, n, 1, old, n, q, n, 0, h + pass * m, m);
        cordes_gemm("NN", n, 1, m, -1, old, n, h + pass * m, m, 1, q, n);
    }
    for (int64_t i = 0; i < n; i++)
        square += q[i] * q[i];
    step->scale = 1 / sqrt(square);
}

/* Any axis with a positive power leads to the same polynomial.  The last one
 * keeps the recurrence sparse on a simplex.  At high degree another is taken if
 * it cancels much less, which keeps the recurrence stable on other cells. */
static int arnoldi_step(cordes_context *ctx, cordes_family *family,
                        const arnoldi_state *a, int k, powers power, double *h)
{
    const int64_t n = a->rule->n, m = k - a->oldest;
    const int used = family->step[k - 1].last;
    double *q = a->Q + family->size * n;
    cordes_family_step *best = &family->step[k];
    if (CORDES_RESERVE(ctx, family->term, family->capacity, used + m))
        return CORDES_ERROR_MEMORY;
    for (int axis = 2; axis >= 0; axis--) {
        if (power.of[axis] == 0 || (best->scale > 0 && !a->pivot))
            continue;
        cordes_family_step step = step_along(family, false, power, axis);
        orthogonalise(a, k, &step, q, h);
        if (best->scale > 0 && step.scale > 0.9 * best->scale)
            continue;
        step.first = step.last = used;
        for (int j = 0; j < m; j++)
            if (fabs(h[j] + h[m + j]) > 1e-14)
                family->term[step.last++] =
                    (cordes_family_term){a->oldest + j, h[j] + h[m + j]};
        for (int64_t i = 0; i < n; i++)
            a->Q[i + k * n] = step.scale * q[i];
        *best = step;
    }
    return CORDES_OK;
}

int cordes_family_arnoldi(cordes_context *ctx, int dim, int degree,
                          const cordes_rule *rule, bool simplex,
                          cordes_family **result)
{
    int status;
    const int64_t size = cordes_family_size(dim, degree, false);
    arnoldi_state a = {rule,
                       CORDES_NEW(ctx, double, (rule->n + 2) * (size + 1)), 0,
                       !simplex && degree > 6};
    powers *power;
    CORDES_TRY(start_family(ctx, dim, degree, false, result, &power));
    CORDES_NEED(a.Q);
    for (int64_t i = 0; i < rule->n; i++)
        a.Q[i] = sqrt(rule->w[i]);
    /* xi phi of degree d is orthogonal to all polynomials of degree below
     * d - 2. */
    for (int d = 1, k = 1; d <= degree; d++) {
        a.oldest = d < 3 ? 0 : (int)cordes_family_size(dim, d - 3, false);
        for (; k < cordes_family_size(dim, d, false); k++)
            CORDES_TRY(arnoldi_step(ctx, *result, &a, k, power[k],
                                    a.Q + rule->n * (size + 1)));
    }
done:
    free(a.Q);
    return finish_family(status, power, result);
}

void cordes_family_free(cordes_family *family)
{
    if (!family)
        return;
    free(family->step);
    free(family->term);
    free(family);
}
