/* The backward difference formula of order 2, on uneven steps.  It is L-stable,
 * takes one solve a step, and keeps its order with an obstacle.
 *
 * Each period starts from data with a kink, so its steps are graded: of m, step
 * j ends at (j / m)^2 of the period.  The first is an implicit Euler step,
 * which is too short to lower the order.  An unbounded control can make u jump
 * at once, or nearly.  The formula would overshoot, and the control exploit
 * that, so then Euler's steps go on until the speed of u has ceased to
 * collapse. */
#include "solve/howard.h"

#include "problem/states.h"

#include <math.h>

static int64_t period_steps(const cordes_time_grid *grid, int k)
{
    const double *end = grid->periods->end;
    const double part =
        (end[k + 1] - end[k]) / (end[grid->periods->count] - *end);
    return grid->level * (int64_t)ceil(part * (double)grid->steps * (1 - 1e-9));
}

int64_t cordes_time_grid_count(const cordes_time_grid *grid)
{
    int64_t count = 0;
    for (int k = 0; k < grid->periods->count; k++)
        count += period_steps(grid, k);
    return count;
}

typedef struct {
    cordes_scheme *scheme;
    cordes_howard *howard;
    double *u, *before,
        *earlier; /* at the last three times, the latest first */
    double *past;
    int64_t euler; /* the period's steps up to this one are Euler's */
} stepper;

/* Whether u moved at less than half its speed in the last step, of length k,
 * after one of length k - 2. */
static bool is_collapsing(const stepper *s, double k)
{
    double last = 0, former = 0;
    for (int64_t i = 0; i < s->scheme->own_dofs; i++) {
        const double size =
            fabs(s->u[i]) + fabs(s->before[i]) + fabs(s->earlier[i]) + 1e-150;
        last += fabs(s->u[i] - s->before[i]) / size;
        former += fabs(s->before[i] - s->earlier[i]) / size;
    }
    return last / k < 0.5 * former / (k - 2);
}

/* Step j, from 1, between the distances (j - 1)^2 and j^2 in some unit.  u
 * starts from the polynomial through the last three values. */
static int step(cordes_context *ctx, const stepper *s, int64_t j, double unit,
                double t)
{
    const double k = (double)(2 * j - 1), k1 = k - 2, k2 = k - 4;
    const double ratio = j <= s->euler ? 0 : k / k1;
    const double slope = j > s->euler + 1 ? ratio : 0;
    const double bend = j > s->euler + 3 ? k * (k + k1) / (k1 + k2) : 0;
    const double lag = ratio * ratio / (1 + 2 * ratio);
    for (int64_t i = 0; i < s->scheme->own_dofs; i++) {
        const double u = s->u[i], change = u - s->before[i];
        s->past[i] = u + lag * change;
        s->u[i] += slope * change +
                   bend * (change / k1 - (s->before[i] - s->earlier[i]) / k2);
        s->earlier[i] = s->before[i];
        s->before[i] = u;
    }
    const cordes_stage stage = {t, (1 + 2 * ratio) / ((1 + ratio) * k * unit),
                                s->past};
    const int status = s->scheme->methods->set_stage(ctx, s->scheme, &stage);
    return status ? status
                  : cordes_howard_solve(ctx, s->scheme, s->howard, s->u);
}

/* The data may jump at the period's end, so the last step takes them from just
 * before it.  A jump in the payoff of stopping is taken at once, or the formula
 * would carry it on. */
static int cross_period(cordes_context *ctx, stepper *s,
                        const cordes_time_grid *grid, int k)
{
    int status = CORDES_OK;
    const cordes_periods *periods = grid->periods;
    const double from = periods->end[k], to = periods->end[k + 1];
    const double margin =
        CORDES_TIME_MARGIN * (periods->end[periods->count] - *periods->end);
    const bool unbounded =
        cordes_problem_has_infinite_control(s->scheme->problem);
    const int64_t m = period_steps(grid, k);
    const double unit = (to - from) / ((double)m * (double)m);
    const cordes_scheme_methods *methods = s->scheme->methods;
    const bool may_stop = cordes_problem_may_stop(s->scheme->problem);
    if (may_stop && k > 0)
        CORDES_TRY(
            methods->exercise(ctx, s->scheme, from + margin, false, s->u));
    s->euler = grid->euler ? m : 1 + unbounded;
    for (int64_t j = 1; j <= m && s->howard->converged; j++) {
        const double t = j == m ? to : from + unit * (double)j * (double)j;
        CORDES_TRY(step(ctx, s, j, fabs(unit), j == m ? t - margin : t));
        if (unbounded && j == s->euler && is_collapsing(s, (double)(2 * j - 1)))
            s->euler++;
        if (j == m && periods->is_date[k + 1] && grid->dated)
            CORDES_TRY(grid->dated(ctx, grid->data, t, s->u));
        if (j == m && (periods->is_date[k + 1] || may_stop))
            CORDES_TRY(methods->exercise(
                ctx, s->scheme, t, !may_stop && k + 1 < periods->count, s->u));
        if (grid->reached)
            CORDES_TRY(grid->reached(ctx, grid->data, t, s->u));
    }
done:
    return status;
}

int cordes_howard_evolve(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_howard *howard, const cordes_time_grid *grid,
                         double *u)
{
    int status;
    const cordes_periods *periods = grid->periods;
    const int64_t n = scheme->own_dofs;
    const double tol = howard->tol;
    double *work = CORDES_ZEROS(ctx, double, 3 * n);
    CORDES_NEED(work);
    stepper s = {scheme, howard, u, work, work + n, .past = work + 2 * n};
    howard->tol /= (double)cordes_time_grid_count(grid);
    howard->converged = true;
    CORDES_TRY(scheme->methods->start(ctx, scheme, *periods->end, u));
    if (grid->reached)
        CORDES_TRY(grid->reached(ctx, grid->data, *periods->end, u));
    for (int k = 0; k < periods->count && howard->converged; k++)
        CORDES_TRY(cross_period(ctx, &s, grid, k));
    const cordes_stage none = {.t = periods->end[periods->count]};
    status = scheme->methods->set_stage(ctx, scheme, &none);
done:
    howard->tol = tol;
    free(work);
    return status;
}
