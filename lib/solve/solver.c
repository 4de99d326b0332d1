/* An HJB problem on a space: its set-up, and Newton's method nested in
 * levels.*/
#include "solve/solver.h"

#include "linalg/vector.h"
#include "scheme/dg/coefficients.h"
#include "scheme/dg/diagnostics.h"

int cordes_solver_create(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_space *space,
                         const cordes_solver_options *options,
                         cordes_solver **result)
{
    int status;
    cordes_solver *s = CORDES_ZEROS(ctx, cordes_solver, 1);
    *result = NULL;
    CORDES_NEED(s);
    s->problem = problem;
    CORDES_TRY(cordes_check_domain(ctx, space, options->force));
    cordes_survey survey;
    CORDES_TRY(cordes_survey_problem(ctx, space, problem, options->scan,
                                     options->reaction, &survey));
    s->lambda = survey.lambda;
    s->epsilon = survey.epsilon;
    s->scan = options->scan;
    s->penalties = options->penalties;
    s->penalties.drift =
        0.3 * survey.drift; /* a third of this is stable; more locks */
    cordes_improvement_options search = {.lambda = s->lambda,
                                         .scan = options->scan,
                                         .reaction = options->reaction};
    CORDES_TRY(cordes_improvement_create(ctx, problem, &search, &s->search));
    search.npin = options->npin;
    search.pin = options->pin;
    if (search.npin > 0)
        CORDES_TRY(
            cordes_improvement_create(ctx, problem, &search, &s->first_search));
    CORDES_TRY(cordes_dg_level_create(ctx, space, &s->penalties, s->lambda,
                                      true, &s->level));
    if (options->reaction > 0 && s->level->form->below_default)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the penalties are lighter than the defaults for this time "
                   "step, so the error may grow with the number of steps");
    CORDES_TRY(cordes_scheme_create(ctx, s->level, problem, &s->scheme));
    *result = s;
    s = NULL;
done:
    cordes_solver_free(s);
    return status;
}

void cordes_solver_free(cordes_solver *solver)
{
    if (!solver)
        return;
    cordes_preconditioner_clear(&solver->preconditioner);
    cordes_scheme_free(solver->scheme);
    cordes_improvement_free(solver->first_search);
    cordes_improvement_free(solver->search);
    cordes_dg_level_free(solver->level);
    free(solver);
}

int cordes_solver_prepare(cordes_context *ctx,
                          const cordes_solver_options *options,
                          cordes_solver *solver)
{
    static const cordes_preconditioner_spec fastest = {.method =
                                                           CORDES_MULTILEVEL};
    return cordes_explain_indefinite(
        ctx, cordes_precondition_level(ctx, solver->level, &solver->penalties,
                                       options->spec ? options->spec : &fastest,
                                       &solver->preconditioner));
}

/* u = a rough solution on the level below, prolonged; or 0 if there is none, as
 * when that mesh is too coarse for the drift. */
static int guess_from_below(cordes_context *ctx, const cordes_solver *solver,
                            const cordes_dg_level *level,
                            const cordes_multilevel *cycle, double *u)
{
    int status;
    const cordes_dg_level *below = cordes_dg_level_coarser(level);
    cordes_zero(level->base.space->own_dofs, u);
    if (!below || !below->S)
        return CORDES_OK;
    cordes_multilevel *next = cordes_multilevel_coarser(cycle);
    cordes_newton_system system = {
        .search = solver->search,
        .inverse = cordes_multilevel_operator(next),
        .definite = true,
        .linear = cordes_problem_is_linear(solver->problem),
        .inexact = true,
        .silent = true};
    cordes_newton_options options = cordes_newton_defaults();
    cordes_newton_result result;
    options.max_steps = 20;
    options.max_iterations = options.restart = 50;
    double *v = CORDES_NEW(ctx, double, below->base.space->ndof);
    CORDES_NEED(v);
    CORDES_TRY(guess_from_below(ctx, solver, below, next, v));
    CORDES_TRY(
        cordes_scheme_create(ctx, below, solver->problem, &system.scheme));
    CORDES_TRY(cordes_newton(ctx, &system, &options, v, &result));
    cordes_log(ctx, CORDES_LOG_INFO,
               "first guess on %lld cells: %lld steps, %lld GMRES iterations",
               (long long)below->base.space->all_elements,
               (long long)result.steps, (long long)result.iterations);
    CORDES_TRY(cordes_halo_update(ctx, below->base.space->halo, v));
    if (result.converged)
        cordes_blocks_apply(level->base.prolongation, 1, v, NULL, u);
done:
    cordes_scheme_free(system.scheme);
    free(v);
    return status;
}

/* As many vectors as are cheap to keep, and at least what the method needs. */
static int64_t default_restart(const cordes_solver *solver)
{
    const int64_t cheap = 16000000 / solver->level->base.space->all_dofs;
    const int64_t needed =
        solver->preconditioner.method < CORDES_MULTILEVEL ? 100 : 20;
    return CORDES_MIN(300, CORDES_MAX(needed, cheap));
}

int cordes_solver_run(cordes_context *ctx, cordes_solver *solver,
                      const cordes_newton_options *options, bool guess,
                      double *u, cordes_newton_result *result)
{
    int status = CORDES_OK;
    const cordes_preconditioner *P = &solver->preconditioner;
    const cordes_newton_system system = {
        .scheme = solver->scheme,
        .search = solver->search,
        .first_search = solver->first_search,
        .inverse = P->inverse,
        .definite = P->definite,
        .linear = cordes_problem_is_linear(solver->problem),
        .jumpy = cordes_problem_has_maximiser(solver->problem),
        .stage = cordes_problem_evolution(solver->problem) != CORDES_STATIONARY,
        .silent = solver->silent};
    cordes_newton_options chosen = *options;
    if (chosen.restart == 0)
        chosen.restart = default_restart(solver);
    if (!guess)
        status =
            guess_from_below(ctx, solver, solver->level, P->inverse.data, u);
    if (!status)
        status = cordes_newton(ctx, &system, &chosen, u, result);
    return cordes_explain_indefinite(ctx, status);
}

int cordes_solver_linearise(cordes_context *ctx, cordes_solver *solver,
                            const double *u, cordes_sparse **B, double **b)
{
    int status;
    cordes_norms norms;
    double *r = CORDES_NEW(ctx, double, solver->level->base.space->ndof);
    CORDES_NEED(r);
    CORDES_TRY(cordes_scheme_residual(
        ctx, solver->scheme,
        solver->first_search ? solver->first_search : solver->search, u, r,
        &norms));
    status = cordes_scheme_system(ctx, solver->scheme, B, b);
done:
    free(r);
    return status;
}
