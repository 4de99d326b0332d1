/* krylov: solve a linear system by CG or GMRES. */
#include "cli.h"

#include "bundle/distributed.h"
#include "bundle/snapshots.h"
#include "driver/system.h"
#include "krylov/krylov.h"

#include <math.h>

enum { UNSET = -1, CG, GMRES };
enum { EUCLIDEAN, PRECONDITIONED };

typedef struct {
    int method, norm, refine;
    const char *rhs, *history;
    cordes_krylov_options krylov;
    cordes_buffer residuals;
    cordes_bundle *bundle;
    cordes_system system;
    cordes_stored_matrix B; /* the matrix to solve with, if it is not A */
    double *b, *u;
} job;

static int monitor(cordes_context *ctx, void *data, int64_t iteration,
                   double residual)
{
    job *task = data;
    cordes_log(ctx, CORDES_LOG_PROGRESS, "iteration %lld: %.2e",
               (long long)iteration, residual);
    return task->history
               ? cordes_buffer_printf(ctx, &task->residuals, "%lld %.9e\n",
                                      (long long)iteration, residual)
               : CORDES_OK;
}

static int read_rhs(cordes_context *ctx, job *task)
{
    const cordes_ordering *ordering = &task->system.ordering;
    int64_t n = ordering->total;
    if (cordes_comm_is_root(ordering->comm) &&
        cordes_mtx_read_vector(ctx, task->rhs, &n, &task->b))
        return ctx->status;
    if (n != ordering->total)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s has %lld entries, but there are %lld unknowns",
                           task->rhs, (long long)n, (long long)ordering->total);
    return cordes_ordering_distribute(ctx, ordering, &task->b);
}

static int invent_rhs(cordes_context *ctx, job *task, const cordes_operator *M)
{
    cordes_log(ctx, CORDES_LOG_WARNING,
               "%s, so b = %s*1: the solution is all ones",
               task->refine ? "the refined mesh has no right-hand side"
                            : "no right-hand side was given",
               task->B.rows ? "B" : "A");
    task->b = CORDES_NEW(ctx, double, M->n);
    if (!task->b)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < M->n; i++)
        task->u[i] = 1;
    return cordes_operator_apply(ctx, M, task->u, task->b);
}

/* b from --rhs, else from the bundle, else such that the solution is all ones.
 */
static int find_rhs(cordes_context *ctx, job *task, const cordes_operator *M)
{
    const cordes_system *system = &task->system;
    if (!task->rhs && cordes_bundle_has(task->bundle, CORDES_MEMBER_RHS))
        return cordes_bundle_get_distributed(
            ctx, task->bundle, CORDES_MEMBER_RHS, &system->ordering, &task->b);
    const int status =
        task->rhs ? read_rhs(ctx, task) : invent_rhs(ctx, task, M);
    return status ? status
                  : cordes_bundle_put_distributed(
                        ctx, task->bundle, CORDES_MEMBER_RHS, &system->ordering,
                        task->b, system->stamp);
}

/* Fill in the method and the norm, and refuse those that cannot work. */
static int choose(cordes_context *ctx, job *task)
{
    const cordes_system *system = &task->system;
    const bool symmetric = (task->B.rows ? task->B : system->A).symmetric;
    const bool definite =
        !system->preconditioned || system->spec.method != CORDES_MULTIPLICATIVE;
    if (task->method == UNSET)
        task->method = symmetric && definite && !task->B.rows ? CG : GMRES;
    if (!definite && (task->method == CG || task->norm == PRECONDITIONED))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s needs a symmetric positive definite preconditioner, and "
            "the multiplicative one is not symmetric; use GMRES in the "
            "Euclidean norm, or schwarz-setup --method symmetric",
            task->method == CG ? "CG" : "the preconditioned norm");
    if (task->method == CG && !symmetric)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "CG needs a symmetric matrix, and %s is not; use --method gmres",
            task->B.rows ? "B" : "A");
    task->krylov.euclidean =
        task->norm == EUCLIDEAN || !definite || !system->preconditioned;
    if (task->krylov.restart == 0)
        task->krylov.restart =
            CORDES_MIN(500, CORDES_MAX(50, 32000000 / system->n));
    return CORDES_OK;
}

static int solve(cli *app, job *task, cordes_keys *report)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_system *system = &task->system;
    cordes_krylov_result result;
    const double start = cordes_seconds();
    CORDES_TRY(cordes_system_prepare(ctx, system));
    const double setup = cordes_seconds() - start;
    const cordes_operator M =
        task->B.rows ? cordes_stored_matrix_operator(&task->B) : system->apply;
    CORDES_TRY(find_rhs(ctx, task, &M));
    const double ready = cordes_seconds();
    status = cordes_krylov_solve(
        ctx,
        &(cordes_krylov_job){task->method == CG, &M,
                             system->preconditioned ? &system->P.inverse : NULL,
                             task->b, task->u, &task->krylov, &result});
    if (status == CORDES_ERROR_INDEFINITE && !system->preconditioned)
        cordes_prefix(ctx, "CG cannot go on, so try --method gmres");
    CORDES_TRY(status);
    const double end = cordes_seconds();
    const double fall =
        result.initial > 0 ? result.residual / result.initial : 0;
    app->unconverged = !result.converged;
    cordes_log(ctx, result.converged ? CORDES_LOG_INFO : CORDES_LOG_WARNING,
               "%s %s in %lld iterations: relative residual %.2e",
               task->method == CG ? "CG" : "GMRES",
               result.converged ? "converged" : "did not converge",
               (long long)result.iterations, fall);
    cordes_keys_set(ctx, report, "dofs", "%lld", (long long)system->n);
    cordes_keys_set(ctx, report, "iterations", "%lld",
                    (long long)result.iterations);
    cordes_keys_set(ctx, report, "converged", result.converged ? "yes" : "no");
    cordes_keys_set(ctx, report, "residual", "%.3e", fall);
    cordes_keys_set(ctx, report, "seconds_setup", "%.6f", setup);
    cordes_keys_set(ctx, report, "seconds_solve", "%.6f", end - ready);
    status = ctx->status;
done:
    return status;
}

static int run(cli *app, job *task)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_keys report = {0};
    if (task->history) {
        CORDES_TRY(cli_check_file(app, task->history));
        CORDES_TRY(cordes_buffer_printf(ctx, &task->residuals,
                                        "# iteration residual\n"));
    }
    CORDES_TRY(cli_read(app, 0, &task->bundle));
    CORDES_TRY(
        cordes_system_load(ctx, task->bundle, task->refine, &task->system));
    const cordes_ordering *ordering = &task->system.ordering;
    if (cordes_bundle_has(task->bundle, CORDES_MEMBER_B))
        CORDES_TRY(cordes_system_load_other(ctx, task->bundle, CORDES_MEMBER_B,
                                            &task->system, &task->B));
    task->u = CORDES_NEW(ctx, double, ordering->n);
    CORDES_NEED(task->u);
    CORDES_TRY(choose(ctx, task));

    CORDES_TRY(solve(app, task, &report));
    if (task->history)
        CORDES_TRY(cli_write_file(app, task->history, &task->residuals));
    cordes_bundle_remove(task->bundle, CORDES_MEMBER_ESTIMATE);
    cordes_snapshots_remove(task->bundle);
    CORDES_TRY(cordes_bundle_put_distributed(ctx, task->bundle, CORDES_MEMBER_U,
                                             ordering, task->u,
                                             task->system.stamp));
    status = cli_write(app, task->bundle, &report);
done:
    cordes_keys_clear(&report);
    cordes_buffer_clear(&task->residuals);
    cordes_system_clear(&task->system);
    cordes_bundle_free(task->bundle);
    cordes_stored_matrix_clear(&task->B);
    free(task->b);
    free(task->u);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    job task = {.method = UNSET,
                .norm = UNSET,
                .krylov = {.rtol = 1e-8,
                           .max_iterations = 10000,
                           .monitor = monitor,
                           .monitor_data = &task}};
    cordes_krylov_options *o = &task.krylov;
    const cordes_option table[] = {
        CORDES_CHOICE_OPTION(
            "--method", "cg|gmres", &task.method,
            "(default: cg if the matrix is A, and it and P are symmetric)"),
        CORDES_STRING_OPTION(
            "--rhs", "FILE", &task.rhs,
            "the right-hand side (default: the input's b, else A*1)"),
        CORDES_REAL_OPTION(
            "--rtol", "R", &o->rtol, 0, 1,
            "the factor by which the residual must fall (default 1e-8)"),
        CORDES_REAL_OPTION(
            "--atol", "A", &o->atol, 0, HUGE_VAL,
            "a residual that is small enough in any case (default 0)"),
        CORDES_CHOICE_OPTION(
            "--norm", "euclidean|preconditioned", &task.norm,
            "of the residual (default: preconditioned, if P is symmetric)"),
        CORDES_INT64_OPTION("--max-iterations", "N", &o->max_iterations, 0,
                            1e12, "(default 10000)"),
        CORDES_INT64_OPTION(
            "--restart", "M", &o->restart, 1, 1e4,
            "restart GMRES every M iterations (default: by the size)"),
        CORDES_REFINE_OPTION(&task.refine),
        CORDES_STRING_OPTION("--history", "FILE", &task.history,
                             "write each residual's norm"),
        {0}};
    cli_init(&app, "krylov", "[INPUT...]",
             "Solve A u = b, or B u = b if the input has B, with the input's "
             "preconditioner.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT | CLI_RANKS);
    cli_add(&app, "The solver", table);
    cli_parse(&app, argc, argv);
    return cli_finish(&app, run(&app, &task));
}
