/* hjb-evolve: solve an HJB equation with a finite horizon. */
#include "equation.h"
#include "interrupt.h"

#include "bundle/checkpoint.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* By default checkpoints go beside a named output.  A file that the shell has
 * opened gets just one, on an interrupt. */
static int place_checkpoints(cli *app, cordes_checkpoints *checkpoints,
                             cordes_buffer *name)
{
    int status;
    struct stat info;
    cordes_context probe = {0};
    if (checkpoints->path) {
        checkpoints->strict = true;
        if (!strcmp(checkpoints->path, "-") ||
            (!stat(checkpoints->path, &info) && !S_ISREG(info.st_mode)))
            return CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE,
                               "--checkpoint needs a regular file, not %s",
                               checkpoints->path);
        return cli_check_file(app, checkpoints->path, FILE_BUNDLE);
    }
    if (!strcmp(app->output, "-")) {
        if (!cli_only_reports(app) && !fstat(STDOUT_FILENO, &info) &&
            S_ISREG(info.st_mode))
            *checkpoints =
                (cordes_checkpoints){.path = "-", .interval = INFINITY};
        return CORDES_OK;
    }
    if (!strncmp(app->output, "/dev/", 5) ||
        (!stat(app->output, &info) && !S_ISREG(info.st_mode)))
        return CORDES_OK;
    CORDES_TRY(
        cordes_buffer_printf(&app->ctx, name, "%s.checkpoint", app->output));
    if (cordes_file_check(&probe, name->data))
        return probe.status == CORDES_ERROR_MEMORY
                   ? CORDES_FAIL(&app->ctx, probe.status, "%s", probe.message)
                   : CORDES_OK;
    checkpoints->path = name->data;
    status = cli_check_file(app, name->data, FILE_BUNDLE);
done:
    return status;
}

/* A checkpoint among the inputs gives the defaults. */
static int adopt_steps(cli *app, cordes_run *run)
{
    cordes_checkpoint stored;
    if (!cordes_bundle_has(run->bundle, CORDES_MEMBER_CHECKPOINT))
        return CORDES_OK;
    const int status =
        cordes_bundle_get_checkpoint(&app->ctx, run->bundle, &stored);
    if (!status && !cli_given(app, "--steps"))
        run->options.steps = stored.steps;
    if (!status && !cli_given(app, "--snapshots"))
        run->options.snapshots = stored.snapshots;
    return status;
}

static int evolve(cli *app, cordes_run *run)
{
    static const int request[] = {SIGHUP,  SIGINT,  SIGTERM, SIGALRM,
                                  SIGUSR1, SIGUSR2, SIGXCPU};
    int status;
    cordes_checkpoints *checkpoints = &run->checkpoints;
    cordes_buffer name = {0};
    CORDES_TRY(place_checkpoints(app, checkpoints, &name));
    CORDES_TRY(equation_open(app, run));
    CORDES_TRY(adopt_steps(app, run));
    for (int k = 0; checkpoints->path && k < CORDES_LENGTH(request); k++)
        run->interrupt = interrupt_catch(request[k]);
    CORDES_TRY(cordes_run_solve(&app->ctx, run));
    CORDES_TRY(equation_write(app, run));
    if (checkpoints->path && checkpoints->is_ours && run->result.converged)
        unlink(checkpoints->path);
done:
    cordes_buffer_clear(&name);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cordes_run run;
    const cordes_option table[] = {
        CORDES_STRING_OPTION("--checkpoint", "FILE", &run.checkpoints.path,
                             "keep the progress in FILE, and go on from it "
                             "(default: the output's name and .checkpoint)"),
        CORDES_REAL_OPTION("--checkpoint-interval", "S",
                           &run.checkpoints.interval, 0, HUGE_VAL,
                           "seconds between checkpoints (default 60)"),
        {0}};
    cli_init(&app, "hjb-evolve", "PROBLEM [INPUT...]",
             "Solve a Hamilton-Jacobi-Bellman equation with an initial or "
             "terminal value.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    equation_init(&app, CORDES_TASK_EVOLVE, &run);
    run.checkpoints.interval = 60;
    cli_add(&app, "Checkpoints", table);
    cli_parse(&app, argc, argv);
    const int status = evolve(&app, &run);
    cordes_run_clear(&run);
    const int code = cli_finish(&app, status);
    interrupt_obey();
    return code;
}
