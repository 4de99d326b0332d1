/* Between the command line and a run. */
#include "equation.h"

void equation_init(cli *app, cordes_task task, cordes_run *run)
{
    cordes_option table[CORDES_RUN_OPTIONS_MAX];
    *run =
        (cordes_run){.task = task,
                     .options = cordes_run_defaults(),
                     .stationary_solver = "newton-gmres",
                     .evolution_solver = "hjb-evolve",
                     .fallback = task == CORDES_TASK_MODEL ? "--scheme monotone"
                                                           : "hjb-solve"};
    cordes_run_option_table(&run->options, (int)task, table);
    cli_add(app, NULL, table);
    app->features |= CLI_PROBLEM;
}

/* No mesh could be read.  Say so if the problem does not need one. */
static void mention_ranges(cordes_context *ctx, const cordes_run *run)
{
    const cordes_strings *define = &run->options.define;
    cordes_context probe = {0};
    cordes_problem *problem;
    if (cordes_problem_parse(&probe, run->name, run->text.data, run->text.size,
                             0, (int)define->count, define->item, &problem))
        return;
    bool ranged = true;
    for (int a = 0; a < cordes_problem_dim(problem); a++)
        ranged &= cordes_problem_state(problem, a)->has_range;
    if (ranged)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "the states of %s have ranges, so %s solves it without a mesh",
            run->name, run->fallback);
    cordes_problem_free(problem);
}

int equation_read(cli *app, cordes_run *run, const char *path, int first)
{
    int status;
    if (path) {
        run->name = cordes_file_name(path);
        CORDES_TRY(cli_load_problem(app, path, &run->text));
    }
    status = cli_read(app, first, &run->bundle);
    if (status && status != CORDES_ERROR_MEMORY && path &&
        app->operand_count <= first)
        mention_ranges(&app->ctx, run);
    CORDES_TRY(status);
    status = cordes_run_open(&app->ctx, run);
done:
    return status;
}

int equation_open(cli *app, cordes_run *run)
{
    if (app->operand_count < 1)
        return CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE,
                           "a problem file is needed");
    return equation_read(app, run, app->operand[0], 1);
}

int equation_write(cli *app, cordes_run *run)
{
    int status;
    cordes_keys report = {0};
    app->unconverged = !run->result.converged;
    if (!cli_only_reports(app))
        CORDES_TRY(cordes_run_store(&app->ctx, run));
    CORDES_TRY(cordes_report_keys(&app->ctx, &run->report, &report));
    status = cli_write(app, run->bundle, &report);
done:
    cordes_keys_clear(&report);
    return status;
}

int equation_main(cli *app, cordes_task task, int argc, char **argv)
{
    int status;
    cordes_run run;
    equation_init(app, task, &run);
    cli_parse(app, argc, argv);
    CORDES_TRY(equation_open(app, &run));
    CORDES_TRY(cordes_run_solve(&app->ctx, &run));
    status = equation_write(app, &run);
done:
    cordes_run_clear(&run);
    return cli_finish(app, status);
}
