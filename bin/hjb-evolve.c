/* hjb-evolve: solve an HJB equation with a finite horizon. */
#include "equation.h"

#include "bundle/snapshots.h"
#include "solve/evolve.h"

typedef struct {
    equation eq;
    int64_t steps, snapshots;
    cordes_keys times;
    int64_t stored; /* the step of the last snapshot */
} job;

static int store(cordes_context *ctx, job *task, int64_t step, double t,
                 const double *u)
{
    const cordes_discretisation *setting = &task->eq.setting;
    task->stored = step;
    return cordes_snapshots_add(ctx, task->eq.bundle, &task->times, t,
                                setting->space->ndof, u, setting->stamp);
}

/* Keep the data, and the first state at or after each of the even marks. */
static int reached(cordes_context *ctx, void *data, int64_t step, double t,
                   const double *u)
{
    job *task = data;
    const bool due = step * task->snapshots / task->steps >
                     (step - 1) * task->snapshots / task->steps;
    return step == 0 || due ? store(ctx, task, step, t, u) : CORDES_OK;
}

static int run(cli *app, job *task)
{
    int status;
    cordes_context *ctx = &app->ctx;
    equation *eq = &task->eq;
    cordes_keys report = {0};
    cordes_evolve_result result;
    CORDES_TRY(equation_open(app, eq));
    eq->options.reaction = cordes_evolve_reaction(eq->problem, task->steps);
    CORDES_TRY(equation_prepare(app, eq));
    const cordes_evolve_options options = {task->steps, eq->newton, reached,
                                           task};
    const double start = cordes_seconds();
    CORDES_TRY(cordes_evolve(ctx, eq->solver, &options, eq->u, &result));
    eq->seconds_solve = cordes_seconds() - start;
    eq->time = result.t;
    if (task->stored < result.steps)
        CORDES_TRY(store(ctx, task, result.steps, result.t, eq->u));
    if (result.last.converged)
        cordes_log(ctx, CORDES_LOG_INFO,
                   "%lld time steps: %lld Newton steps, %lld GMRES iterations",
                   (long long)result.steps, (long long)result.newton_steps,
                   (long long)result.iterations);
    else
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "Newton's method did not converge at t = %g, in time step %lld",
            result.t, (long long)result.steps);
    CORDES_TRY(equation_store(app, eq, &result.last, &report));
    cordes_keys_set(ctx, &report, "steps", "%lld", (long long)result.steps);
    cordes_keys_set_real(ctx, &report, "time", result.t);
    cordes_keys_set(ctx, &report, "newton_total", "%lld",
                    (long long)result.newton_steps);
    cordes_keys_set(ctx, &report, "gmres_total", "%lld",
                    (long long)result.iterations);
    CORDES_TRY(ctx->status);
    status = cli_write(app, eq->bundle, &report);
done:
    cordes_keys_clear(&report);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    job task = {
        .eq = {.timed = true, .silent = true}, .steps = 40, .snapshots = 10};
    const cli_option table[] = {
        CLI_INT64("--steps", "N", &task.steps, 1, 1e9,
                  "equal time steps (default 40)"),
        CLI_INT64(
            "--snapshots", "K", &task.snapshots, 1, CORDES_SNAPSHOTS_MAX,
            "states to keep besides the first, evenly spread (default 10)"),
        CLI_END};
    cli_init(&app, "hjb-evolve", "PROBLEM [INPUT...]",
             "Solve a Hamilton-Jacobi-Bellman equation with an initial or "
             "terminal value.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    cli_add(&app, "Time", table);
    equation_solver_options(&app, &task.eq);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &task);
    cordes_keys_clear(&task.times);
    equation_clear(&task.eq);
    return cli_finish(&app, status);
}
