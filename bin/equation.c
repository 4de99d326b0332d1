/* Between the command line and a run. */
#include "equation.h"

void equation_init(cli *app, cordes_task task, cordes_run *run)
{
    cordes_option table[CORDES_RUN_OPTIONS_MAX];
    *run = (cordes_run){.task = task,
                        .options = cordes_run_defaults(),
                        .stationary_solver = "newton-gmres",
                        .evolution_solver = "hjb-evolve"};
    cordes_run_option_table(&run->options, (int)task, table);
    cli_add(app, NULL, table);
    app->features |= CLI_PROBLEM;
}

int equation_read(cli *app, cordes_run *run, const char *path, int first)
{
    int status;
    if (path) {
        run->name = cordes_file_name(path);
        CORDES_TRY(cli_load_problem(app, path, &run->text));
    }
    CORDES_TRY(cli_read(app, first, &run->bundle));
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
