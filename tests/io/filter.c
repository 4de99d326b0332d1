/* A program with every kind of option, through which the shell tests reach
 * bin/cli.c and the bundle.  It passes its input on. */
#include "../../bin/cli.h"

#include "base/threads.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

typedef struct {
    int n, colour;
    int64_t big;
    double tol;
    const char *matrix;
    cordes_strings defines;
} settings;

/* Report on a matrix member, and write it anew. */
static int rewrite(cordes_context *ctx, cordes_bundle *bundle, const char *name,
                   cordes_keys *report)
{
    cordes_sparse *A;
    if (cordes_bundle_get_matrix(ctx, bundle, name, &A))
        return ctx->status;
    double sum = 0;
    for (int64_t p = 0; p < A->start[A->nrow]; p++)
        sum += A->val[p];
    cordes_keys_set(ctx, report, "rows", "%" PRId64, A->nrow);
    cordes_keys_set_real(ctx, report, "sum", sum);
    if (!ctx->status)
        cordes_bundle_put_matrix(ctx, bundle, name, A, 0, 0);
    cordes_sparse_free(A);
    return ctx->status;
}

static int run(cli *app, const settings *s)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_bundle *bundle = NULL;
    cordes_keys report = {0};
    cordes_log(ctx, CORDES_LOG_PROGRESS, "under way");
    CORDES_TRY(cli_read(app, 0, &bundle));
    if (s->matrix)
        CORDES_TRY(rewrite(ctx, bundle, s->matrix, &report));
    if (app->unconverged) {
        cordes_log(ctx, CORDES_LOG_INFO, "step 1");
        cordes_log(ctx, CORDES_LOG_WARNING, "stalled");
    }
    if (app->report)
        CORDES_TRY(cordes_keys_set(ctx, &report, "settings",
                                   "%d,%d,%" PRId64 ",%g,%d", s->n, s->colour,
                                   s->big, s->tol, cli_given(app, "--number")));
    for (int64_t k = 0; k < s->defines.count; k++)
        CORDES_TRY(cordes_keys_set(ctx, &report, s->defines.item[k], "set"));
    if (cli_given(app, "--threads"))
        CORDES_TRY(cordes_keys_set(ctx, &report, "threads", "%d",
                                   cordes_thread_count()));
    status = cli_write(app, bundle, app->report ? &report : NULL);
done:
    cordes_keys_clear(&report);
    cordes_bundle_free(bundle);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cli_init(&app, "filter", "[INPUT...]", "Pass a bundle on.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    settings s = {.n = 5, .tol = 0.5};
    const cordes_option options[] = {
        CORDES_INT_OPTION("-n, --number", "N", &s.n, 1, 10, "a small number"),
        CORDES_INT64_OPTION("--big", "N", &s.big, 0, HUGE_VAL,
                            "a large number"),
        CORDES_REAL_OPTION("--tol", "T", &s.tol, DBL_MIN, 1, "a tolerance"),
        CORDES_CHOICE_OPTION(
            "--colour", "red|green|blue", &s.colour,
            "a choice, with a description that is long enough to be "
            "continued on another line"),
        CORDES_STRING_OPTION("--matrix", "NAME", &s.matrix,
                             "parse this member"),
        CORDES_LIST_OPTION("-D", "KEY", &s.defines, "add a key to the report"),
        CORDES_FLAG_OPTION("--stall", &app.unconverged, "do not converge"),
        {0}};
    cli_add(&app, "Options", options);
    cli_parse(&app, argc, argv);
    return cli_finish(&app, run(&app, &s));
}
