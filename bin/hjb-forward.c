/* hjb-forward: the law of the state under the optimal policy, and its means. */
#include "answer.h"

#include "bundle/law.h"
#include "driver/forward.h"

#include <float.h>
#include <math.h>

static int run(cli *app, const cordes_forward_options *options)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_bundle *bundle = NULL;
    cordes_forward_run forward = {0};
    cordes_keys report = {0};
    CORDES_TRY(cli_read(app, 0, &bundle));
    CORDES_TRY(cordes_forward_solve(ctx, bundle, options, &forward));
    app->unconverged = !forward.converged;
    CORDES_TRY(cordes_report_keys(ctx, &forward.report, &report));
    if (!cli_only_reports(app))
        CORDES_TRY(cordes_bundle_put_law(ctx, bundle, &forward.law, &report));
    status = answer_write(app, bundle, &report, false);
done:
    cordes_keys_clear(&report);
    cordes_forward_clear(&forward);
    cordes_bundle_free(bundle);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cordes_forward_options o = {0};
    const cordes_option table[] = {
        CORDES_REAL_OPTION(
            "--time", "T", &o.time, DBL_MIN, HUGE_VAL,
            "the law after this time (default: the stationary law)"),
        CORDES_STRING_OPTION("--at", "X[,Y...]", &o.at,
                             "the start, with a coordinate for each state "
                             "(default: the solver's)"),
        CORDES_LIST_OPTION("--mean", "NAME=EXPR", &o.mean,
                           "report the mean of an expression in the states and "
                           "the controls; may be repeated"),
        CORDES_REAL_OPTION(
            "--accuracy", "E", &o.accuracy, 1e-10, 0.5,
            "the relative error to reach in the means (default: that of the "
            "value, as far as some seconds of work go)"),
        CORDES_FLAG_OPTION("--verbose", &o.verbose,
                           "print a line for each grid that is solved"),
        {0}};
    cli_init(&app, "hjb-forward", "[INPUT...]",
             "Find the distribution of the state under the optimal policy, and "
             "its means.",
             CLI_THREADS | CLI_REPORT | CLI_WORDS | CLI_GRID);
    cli_add(&app, "The law", table);
    cli_parse(&app, argc, argv);
    return cli_finish(&app, run(&app, &o));
}
