/* The backward difference formula of order 2, on uneven steps.  It is L-stable,
 * takes one solve a step, and keeps its order with an obstacle.
 *
 * Dates divide the horizon into periods.  Each starts from data with a kink, so
 * its steps are graded: of m, step j ends at (j / m)^2 of the period.  The
 * first is an implicit Euler step, which is too short to lower the order.  An
 * unbounded control can make u jump in that step, which the formula would
 * extrapolate, so then the second step is Euler's too. */
#include "solve/howard.h"

#include "problem/states.h"

#include <math.h>

/* The time at which period k ends, in the order in which they are computed. The
 * last one ends the horizon, and may be empty. */
static double period_end(const cordes_problem *problem, int k)
{
    const cordes_story *story = cordes_problem_story(problem);
    const bool backward = cordes_problem_evolution(problem) == CORDES_TERMINAL;
    if (k < 0 || k == story->ndate)
        return backward == (k < 0) ? cordes_problem_horizon(problem) : 0;
    return story->date[backward ? story->ndate - 1 - k : k];
}

static int64_t period_steps(const cordes_problem *problem,
                            const cordes_time_grid *grid, int k)
{
    const double part =
        fabs(period_end(problem, k) - period_end(problem, k - 1)) /
        cordes_problem_horizon(problem);
    return grid->level * (int64_t)ceil(part * (double)grid->steps * (1 - 1e-9));
}

int64_t cordes_time_grid_count(const cordes_problem *problem,
                               const cordes_time_grid *grid)
{
    int64_t count = 0;
    for (int k = 0; k <= cordes_problem_story(problem)->ndate; k++)
        count += period_steps(problem, grid, k);
    return count;
}

typedef struct {
    cordes_scheme *scheme;
    cordes_howard *howard;
    int64_t euler; /* the steps of a period that are implicit Euler steps */
    double *u, *before,
        *earlier; /* at the last three times, the latest first */
    double *past;
} stepper;

/* Step j, from 1, between the distances (j - 1)^2 and j^2 in some unit.  u
 * starts from the polynomial through the last three values. */
static int step(cordes_context *ctx, const stepper *s, int64_t j, double unit,
                double t)
{
    const double k = (double)(2 * j - 1), k1 = k - 2, k2 = k - 4;
    const double ratio = j <= s->euler ? 0 : k / k1;
    const double slope = j > 2 ? k / k1 : 0;
    const double bend = j > 4 ? k * (k + k1) / (k1 + k2) : 0;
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

int cordes_howard_evolve(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_howard *howard, const cordes_time_grid *grid,
                         double *u)
{
    int status;
    const cordes_problem *problem = scheme->problem;
    const int ndate = cordes_problem_story(problem)->ndate;
    const int64_t n = scheme->own_dofs;
    const double tol = howard->tol;
    double *work = CORDES_ZEROS(ctx, double, 3 * n);
    CORDES_NEED(work);
    const stepper s = {scheme, howard,   grid->euler ? INT64_MAX : 1 + cordes_problem_has_infinite_control(problem), u,
                       work,   work + n, work + 2 * n};
    howard->tol /= (double)cordes_time_grid_count(problem, grid);
    howard->converged = true;
    CORDES_TRY(scheme->methods->start(ctx, scheme, period_end(problem, -1), u));
    if (grid->reached)
        CORDES_TRY(grid->reached(ctx, grid->data, period_end(problem, -1), u));
    for (int k = 0; k <= ndate && howard->converged; k++) {
        const double from = period_end(problem, k - 1),
                     to = period_end(problem, k);
        const int64_t m = period_steps(problem, grid, k);
        const double unit = (to - from) / ((double)m * (double)m);
        for (int64_t j = 1; j <= m && howard->converged; j++) {
            const double t = j == m ? to : from + unit * (double)j * (double)j;
            CORDES_TRY(step(ctx, &s, j, fabs(unit), t));
            if (j == m && k < ndate)
                CORDES_TRY(scheme->methods->exercise(
                    ctx, scheme, t, t == period_end(problem, ndate), u));
            if (grid->reached)
                CORDES_TRY(grid->reached(ctx, grid->data, t, u));
        }
    }
    const cordes_stage none = {.t = period_end(problem, ndate)};
    status = scheme->methods->set_stage(ctx, scheme, &none);
done:
    howard->tol = tol;
    free(work);
    return status;
}
