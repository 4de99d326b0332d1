/* Solving a stated equation, and what can be asked of its solution. */
#include "api/hjb.h"

#include "driver/points.h"

#include <math.h>
#include <string.h>

static int state_equation(cordes_context *ctx, cordes_hjb *hjb,
                          const cordes_hjb_options *options, cordes_run *run)
{
    cordes_callbacks *c = &hjb->callbacks;
    if (run->task == CORDES_TASK_MODEL && !hjb->text)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "cordes_hjb_solve_model needs an equation in text");
    if (run->task != CORDES_TASK_MODEL && !hjb->mesh)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "a model with no mesh is solved by cordes_hjb_solve_model");
    if (c->coefficients || c->maximiser) {
        c->sense = options->sense ? -1 : 1;
        c->lambda = options->lambda;
        run->callbacks = c;
        return options->run.define.count || options->run.first_control.count
                   ? CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                 "the options define and first-control need "
                                 "an equation in text")
                   : CORDES_OK;
    }
    if (!hjb->text)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "there is no equation: set its text, its "
                           "coefficients or a maximiser");
    if (c->boundary || c->start || options->lambda >= 0 || options->sense)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "an equation in text states its own g, lambda, "
                           "sense, and initial or terminal value");
    run->name = "the equation";
    return cordes_buffer_append(ctx, &run->text, hjb->text,
                                (int64_t)strlen(hjb->text));
}

static int solve(cordes_context *ctx, cordes_hjb *hjb, cordes_task task)
{
    cordes_hjb_options options;
    cordes_hjb_forget_answer(hjb);
    hjb->answer = CORDES_ZEROS(ctx, cordes_answer, 1);
    if (!hjb->answer)
        return CORDES_ERROR_MEMORY;
    int status = cordes_hjb_options_read(ctx, hjb, task, &options);
    const int threads = cordes_threads_choose(options.threads);
    cordes_run *run = &hjb->answer->run;
    hjb->answer->threads = options.threads;
    *run = (cordes_run){.task = task,
                        .options = options.run,
                        .mesh = hjb->mesh,
                        .stationary_solver = "cordes_hjb_solve",
                        .evolution_solver = "cordes_hjb_evolve",
                        .fallback = task == CORDES_TASK_MODEL
                                        ? "the monotone scheme"
                                        : "cordes_hjb_solve_model"};
    CORDES_TRY(status);
    CORDES_TRY(state_equation(ctx, hjb, &options, run));
    CORDES_TRY(cordes_bundle_create(ctx, &run->bundle));
    CORDES_TRY(cordes_run_open(ctx, run));
    CORDES_TRY(cordes_run_solve(ctx, run));
    if (!run->result.converged)
        cordes_record(ctx, CORDES_ERROR_UNCONVERGED, "%s", run->result.failure);
done:
    cordes_set_thread_count(threads);
    if (status)
        cordes_hjb_forget_answer(hjb);
    return ctx->status;
}

int cordes_hjb_solve(cordes_context *ctx, cordes_hjb *hjb)
{
    CORDES_ENTER(ctx, hjb);
    return solve(ctx, hjb, CORDES_TASK_SOLVE);
}

int cordes_hjb_evolve(cordes_context *ctx, cordes_hjb *hjb)
{
    CORDES_ENTER(ctx, hjb);
    return solve(ctx, hjb, CORDES_TASK_EVOLVE);
}

int cordes_hjb_adapt(cordes_context *ctx, cordes_hjb *hjb)
{
    CORDES_ENTER(ctx, hjb);
    return solve(ctx, hjb, CORDES_TASK_ADAPT);
}

int cordes_hjb_solve_model(cordes_context *ctx, cordes_hjb *hjb)
{
    CORDES_ENTER(ctx, hjb);
    return solve(ctx, hjb, CORDES_TASK_MODEL);
}

static int check_solved(cordes_context *ctx, const cordes_hjb *hjb)
{
    return hjb->answer
               ? CORDES_OK
               : CORDES_FAIL(
                     ctx, CORDES_ERROR_USAGE,
                     "there is no solution: call cordes_hjb_solve after "
                     "the last change");
}

int cordes_hjb_report(cordes_context *ctx, const cordes_hjb *hjb,
                      const char *key, double *value)
{
    if (value)
        *value = NAN;
    CORDES_ENTER(ctx, hjb && key && value);
    if (check_solved(ctx, hjb))
        return ctx->status;
    const cordes_run *run = &hjb->answer->run;
    const cordes_problem *problem = run->solution.problem;
    cordes_report report = run->report;
    cordes_report_count(&report, "control_width",
                        cordes_problem_control_width(problem) +
                            cordes_problem_may_stop(problem));
    cordes_report_count(&report, "states", cordes_problem_state_count(problem));
    cordes_report_count(&report, "dim", cordes_problem_dim(problem));
    const int status = cordes_report_get(ctx, &report, key, value);
    if (!status && !strcmp(key, "scheme"))
        *value = run->solution.field.grid != NULL;
    return status;
}

int cordes_hjb_evaluate(cordes_context *ctx, const cordes_hjb *hjb, int64_t n,
                        const double *x, double *u, double *gradient,
                        double *hessian, double *control)
{
    int status;
    CORDES_ENTER(ctx, hjb && n >= 0 && (x || n == 0));
    if (check_solved(ctx, hjb))
        return ctx->status;
    const cordes_solution *solution = &hjb->answer->run.solution;
    const int dim = cordes_solution_coordinates(solution).dim;
    const int threads = cordes_threads_choose(hjb->answer->threads);
    cordes_point_list points = {0};
    cordes_sample sample = {0};
    int64_t bad = -1;
    status = cordes_points_add(ctx, solution, n, x, &bad, &points);
    if (bad >= 0)
        cordes_prefix(ctx, "point %lld", (long long)bad);
    CORDES_TRY(status);
    CORDES_TRY(cordes_solution_evaluate(ctx, solution, n, points.item,
                                        control ? CORDES_SAMPLE_CONTROLS : 0,
                                        &sample));
    cordes_points_warn_of_cuts(ctx, solution, &points, sample.inside);
    for (int64_t q = 0; q < n; q++) {
        if (u)
            u[q] = sample.jet[0][q];
        for (int i = 0; gradient && i < dim; i++)
            *gradient++ = sample.jet[1 + i][q];
        for (int k = 0; hessian && k < dim * dim; k++)
            *hessian++ =
                sample.jet[cordes_jet_hessian(dim, k / dim, k % dim)][q];
        for (int k = 0; control && k < sample.width; k++)
            *control++ = sample.control[k][q];
        if (control && sample.stop)
            *control++ = sample.stop[q];
    }
done:
    cordes_set_thread_count(threads);
    cordes_sample_clear(&sample);
    free(points.item);
    return status;
}

/* A bundle takes time to make, so that waits until it is needed. */
static int store(cordes_context *ctx, const cordes_hjb *hjb)
{
    int status = check_solved(ctx, hjb);
    if (status || hjb->answer->stored)
        return status;
    status = cordes_run_store(ctx, &hjb->answer->run);
    hjb->answer->stored = !status;
    return status;
}

/* The DG scheme's last u must be in the bundle before another takes its place.
 */
int cordes_hjb_select_time(cordes_context *ctx, cordes_hjb *hjb, double t)
{
    CORDES_ENTER(ctx, hjb);
    const int status = hjb->answer && hjb->answer->run.solution.field.grid
                           ? CORDES_OK
                           : store(ctx, hjb);
    return status ? status
                  : cordes_solution_seek(ctx, &hjb->answer->run.solution, t);
}

int cordes_hjb_write(cordes_context *ctx, const cordes_hjb *hjb,
                     const char *path)
{
    CORDES_ENTER(ctx, hjb && path);
    const int status = store(ctx, hjb);
    return status ? status
                  : cordes_bundle_write(ctx, hjb->answer->run.bundle, path);
}
