/* assemble: the matrices of the scheme on a mesh. */
#include "equation.h"

#include "bundle/problem.h"
#include "bundle/snapshots.h"
#include "fe/function.h"
#include "scheme/dg/dg.h"

typedef struct {
    const char *exact, *problem;
    bool no_matrix;
} request;

static int store_vector(cordes_context *ctx, cordes_run *run, const double *b)
{
    const cordes_discretisation *discretisation = &run->solution.discretisation;
    return cordes_bundle_put_vector(ctx, run->bundle, CORDES_MEMBER_RHS,
                                    discretisation->space->ndof, b,
                                    cordes_form_stamp(discretisation));
}

static int add_load(cordes_context *ctx, cordes_run *run, const char *text)
{
    int status;
    cordes_discretisation *discretisation = &run->solution.discretisation;
    const cordes_space *space = discretisation->space;
    cordes_formula *exact = NULL;
    double *b = CORDES_NEW(ctx, double, space->ndof);
    CORDES_NEED(b);
    CORDES_TRY(cordes_function_parse(ctx, "--exact", text, space->dim, &exact));
    CORDES_TRY(cordes_function_load(ctx, space, 0, exact, b));
    cordes_bundle_set_lambda(run->bundle, discretisation, 0);
    cordes_bundle_remove_problem(run->bundle);
    cordes_snapshots_remove(run->bundle);
    status = store_vector(ctx, run, b);
done:
    cordes_formula_free(exact);
    free(b);
    return status;
}

/* The first Newton step from u, as B and b. */
static int add_linearisation(cordes_context *ctx, cordes_run *run)
{
    int status;
    cordes_discretisation *discretisation = &run->solution.discretisation;
    cordes_scheme *scheme = run->solution.scheme;
    cordes_sparse *B = NULL;
    cordes_norms norms;
    double lambda, epsilon, *b = NULL;
    double *r = CORDES_NEW(ctx, double, scheme->own_dofs);
    CORDES_NEED(r);
    CORDES_TRY(cordes_run_store_problem(ctx, run));
    CORDES_TRY(scheme->methods->setup(ctx, scheme, 0));
    cordes_dg_condition(scheme, &lambda, &epsilon);
    cordes_bundle_set_lambda(run->bundle, discretisation, lambda);
    CORDES_TRY(scheme->methods->residual(ctx, scheme, run->solution.u,
                                         CORDES_IMPROVE_FIRST, r, &norms));
    CORDES_TRY(scheme->methods->linear_system(ctx, scheme, &B, &b));
    CORDES_TRY(cordes_bundle_put_matrix(ctx, run->bundle, CORDES_MEMBER_B, B, 0,
                                        cordes_form_stamp(discretisation)));
    status = store_vector(ctx, run, b);
done:
    cordes_sparse_free(B);
    free(b);
    free(r);
    return status;
}

static int add_matrix(cordes_context *ctx, cordes_run *run)
{
    int status;
    const cordes_solution *solution = &run->solution;
    cordes_sparse *A = NULL;
    CORDES_TRY(solution->scheme
                   ? cordes_dg_matrix(ctx, solution->scheme, &A)
                   : cordes_dg_assemble(ctx, &solution->discretisation, &A));
    status = cordes_bundle_put_matrix(
        ctx, run->bundle, CORDES_MEMBER_A, A, CORDES_MTX_SYMMETRIC,
        cordes_form_stamp(&solution->discretisation));
done:
    cordes_sparse_free(A);
    return status;
}

static int assemble(cli *app, cordes_run *run, const request *req)
{
    int status;
    cordes_context *ctx = &app->ctx;
    cordes_run_options *options = &run->options;
    const cordes_discretisation *discretisation = &run->solution.discretisation;
    if (req->exact && req->problem)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "--exact and --problem both give b; choose one");
    if (!req->problem && options->define.count + options->first_control.count)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "-D and --first-control need --problem");
    options->space.footprint =
        req->problem || !req->no_matrix
            ? (cordes_footprint){.unknown = 8, .entry = 16, .per_kind = 8}
            : (cordes_footprint){0};
    CORDES_TRY(equation_read(app, run, req->problem, 0));
    if (req->exact)
        CORDES_TRY(add_load(ctx, run, req->exact));
    if (req->problem)
        CORDES_TRY(add_linearisation(ctx, run));
    else if (discretisation->lambda > 0)
        cordes_log(ctx, CORDES_LOG_INFO, "A is for the input's lambda, %g",
                   discretisation->lambda);
    CORDES_TRY(cordes_bundle_put_space(ctx, run->bundle, discretisation));
    cordes_bundle_remove(run->bundle, CORDES_MEMBER_A);
    if (!req->no_matrix)
        CORDES_TRY(add_matrix(ctx, run));
    status = cli_write(app, run->bundle, NULL);
done:
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    cordes_run run;
    request req = {0};
    const cordes_option table[] = {
        CORDES_STRING_OPTION("--exact", "EXPR", &req.exact,
                             "add b = (Laplacian u, Laplacian v) for this u"),
        CORDES_STRING_OPTION(
            "--problem", "FILE", &req.problem,
            "add B and b: the Newton step from the input's u, or from 0"),
        CORDES_FLAG_OPTION(
            "--no-matrix", &req.no_matrix,
            "leave A out; the programs that need it assemble it themselves"),
        {0}};
    cli_init(
        &app, "assemble", "[INPUT...]",
        "Assemble the matrices of the discontinuous Galerkin scheme on a mesh.",
        CLI_THREADS | CLI_BINARY);
    equation_init(&app, CORDES_TASK_ASSEMBLE, &run);
    cli_add(&app, "What is written", table);
    cli_parse(&app, argc, argv);
    const int status = assemble(&app, &run, &req);
    cordes_run_clear(&run);
    return cli_finish(&app, status);
}
