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
 * That function is negative for stiff modes.  On rough data the first step then
 * undershoots, and a sup or inf turns that into a lasting error of order
 * sqrt(k).  So such data start with four backward Euler steps instead
 * (Rannacher), whose sigma is near enough to share the preconditioner. */
#include "solve/evolve.h"

#include "fe/function.h"
#include "linalg/vector.h"

#include <math.h>

static const double g = 1 - M_SQRT1_2;

enum { SUBSTEPS = 4 };

double cordes_evolve_reaction(const cordes_problem *problem, int64_t steps)
{
    return (double)steps / (g * cordes_problem_horizon(problem));
}

typedef struct {
    cordes_solver *solver;
    const cordes_evolve_options *options;
    cordes_evolve_result *result;
    int64_t n;
    double *u, *v, *w;
    double *slope; /* H / sigma at the last stage */
    double sigma;
} stepper;

/* The time after a number of steps. */
static double time_at(const stepper *s, double steps)
{
    const cordes_problem *problem = s->solver->problem;
    const double all = (double)s->options->steps;
    const bool backward = cordes_problem_evolution(problem) == CORDES_TERMINAL;
    return cordes_problem_horizon(problem) *
           ((backward ? all - steps : steps) / all);
}

/* Solve for v, which holds a guess, and update the slope. */
static int stage(cordes_context *ctx, const stepper *s, double steps)
{
    cordes_evolve_result *result = s->result;
    result->t = time_at(s, steps);
    cordes_scheme_set_stage(s->solver->scheme, result->t, s->sigma, s->w);
    const int status = cordes_solver_run(ctx, s->solver, &s->options->newton,
                                         true, s->v, &result->last);
    result->newton_steps += result->last.steps;
    result->iterations += result->last.iterations;
    cordes_axpby(s->n, 1, s->v, 0, s->slope);
    cordes_axpby(s->n, -1, s->w, 1, s->slope);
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
    const double past = (double)s->result->steps;
    const bool first = s->result->steps == 0;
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
    s->result->steps++;
done:
    return status;
}

/* Take the first step by backward Euler if the data are rough: if they are
 * defined piecewise, or if H changes much between the first two substeps, as
 * when they do not meet the boundary data. Otherwise change nothing. */
static int damped_start(cordes_context *ctx, const stepper *s)
{
    int status;
    cordes_solver *solver = s->solver;
    cordes_improvement *usual = solver->search, *own = NULL;
    stepper euler = *s;
    euler.sigma = SUBSTEPS * g * s->sigma;
    const cordes_improvement_options options = {.lambda = solver->lambda,
                                                .scan = solver->scan,
                                                .reaction = euler.sigma};
    bool nonsmooth =
        cordes_formula_is_piecewise(cordes_problem_start(solver->problem));
    double *first = CORDES_NEW(ctx, double, s->n);
    CORDES_NEED(first);
    CORDES_TRY(cordes_improvement_create(ctx, solver->problem, &options, &own));
    solver->search = own;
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
        s->result->steps = 1;
    }
done:
    solver->search = usual;
    cordes_scheme_release_improvement(solver->scheme);
    cordes_improvement_free(own);
    free(first);
    return status;
}

int cordes_evolve(cordes_context *ctx, cordes_solver *solver,
                  const cordes_evolve_options *options, double *u,
                  cordes_evolve_result *result)
{
    int status;
    const cordes_space *space = solver->level->base.space;
    const int64_t n = space->ndof;
    double *work = CORDES_ZEROS(ctx, double, 3 * n);
    CORDES_NEED(work);
    const stepper s = {solver,
                       options,
                       result,
                       n,
                       u,
                       work,
                       work + n,
                       work + 2 * n,
                       cordes_evolve_reaction(solver->problem, options->steps)};
    *result =
        (cordes_evolve_result){.t = time_at(&s, 0), .last.converged = true};
    CORDES_TRY(cordes_function_project(
        ctx, space, cordes_problem_start(solver->problem), result->t, u));
    for (;;) {
        if (options->reached)
            CORDES_TRY(options->reached(ctx, options->data, result->steps,
                                        result->t, u));
        if (result->steps == options->steps || !result->last.converged)
            break;
        const int64_t before = result->steps;
        if (before == 0)
            CORDES_TRY(damped_start(ctx, &s));
        if (result->steps == before)
            CORDES_TRY(step(ctx, &s));
        cordes_log(ctx, CORDES_LOG_PROGRESS, "step %lld of %lld: t = %g",
                   (long long)result->steps, (long long)options->steps,
                   result->t);
    }
done:
    cordes_scheme_set_stage(solver->scheme, 0, 0, NULL);
    free(work);
    return status;
}
