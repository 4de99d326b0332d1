/* Several sequences compete: the values themselves, their Richardson
 * extrapolants for the orders 1 and 2, and their Aitken extrapolants, whose
 * order is the one that three values show.  An order is used only if the values
 * confirm it.
 *
 * If a sequence converges with order r, then the error of its last term is its
 * difference from an earlier one over (ratio of the levels)^r - 1.  The bound
 * is a multiple of the largest of these over the last few terms, for an r well
 * below what the sequence should have.  So it holds for a term that converges
 * slowly and is still small, and irregular errors, as from a free boundary,
 * show in it too. */
#include "solve/extrapolate.h"

#include <math.h>

enum { TERMS = 4 }; /* of a sequence, that its bound looks at */

static const double safety = 2.5;

/* The order that three values show, which are `stride` apart and end with
 * number k; NaN unless they are monotone. */
static double observed_order(const double *level, const double *value, int k,
                             int stride)
{
    const int j = k - stride, i = j - stride;
    const double ratio = (value[j] - value[i]) / (value[k] - value[j]);
    double low = 1e-3, high = 8;
    if (!(ratio > 0))
        return NAN;
    while (high - low > 1e-9) {
        const double p = (low + high) / 2;
        const double shown = (pow(level[j] / level[i], p) - 1) /
                             (1 - pow(level[j] / level[k], p));
        *(shown < ratio ? &low : &high) = p;
    }
    return low;
}

static double richardson(const double *level, const double *value, int j, int k,
                         double order)
{
    return value[k] +
           (value[k] - value[j]) / (pow(level[k] / level[j], order) - 1);
}

/* term[j] is the one j levels before the last.  The oldest may be far out, and
 * is discounted by a higher order. */
static double bound(int count, const double *term, const double *last_level,
                    double order, double oldest_order)
{
    double most = 0;
    for (int j = 1; j < count; j++) {
        const double r = j < 3 ? order : oldest_order;
        const double error = fabs(term[0] - term[j]) /
                             (pow(*last_level / last_level[-j], r) - 1);
        most = isnan(error) ? INFINITY : fmax(most, error);
    }
    return safety * most;
}

/* The rate at which the differences of the values shrink, whatever their signs.
 */
static double decay_order(int n, const double *level, const double *value,
                          double noise)
{
    const int last = n - 1, span = n >= 6 ? 2 : 1;
    double change[2] = {noise, noise}, at[2] = {0, 0};
    for (int part = 0; part < 2; part++)
        for (int j = 0; j < span; j++) {
            const int k = last - (part ? n >= 5 ? 2 : 1 : 0) - j;
            const double growth = log(level[k] / level[k - 1]);
            change[part] += fabs(value[k] - value[k - 1]) / growth;
            at[part] += log(level[k] * level[k - 1]) / (2 * span);
        }
    return change[0] <= 4 * noise
               ? 2
               : log(change[1] / change[0]) / (at[0] - at[1]);
}

/* Whether the values have just turned back after a steady run.  A slow term of
 * the other sign has then taken over, and the last differences understate it.
 */
static bool has_turned(int n, const double *value)
{
    const double last = value[n - 1] - value[n - 2];
    for (int k = n - 2; k > 0 && k > n - 5; k--)
        if (!(last * (value[k] - value[k - 1]) < 0))
            return false;
    return true;
}

/* Richardson's extrapolants of values `stride` apart, for a given order; or, if
 * that is 0, Aitken's. */
static cordes_limit accelerate(int n, const double *level, const double *value,
                               int stride, int given)
{
    const int last = n - 1;
    const int count = CORDES_MIN(TERMS, n - stride * (given ? 1 : 2));
    const cordes_limit none = {value[last], INFINITY, 0};
    double term[TERMS];
    if (count < (given && stride == 1 ? 3 : TERMS))
        return none;
    const double shown = observed_order(level, value, last, stride);
    const double earlier = observed_order(level, value, last - 1, stride);
    const double order = given ? given : shown;
    if (!(fabs(shown - order) < 0.3 * order &&
          fabs(earlier - order) < 0.5 * order && order > 0.4 && order < 4.5))
        return none;
    for (int j = 0, k = last; j < count; j++, k--)
        term[j] =
            richardson(level, value, k - stride, k,
                       given ? order : observed_order(level, value, k, stride));
    const double least = fmin(order, 1.5);

    /* An order near 1 may be on its way up to 2, as when a layer is resolved.
     */
    const double doubt =
        order > 1.5 ? 0
                    : fabs(*term - richardson(level, value, last - stride, last,
                                              fmax(shown, order)));
    return (cordes_limit){
        *term, bound(count, term, level + last, least, 2 * least) + 2 * doubt,
        order};
}

cordes_limit cordes_bound_last(int n, const double *level, const double *value,
                               double noise)
{
    const int last = n - 1;
    cordes_limit best = {value[last], INFINITY, 0};
    double term[TERMS];
    if (n < CORDES_SEQUENCE_MIN)
        return best;
    const double decay = decay_order(n, level, value, noise);
    const double assumed =
        fmin(fmax(0.8 * decay, 0.25), has_turned(n, value) ? 0.6 : 1);
    for (int j = 0; j < TERMS; j++)
        term[j] = value[last - j];
    best.error =
        bound(TERMS, term, level + last, assumed, fmin(2 * assumed, 1.5));

    /* Irregular errors can happen to be alike on several grids in a row. */
    if (n > TERMS)
        best.error =
            fmax(best.error,
                 safety * fabs(richardson(level, value, last - TERMS, last, 2) -
                               value[last]));
    best.error += noise;
    return best;
}

cordes_limit cordes_extrapolate(int n, const double *level, const double *value,
                                double noise)
{
    /* An error of order 1, from a singularity, is often irregular.  Values
     * further apart amplify that less. */
    static const struct {
        int stride, order;
    } method[] = {{1, 0}, {1, 1}, {1, 2}, {2, 1}};
    cordes_limit best = cordes_bound_last(n, level, value, noise);
    for (size_t k = 0;
         n >= CORDES_SEQUENCE_MIN && k < sizeof method / sizeof *method; k++) {
        cordes_limit limit =
            accelerate(n, level, value, method[k].stride, method[k].order);
        limit.error += noise;
        if (limit.error < best.error)
            best = limit;
    }
    return best;
}
