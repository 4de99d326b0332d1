/* From inputs to a solution, its report and its bundle. */
#include "driver/run.h"

#include "bundle/grid.h"
#include "bundle/law.h"
#include "bundle/paths.h"
#include "bundle/preconditioner.h"
#include "bundle/problem.h"
#include "bundle/snapshots.h"
#include "driver/evolution.h"
#include "driver/model.h"
#include "driver/served.h"
#include "driver/time_data.h"
#include "scheme/dg/dg.h"

#include <math.h>

static int read_problem(cordes_context *ctx, cordes_run *run)
{
    int status;
    const cordes_strings *define = &run->options.define;
    const int dim = run->solution.discretisation.mesh->dim;
    const char *name = run->callbacks ? "the equation" : run->name;
    cordes_problem **problem = &run->solution.problem;
    CORDES_TRY(run->callbacks
                   ? cordes_problem_wrap(ctx, dim, run->callbacks, problem)
                   : cordes_problem_parse(
                         ctx, name, run->text.data, run->text.size, dim,
                         (int)define->count, define->item, problem));
    if (!run->callbacks)
        cordes_problem_set_fallback(*problem, run->fallback);
    CORDES_TRY(
        cordes_dg_check_space(ctx, *problem, &run->solution.discretisation));
    const bool evolves =
        cordes_problem_evolution(*problem) != CORDES_STATIONARY;
    const cordes_advice advice =
        cordes_problem_advise(*problem, "takes it too");
    if (evolves && run->task != CORDES_TASK_EVOLVE)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s depends on time; solve it with %s%s", name,
                           run->evolution_solver, advice.text);
    if (!evolves && run->task == CORDES_TASK_EVOLVE)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s has no T with initial or terminal; solve it with %s%s", name,
            run->stationary_solver, advice.text);
done:
    return status;
}

static int choose_scheme(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_solution *solution = &run->solution;
    const cordes_run_options *o = &run->options;
    cordes_dg_options dg = {
        .scan = o->scan,
        .nfixed =
            run->task == CORDES_TASK_EVOLVE ? 0 : (int)o->first_control.count,
        .fixed = o->first_control.item,
        .force = o->force,
        .quiet = run->task & (CORDES_TASK_ADAPT | CORDES_TASK_ASSEMBLE)};
    if (run->task != CORDES_TASK_ASSEMBLE &&
        cordes_bundle_has_preconditioner(run->bundle)) {
        CORDES_TRY(cordes_bundle_get_preconditioner(
            ctx, run->bundle, solution->discretisation.space->all_dofs,
            &run->preconditioner));
        dg.preconditioner = &run->preconditioner;
    }
    status = cordes_dg_create(ctx, &solution->discretisation, solution->problem,
                              &dg, &solution->scheme);
done:
    return status;
}

int cordes_run_open(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_solution *solution = &run->solution;
    *solution = (cordes_solution){.bundle = run->bundle, .last = true};
    if (run->task == CORDES_TASK_MODEL) {
        cordes_bundle_remove_solution(run->bundle);
        CORDES_TRY(cordes_model_open(ctx, run));
        cordes_problem_set_fallback(solution->problem, run->fallback);
        return CORDES_OK;
    }
    CORDES_TRY(cordes_discretisation_choose(ctx, run->bundle, run->mesh,
                                            &run->options.space,
                                            &solution->discretisation));
    if (!run->name && !run->callbacks)
        return CORDES_OK;
    const cordes_space *space = solution->discretisation.space;
    CORDES_TRY(read_problem(ctx, run));
    if (run->task != CORDES_TASK_EVOLVE)
        cordes_snapshots_remove(run->bundle);
    run->guess = run->task != CORDES_TASK_EVOLVE &&
                 cordes_bundle_has(run->bundle, CORDES_MEMBER_U);
    if (run->guess)
        CORDES_TRY(cordes_bundle_get_function(ctx, run->bundle, CORDES_MEMBER_U,
                                              space, &solution->u));
    else
        solution->u = CORDES_ZEROS(ctx, double, space->own_dofs);
    CORDES_NEED(solution->u);
    status = choose_scheme(ctx, run);
done:
    return status;
}

static int adapt(cordes_context *ctx, cordes_run *run)
{
    cordes_solution *solution = &run->solution;
    cordes_discretisation *discretisation = &solution->discretisation;
    const int status = cordes_adapt(ctx, solution->scheme, &run->options.newton,
                                    &run->options.adapt, run->guess,
                                    &solution->u, &run->result);
    if (status || run->result.cycles == 1)
        return status;
    cordes_bundle_leave_space(run->bundle);
    return cordes_space_stamp(ctx, discretisation->space,
                              &discretisation->stamp);
}

static int report_errors(cordes_context *ctx, cordes_run *run)
{
    static const char *const key[] = {"error_l2", "error_h1", "error_h2"};
    const cordes_solution *solution = &run->solution;
    const cordes_formula *exact = cordes_problem_exact(solution->problem);
    double error[3];
    if (!exact)
        return CORDES_OK;
    const int status = solution->scheme->methods->errors(
        ctx, solution->scheme, solution->u, exact, solution->t, error);
    if (status)
        return status;
    for (int k = 0; k < 3; k++)
        cordes_report_add(&run->report, key[k], error[k],
                          CORDES_FIGURE_SCIENTIFIC, 9);
    cordes_log(ctx, CORDES_LOG_INFO, "errors: L2 %.3e, H1 %.3e, H2 %.3e",
               error[0], error[1], error[2]);
    return CORDES_OK;
}

static int make_report(cordes_context *ctx, cordes_run *run)
{
    const cordes_scheme *scheme = run->solution.scheme;
    const cordes_solve_result *result = &run->result;
    const cordes_newton_result *last = &result->last;
    cordes_report *report = &run->report;
    double epsilon;
    cordes_dg_condition(scheme, &run->lambda, &epsilon);
    cordes_report_count(report, "cells", scheme->all_cells);
    cordes_report_count(report, "dofs", scheme->all_dofs);
    cordes_report_count(report, "newton_steps", last->steps);
    cordes_report_add(report, "gmres_average",
                      (double)last->iterations / fmax(1, (double)last->steps),
                      CORDES_FIGURE_FIXED, 2);
    cordes_report_add(report, "converged", result->converged,
                      CORDES_FIGURE_YES_NO, 0);
    cordes_report_add(report, "residual", last->residual,
                      CORDES_FIGURE_SCIENTIFIC, 3);
    cordes_report_add(report, "lambda", run->lambda, CORDES_FIGURE_SIGNIFICANT,
                      10);
    cordes_report_add(report, "cordes_eps", epsilon, CORDES_FIGURE_SIGNIFICANT,
                      10);
    cordes_report_add(report, "estimate", last->norms.estimate,
                      CORDES_FIGURE_SCIENTIFIC, 6);
    const int status = report_errors(ctx, run);
    cordes_report_add(report, "seconds_setup", result->seconds_setup,
                      CORDES_FIGURE_FIXED, 6);
    cordes_report_add(report, "seconds_solve", result->seconds_solve,
                      CORDES_FIGURE_FIXED, 6);
    if (run->task == CORDES_TASK_EVOLVE) {
        cordes_report_count(report, "steps", result->time_steps);
        cordes_report_real(report, "time", result->t);
        cordes_report_count(report, "newton_total", result->newton_steps);
        cordes_report_count(report, "gmres_total", result->iterations);
    }
    if (run->task == CORDES_TASK_ADAPT)
        cordes_report_count(report, "cycles", result->cycles);
    return status;
}

int cordes_run_solve(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_scheme *scheme = run->solution.scheme;
    if (run->task == CORDES_TASK_MODEL) {
        status = cordes_model_solve(ctx, run);
        return status || !run->solution.field.count
                   ? status
                   : cordes_solution_adopt_field(ctx, &run->solution);
    }
    if (run->task == CORDES_TASK_EVOLVE)
        status = cordes_run_evolve(ctx, run);
    else if (run->task == CORDES_TASK_ADAPT)
        status = adapt(ctx, run);
    else
        status =
            cordes_solve_stationary(ctx, scheme, &run->options.newton,
                                    run->guess, run->solution.u, &run->result);
    CORDES_TRY(cordes_explain_indefinite(ctx, status));
    if (!run->result.converged && run->callbacks)
        cordes_log(ctx, CORDES_LOG_WARNING, "%s", run->result.failure);
    else if (!run->result.converged)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s; %s may succeed, as it can turn to a monotone scheme",
                   run->result.failure, run->fallback);
    CORDES_TRY(scheme->methods->diagnose(ctx, scheme, run->solution.u,
                                         run->solution.t,
                                         &run->result.last.norms));
    if (run->task == CORDES_TASK_EVOLVE && run->result.converged)
        CORDES_TRY(
            cordes_check_time_data(ctx, &run->solution, run->options.steps));
    CORDES_TRY(make_report(ctx, run));
    const double *indicator = scheme->methods->indicators(scheme);
    run->estimate = CORDES_NEW(ctx, double, scheme->own_cells);
    CORDES_NEED(run->estimate);
    for (int64_t c = 0; c < scheme->own_cells; c++)
        run->estimate[c] = sqrt(indicator[c]);
    scheme->methods->release(scheme);
done:
    return status;
}

int cordes_run_store_problem(cordes_context *ctx, cordes_run *run)
{
    const cordes_run_options *o = &run->options;
    const cordes_problem_source source = {
        cordes_span_of(&run->text), (int)o->define.count, o->define.item,
        o->scan, cordes_problem_edition(run->solution.problem)};
    return run->callbacks
               ? CORDES_OK
               : cordes_bundle_put_problem(ctx, run->bundle, &source);
}

static int store_dg(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_bundle *bundle = run->bundle;
    cordes_discretisation *discretisation = &run->solution.discretisation;
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_A))
        cordes_bundle_set_lambda(bundle, discretisation, run->lambda);
    CORDES_TRY(cordes_bundle_put_space(ctx, bundle, discretisation));
    CORDES_TRY(cordes_bundle_put_function(ctx, bundle, CORDES_MEMBER_U,
                                          discretisation, run->solution.u));
    CORDES_TRY(cordes_run_store_problem(ctx, run));
    status = cordes_bundle_put_cellwise(ctx, bundle, CORDES_MEMBER_ESTIMATE,
                                        discretisation, run->estimate);
done:
    return status;
}

static int store_field(cordes_context *ctx, cordes_run *run)
{
    int status;
    if (run->mesh)
        CORDES_TRY(cordes_bundle_put_mesh(ctx, run->bundle, run->mesh));
    CORDES_TRY(cordes_run_store_problem(ctx, run));
    status = cordes_bundle_put_field(ctx, run->bundle,
                                     run->solution.discretisation.mesh,
                                     &run->solution.field);
done:
    return status;
}

int cordes_run_store(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_bundle *bundle = run->bundle;
    const cordes_model_options *goal = &run->options.model;
    cordes_keys report = {0};
    cordes_bundle_remove_law(bundle);
    cordes_bundle_remove_paths(bundle);
    CORDES_TRY(run->solution.u ? store_dg(ctx, run) : store_field(ctx, run));
    cordes_bundle_remove(bundle, CORDES_MEMBER_GOAL);
    if (run->task == CORDES_TASK_MODEL)
        CORDES_TRY(cordes_bundle_put_goal(ctx, bundle, goal->accuracy,
                                          goal->at.count, goal->at.item));
    CORDES_TRY(cordes_report_keys(ctx, &run->report, &report));
    status = cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_REPORT, &report);
done:
    cordes_keys_clear(&report);
    return status;
}

void cordes_run_clear(cordes_run *run)
{
    cordes_solution_clear(&run->solution);
    cordes_decomposition_clear(&run->preconditioner.decomposition);
    cordes_bundle_free(run->bundle);
    cordes_buffer_clear(&run->text);
    free(run->estimate);
    run->bundle = NULL;
    run->estimate = NULL;
}
