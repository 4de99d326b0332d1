/* From the operands to a solution at one time. */
#include "answer.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

void answer_options(cli *app, answer *ans)
{
    const cordes_option table[] = {
        CORDES_REAL_OPTION(
            "--time", "T", &ans->time, -HUGE_VAL, HUGE_VAL,
            "the time, if the solution evolves (default: the last one "
            "computed)"),
        {0}};
    cli_add(app, "The solution", table);
    app->features |= CLI_GRID;
}

int answer_read(cli *app, answer *ans)
{
    int status;
    CORDES_TRY(cli_read(app, 0, &ans->bundle));
    CORDES_TRY(cordes_solution_load(&app->ctx, ans->bundle, &ans->solution));
    if (cli_given(app, "--time"))
        status = cordes_solution_seek(&app->ctx, &ans->solution, ans->time);
done:
    return status;
}

void answer_clear(answer *ans)
{
    cordes_solution_clear(&ans->solution);
    cordes_bundle_free(ans->bundle);
}

int answer_write(cli *app, cordes_bundle *bundle, const cordes_keys *report,
                 bool taken)
{
    int status;
    cordes_context *ctx = &app->ctx;
    const bool terminal = !taken && isatty(STDOUT_FILENO);
    cordes_buffer text = {0};
    CORDES_TRY(cordes_keys_format(ctx, report, &text));
    if (strcmp(app->output, "-") != 0 ||
        !(taken || terminal || cli_only_reports(app)))
        CORDES_TRY(cordes_bundle_write(ctx, bundle, app->output));
    if (app->report)
        CORDES_TRY(cli_write_file(app, app->report, &text));
    if (terminal && !(app->report && !strcmp(app->report, "-")))
        status = cli_write_file(app, "-", &text);
done:
    cordes_buffer_clear(&text);
    return status;
}
