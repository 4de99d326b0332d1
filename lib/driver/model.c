/* From a model and its options to a scheme, and from the answer to the report.
 */
#include "driver/model.h"

#include "driver/dg_accuracy.h"
#include "driver/labels.h"
#include "driver/probes.h"
#include "driver/served.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int cordes_model_open(cordes_context *ctx, cordes_run *run)
{
    int status = CORDES_OK;
    cordes_solution *solution = &run->solution;
    cordes_discretisation *discretisation = &solution->discretisation;
    const cordes_strings *define = &run->options.define;
    discretisation->mesh = run->mesh;
    if (!run->mesh && cordes_bundle_has(run->bundle, CORDES_MEMBER_MESH)) {
        CORDES_TRY(
            cordes_load_mesh(ctx, run->bundle, &discretisation->own_mesh));
        discretisation->mesh = discretisation->own_mesh;
    }
    status = cordes_problem_parse(
        ctx, run->name, run->text.data, run->text.size,
        discretisation->mesh ? discretisation->mesh->dim : 0,
        (int)define->count, define->item, &solution->problem);
done:
    return status;
}

static int read_cells(cordes_context *ctx, const char *text, int dim,
                      int64_t *cells)
{
    double x[CORDES_DIM_MAX];
    const int n = cordes_read_numbers(text, dim, x);
    bool valid = n == 1 || n == dim;
    for (int a = 0; a < dim && valid; a++) {
        const double count = x[n > 1 ? a : 0];
        valid = count >= 2 && count <= 1e9 && count == floor(count);
        cells[a] = valid ? (int64_t)count : 0;
    }
    return valid
               ? CORDES_OK
               : CORDES_FAIL(
                     ctx, CORDES_ERROR_USAGE,
                     "%s needs a number of cells, at least 2, or one for each "
                     "of the %d continuous states, not '%.200s'",
                     cordes_name_option(ctx, "cells").text, dim, text);
}

static void report_controls(cordes_run *run,
                            const cordes_accuracy_result *answer)
{
    cordes_labels labels = {0};
    cordes_labels_add_controls(&labels, run->solution.problem, true);
    for (int k = 0; k < labels.count; k++) {
        char key[CORDES_FIGURE_KEY_SIZE];
        snprintf(key, sizeof key, "control_%.160s", labels.text[k]);
        cordes_report_add(&run->report, key, answer->control[k] + 0.0,
                          CORDES_FIGURE_SIGNIFICANT, 7);
    }
    if (cordes_problem_may_stop(run->solution.problem))
        cordes_report_add(&run->report, "stop", answer->stops,
                          CORDES_FIGURE_YES_NO, 0);
}

static void make_report(cordes_run *run, const cordes_grid_task *task,
                        const cordes_accuracy_result *answer, double seconds)
{
    cordes_report *report = &run->report;
    const bool by_dg = run->solution.u;
    cordes_report_word(report, "scheme", by_dg ? "dg" : "monotone");
    cordes_report_count(report, "dofs", answer->dofs);
    cordes_report_add(report, "converged", answer->converged,
                      CORDES_FIGURE_YES_NO, 0);
    if (!task->mean_square)
        cordes_report_add(report, "value", answer->value,
                          CORDES_FIGURE_SIGNIFICANT, 15);

    /* Rounding to three digits must not lower the bound. */
    cordes_report_add(report, "value_error", 1.005 * answer->error,
                      CORDES_FIGURE_SCIENTIFIC, 2);
    if (!task->mean_square)
        report_controls(run, answer);
    if (by_dg)
        cordes_report_count(report, "degree", run->solution.scheme->max_degree);
    else
        cordes_report_count(report, "order", answer->second_order ? 2 : 1);
    if (answer->time_steps)
        cordes_report_count(report, "steps", answer->time_steps);
    cordes_report_count(report, "newton_total", task->steps);
    cordes_report_count(report, "krylov_total", task->iterations);
    cordes_report_add(report, "seconds", seconds, CORDES_FIGURE_FIXED, 6);
}

/* Solve by the DG scheme.  On trial it may leave the run with no solution. */
static int solve_by_dg(cordes_context *ctx, cordes_run *run,
                       cordes_grid_task *task,
                       const cordes_accuracy_options *limits, bool on_trial,
                       cordes_accuracy_result *answer)
{
    int status;
    const cordes_mesh *mesh = run->solution.discretisation.mesh;
    cordes_point *sample = CORDES_ZEROS(ctx, cordes_point, CORDES_PROBES);
    cordes_grid_task all = {task->problem, task->domain, .probe = sample};
    bool promising;
    CORDES_NEED(sample);
    CORDES_TRY(cordes_dg_check_language(ctx, task->problem));
    CORDES_TRY(cordes_probes_sample(ctx, &all, sample));
    CORDES_TRY(cordes_dg_check_task(ctx, &all, mesh, &promising));
    if (limits->cells && !cordes_domain_bounds(task->domain)->fills)
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "%s gives the DG scheme a grid on a box, and this mesh is of "
            "another domain; newton-gmres and hjb-evolve solve on a fixed mesh",
            cordes_name_option(ctx, "cells").text));
    if (promising || !on_trial)
        status = cordes_dg_solve_to_accuracy(
            ctx, task,
            &(cordes_dg_accuracy_options){limits, all.nprobe, sample, on_trial},
            run, answer);
done:
    free(sample);
    return status;
}

/* Whatever stops the DG scheme on trial, the monotone one will either overcome
 * or report.  A fixed grid is the monotone scheme's, unless DG is asked for. */
static int solve(cordes_context *ctx, cordes_run *run, cordes_grid_task *task,
                 const cordes_accuracy_options *limits,
                 cordes_accuracy_result *answer)
{
    const int scheme = run->options.model.scheme;
    if (scheme == CORDES_SCHEME_DG)
        return solve_by_dg(ctx, run, task, limits, false, answer);
    if (scheme == CORDES_SCHEME_AUTO && !limits->cells) {
        const int status = solve_by_dg(ctx, run, task, limits, true, answer);
        if (run->solution.u || status == CORDES_ERROR_MEMORY)
            return status;
        cordes_clear(ctx);
        task->spread = 0;
        task->steps = task->iterations = 0;
    }
    return cordes_solve_to_accuracy(ctx, task, limits, answer);
}

/* Show the caller the equation of the policy that is optimal for u.  With a
 * horizon, it is that of one more implicit Euler step, of the mean length. */
static int linearise(cordes_context *ctx, const cordes_run *run,
                     cordes_scheme *scheme, const double *u, int64_t steps)
{
    int status;
    const cordes_newton_options *newton = &run->options.newton;
    const double horizon = cordes_problem_horizon(scheme->problem);
    const bool initial =
        cordes_problem_evolution(scheme->problem) == CORDES_INITIAL;
    const int64_t n = scheme->own_dofs;
    double *past = CORDES_NEW(ctx, double, 2 * n);
    const cordes_stage stage = {initial ? horizon : 0,
                                steps ? (double)steps / horizon : 0, past};
    cordes_norms norms;
    CORDES_NEED(past);
    for (int64_t i = 0; i < n; i++)
        past[i] = isnan(u[i]) ? 0 : u[i];
    CORDES_TRY(scheme->methods->setup(ctx, scheme, stage.reaction));
    if (steps)
        CORDES_TRY(scheme->methods->set_stage(ctx, scheme, &stage));
    CORDES_TRY(scheme->methods->residual(ctx, scheme, past, CORDES_IMPROVE_ALL,
                                         past + n, &norms));
    status = newton->linearised(ctx, newton->data, 1, scheme);
done:
    scheme->methods->release(scheme);
    free(past);
    return status;
}

/* On a grid, that is the chain's equation, whose matrix is an M-matrix. */
static int linearise_answer(cordes_context *ctx, const cordes_run *run,
                            const cordes_grid_task *task,
                            const cordes_accuracy_result *answer)
{
    const cordes_grid_field *field = &answer->field;
    cordes_monotone_options options = answer->options;
    cordes_scheme *chain = NULL;
    if (run->solution.u)
        return linearise(ctx, run, run->solution.scheme, run->solution.u,
                         answer->time_steps);
    options.second_order = false;
    if (!cordes_monotone_create(ctx, field->grid, task->domain, task->policy,
                                &options, &chain))
        linearise(ctx, run, chain, field->snapshot[field->count - 1].u,
                  answer->time_steps);
    cordes_scheme_free(chain);
    return ctx->status;
}

int cordes_model_solve(cordes_context *ctx, cordes_run *run)
{
    int status;
    const double start = cordes_seconds();
    const cordes_model_options *o = &run->options.model;
    const cordes_problem *problem = run->solution.problem;
    cordes_domain *domain = NULL;
    cordes_point *probe =
        CORDES_ZEROS(ctx, cordes_point, CORDES_MAX(o->at.count, CORDES_PROBES));

    /* The printed bound is rounded up, and must still meet the accuracy. */
    cordes_grid_task task = {problem, .interrupt = run->interrupt,
                             .probe = probe, .accuracy = 0.985 * o->accuracy,
                             .verbose = o->verbose};
    int64_t cells[CORDES_DIM_MAX];
    const cordes_accuracy_options options = {o->max_dofs,
                                             o->cells ? cells : NULL, o->steps};
    cordes_accuracy_result answer = {0};
    CORDES_NEED(probe);
    if (o->steps && cordes_problem_horizon(problem) == 0)
        CORDES_TRY(
            CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                        "%s is for a model with a horizon, and %s has no T",
                        cordes_name_option(ctx, "steps").text, problem->name));
    if (o->cells)
        CORDES_TRY(
            read_cells(ctx, o->cells, cordes_problem_dim(problem), cells));
    else if (o->steps)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                               "%s is for the fixed grid of %s",
                               cordes_name_option(ctx, "steps").text,
                               cordes_name_option(ctx, "cells").text));
    CORDES_TRY(cordes_domain_create(
        ctx, problem, run->solution.discretisation.mesh, &domain));
    task.domain = domain;
    CORDES_TRY(cordes_probes_choose(ctx, &o->at, &task, probe));
    CORDES_TRY(solve(ctx, run, &task, &options, &answer));
    run->result.converged = answer.converged;
    if (!answer.converged) {
        snprintf(run->result.failure, sizeof run->result.failure,
                 "the accuracy %g was not reached: %.200s", o->accuracy,
                 answer.failure);
        cordes_log(ctx, CORDES_LOG_WARNING, "%s", run->result.failure);
    }
    make_report(run, &task, &answer, cordes_seconds() - start);
    if (run->options.newton.linearised)
        status = linearise_answer(ctx, run, &task, &answer);
done:
    run->solution.field = answer.field;
    cordes_grid_task_clear(&task);
    cordes_domain_free(domain);
    free(probe);
    return status;
}
