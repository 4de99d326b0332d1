/* Each step freezes the optimal controls, solves B d = R(u) inexactly, and
 * takes u - d.  R is computed from the jumps, so the rounding errors in B only
 * slow the iteration: they do not limit its accuracy.
 *
 * Full steps may raise |R| for a while and still be the fastest way down, but
 * for an Isaacs equation they can also cycle.  So when several have brought no
 * progress (a watchdog strategy), the iteration returns to its best iterate and
 * from then on insists on descent.  It shortens the Newton step or, failing
 * that, takes u - tau P^-1 R(u).  Under the Cordes condition R is strongly
 * monotone, and that lowers |R| for every small enough tau. */
#include "solve/newton.h"

#include "krylov/krylov.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>

enum { PATIENCE = 4, FIXED_POINT_STEPS = 10 };

cordes_newton_options cordes_newton_defaults(void)
{
    return (cordes_newton_options){.tol = -1,
                                   .step_tol = -1,
                                   .rtol = -1,
                                   .atol = -1,
                                   .max_steps = 100,
                                   .max_iterations = 1000};
}

typedef struct {
    cordes_scheme *scheme;
    const cordes_preconditioner *P;
    bool quiet, inexact; /* see CORDES_NEWTON_QUIET and CORDES_NEWTON_INEXACT */
    const cordes_newton_options *options;
    cordes_newton_result *result;
    cordes_operator B;
    int64_t n;
    double *u, *r, *z, *d; /* z = P^-1 r */
    double previous;       /* |R| before the last step */
    double predicted;      /* |R| after it, by GMRES's linear model */
    double largest;        /* the largest size of u so far */
    double *best, lowest;  /* the best iterate so far, and its |R| */
    int stagnant;          /* steps since |R| last fell well below `lowest` */
    bool damped;           /* every step must lower |R| */
    double tau;            /* the length of the next fixed-point step */
} newton_state;

/* Freeze the controls at u, and measure the residual. */
static int evaluate(cordes_context *ctx, newton_state *s,
                    cordes_improvement_scope scope)
{
    int status;
    cordes_newton_result *result = s->result;
    CORDES_TRY(s->scheme->methods->residual(ctx, s->scheme, s->u, scope, s->r,
                                            &result->norms));
    s->B = s->scheme->methods->jacobian(s->scheme);
    CORDES_TRY(s->scheme->methods->preconditioner(ctx, s->scheme, &s->P));
    CORDES_TRY(cordes_operator_apply(ctx, &s->P->inverse, s->r, s->z));
    CORDES_TRY(cordes_krylov_norm(ctx, &s->B, s->r, s->z, &result->residual));
    s->largest = fmax(s->largest, result->norms.size);
done:
    return status;
}

static bool is_stage(const newton_state *s)
{
    return cordes_problem_evolution(s->scheme->problem) != CORDES_STATIONARY;
}

/* The size of u, which stays positive on the way to the solution 0. */
static double scale(const newton_state *s)
{
    return fmax(s->result->norms.size, 1e-6 * s->largest);
}

/* The residual that rounding alone would leave. */
static double noise(const newton_state *s)
{
    return s->result->norms.rounding + 16 * DBL_EPSILON * scale(s);
}

/* The residual to reach, or 0 if only the step counts.  By default the
 * algebraic error is to be well below the estimate of the discretisation's. */
static double target(const newton_state *s, double estimate)
{
    if (s->inexact)
        return fmax(0.05 * estimate, noise(s));
    if (s->options->tol >= 0)
        return s->options->tol * scale(s);
    if (s->options->step_tol >= 0)
        return 0;
    const double tol = is_stage(s) ? 1e-6 : 1e-8;
    if (s->scheme->discontinuous && s->result->residual > s->previous / 2)
        return fmax(0.1 * estimate, noise(s));
    return fmax(fmin(tol * scale(s), 1e-2 * estimate),
                fmax(noise(s) / 2, s->options->atol));
}

/* What the estimate will be once the residual is gone.  Their squares add, to
 * within a few per cent. */
static double final_estimate(const newton_state *s)
{
    const double estimate = s->result->norms.estimate,
                 residual = s->result->residual;
    return sqrt(fmax(estimate * estimate - 1.06 * residual * residual,
                     estimate * estimate / 64));
}

static bool is_stalled(const newton_state *s)
{
    return s->result->residual <= 100 * noise(s) &&
           s->result->residual > s->previous / 2;
}

/* How far the next step's linear model will be out, relative to the residual.
 * Such an error goes with the square of the residual, and the last one was
 * about orthogonal to what GMRES left.  The factor of ten is empirical: with
 * less, iterations are wasted, and with much more, steps. */
static double next_model_error(const newton_state *s)
{
    const double residual = s->result->residual;
    if (s->result->steps == 0)
        return 10 * residual / scale(s);
    const double last =
        sqrt(fabs(residual - s->predicted)) * sqrt(residual + s->predicted);
    return 10 * (last / s->previous) * (residual / s->previous);
}

/* The relative tolerance of GMRES.  It follows the error of the linear model
 * (Eisenstat and Walker), and asks for no more than is needed.  From a good
 * guess one step is then enough. */
static double forcing_term(const newton_state *s)
{
    const double residual = s->result->residual,
                 wanted = target(s, final_estimate(s)) / residual;
    if (s->options->rtol >= 0)
        return s->options->rtol;
    double eta = 0.03;
    if (s->scheme->is_linear)
        eta = 1e-10;
    else if (s->result->steps > 0 || !s->scheme->has_first_policy)
        eta = fmin(eta, next_model_error(s));
    eta = fmax(fmax(eta, 0.8 * wanted - eta),
               fmax(0.5 * wanted, noise(s) / 4 / residual));
    eta = fmin(fmax(eta, 1e-10), 0.25);
    return s->P->definite ? eta : 1e-3 * eta;
}

/* By default, as many vectors as are cheap to keep, and at least what the
 * preconditioner needs. */
static int64_t restart_length(const newton_state *s)
{
    const int64_t cheap = 16000000 / s->scheme->all_dofs;
    const int64_t needed = s->P->method < CORDES_MULTILEVEL ? 100 : 20;
    return s->options->restart ? s->options->restart
                               : CORDES_MIN(300, CORDES_MAX(needed, cheap));
}

static int monitor(cordes_context *ctx, void *data, int64_t iteration,
                   double residual)
{
    const newton_state *s = data;
    const int64_t step = s->result->steps + 1;
    if (!s->quiet)
        cordes_log(ctx, CORDES_LOG_PROGRESS, "step %lld, iteration %lld: %.2e",
                   (long long)step, (long long)iteration, residual);
    return s->options->iterated
               ? s->options->iterated(ctx, s->options->data, step, iteration,
                                      residual)
               : CORDES_OK;
}

/* u has just moved by -d.  Halve that move, at most `halvings` times, until |R|
 * is below `start` by `gain` times the part that is kept, which goes in *part.
 * If it never is, undo the move and set *part to 0. */
static int backtrack(cordes_context *ctx, newton_state *s, double start,
                     double gain, int halvings, double *part)
{
    int status = CORDES_OK;
    for (*part = 1; !status && *part > 0 &&
                    s->result->residual > (1 - gain * *part) * start;) {
        const double next = halvings-- > 0 ? *part / 2 : 0;
        cordes_axpby(s->n, *part - next, s->d, 1, s->u);
        *part = next;
        status = evaluate(ctx, s, CORDES_IMPROVE_ALL);
    }
    return status;
}

/* After a Newton step that did not lower |R|. */
static int enforce_descent(cordes_context *ctx, newton_state *s)
{
    int status;
    double part;
    CORDES_TRY(backtrack(ctx, s, s->previous, 0.1, 4, &part));
    for (int k = part > 0 ? FIXED_POINT_STEPS : 0; k < FIXED_POINT_STEPS; k++) {
        const double start = s->result->residual;
        cordes_axpby(s->n, s->tau, s->z, 0, s->d);
        cordes_axpby(s->n, -1, s->d, 1, s->u);
        CORDES_TRY(evaluate(ctx, s, CORDES_IMPROVE_ALL));
        CORDES_TRY(backtrack(ctx, s, start, 1e-4, 8, &part));
        if (part == 0)
            break;
        s->tau = fmin(1, 1.5 * part * s->tau);
    }
done:
    return status;
}

/* Whether a first guess may be taken without a look at its residual.  The
 * linear model is taken to be out by as much as in forcing_term. */
static bool suffices_unseen(const newton_state *s)
{
    const double model_error = 10 * s->previous * s->previous / scale(s);
    return s->inexact && !s->scheme->discontinuous &&
           !s->scheme->has_first_policy &&
           s->predicted + model_error <= target(s, final_estimate(s));
}

/* One step.  *length is its L2 norm, or infinity if GMRES gave up. */
static int step(cordes_context *ctx, newton_state *s, double *length)
{
    int status;
    const cordes_newton_options *options = s->options;
    cordes_newton_result *result = s->result;
    cordes_krylov_result solved;
    const cordes_krylov_options gmres = {.rtol = forcing_term(s),
                                         .atol = fmax(options->atol, 0),
                                         .max_iterations =
                                             options->max_iterations,
                                         .restart = restart_length(s),
                                         .euclidean = !s->P->definite,
                                         .unchecked = true,
                                         .Pb = s->z,
                                         .monitor = monitor,
                                         .monitor_data = s};
    if (options->linearised)
        CORDES_TRY(options->linearised(ctx, options->data, result->steps + 1,
                                       s->scheme));
    const cordes_krylov_job job = {CORDES_GMRES, &s->B,  &s->P->inverse, s->r,
                                   s->d,         &gmres, &solved};
    CORDES_TRY(s->inexact ? cordes_krylov_run(ctx, &job)
                          : cordes_krylov_solve(ctx, &job));
    cordes_axpby(s->n, -1, s->d, 1, s->u);
    result->steps++;
    result->iterations += solved.iterations;
    s->previous = result->residual;
    s->predicted = solved.initial > 0
                       ? result->residual * solved.residual / solved.initial
                       : 0;
    *length = INFINITY;
    if (suffices_unseen(s)) {
        result->residual = s->predicted;
        goto done;
    }
    if (solved.converged || s->predicted <= 100 * noise(s))
        CORDES_TRY(cordes_krylov_norm(ctx, &s->B, s->d, s->d, length));
    CORDES_TRY(evaluate(ctx, s, CORDES_IMPROVE_ALL));
    if (s->damped && result->residual > 0.9 * s->previous) {
        *length = INFINITY;
        CORDES_TRY(enforce_descent(ctx, s));
    }
    if (!s->quiet)
        cordes_log(ctx, CORDES_LOG_INFO,
                   "step %lld: %lld GMRES iterations, residual %.2e",
                   (long long)result->steps, (long long)solved.iterations,
                   result->residual);
done:
    return status;
}

/* Keep the best iterate, and go back to it if full steps lead nowhere.  If
 * stagnant reaches PATIENCE otherwise, there is nothing left to try. */
static int watchdog(cordes_context *ctx, newton_state *s)
{
    const double residual = s->result->residual;
    s->stagnant =
        residual < (s->damped ? 0.99 : 0.9) * s->lowest ? 0 : s->stagnant + 1;
    if (residual < s->lowest) {
        s->lowest = residual;
        cordes_axpby(s->n, 1, s->u, 0, s->best);
    }
    if (s->stagnant < PATIENCE || s->damped || s->inexact)
        return CORDES_OK;
    if (!s->quiet)
        cordes_log(ctx, CORDES_LOG_INFO,
                   "no progress in %d steps: going on with damped ones",
                   PATIENCE);
    s->damped = true;
    s->stagnant = 0;
    cordes_axpby(s->n, 1, s->best, 0, s->u);
    return evaluate(ctx, s, CORDES_IMPROVE_ALL);
}

/* Judge an iteration that can go no further because of rounding.  A tolerance
 * below the precision of the arithmetic is never met. */
static int judge_stall(cordes_context *ctx, const newton_state *s)
{
    const double tol = s->options->tol;
    double size;
    s->result->converged = true;
    if (s->inexact || (tol < 0 && s->options->step_tol < 0))
        return CORDES_OK;
    cordes_log(ctx, CORDES_LOG_WARNING,
               "rounding errors keep the relative residual at %.1e, and the "
               "iteration short of its tolerance",
               s->result->residual / scale(s));
    const int status = cordes_krylov_norm(ctx, &s->B, s->u, s->u, &size);
    s->result->converged =
        tol >= DBL_EPSILON || s->options->step_tol >= DBL_EPSILON * size;
    return status;
}

int cordes_newton(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_newton_options *options, int flags, double *u,
                  cordes_newton_result *result)
{
    int status;
    const int64_t n = scheme->own_dofs;
    double *work = CORDES_NEW(ctx, double, 4 * n), length = INFINITY;
    *result = (cordes_newton_result){0};
    CORDES_NEED(work);
    newton_state s = {.scheme = scheme,
                      .quiet = flags & CORDES_NEWTON_QUIET,
                      .inexact = flags & CORDES_NEWTON_INEXACT,
                      .options = options,
                      .result = result,
                      .n = n,
                      .r = work,
                      .z = work + n,
                      .d = work + 2 * n,
                      .best = work + 3 * n,
                      .previous = INFINITY,
                      .lowest = INFINITY,
                      .tau = 1};
    s.u = u;
    CORDES_TRY(evaluate(ctx, &s, CORDES_IMPROVE_FIRST));
    if (scheme->has_first_policy && options->max_steps > 0) {
        CORDES_TRY(step(ctx, &s, &length));
        length = INFINITY;
    }
    for (;;) {
        result->converged =
            result->residual <= target(&s, result->norms.estimate) ||
            length <= options->step_tol;
        if (result->converged || length == 0 ||
            result->steps >= options->max_steps)
            break;
        if (is_stalled(&s)) {
            CORDES_TRY(judge_stall(ctx, &s));
            break;
        }
        CORDES_TRY(watchdog(ctx, &s));
        if (s.stagnant >= PATIENCE)
            break;
        CORDES_TRY(step(ctx, &s, &length));
    }
    if (result->iterations == 0 && result->residual > 0 &&
        (result->residual <= options->atol || result->steps > 0) &&
        result->converged && !is_stage(&s))
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the first residual, %.1e, is within the absolute "
                   "tolerance, so nothing was solved",
                   result->residual);
done:
    free(work);
    return status;
}
