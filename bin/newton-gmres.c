/* newton-gmres: solve an HJB equation. */
#include "dump.h"
#include "equation.h"

/* What is recorded for people who study solvers. */
typedef struct {
    const char *dump, *history;
    cordes_buffer residuals;
    const cordes_discretisation *discretisation;
} record;

static int note_system(cordes_context *ctx, void *data, int64_t step,
                       cordes_scheme *scheme)
{
    const record *rec = data;
    return dump_step(ctx, rec->dump, rec->discretisation, step, scheme);
}

static int note_residual(cordes_context *ctx, void *data, int64_t step,
                         int64_t iteration, double residual)
{
    record *rec = data;
    return cordes_buffer_printf(ctx, &rec->residuals, "%lld %lld %.9e\n",
                                (long long)step, (long long)iteration,
                                residual);
}

static int start_record(cli *app, record *rec, cordes_run *run)
{
    cordes_context *ctx = &app->ctx;
    rec->discretisation = &run->solution.discretisation;
    run->options.newton.data = rec;
    run->options.newton.linearised = rec->dump ? note_system : NULL;
    run->options.newton.iterated = rec->history ? note_residual : NULL;
    if (rec->dump && dump_start(app, rec->dump))
        return ctx->status;
    if (rec->history && !cli_check_file(app, rec->history, FILE_TEXT))
        cordes_buffer_printf(ctx, &rec->residuals,
                             "# step iteration residual\n");
    return ctx->status;
}

static int solve(cli *app, cordes_run *run, record *rec)
{
    int status;
    cordes_context *ctx = &app->ctx;
    CORDES_TRY(equation_open(app, run));
    CORDES_TRY(start_record(app, rec, run));
    CORDES_TRY(cordes_run_solve(ctx, run));
    if (rec->dump)
        CORDES_TRY(dump_trim(app, rec->dump, run->result.last.steps));
    if (rec->history)
        CORDES_TRY(cli_write_file(app, rec->history, &rec->residuals));
    status = equation_write(app, run);
done:
    cordes_buffer_clear(&rec->residuals);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cordes_run run;
    record rec = {0};
    const cordes_option table[] = {
        CORDES_STRING_OPTION(
            "--dump", "DIR", &rec.dump,
            "write each Newton step's matrix and right-hand side"),
        CORDES_STRING_OPTION("--history", "FILE", &rec.history,
                             "write each GMRES residual's norm"),
        {0}};
    cli_init(
        &app, "newton-gmres", "PROBLEM [INPUT...]",
        "Solve a Hamilton-Jacobi-Bellman equation by semismooth Newton and "
        "preconditioned GMRES.",
        CLI_THREADS | CLI_BINARY | CLI_REPORT | CLI_RANKS);
    equation_init(&app, CORDES_TASK_SOLVE, &run);
    cli_add(&app, "Records", table);
    cli_parse(&app, argc, argv);
    const int status = solve(&app, &run, &rec);
    cordes_run_clear(&run);
    return cli_finish(&app, status);
}
