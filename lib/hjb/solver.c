/* An HJB problem on a space: its set-up, and Newton's method nested in
 * levels.*/
#include "hjb/solver.h"

#include "hjb/survey.h"
#include "linalg/vector.h"
#include "mesh/geometry.h"
#include <string.h>

static int check_domain(cordes_context *ctx, const cordes_mesh *mesh,
                        bool force)
{
    cordes_context probe = {0};
    const int status = cordes_mesh_check_convex(&probe, mesh);
    if (status == CORDES_ERROR_INPUT && force) {
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s; the method may converge to a wrong answer",
                   probe.message);
        return CORDES_OK;
    }
    if (status)
        cordes_record(ctx, status, "%s%s", probe.message,
                      status == CORDES_ERROR_INPUT
                          ? "; the method could converge to a wrong answer "
                            "(--force goes on)"
                          : "");
    return status;
}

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
    CORDES_TRY(check_domain(ctx, space->mesh, options->force));
    cordes_survey survey;
    CORDES_TRY(cordes_survey_problem(ctx, space, problem, options->scan,
                                     options->reaction, &survey));
    s->lambda = survey.lambda;
    s->epsilon = survey.epsilon;
    s->scan = options->scan;
    s->penalties = options->penalties;
    s->penalties.drift =
        0.3 * survey.drift; /* a third of this is stable; more locks */
    cordes_search_options search = {.lambda = s->lambda,
                                    .scan = options->scan,
                                    .reaction = options->reaction};
    CORDES_TRY(cordes_search_create(ctx, problem, &search, &s->search));
    search.npin = options->npin;
    search.pin = options->pin;
    if (search.npin > 0)
        CORDES_TRY(
            cordes_search_create(ctx, problem, &search, &s->first_search));
    CORDES_TRY(cordes_level_create(ctx, space, &s->penalties, s->lambda, true,
                                   &s->level));
    if (options->reaction > 0 && s->level->form->light)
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
    cordes_search_free(solver->first_search);
    cordes_search_free(solver->search);
    cordes_level_free(solver->level);
    free(solver);
}

int cordes_solver_prepare(cordes_context *ctx,
                          const cordes_solver_options *options,
                          cordes_solver *solver)
{
    static const cordes_recipe fastest = {.method = CORDES_MULTILEVEL};
    return cordes_form_blame(
        ctx,
        cordes_precondition_level(ctx, solver->level, &solver->penalties,
                                  options->recipe ? options->recipe : &fastest,
                                  &solver->preconditioner));
}

/* u = a rough solution on the level below, prolonged; or 0 if there is none, as
 * when that mesh is too coarse for the drift. */
static int guess_from_below(cordes_context *ctx, const cordes_solver *solver,
                            const cordes_level *level,
                            const cordes_multilevel *cycle, double *u)
{
    int status;
    const cordes_level *below = level->coarser;
    cordes_zero(level->space->ndof, u);
    if (!below || !below->S)
        return CORDES_OK;
    cordes_multilevel *next = cordes_multilevel_coarser(cycle);
    cordes_newton_system system = {
        .search = solver->search,
        .inverse = cordes_multilevel_operator(next),
        .definite = true,
        .linear = cordes_problem_is_linear(solver->problem),
        .rough = true,
        .silent = true};
    cordes_newton_options options = cordes_newton_defaults();
    cordes_newton_result result;
    options.max_steps = 20;
    options.max_iterations = options.restart = 50;
    double *v = CORDES_NEW(ctx, double, below->space->ndof);
    CORDES_NEED(v);
    CORDES_TRY(guess_from_below(ctx, solver, below, next, v));
    CORDES_TRY(
        cordes_scheme_create(ctx, below, solver->problem, &system.scheme));
    CORDES_TRY(cordes_newton(ctx, &system, &options, v, &result));
    cordes_log(ctx, CORDES_LOG_INFO,
               "first guess on %lld cells: %lld steps, %lld GMRES iterations",
               (long long)below->space->nelem, (long long)result.steps,
               (long long)result.iterations);
    if (result.converged)
        cordes_blocks_apply(level->prolongation, 1, v, NULL, u);
done:
    cordes_scheme_free(system.scheme);
    free(v);
    return status;
}

/* As many vectors as are cheap to keep, and at least what the method needs. */
static int64_t default_restart(const cordes_solver *solver)
{
    const int64_t cheap = 16000000 / solver->level->space->ndof;
    const int64_t needed = solver->preconditioner.twolevel ? 100 : 20;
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
        .stage = cordes_problem_evolution(solver->problem) != CORDES_STATIONARY,
        .silent = solver->silent};
    cordes_newton_options chosen = *options;
    if (chosen.restart == 0)
        chosen.restart = default_restart(solver);
    if (!guess)
        status = guess_from_below(ctx, solver, solver->level, P->multilevel, u);
    if (!status)
        status = cordes_newton(ctx, &system, &chosen, u, result);
    return cordes_form_blame(ctx, status);
}

/* A vertex, not on a curve, at which the boundary turns by less than 80
 * degrees; or -1.  seen[] starts as zeros. */
static int64_t find_blunt(const cordes_form *form, double (*seen)[3])
{
    const cordes_mesh *mesh = form->space->mesh;
    for (int64_t f = 0; f < mesh->nface; f++) {
        int64_t vertex[4];
        double normal[3];
        if (mesh->face[f].cell[1] >= 0 || cordes_face_is_curved(form, f))
            continue;
        cordes_face_normal(mesh, f, normal);
        for (int k = cordes_face_vertices(mesh, f, vertex) - 1; k >= 0; k--) {
            const double cosine = cordes_dot3(seen[vertex[k]], normal);
            if (cosine > 0.17 && cosine < 1 - 1e-9)
                return vertex[k];
            memcpy(seen[vertex[k]], normal, sizeof normal);
        }
    }
    return -1;
}

/* At an obtuse corner the solution is barely in H2 unless g suits it, and then
 * the error is not confined to the corner. */
int cordes_solver_check_resolution(cordes_context *ctx,
                                   const cordes_solver *solver,
                                   const cordes_measures *measures)
{
    const cordes_mesh *mesh = solver->level->space->mesh;
    if (measures->estimate <=
        fmax(0.1 * measures->size, 1e3 * measures->rounding))
        return CORDES_OK;
    double(*seen)[3] = cordes_calloc(ctx, mesh->nvertex, sizeof *seen);
    if (!seen)
        return CORDES_ERROR_MEMORY;
    const int64_t v = find_blunt(solver->level->form, seen);
    if (v < 0 && measures->estimate > 0.5 * measures->size)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the error estimate is %.2g, and the size of u only %.2g: "
                   "the mesh is too coarse for this solution",
                   measures->estimate, measures->size);
    if (v >= 0)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the error estimate is %.0f%% of the size of u, and the boundary "
            "has obtuse corners, as at %s: "
            "even the values may be far out; see LIMITS in cordes(7)",
            100 * measures->estimate / measures->size,
            cordes_point_name(mesh->dim, mesh->x[v], cordes_norm3(mesh->x[v]))
                .text);
    free(seen);
    return CORDES_OK;
}

int cordes_solver_linearise(cordes_context *ctx, cordes_solver *solver,
                            const double *u, cordes_sparse **B, double **b)
{
    int status;
    cordes_measures measures;
    double *r = CORDES_NEW(ctx, double, solver->level->space->ndof);
    CORDES_NEED(r);
    CORDES_TRY(cordes_scheme_residual(
        ctx, solver->scheme,
        solver->first_search ? solver->first_search : solver->search, u, r,
        &measures));
    status = cordes_scheme_system(ctx, solver->scheme, B, b);
done:
    free(r);
    return status;
}
