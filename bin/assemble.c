/* assemble: the matrices of the scheme on a mesh. */
#include "equation.h"

#include "bundle/snapshots.h"
#include "fe/function.h"

static int store_vector(cordes_context *ctx, equation *eq, const double *b)
{
    return cordes_bundle_put_vector(
        ctx, eq->bundle, CORDES_MEMBER_RHS, eq->setting.space->ndof, b,
        cordes_discretisation_form_stamp(&eq->setting));
}

static int add_load(cordes_context *ctx, equation *eq, const char *text)
{
    int status;
    const cordes_space *space = eq->setting.space;
    cordes_formula *exact = NULL;
    double *b = CORDES_NEW(ctx, double, space->ndof);
    CORDES_NEED(b);
    CORDES_TRY(cordes_function_parse(ctx, "--exact", text, space->dim, &exact));
    CORDES_TRY(cordes_function_load(ctx, space, 0, exact, b));
    equation_forget_problem(eq);
    cordes_snapshots_remove(eq->bundle);
    status = store_vector(ctx, eq, b);
done:
    cordes_formula_free(exact);
    free(b);
    return status;
}

static int add_linearisation(cordes_context *ctx, equation *eq)
{
    int status;
    cordes_sparse *B = NULL;
    double *b = NULL;
    CORDES_TRY(cordes_solver_create(ctx, eq->problem, eq->setting.space,
                                    &eq->options, &eq->solver));
    cordes_discretisation_set_lambda(eq->bundle, &eq->setting,
                                     eq->solver->lambda);
    CORDES_TRY(cordes_solver_linearise(ctx, eq->solver, eq->u, &B, &b));
    CORDES_TRY(cordes_bundle_put_matrix(
        ctx, eq->bundle, CORDES_MEMBER_B, B, 0,
        cordes_discretisation_form_stamp(&eq->setting)));
    status = store_vector(ctx, eq, b);
done:
    cordes_sparse_free(B);
    free(b);
    return status;
}

static int run(cli *app, equation *eq, const char *exact, const char *problem,
               bool no_matrix)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_discretisation *setting = &eq->setting;
    cordes_dg_level *level = NULL;
    cordes_sparse *A = NULL;
    if (exact && problem)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "--exact and --problem both give b; choose one");
    if (!problem && eq->define.count + eq->pin.count > 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "-D and --first-control need --problem");
    if (problem || !no_matrix)
        eq->choices.footprint =
            (cordes_footprint){.unknown = 8, .entry = 16, .per_kind = 8};
    CORDES_TRY(equation_read(app, eq, problem, 0));
    if (exact) {
        cordes_discretisation_set_lambda(eq->bundle, setting, 0);
        CORDES_TRY(add_load(ctx, eq, exact));
    }
    if (!problem && setting->lambda > 0)
        cordes_log(ctx, CORDES_LOG_INFO, "A is for the input's lambda, %g",
                   setting->lambda);
    if (problem) {
        CORDES_TRY(equation_store_problem(ctx, eq));
        CORDES_TRY(add_linearisation(ctx, eq));
    } else if (!no_matrix) {
        CORDES_TRY(cordes_dg_level_create(ctx, setting->space,
                                          &setting->penalties, setting->lambda,
                                          false, &level));
    }
    CORDES_TRY(cordes_discretisation_store(ctx, eq->bundle, setting));
    cordes_bundle_remove(eq->bundle, CORDES_MEMBER_A);
    if (!no_matrix) {
        CORDES_TRY(cordes_level_matrix(
            ctx, &(level ? level : eq->solver->level)->base, &A));
        CORDES_TRY(cordes_bundle_put_matrix(
            ctx, eq->bundle, CORDES_MEMBER_A, A, CORDES_MTX_SYMMETRIC,
            cordes_discretisation_form_stamp(setting)));
    }
    status = cli_write(app, eq->bundle, NULL);
done:
    cordes_sparse_free(A);
    cordes_dg_level_free(level);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    equation eq = {0};
    const char *exact = NULL, *problem = NULL;
    bool no_matrix = false;
    const cli_option table[] = {
        CLI_STRING("--exact", "EXPR", &exact,
                   "add b = (Laplacian u, Laplacian v) for this u"),
        CLI_STRING(
            "--problem", "FILE", &problem,
            "add B and b: the Newton step from the input's u, or from 0"),
        CLI_FLAG(
            "--no-matrix", &no_matrix,
            "leave A out; the programs that need it assemble it themselves"),
        CLI_END};
    cli_init(
        &app, "assemble", "[INPUT...]",
        "Assemble the matrices of the discontinuous Galerkin scheme on a mesh.",
        CLI_THREADS | CLI_BINARY);
    equation_space_options(&app, &eq);
    cli_add(&app, "What is written", table);
    equation_problem_options(&app, &eq);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &eq, exact, problem, no_matrix);
    equation_clear(&eq);
    return cli_finish(&app, status);
}
