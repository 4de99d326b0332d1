/* In the time tau that runs from the data, u' = H(u) = sup [...].  An implicit
 * stage, v = w + H(v) / sigma, is the elliptic problem sup [...] - sigma (v -
 * w) = 0, and afterwards H(v) = sigma (v - w) is known without any derivative.
 *
 * With steps of length k, g = 1 - 1/sqrt(2) and sigma = 1 / (g k), a step is
 * TR-BDF2 (Bank and others): the trapezoidal rule to 2 g k, then BDF2 to k.  It
 * is L-stable and of order 2, also in its stages, so boundary data that depend
 * on time cost no order.  But it needs H at the start, which data with a kink
 * do not have.  So the first step is Alexander's SDIRK method, with a first
 * stage at g k; it has the same sigma and the same stability function.
 *
 * That function is negative for stiff modes.  On nonsmooth data the first step
 * then undershoots, and a sup or inf turns that into a lasting error of order
 * sqrt(k).  So such data start with four backward Euler steps instead
 * (Rannacher), whose sigma is near enough to share the preconditioner. */
#include "solve/steps.h"

#include "linalg/vector.h"

#include <math.h>

static const double g = 1 - M_SQRT1_2;

enum { SUBSTEPS = 4 };

typedef struct {
    cordes_scheme *scheme;
    const cordes_newton_options *newton;
    const cordes_evolve_options *options;
    cordes_solve_result *result;
    int64_t n;
    double *u, *v, *w;
    double *slope; /* H / sigma at the last stage */
    double sigma;
} stepper;

/* The time after a number of steps. */
static double time_at(const stepper *s, double steps)
{
    const cordes_problem *problem = s->scheme->problem;
    const double all = (double)s->options->steps;
    const bool backward = cordes_problem_evolution(problem) == CORDES_TERMINAL;
    return cordes_problem_horizon(problem) *
           ((backward ? all - steps : steps) / all);
}

/* Solve for v, which holds a guess, and update the slope. */
static int stage(cordes_context *ctx, const stepper *s, double steps)
{
    int status;
    const cordes_stage implicit = {time_at(s, steps), s->sigma, s->w};
    s->result->t = implicit.t;
    CORDES_TRY(s->scheme->methods->set_stage(ctx, s->scheme, &implicit));
    CORDES_TRY(cordes_solve_nonlinear(
        ctx, s->scheme, s->newton, CORDES_NEWTON_QUIET, true, s->v, s->result));
    cordes_axpby(s->n, 1, s->v, 0, s->slope);
    cordes_axpby(s->n, -1, s->w, 1, s->slope);
done:
    return status;
}

/* y = a x + b z */
static void blend(int64_t n, double a, const double *x, double b,
                  const double *z, double *y)
{
    cordes_axpby(n, b, z, 0, y);
    cordes_axpby(n, a, x, 1, y);
}

static int step(cordes_context *ctx, const stepper *s)
{
    int status;
    const double past = (double)s->result->time_steps;
    const bool first = s->result->time_steps == 0;
    blend(s->n, 1, s->u, 1, s->slope, s->w);
    blend(s->n, 1, s->u, 2, s->slope, s->v);
    CORDES_TRY(stage(ctx, s, past + (first ? g : 2 * g)));
    if (s->result->last.converged) {
        const double c = (1 - g) / (first ? g : 2 * g);
        blend(s->n, 1 - c, s->u, c, s->v, s->w);
        if (!first)
            blend(s->n, 1, s->w, 1, s->slope, s->v);
        CORDES_TRY(stage(ctx, s, past + 1));
    }
    cordes_axpby(s->n, 1, s->v, 0, s->u);
    s->result->time_steps++;
done:
    return status;
}

/* Take the first step by backward Euler if the data are nonsmooth: if they are
 * defined piecewise, or if H changes much between the first two substeps, as
 * when they do not meet the boundary data.  Otherwise change nothing. */
static int damped_start(cordes_context *ctx, const stepper *s)
{
    int status;
    stepper euler = *s;
    euler.sigma = SUBSTEPS * g * s->sigma;
    bool nonsmooth =
        cordes_formula_is_piecewise(cordes_problem_start(s->scheme->problem));
    double *first = CORDES_NEW(ctx, double, s->n);
    CORDES_NEED(first);
    cordes_axpby(s->n, 1, s->u, 0, s->v);
    for (int k = 1;
         k <= SUBSTEPS && s->result->last.converged && (nonsmooth || k <= 2);
         k++) {
        cordes_axpby(s->n, 1, s->v, 0, s->w);
        CORDES_TRY(stage(ctx, &euler, (double)k / SUBSTEPS));
        cordes_axpby(s->n, 1, s->slope, k == 1 ? 0 : -1, first);
        if (k == 2)
            nonsmooth |= cordes_dot(s->n, first, first) >
                         0.09 * cordes_dot(s->n, s->slope, s->slope);
    }
    nonsmooth |= !s->result->last.converged;
    cordes_axpby(s->n, nonsmooth ? euler.sigma / s->sigma : 0, s->slope, 0,
                 s->slope);
    if (nonsmooth) {
        cordes_axpby(s->n, 1, s->v, 0, s->u);
        s->result->time_steps = 1;
    }
done:
    free(first);
    return status;
}

static int march(cordes_context *ctx, const stepper *s)
{
    int status = CORDES_OK;
    const cordes_evolve_options *options = s->options;
    cordes_solve_result *result = s->result;
    result->t = time_at(s, (double)result->time_steps);
    result->last.converged = true;
    if (result->time_steps > 0)
        cordes_axpby(s->n, 1, options->slope, 0, s->slope);
    else
        CORDES_TRY(s->scheme->methods->start(ctx, s->scheme, result->t, s->u));
    for (;;) {
        const int64_t before = result->time_steps;
        if (options->slope)
            cordes_axpby(s->n, 1, s->slope, 0, options->slope);
        if (options->reached)
            CORDES_TRY(
                options->reached(ctx, options->data, before, result->t, s->u));
        if (before == options->steps || !result->last.converged)
            break;
        if (before == 0)
            CORDES_TRY(damped_start(ctx, s));
        if (result->time_steps == before)
            CORDES_TRY(step(ctx, s));
        cordes_log(ctx, CORDES_LOG_PROGRESS, "step %lld of %lld: t = %g",
                   (long long)result->time_steps, (long long)options->steps,
                   result->t);
    }
done:
    return status;
}

int cordes_evolve(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_newton_options *newton,
                  const cordes_evolve_options *options, double *u,
                  cordes_solve_result *result)
{
    int status;
    const int64_t n = scheme->own_dofs;
    const double sigma =
        (double)options->steps / (g * cordes_problem_horizon(scheme->problem));
    double *work = NULL;
    CORDES_TRY(cordes_solve_setup(ctx, scheme, sigma, result));
    const double start = cordes_seconds();
    work = CORDES_ZEROS(ctx, double, 3 * n);
    CORDES_NEED(work);
    CORDES_TRY(march(ctx, &(stepper){scheme, newton, options, result, n, u,
                                     work, work + n, work + 2 * n, sigma}));
    CORDES_TRY(scheme->methods->set_stage(ctx, scheme, &(cordes_stage){0}));
    result->seconds_solve = cordes_seconds() - start;
    result->converged = result->last.converged;
    if (result->converged)
        cordes_log(ctx, CORDES_LOG_INFO,
                   "%lld time steps: %lld Newton steps, %lld GMRES iterations",
                   (long long)result->time_steps,
                   (long long)result->newton_steps,
                   (long long)result->iterations);
    else
        cordes_solve_give_up(
            result,
            "Newton's method did not converge at t = %g, in time step %lld",
            result->t, (long long)result->time_steps);
done:
    free(work);
    return status;
}
