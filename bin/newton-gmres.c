/* newton-gmres: solve an HJB equation. */
#include "equation.h"

#include "bundle/distributed.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* What is recorded for people who study solvers. */
typedef struct {
    const char *dump, *history;
    cordes_buffer residuals;
    const cordes_discretisation *discretisation;
} record;

/* The file of a step's "matrix" or "rhs". */
static int dump_path(cordes_context *ctx, const record *rec, const char *what,
                     int64_t step, cordes_buffer *path)
{
    path->size = 0;
    return cordes_buffer_printf(ctx, path, "%s/%s-%02d.mtx.gz", rec->dump, what,
                                (int)step);
}

static int dump_step(cordes_context *ctx, void *data, int64_t step,
                     cordes_scheme *scheme)
{
    int status;
    const record *rec = data;
    const cordes_space *space = rec->discretisation->space;
    const uint64_t stamp = rec->discretisation->stamp;
    cordes_buffer path = {0}, bytes = {0};
    cordes_ordering ordering = {0};
    cordes_sparse *B, *gathered = NULL;
    double *b;
    CORDES_TRY(scheme->methods->linear_system(ctx, scheme, &B, &b));
    CORDES_TRY(cordes_space_dof_ordering(ctx, space, &ordering));
    if (ordering.comm)
        CORDES_TRY(
            cordes_rows_collect(ctx, &ordering, space->halo, B, &gathered));
    CORDES_TRY(cordes_mtx_format_distributed(ctx, &ordering, b, stamp, &bytes));
    if (!cordes_comm_is_root(ordering.comm))
        goto done;
    CORDES_TRY(dump_path(ctx, rec, "matrix", step, &path));
    CORDES_TRY(cordes_mtx_write_matrix(ctx, path.data, gathered ? gathered : B,
                                       0, stamp));
    CORDES_TRY(dump_path(ctx, rec, "rhs", step, &path));
    status = cordes_file_write(ctx, path.data, &bytes);
done:
    cordes_buffer_clear(&path);
    cordes_buffer_clear(&bytes);
    cordes_ordering_clear(&ordering);
    cordes_sparse_free(B);
    cordes_sparse_free(gathered);
    free(b);
    return status;
}

/* Remove the steps of an earlier run beyond this one's last, which would pass
 * for its own. */
static int trim_dump(cordes_context *ctx, const record *rec, int64_t steps)
{
    cordes_buffer path = {0};
    for (bool found = true; found;) {
        steps++;
        found =
            !dump_path(ctx, rec, "matrix", steps, &path) && !unlink(path.data);
        found |=
            !dump_path(ctx, rec, "rhs", steps, &path) && !unlink(path.data);
    }
    cordes_buffer_clear(&path);
    return ctx->status;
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
    run->options.newton.linearised = rec->dump ? dump_step : NULL;
    run->options.newton.iterated = rec->history ? note_residual : NULL;
    if (rec->dump && cli_is_root(app) && mkdir(rec->dump, 0777) != 0 &&
        errno != EEXIST)
        return CORDES_FAIL(ctx, CORDES_ERROR_IO, "cannot make %s: %s",
                           rec->dump, strerror(errno));
    if (rec->history && !cli_check_file(app, rec->history))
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
    if (rec->dump && cli_is_root(app))
        CORDES_TRY(trim_dump(ctx, rec, run->result.last.steps));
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
