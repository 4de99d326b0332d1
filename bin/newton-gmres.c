/* newton-gmres: solve an HJB equation. */
#include "equation.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

/* What is recorded for people who study solvers. */
typedef struct {
    const char *dump, *history;
    cordes_buffer residuals;
    const cordes_setting *setting;
} record;

static int dump_step(cordes_context *ctx, void *data, int64_t step,
                     cordes_scheme *scheme)
{
    int status;
    const record *rec = data;
    const uint64_t stamp = rec->setting->stamp;
    cordes_buffer path = {0};
    cordes_sparse *B;
    double *b;
    CORDES_TRY(cordes_scheme_system(ctx, scheme, &B, &b));
    CORDES_TRY(cordes_buffer_printf(ctx, &path, "%s/matrix-%02d.mtx.gz",
                                    rec->dump, (int)step));
    CORDES_TRY(cordes_mtx_write_matrix(ctx, path.data, B, 0, stamp));
    path.size = 0;
    CORDES_TRY(cordes_buffer_printf(ctx, &path, "%s/rhs-%02d.mtx.gz", rec->dump,
                                    (int)step));
    status = cordes_mtx_write_vector(ctx, path.data, B->nrow, b, stamp);
done:
    cordes_buffer_clear(&path);
    cordes_sparse_free(B);
    free(b);
    return status;
}

static int note_residual(cordes_context *ctx, void *data, int64_t step,
                         int64_t iteration, double residual)
{
    record *rec = data;
    return cordes_buffer_printf(ctx, &rec->residuals, "%lld %lld %.9e\n",
                                (long long)step, (long long)iteration,
                                residual);
}

static int start_record(cordes_context *ctx, record *rec, equation *eq)
{
    rec->setting = &eq->setting;
    eq->newton.data = rec;
    eq->newton.linearised = rec->dump ? dump_step : NULL;
    eq->newton.iterated = rec->history ? note_residual : NULL;
    if (rec->dump && mkdir(rec->dump, 0777) != 0 && errno != EEXIST)
        return CORDES_FAIL(ctx, CORDES_ERROR_IO, "cannot make %s: %s",
                           rec->dump, strerror(errno));
    if (rec->history && !cordes_file_check(ctx, rec->history))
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
    CORDES_TRY(start_record(ctx, rec, eq));
    CORDES_TRY(equation_prepare(app, eq));
    CORDES_TRY(equation_solve(app, eq, &result));
    equation_warn_unconverged(app, eq, &result);
    CORDES_TRY(equation_store(app, eq, &result, &report));
    if (rec->history)
        CORDES_TRY(cordes_file_write(ctx, rec->history, &rec->residuals));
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
        CLI_THREADS | CLI_BINARY | CLI_REPORT);
    equation_solver_options(&app, &eq);
    cli_add(&app, "Records", table);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &eq, &rec);
    equation_clear(&eq);
    return cli_finish(&app, status);
}
