/* hjb-simulate: paths of a model under the computed policy. */
#include "answer.h"

#include "bundle/paths.h"
#include "driver/simulation.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { DRAWN = 20, TABULATED = 1000 }; /* the paths that are kept by default */

static int write_table(cli *app, const cordes_simulation_options *options,
                       const cordes_simulation_run *simulation,
                       const char *path, cordes_output *output)
{
    cordes_context *ctx = &app->ctx;
    if (options->keep < options->paths && !cli_given(app, "--keep"))
        cordes_log(ctx, CORDES_LOG_INFO,
                   "the table has the first %d paths; --keep sets their number",
                   TABULATED);
    if (!cordes_output_begin(ctx, output, path) &&
        !cordes_simulation_export(ctx, simulation, output))
        cordes_output_commit(ctx, output);
    return ctx->status;
}

static int run(cli *app, cordes_simulation_options *options, const char *csv)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_bundle *bundle = NULL;
    cordes_output *output = NULL;
    cordes_simulation_run simulation = {0};
    cordes_keys report = {0};
    const bool piped = csv && !strcmp(csv, "-");
    const int64_t stored = cli_given(app, "--keep") ? options->keep : DRAWN;
    if (piped && app->report && !strcmp(app->report, "-"))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "--csv and --report would go to the same place");
    if (csv)
        CORDES_TRY(cli_check_file(app, csv, FILE_TABLE));
    options->keep = csv && !cli_given(app, "--keep") ? TABULATED : stored;
    CORDES_TRY(cli_read(app, 0, &bundle));
    CORDES_TRY(cordes_simulation_solve(ctx, bundle, options, &simulation));
    CORDES_TRY(cordes_report_keys(ctx, &simulation.report, &report));
    CORDES_TRY(cordes_bundle_put_paths(ctx, bundle, simulation.solution.problem,
                                       &simulation.paths, stored, &report));
    CORDES_TRY(cordes_output_create(ctx, &output));
    if (csv)
        CORDES_TRY(write_table(app, options, &simulation, csv, output));
    status = answer_write(app, bundle, &report, piped);
done:
    cordes_output_free(output);
    cordes_keys_clear(&report);
    cordes_simulation_clear(&simulation);
    cordes_bundle_free(bundle);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cordes_simulation_options o = {.paths = 10000, .seed = 1};
    const char *csv = NULL;
    const cordes_option table[] = {
        CORDES_INT64_OPTION("--paths", "N", &o.paths, 1, 1e10,
                            "their number (default 10000)"),
        CORDES_INT64_OPTION("--seed", "S", &o.seed, 0, 1e15,
                            "of the random numbers (default 1)"),
        CORDES_STRING_OPTION("--at", "X[,Y...]", &o.at,
                             "the start, with a coordinate for each state "
                             "(default: the solver's)"),
        CORDES_REAL_OPTION(
            "--horizon", "T", &o.horizon, DBL_MIN, HUGE_VAL,
            "cut the paths off after this time (default: when the story ends)"),
        CORDES_REAL_OPTION("--step", "DT", &o.step, DBL_MIN, HUGE_VAL,
                           "the time step (default: chosen along each path)"),
        {0}};
    const cordes_option records[] = {
        CORDES_STRING_OPTION(
            "--csv", "FILE", &csv,
            "write paths as a table; '-' prints it in place of the bundle"),
        CORDES_INT64_OPTION("--keep", "K", &o.keep, 1, 1e7,
                            "the paths that are recorded (default: 20 in the "
                            "bundle, and 1000 in the table)"),
        {0}};
    cli_init(&app, "hjb-simulate", "[INPUT...]",
             "Simulate a model under the computed policy, and check the "
             "solver's value.",
             CLI_THREADS | CLI_REPORT | CLI_WORDS | CLI_GRID);
    cli_add(&app, "The paths", table);
    cli_add(&app, "Records", records);
    cli_parse(&app, argc, argv);
    return cli_finish(&app, run(&app, &o, csv));
}
