/* hjb-solve: a model as its paper states it, solved to a stated accuracy. */
#include "dump.h"
#include "equation.h"
#include "interrupt.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* The value, with the digits that its error leaves it; and the controls. */
static int describe(cordes_context *ctx, const cordes_report *report,
                    cordes_buffer *text)
{
    static const char prefix[] = "control_";
    double error;
    bool valued = false;
    if (cordes_report_get(ctx, report, "value_error", &error))
        return ctx->status;
    for (int k = 0; k < report->count; k++) {
        const cordes_figure *figure = &report->figure[k];
        const double digits = 2.5 + log10(fabs(figure->value) / error);
        if (!strcmp(figure->key, "value")) {
            valued = true;
            cordes_buffer_printf(ctx, text, "The value is %.*g, ",
                                 (int)fmin(fmax(digits, 4), 15), figure->value);
            cordes_buffer_printf(ctx, text,
                                 isfinite(error)
                                     ? "with an error of at most %.2e.\n"
                                     : "with no bound on its error.\n",
                                 error);
        } else if (!strncmp(figure->key, prefix, sizeof prefix - 1)) {
            cordes_buffer_printf(ctx, text, "The optimal %s is %.5g.\n",
                                 figure->key + sizeof prefix - 1,
                                 figure->value);
        } else if (!strcmp(figure->key, "stop")) {
            cordes_buffer_printf(ctx, text, "It is best to %s.\n",
                                 figure->value != 0 ? "stop at once" : "go on");
        }
    }
    if (!valued)
        cordes_buffer_printf(
            ctx, text,
            "The root mean square error is at most %.2e.  For a value, "
            "give --at or a start.\n",
            error);
    return ctx->status;
}

/* A terminal gets the answer in words, in place of the bundle; or the report,
 * if that is asked for there. */
static int write_answer(cli *app, cordes_run *run)
{
    int status = CORDES_OK;
    cordes_keys report = {0};
    cordes_buffer text = {0};
    const bool terminal = isatty(STDOUT_FILENO);
    app->unconverged = !run->result.converged;
    if (!terminal || strcmp(app->output, "-") != 0) {
        CORDES_TRY(equation_write(app, run));
    } else if (app->report) {
        CORDES_TRY(cordes_report_keys(&app->ctx, &run->report, &report));
        CORDES_TRY(cordes_keys_format(&app->ctx, &report, &text));
        CORDES_TRY(cli_write_file(app, app->report, &text));
        text.size = 0;
    }
    if (terminal && !(app->report && !strcmp(app->report, "-"))) {
        CORDES_TRY(describe(&app->ctx, &run->report, &text));
        status = cli_write_file(app, "-", &text);
    }
done:
    cordes_keys_clear(&report);
    cordes_buffer_clear(&text);
    return status;
}

typedef struct {
    const char *directory;
    const cordes_run *run;
} dump;

static int note_system(cordes_context *ctx, void *data, int64_t step,
                       cordes_scheme *scheme)
{
    const dump *d = data;
    return dump_step(ctx, d->directory, &d->run->solution.discretisation, step,
                     scheme);
}

static int solve(cli *app, cordes_run *run, dump *d)
{
    int status;
    cordes_context *ctx = &app->ctx;
    if (app->operand_count < 1 || app->operand_count > 2)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "a problem file is needed, and at most one mesh");
    run->name = cordes_file_name(app->operand[0]);
    CORDES_TRY(cli_load_problem(app, app->operand[0], &run->text));
    CORDES_TRY(app->operand_count > 1
                   ? cli_read(app, 1, &run->bundle)
                   : cordes_bundle_create(ctx, &run->bundle));
    CORDES_TRY(cordes_run_open(ctx, run));
    if (d->directory) {
        CORDES_TRY(dump_start(app, d->directory));
        run->options.newton.linearised = note_system;
        run->options.newton.data = d;
    }
    run->interrupt = interrupt_catch(SIGINT);
    CORDES_TRY(cordes_run_solve(ctx, run));
    if (d->directory)
        CORDES_TRY(dump_trim(app, d->directory, 1));
    status = write_answer(app, run);
done:
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cordes_run run;
    dump d = {.run = &run};
    const cordes_option table[] = {
        CORDES_STRING_OPTION(
            "--dump", "DIR", &d.directory,
            "write the final policy's matrix and right-hand side"),
        {0}};
    cli_init(
        &app, "hjb-solve", "PROBLEM [MESH]",
        "Solve a model of stochastic control to a stated accuracy, and bound "
        "the error of its value.",
        CLI_THREADS | CLI_REPORT | CLI_WORDS | CLI_GRID);
    equation_init(&app, CORDES_TASK_MODEL, &run);
    cli_add(&app, "Records", table);
    cli_parse(&app, argc, argv);
    const int status = solve(&app, &run, &d);
    cordes_run_clear(&run);
    return cli_finish(&app, status);
}
