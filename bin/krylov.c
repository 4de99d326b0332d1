/* krylov: solve a linear system by CG, MINRES or GMRES. */
#include "cli.h"

#include "base/text.h"
#include "bundle/distributed.h"
#include "bundle/snapshots.h"
#include "driver/right_hand_sides.h"
#include "krylov/linear_solver.h"
#include "linalg/vector.h"

#include <math.h>

enum { UNSET = -1, EUCLIDEAN, PRECONDITIONED };

typedef struct {
    int method, norm, refine;
    const char *rhs, *history;
    cordes_linear_solver solver;
    cordes_buffer residuals;
    cordes_bundle *bundle;
    cordes_system system;
    cordes_stored_matrix B; /* the matrix to solve with, if it is not A */
    cordes_operator M;      /* that matrix, times `sign` */
    double sign;
    cordes_columns given; /* none if b is made so that u is all ones */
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

static int make_rhs(cordes_context *ctx, job *task)
{
    int status;
    cordes_log(ctx, CORDES_LOG_WARNING,
               "%s, so b = %s*1: the solution is all ones",
               task->refine ? "the refined mesh has no right-hand side"
                            : "no right-hand side was given",
               task->B.rows ? "B" : "A");
    for (int64_t i = 0; i < task->M.n; i++)
        task->u[i] = task->sign;
    CORDES_TRY(cordes_operator_apply(ctx, &task->M, task->u, task->b));
    status = cordes_bundle_put_distributed(ctx, task->bundle, CORDES_MEMBER_RHS,
                                           &task->system.ordering, task->b,
                                           task->system.stamp);
done:
    return status;
}

/* Fill in the solver, and refuse a method or a norm that cannot work. */
static int choose(cordes_context *ctx, job *task)
{
    const cordes_system *system = &task->system;
    const cordes_stored_matrix *M = task->B.rows ? &task->B : &system->A;
    cordes_linear_solver *s = &task->solver;
    task->M = task->B.rows ? cordes_stored_matrix_operator(M) : system->apply;
    task->sign = !task->B.rows && system->sign < 0 ? -1 : 1;
    s->A = &task->M;
    s->P = system->preconditioned ? &system->P.inverse : NULL;
    s->rows = M->rows;
    s->halo = M->halo ? M->halo : task->M.halo;
    s->symmetric = M->symmetric;
    s->definite = !s->P || system->P.definite;
    s->options.euclidean = task->norm == EUCLIDEAN || !s->definite || !s->P;
    if (s->options.restart == 0)
        s->options.restart =
            CORDES_MIN(500, CORDES_MAX(50, 32000000 / system->n));
    const bool minres_serves = !(s->P && s->options.euclidean);
    s->may_change = task->method == UNSET;
    s->method = !s->may_change ? (cordes_krylov_method)task->method
                : !s->symmetric || !s->definite || task->B.rows ? CORDES_GMRES
                : system->sign                                  ? CORDES_CG
                : minres_serves                                 ? CORDES_MINRES
                                                                : CORDES_GMRES;
    const char *name = cordes_krylov_name(s->method);
    if (!s->definite &&
        (s->method != CORDES_GMRES || task->norm == PRECONDITIONED))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s needs a symmetric positive definite preconditioner, and %s",
            s->method != CORDES_GMRES ? name : "the preconditioned norm",
            cordes_method_is_symmetric(system->P.method)
                ? "A is not positive definite, or not symmetric; use GMRES in "
                  "the Euclidean norm"
                : "this one is not symmetric; use GMRES in the Euclidean norm, "
                  "or schwarz-setup --method symmetric");
    if (s->method != CORDES_GMRES && !s->symmetric)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s needs a symmetric matrix, and %s is not; use --method gmres",
            name, task->B.rows ? "B" : "A");
    if (s->method == CORDES_MINRES && !minres_serves)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "MINRES has only the preconditioned norm; use --method gmres");
    return CORDES_OK;
}

/* The worst figures of all the right-hand sides. */
typedef struct {
    int64_t iterations;
    double residual, backward_error, seconds;
} summary;

static int solve_one(cli *app, job *task, summary *worst)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_linear_result result;
    const double start = cordes_seconds();
    cordes_axpby(task->M.n, task->sign, task->b, 0, task->b);
    status = cordes_linear_solve(ctx, &task->solver, task->b, task->u, &result);
    if (status == CORDES_ERROR_INDEFINITE && !task->solver.P)
        cordes_prefix(ctx, "CG cannot go on, so try --method gmres");
    CORDES_TRY(status);
    const cordes_krylov_result *k = &result.krylov;
    const double fall = k->initial > 0 ? k->residual / k->initial : 0;
    task->solver.method = result.method;
    app->unconverged |= !k->converged;
    *worst = (summary){CORDES_MAX(worst->iterations, k->iterations),
                       fmax(worst->residual, fall),
                       fmax(worst->backward_error, result.backward_error),
                       worst->seconds + cordes_seconds() - start};
    if (!k->converged && fall <= task->solver.options.rtol)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s did not converge in %lld iterations: a row still has "
                   "the backward error %.2e",
                   cordes_krylov_name(result.method), (long long)k->iterations,
                   result.backward_error);
    else
        cordes_log(ctx, k->converged ? CORDES_LOG_INFO : CORDES_LOG_WARNING,
                   "%s %s in %lld iterations: relative residual %.2e",
                   cordes_krylov_name(result.method),
                   k->converged ? "converged" : "did not converge",
                   (long long)k->iterations, fall);
done:
    return status;
}

/* Solve for all ones, and report how far from them u is. */
static int solve_for_ones(cli *app, job *task, summary *worst, double *error)
{
    int status;
    cordes_context *ctx = &app->ctx;
    const cordes_ordering *ordering = &task->system.ordering;
    CORDES_TRY(make_rhs(ctx, task));
    CORDES_TRY(solve_one(app, task, worst));
    *error = 0;
    for (int64_t i = 0; i < task->M.n; i++)
        *error = fmax(*error, fabs(task->u[i] - 1));
    CORDES_TRY(
        cordes_comm_reduce(ctx, ordering->comm, CORDES_MAX_INTEGERS, 1, error));
    const bool far = *error > 1e-2 && !app->unconverged;
    cordes_log(ctx, far ? CORDES_LOG_WARNING : CORDES_LOG_INFO,
               "the largest error in u is %.2e%s", *error,
               far ? ": the matrix is singular, or so ill-conditioned that it "
                     "needs a smaller --rtol"
                   : "");
    status =
        cordes_bundle_put_distributed(ctx, task->bundle, CORDES_MEMBER_U,
                                      ordering, task->u, task->system.stamp);
done:
    return status;
}

/* Each solution takes the place of its right-hand side. */
static int solve_given(cli *app, job *task, summary *worst)
{
    int status;
    cordes_context *ctx = &app->ctx;
    const cordes_ordering *ordering = &task->system.ordering;
    cordes_columns *given = &task->given;
    CORDES_TRY(task->rhs ? cordes_columns_store(ctx, given, &task->system,
                                                CORDES_MEMBER_RHS, task->bundle)
                         : CORDES_OK);
    for (int64_t j = 0; j < given->count; j++) {
        CORDES_TRY(cordes_columns_get(ctx, given, j, ordering, task->b));
        CORDES_TRY(solve_one(app, task, worst));
        CORDES_TRY(cordes_columns_set(ctx, given, j, ordering, task->u));
    }
    status = cordes_columns_store(ctx, given, &task->system, CORDES_MEMBER_U,
                                  task->bundle);
done:
    return status;
}

static int solve(cli *app, job *task, cordes_keys *report)
{
    int status, length;
    cordes_context *ctx = &app->ctx;
    summary worst = {.backward_error = NAN};
    double error = NAN;
    const double start = cordes_seconds();
    CORDES_TRY(cordes_system_prepare(ctx, &task->system));
    const double setup = cordes_seconds() - start;
    CORDES_TRY(choose(ctx, task));
    CORDES_TRY(task->given.count ? solve_given(app, task, &worst)
                                 : solve_for_ones(app, task, &worst, &error));
    const char *method =
        cordes_word_at(CORDES_KRYLOV_NAMES, (int)task->solver.method, &length);
    cordes_keys_set(ctx, report, "dofs", "%lld", (long long)task->system.n);
    cordes_keys_set(ctx, report, "iterations", "%lld",
                    (long long)worst.iterations);
    cordes_keys_set(ctx, report, "converged", app->unconverged ? "no" : "yes");
    cordes_keys_set(ctx, report, "residual", "%.3e", worst.residual);
    cordes_keys_set(ctx, report, "seconds_setup", "%.6f", setup);
    cordes_keys_set(ctx, report, "seconds_solve", "%.6f", worst.seconds);
    cordes_keys_set(ctx, report, "method", "%.*s", length, method);
    if (!isnan(worst.backward_error))
        cordes_keys_set(ctx, report, "backward_error", "%.3e",
                        worst.backward_error);
    if (!isnan(error))
        cordes_keys_set(ctx, report, "error", "%.3e", error);
    if (task->given.count > 1)
        cordes_keys_set(ctx, report, "right_hand_sides", "%lld",
                        (long long)task->given.count);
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
        CORDES_TRY(cli_check_file(app, task->history, FILE_TEXT));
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
    task->b = CORDES_NEW(ctx, double, ordering->n);
    CORDES_NEED(task->u && task->b);
    if (task->rhs || cordes_bundle_has(task->bundle, CORDES_MEMBER_RHS))
        CORDES_TRY(cordes_columns_read(ctx, task->bundle, task->rhs, ordering,
                                       &task->given));

    CORDES_TRY(solve(app, task, &report));
    if (task->history)
        CORDES_TRY(cli_write_file(app, task->history, &task->residuals));
    cordes_bundle_remove(task->bundle, CORDES_MEMBER_ESTIMATE);
    cordes_snapshots_remove(task->bundle);
    status = cli_write(app, task->bundle, &report);
done:
    cordes_keys_clear(&report);
    cordes_buffer_clear(&task->residuals);
    cordes_system_clear(&task->system);
    cordes_bundle_free(task->bundle);
    cordes_stored_matrix_clear(&task->B);
    free(task->given.value);
    free(task->b);
    free(task->u);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    job task = {.method = UNSET,
                .norm = UNSET,
                .solver.options = {.rtol = 1e-8,
                                   .max_iterations = 10000,
                                   .monitor = monitor,
                                   .monitor_data = &task}};
    cordes_krylov_options *o = &task.solver.options;
    const cordes_option table[] = {
        CORDES_CHOICE_OPTION(
            "--method", CORDES_KRYLOV_NAMES, &task.method,
            "(default: the first of cg, minres and gmres that suits)"),
        CORDES_STRING_OPTION(
            "--rhs", "FILE", &task.rhs,
            "the right-hand sides (default: the input's b, else A*1)"),
        CORDES_REAL_OPTION(
            "--rtol", "R", &o->rtol, 0, 1,
            "the factor by which the residual must fall (default: 1e-8, and "
            "that backward error in each row)"),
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
    task.solver.rule = cli_given(&app, "--norm") || cli_given(&app, "--atol")
                           ? CORDES_STOP_BY_NORM
                       : cli_given(&app, "--rtol") ? CORDES_STOP_GUARDED
                                                   : CORDES_STOP_BY_ROWS;
    return cli_finish(&app, run(&app, &task));
}
