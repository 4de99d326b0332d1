/* What the programs that discretise an equation share. */
#include "equation.h"

#include "bundle/snapshots.h"
#include "fe/function.h"
#include "scheme/dg/diagnostics.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void equation_space_options(cli *app, equation *eq)
{
    cordes_choices *c = &eq->choices;
    const cli_option table[] = {
        CLI_STRING(
            "-p, --degree", "EXPR", &c->degree,
            "the degree: a number, or an expression in the cell's centre x, "
            "y, z and diameter h (default 2)"),
        CLI_CHOICE(
            "--space", "total|partial", &c->space,
            "the kind of degree (default: partial on parallelepipeds, total "
            "elsewhere)"),
        CLI_STRING(
            "--mu", "EXPR", &c->mu,
            "the penalty on jumps of the gradient, in p, h, w and lambda "
            "(default " CORDES_DEFAULT_MU ")"),
        CLI_STRING(
            "--eta", "EXPR", &c->eta,
            "the penalty on jumps of the value (default " CORDES_DEFAULT_ETA
            ")"),
        CLI_REAL("--curve-angle", "DEGREES", &c->curve_angle, 0, 60,
                 "in 2D, runs of corners that turn by no more stand for a "
                 "curved boundary (default 32; 0 keeps the polygon)"),
        CLI_REFINE(&c->refine),
        CLI_END};
    c->space = CORDES_SPACE_UNSET;
    c->curve_angle = -1;
    cli_add(app, "The space (what is not given is taken from the input)",
            table);
}

void equation_problem_options(cli *app, equation *eq)
{
    const cli_option table[] = {
        CLI_LIST("-D, --define", "NAME=VALUE", &eq->define,
                 "override a param of the problem"),
        CLI_INT("--scan", "N", &eq->options.scan, 3, 20000,
                "nodes of the scan along each interval of controls"),

        CLI_FLAG("--force", &eq->options.force,
                 "go on, with a warning, on a domain that is not convex"),
        CLI_END};
    const cli_option stationary[] = {
        CLI_LIST("--first-control", "NAME=VALUE", &eq->pin,
                 "hold a control fixed in the first Newton step"),
        CLI_END};
    cli_add(app, "The problem", table);
    if (!eq->timed)
        cli_add(app, "The problem", stationary);
    app->features |= CLI_PROBLEM;
}

#define TOL_HELP(standard)                                     \
    "stop when the residual is at most T times the size of u " \
    "(default: " standard ", and far below the error estimate)"

void equation_solver_options(cli *app, equation *eq)
{
    cordes_newton_options *o = &eq->newton;
    const cli_option table[] = {
        CLI_REAL("--tol", "T", &o->tol, 0, HUGE_VAL,
                 eq->timed ? TOL_HELP("1e-6") : TOL_HELP("1e-8")),
        CLI_REAL("--step-tol", "T", &o->step_tol, 0, HUGE_VAL,
                 "stop when the L2 norm of a step is at most T"),
        CLI_INT64("--max-steps", "N", &o->max_steps, 0, 1e6,
                  "the most Newton steps (default 100)"),
        CLI_REAL("--rtol", "R", &o->rtol, 0, 1,
                 "GMRES's relative tolerance (default: adapted at each step)"),
        CLI_REAL("--atol", "A", &o->atol, 0, HUGE_VAL,
                 "a residual that is small enough in any case (default 0)"),
        CLI_INT64("--max-iterations", "N", &o->max_iterations, 1, 1e9,
                  "the most GMRES iterations a step (default 1000)"),
        CLI_INT64("--restart", "M", &o->restart, 1, 1e4,
                  "restart GMRES every M iterations (default: by the size)"),
        CLI_END};
    *o = cordes_newton_defaults();
    eq->choices.footprint = cordes_solver_footprint();
    equation_problem_options(app, eq);
    equation_space_options(app, eq);
    cli_add(app, "Newton and GMRES", table);
}

void equation_forget_problem(equation *eq)
{
    static const char *const member[] = {
        CORDES_MEMBER_PROBLEM, CORDES_MEMBER_PARAMETERS, CORDES_MEMBER_B,
        CORDES_MEMBER_RHS,     CORDES_MEMBER_ESTIMATE,   "report.txt"};
    for (int m = 0; m < CORDES_LENGTH(member); m++)
        cordes_bundle_remove(eq->bundle, member[m]);
}

/* Whether the bundle has the member, with other bytes than these. */
static bool differs(cordes_context *ctx, const cordes_bundle *bundle,
                    const char *name, const cordes_buffer *text)
{
    cordes_span old;
    return cordes_bundle_has(bundle, name) &&
           !cordes_bundle_get_bytes(ctx, bundle, name, &old) &&
           (old.size != text->size ||
            memcmp(old.data, text->data, (size_t)old.size) != 0);
}

int equation_store_problem(cordes_context *ctx, equation *eq)
{
    cordes_keys keys = {0};
    cordes_buffer text = {0};
    cordes_keys_set(ctx, &keys, "scan", "%d", eq->options.scan);
    for (int64_t i = 0; i < eq->define.count; i++) {
        char key[32];
        snprintf(key, sizeof key, "define%d", (int)i + 1);
        cordes_keys_set(ctx, &keys, key, "%s", eq->define.item[i]);
    }
    if (!cordes_keys_format(ctx, &keys, &text) &&
        (differs(ctx, eq->bundle, CORDES_MEMBER_PARAMETERS, &text) ||
         differs(ctx, eq->bundle, CORDES_MEMBER_PROBLEM, &eq->text)))
        equation_forget_problem(eq);
    cordes_bundle_put_bytes(ctx, eq->bundle, CORDES_MEMBER_PARAMETERS, NULL,
                            &text);
    cordes_bundle_put_text(ctx, eq->bundle, CORDES_MEMBER_PROBLEM,
                           eq->text.data, eq->text.size);
    cordes_keys_clear(&keys);
    return ctx->status;
}

int equation_read(cli *app, equation *eq, const char *path, int first)
{
    int status;
    cordes_context *ctx = &app->ctx;
    if (path)
        CORDES_TRY(cli_load_problem(app, path, &eq->text));
    CORDES_TRY(cli_read(app, first, &eq->bundle));
    CORDES_TRY(cordes_discretisation_choose(ctx, eq->bundle, &eq->choices,
                                            &eq->setting));
    if (!path)
        goto done;
    const cordes_space *space = eq->setting.space;
    CORDES_TRY(cordes_problem_parse(
        ctx, cordes_file_name(path), eq->text.data, eq->text.size, space->dim,
        (int)eq->define.count, eq->define.item, &eq->problem));
    if (eq->timed !=
        (cordes_problem_evolution(eq->problem) != CORDES_STATIONARY))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           eq->timed
                               ? "%s has no T with initial or terminal; solve "
                                 "it with newton-gmres"
                               : "%s depends on time; solve it with hjb-evolve",
                           cordes_file_name(path));
    cordes_snapshots_remove(eq->bundle);
    eq->options.penalties = eq->setting.penalties;
    eq->options.npin = (int)eq->pin.count;
    eq->options.pin = eq->pin.item;
    eq->guess = !eq->timed && cordes_bundle_has(eq->bundle, CORDES_MEMBER_U);
    if (eq->guess)
        return cordes_bundle_get_function(ctx, eq->bundle, CORDES_MEMBER_U,
                                          space, &eq->u);
    eq->u = CORDES_ZEROS(ctx, double, space->own_dofs);
    CORDES_NEED(eq->u);
done:
    return status;
}

int equation_open(cli *app, equation *eq)
{
    if (app->operand_count < 1)
        return CORDES_FAIL(&app->ctx, CORDES_ERROR_USAGE,
                           "a problem file is needed");
    return equation_read(app, eq, app->operand[0], 1);
}

int equation_prepare(cli *app, equation *eq)
{
    int status;
    const double start = cordes_seconds();
    cordes_context *ctx = &app->ctx;
    const cordes_space *space = eq->setting.space;
    if (cordes_bundle_has_preconditioner(eq->bundle)) {
        CORDES_TRY(cordes_bundle_get_preconditioner(
            ctx, eq->bundle, space->all_dofs, &eq->spec));
        eq->options.spec = &eq->spec;
    }
    CORDES_TRY(cordes_solver_create(ctx, eq->problem, space, &eq->options,
                                    &eq->solver));
    eq->solver->silent = eq->silent;
    if (!eq->silent || eq->timed)
        cordes_log(
            ctx, CORDES_LOG_INFO,
            "%lld cells, %lld unknowns, lambda %.4g, Cordes epsilon %.4g",
            (long long)space->all_elements, (long long)space->all_dofs,
            eq->solver->lambda, eq->solver->epsilon);
    if (eq->solver->level->form->bulge && eq->seconds_setup == 0)
        cordes_log(ctx, CORDES_LOG_INFO,
                   "the boundary's gentle corners are taken for a curve "
                   "(--curve-angle 0 keeps them)");
    status = cordes_solver_prepare(ctx, &eq->options, eq->solver);
    eq->seconds_setup += cordes_seconds() - start;
done:
    return status;
}

int equation_solve(cli *app, equation *eq, cordes_newton_result *result)
{
    const double start = cordes_seconds();
    const int status = cordes_solver_run(&app->ctx, eq->solver, &eq->newton,
                                         eq->guess, eq->u, result);
    eq->seconds_solve += cordes_seconds() - start;
    return status;
}

void equation_warn_unconverged(cli *app, const equation *eq,
                               const cordes_newton_result *result)
{
    if (result->converged)
        return;
    cordes_log(&app->ctx, CORDES_LOG_WARNING,
               "Newton's method did not converge: the residual is %.2e after "
               "%lld steps%s",
               result->residual, (long long)result->steps,
               cordes_problem_has_lower_order(eq->problem) &&
                       result->steps < eq->newton.max_steps
                   ? "; a strong drift needs a finer mesh or a higher degree"
                   : "");
}

static int store_estimate(cordes_context *ctx, const equation *eq)
{
    const int64_t n = eq->setting.space->nown;
    const double *square = cordes_scheme_indicators(eq->solver->scheme);
    double *estimate = CORDES_NEW(ctx, double, n);
    if (!estimate)
        return CORDES_ERROR_MEMORY;
    for (int64_t e = 0; e < n; e++)
        estimate[e] = sqrt(square[e]);
    const int status = cordes_discretisation_put_cellwise(
        ctx, eq->bundle, CORDES_MEMBER_ESTIMATE, &eq->setting, estimate);
    free(estimate);
    return status;
}

int equation_store(cli *app, equation *eq, const cordes_newton_result *result,
                   cordes_keys *report)
{
    static const char *const error_key[] = {"error_l2", "error_h1", "error_h2"};
    cordes_context *ctx = &app->ctx;
    const cordes_space *space = eq->setting.space;
    const cordes_formula *exact = cordes_problem_exact(eq->problem);
    double error[3];
    app->unconverged = !result->converged;
    if (cordes_check_resolution(ctx, eq->solver->level->form, &result->norms))
        return ctx->status;
    cordes_keys_set(ctx, report, "cells", "%lld",
                    (long long)space->all_elements);
    cordes_keys_set(ctx, report, "dofs", "%lld", (long long)space->all_dofs);
    cordes_keys_set(ctx, report, "newton_steps", "%lld",
                    (long long)result->steps);
    cordes_keys_set(ctx, report, "gmres_average", "%.2f",
                    (double)result->iterations /
                        fmax(1, (double)result->steps));
    cordes_keys_set(ctx, report, "converged", result->converged ? "yes" : "no");
    cordes_keys_set(ctx, report, "residual", "%.3e", result->residual);
    cordes_keys_set(ctx, report, "lambda", "%.10g", eq->solver->lambda);
    cordes_keys_set(ctx, report, "cordes_eps", "%.10g", eq->solver->epsilon);
    cordes_keys_set(ctx, report, "estimate", "%.6e", result->norms.estimate);
    if (exact &&
        !cordes_function_errors(ctx, space, eq->u, exact, eq->time, error)) {
        for (int k = 0; k < 3; k++)
            cordes_keys_set(ctx, report, error_key[k], "%.9e", error[k]);
        cordes_log(ctx, CORDES_LOG_INFO, "errors: L2 %.3e, H1 %.3e, H2 %.3e",
                   error[0], error[1], error[2]);
    }
    cordes_keys_set(ctx, report, "seconds_setup", "%.6f", eq->seconds_setup);
    cordes_keys_set(ctx, report, "seconds_solve", "%.6f", eq->seconds_solve);
    if (ctx->status || (app->report && strcmp(app->report, "-") == 0 &&
                        strcmp(app->output, "-") == 0))
        return ctx->status;

    if (!cordes_bundle_has(eq->bundle, CORDES_MEMBER_A))
        cordes_discretisation_set_lambda(eq->bundle, &eq->setting,
                                         eq->solver->lambda);
    cordes_discretisation_store(ctx, eq->bundle, &eq->setting);
    cordes_discretisation_put_function(ctx, eq->bundle, CORDES_MEMBER_U,
                                       &eq->setting, eq->u);
    equation_store_problem(ctx, eq);
    store_estimate(ctx, eq);
    return ctx->status;
}

void equation_clear(equation *eq)
{
    cordes_solver_free(eq->solver);
    cordes_decomposition_clear(&eq->spec.decomposition);
    cordes_problem_free(eq->problem);
    cordes_discretisation_clear(&eq->setting);
    cordes_bundle_free(eq->bundle);
    cordes_buffer_clear(&eq->text);
    free(eq->u);
}
