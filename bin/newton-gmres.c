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
    const cordes_discretisation *setting;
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
    const cordes_space *space = rec->setting->space;
    const uint64_t stamp = rec->setting->stamp;
    cordes_buffer path = {0}, bytes = {0};
    cordes_ordering order = {0};
    cordes_sparse *B, *whole = NULL;
    double *b;
    CORDES_TRY(cordes_scheme_system(ctx, scheme, &B, &b));
    CORDES_TRY(cordes_space_dof_ordering(ctx, space, &order));
    if (order.comm)
        CORDES_TRY(cordes_rows_collect(ctx, &order, space->halo, B, &whole));
    CORDES_TRY(cordes_mtx_format_distributed(ctx, &order, b, stamp, &bytes));
    if (!cordes_comm_is_root(order.comm))
        goto done;
    CORDES_TRY(dump_path(ctx, rec, "matrix", step, &path));
    CORDES_TRY(
        cordes_mtx_write_matrix(ctx, path.data, whole ? whole : B, 0, stamp));
    CORDES_TRY(dump_path(ctx, rec, "rhs", step, &path));
    status = cordes_file_write(ctx, path.data, &bytes);
done:
    cordes_buffer_clear(&path);
    cordes_buffer_clear(&bytes);
    cordes_ordering_clear(&order);
    cordes_sparse_free(B);
    cordes_sparse_free(whole);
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

static int start_record(cli *app, record *rec, equation *eq)
{
    cordes_context *ctx = &app->ctx;
    rec->setting = &eq->setting;
    eq->newton.data = rec;
    eq->newton.linearised = rec->dump ? dump_step : NULL;
    eq->newton.iterated = rec->history ? note_residual : NULL;
    if (rec->dump && cli_is_root(app) && mkdir(rec->dump, 0777) != 0 &&
        errno != EEXIST)
        return CORDES_FAIL(ctx, CORDES_ERROR_IO, "cannot make %s: %s",
                           rec->dump, strerror(errno));
    if (rec->history && !cli_check_file(app, rec->history))
        cordes_buffer_printf(ctx, &rec->residuals,
                             "# step iteration residual\n");
    return ctx->status;
}

static int run(cli *app, equation *eq, record *rec)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_keys report = {0};
    cordes_newton_result result;
    CORDES_TRY(equation_open(app, eq));
    CORDES_TRY(start_record(app, rec, eq));
    CORDES_TRY(equation_prepare(app, eq));
    CORDES_TRY(equation_solve(app, eq, &result));
    equation_warn_unconverged(app, eq, &result);
    CORDES_TRY(equation_store(app, eq, &result, &report));
    if (rec->dump && cli_is_root(app))
        CORDES_TRY(trim_dump(ctx, rec, result.steps));
    if (rec->history)
        CORDES_TRY(cli_write_file(app, rec->history, &rec->residuals));
    status = cli_write(app, eq->bundle, &report);
done:
    cordes_keys_clear(&report);
    cordes_buffer_clear(&rec->residuals);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    equation eq = {0};
    record rec = {0};
    const cli_option table[] = {
        CLI_STRING("--dump", "DIR", &rec.dump,
                   "write each Newton step's matrix and right-hand side"),
        CLI_STRING("--history", "FILE", &rec.history,
                   "write each GMRES residual's norm"),
        CLI_END};
    cli_init(
        &app, "newton-gmres", "PROBLEM [INPUT...]",
        "Solve a Hamilton-Jacobi-Bellman equation by semismooth Newton and "
        "preconditioned GMRES.",
        CLI_THREADS | CLI_BINARY | CLI_REPORT | CLI_RANKS);
    equation_solver_options(&app, &eq);
    cli_add(&app, "Records", table);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &eq, &rec);
    equation_clear(&eq);
    return cli_finish(&app, status);
}
