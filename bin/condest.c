/* condest: the condition number of a matrix, preconditioned or not. */
#include "cli.h"

#include "driver/system.h"
#include "krylov/condition.h"

#include <math.h>

enum { DENSE_MAX = 20000 };

typedef struct {
    cordes_lanczos_options lanczos;
    bool dense;
    int norm; /* 0 for the 2-norm, 1 for the 1-norm */
} options;

static int preconditioned(cordes_context *ctx, cordes_system *system,
                          const options *o, cordes_spectrum *ends)
{
    int status;
    if (o->norm == 1)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "--norm 1 is for a matrix alone, but the input has a "
            "preconditioner");
    if (!cordes_method_is_symmetric(system->spec.method) ||
        !system->A.symmetric)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the %s is not symmetric, so P^-1 A has no real "
                           "spectrum to estimate; %s",
                           system->A.symmetric ? "preconditioner" : "matrix",
                           system->sign
                               ? "use --method symmetric in schwarz-setup"
                               : "condest takes the matrix alone");
    system->spec.exact = true;
    CORDES_TRY(cordes_system_prepare(ctx, system));
    if (!system->P.definite)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INDEFINITE,
            "the matrix is not positive definite; condest takes it alone");
    status = cordes_condition_preconditioned(
        ctx, &system->apply, &system->P.inverse, system->P.shifted, &o->lanczos,
        o->dense, ends);
done:
    return status;
}

static int run(cli *app, const options *o)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_bundle *bundle = NULL;
    cordes_system system = {0};
    cordes_keys report = {0};
    cordes_spectrum ends;
    CORDES_TRY(cli_read(app, 0, &bundle));
    if (cordes_bundle_has(bundle, CORDES_MEMBER_A) &&
        !cordes_bundle_has(bundle, CORDES_MEMBER_SPACE) &&
        !cordes_bundle_has_preconditioner(bundle))
        CORDES_TRY(cordes_bundle_get_A(ctx, bundle, true, &system.A.rows,
                                       &(cordes_mtx_header){0}));
    else
        CORDES_TRY(cordes_system_load(ctx, bundle, 0, &system));
    const cordes_sparse *A = system.A.rows;
    const long long n = A ? CORDES_MIN(A->nrow, A->ncol) : system.n;
    if (o->norm == 1 && A && A->nrow != A->ncol)
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "--norm 1 needs a square matrix, and this is %lld by %lld",
            (long long)A->nrow, (long long)A->ncol));
    if (o->dense && n > DENSE_MAX)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "--dense takes at most %d unknowns, not %lld",
                               DENSE_MAX, n));
    if (system.preconditioned)
        CORDES_TRY(preconditioned(ctx, &system, o, &ends));
    else if (o->norm == 1)
        CORDES_TRY(cordes_condition_1(ctx, A, &ends));
    else
        CORDES_TRY(cordes_condition_2(ctx, A, &o->lanczos, o->dense, &ends));
    app->unconverged = !ends.converged;
    if (!ends.converged)
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            "Lanczos did not converge in %lld steps; kappa is a lower bound",
            (long long)ends.iterations);
    cordes_keys_set(ctx, &report, "dofs", "%lld", n);
    cordes_keys_set(ctx, &report, "lambda_min", "%.10g", ends.min);
    cordes_keys_set(ctx, &report, "lambda_max", "%.10g", ends.max);
    cordes_keys_set(ctx, &report, "kappa", "%.10g",
                    ends.min > 0 ? ends.max / ends.min : HUGE_VAL);
    cordes_keys_set(ctx, &report, "iterations", "%lld",
                    (long long)ends.iterations);
    cordes_keys_set(ctx, &report, "converged", ends.converged ? "yes" : "no");
    CORDES_TRY(ctx->status);
    status = cli_write(app, NULL, &report);
done:
    cordes_keys_clear(&report);
    cordes_system_clear(&system);
    cordes_bundle_free(bundle);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    options o = {.lanczos = {.tol = 1e-6, .max_iterations = 100000}};
    const cordes_option table[] = {
        CORDES_CHOICE_OPTION(
            "--norm", "2|1", &o.norm,
            "the norm; 1 is the Hager-Higham estimate (default 2)"),
        CORDES_FLAG_OPTION("--dense", &o.dense,
                           "use dense matrices and LAPACK, not Lanczos"),
        CORDES_REAL_OPTION(
            "--tol", "T", &o.lanczos.tol, 1e-14, 0.5,
            "the relative accuracy of each eigenvalue (default 1e-6)"),
        CORDES_INT64_OPTION("--max-iterations", "N", &o.lanczos.max_iterations,
                            1, 1e7, "the most Lanczos steps (default 100000)"),
        {0}};
    cli_init(
        &app, "condest", "[INPUT...]",
        "Print the condition number of P^-1 A, or of A if the input has no "
        "preconditioner.",
        CLI_THREADS | CLI_PLAIN | CLI_REPORT);
    cli_add(&app, "The estimate", table);
    cli_parse(&app, argc, argv);
    return cli_finish(&app, run(&app, &o));
}
