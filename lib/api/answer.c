/* Solving a stated equation, and what can be asked of its solution. */
#include "api/hjb.h"

#include "fe/degrees.h"
#include "fe/function.h"
#include "mesh/geometry.h"
#include "scheme/dg/diagnostics.h"
#include "solve/sample.h"
#include "solve/solver.h"

#include <string.h>

void cordes_answer_clear(cordes_answer *answer)
{
    answer->setting.mesh = NULL;
    cordes_discretisation_clear(&answer->setting);
    cordes_problem_free(answer->problem);
    free(answer->u);
    free(answer->estimate);
    *answer = (cordes_answer){0};
}

static const char *text_or(const cordes_hjb *hjb, const char *key,
                           const char *standard)
{
    const char *text = cordes_keys_find(&hjb->options, key);
    return text ? text : standard;
}

static bool is_set_to(const cordes_hjb *hjb, const char *key, const char *word)
{
    return !strcmp(text_or(hjb, key, ""), word);
}

static int make_problem(cordes_context *ctx, cordes_hjb *hjb)
{
    cordes_callbacks *c = &hjb->callbacks;
    cordes_problem **problem = &hjb->answer.problem;
    c->sense = is_set_to(hjb, "sense", "inf") ? -1 : 1;
    c->lambda = cordes_option_number(&hjb->options, "lambda", -1);
    if (c->coefficients || c->maximiser)
        return cordes_problem_wrap(ctx, hjb->mesh->dim, c, problem);
    if (!hjb->text)
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "there is no equation: set its text, its "
                           "coefficients or a maximiser");
    if (c->boundary || c->lambda >= 0 || c->sense < 0)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "an equation in text states its own g, lambda and sense");
    if (cordes_problem_parse(ctx, "the equation", hjb->text,
                             (int64_t)strlen(hjb->text), hjb->mesh->dim, 0,
                             NULL, problem))
        return ctx->status;
    return cordes_problem_evolution(*problem) == CORDES_STATIONARY
               ? CORDES_OK
               : CORDES_FAIL(
                     ctx, CORDES_ERROR_INPUT,
                     "the equation depends on time; solve it with hjb-evolve");
}

static int make_setting(cordes_context *ctx, cordes_hjb *hjb)
{
    int status;
    cordes_discretisation *setting = &hjb->answer.setting;
    int *degree = CORDES_NEW(ctx, int, hjb->mesh->ncell);
    *setting = (cordes_discretisation){
        .mesh = (cordes_mesh *)hjb->mesh,
        .remeshed = true,
        .partial = !is_set_to(hjb, "space", "total"),
        .penalties = {.mu = text_or(hjb, "mu", CORDES_DEFAULT_MU),
                      .eta = text_or(hjb, "eta", CORDES_DEFAULT_ETA),
                      .curve_angle =
                          cordes_option_number(&hjb->options, "curve-angle",
                                               CORDES_DEFAULT_CURVE_ANGLE)}};
    CORDES_NEED(degree);
    CORDES_TRY(cordes_degrees_evaluate(ctx, hjb->mesh, "degree",
                                       text_or(hjb, "degree", "2"), NULL, 0,
                                       NULL, degree));
    CORDES_TRY(cordes_discretisation_make_space(
        ctx, degree, cordes_solver_footprint(), setting));
    status = cordes_space_check_grading(ctx, setting->space);
done:
    free(degree);
    return status;
}

static cordes_newton_options newton_options(const cordes_keys *keys)
{
    cordes_newton_options o = cordes_newton_defaults();
    o.tol = cordes_option_number(keys, "tol", o.tol);
    o.step_tol = cordes_option_number(keys, "step-tol", o.step_tol);
    o.rtol = cordes_option_number(keys, "rtol", o.rtol);
    o.atol = cordes_option_number(keys, "atol", o.atol);
    o.max_steps =
        (int64_t)cordes_option_number(keys, "max-steps", (double)o.max_steps);
    o.max_iterations = (int64_t)cordes_option_number(keys, "max-iterations",
                                                     (double)o.max_iterations);
    o.restart = (int64_t)cordes_option_number(keys, "restart", 0);
    return o;
}

static int scan_of(const cordes_hjb *hjb)
{
    return (int)cordes_option_number(&hjb->options, "scan", 0);
}

static int solve(cordes_context *ctx, cordes_hjb *hjb)
{
    int status;
    cordes_answer *answer = &hjb->answer;
    const cordes_newton_options newton = newton_options(&hjb->options);
    const double start = cordes_seconds();
    cordes_solver *solver = NULL;
    CORDES_TRY(make_problem(ctx, hjb));
    CORDES_TRY(make_setting(ctx, hjb));
    const cordes_space *space = answer->setting.space;
    const cordes_formula *exact = cordes_problem_exact(answer->problem);
    const cordes_solver_options options = {
        .penalties = answer->setting.penalties,
        .scan = scan_of(hjb),
        .force = is_set_to(hjb, "force", "yes")};
    answer->u = CORDES_NEW(ctx, double, space->ndof);
    answer->estimate = CORDES_NEW(ctx, double, space->nelem);
    CORDES_NEED(answer->u && answer->estimate);
    CORDES_TRY(
        cordes_solver_create(ctx, answer->problem, space, &options, &solver));
    CORDES_TRY(cordes_solver_prepare(ctx, &options, solver));
    answer->seconds_setup = cordes_seconds() - start;
    CORDES_TRY(cordes_solver_run(ctx, solver, &newton, false, answer->u,
                                 &answer->result));
    answer->seconds_solve = cordes_seconds() - start - answer->seconds_setup;
    answer->setting.lambda = solver->lambda;
    answer->epsilon = solver->epsilon;
    for (int64_t c = 0; c < space->nelem; c++)
        answer->estimate[c] = sqrt(cordes_scheme_indicators(solver->scheme)[c]);
    if (exact)
        CORDES_TRY(cordes_function_errors(ctx, space, answer->u, exact, 0,
                                          answer->error));
    status = cordes_check_resolution(ctx, solver->level->form,
                                     &answer->result.norms);
done:
    cordes_solver_free(solver);
    return status;
}

int cordes_hjb_solve(cordes_context *ctx, cordes_hjb *hjb)
{
    CORDES_ENTER(ctx, hjb);
    const cordes_newton_result *result = &hjb->answer.result;
    const int threads = cordes_threads_choose(&hjb->options);
    cordes_answer_clear(&hjb->answer);
    const int status = solve(ctx, hjb);
    cordes_threads_restore(threads);
    if (status)
        cordes_answer_clear(&hjb->answer);
    else if (!result->converged)
        cordes_record(ctx, CORDES_ERROR_UNCONVERGED,
                      "Newton's method did not converge: the residual is %.2e "
                      "after %lld steps",
                      result->residual, (long long)result->steps);
    return ctx->status;
}

static int check_solved(cordes_context *ctx, const cordes_hjb *hjb)
{
    return hjb->answer.u
               ? CORDES_OK
               : CORDES_FAIL(
                     ctx, CORDES_ERROR_USAGE,
                     "there is no solution: call cordes_hjb_solve after "
                     "the last change");
}

int cordes_hjb_report(cordes_context *ctx, const cordes_hjb *hjb,
                      const char *key, double *value)
{
    if (value)
        *value = NAN;
    CORDES_ENTER(ctx, hjb && key && value);
    if (check_solved(ctx, hjb))
        return ctx->status;
    const cordes_answer *answer = &hjb->answer;
    const cordes_newton_result *result = &answer->result;
    const cordes_figure table[] = {
        {"cells", (double)hjb->mesh->ncell},
        {"dofs", (double)answer->setting.space->ndof},
        {"control_width", cordes_problem_control_width(answer->problem)},
        {"newton_steps", (double)result->steps},
        {"gmres_average",
         (double)result->iterations / fmax(1, (double)result->steps)},
        {"converged", result->converged},
        {"residual", result->residual},
        {"lambda", answer->setting.lambda},
        {"cordes_eps", answer->epsilon},
        {"estimate", result->norms.estimate},
        {"seconds_setup", answer->seconds_setup},
        {"seconds_solve", answer->seconds_solve},
        {cordes_problem_exact(answer->problem) ? "error_l2" : NULL,
         answer->error[0]},
        {"error_h1", answer->error[1]},
        {"error_h2", answer->error[2]},
        {0}};
    return cordes_figure_get(ctx, table, key, value);
}

static int locate(cordes_context *ctx, const cordes_mesh *mesh, int64_t n,
                  const double *x, cordes_sites *sites)
{
    int status;
    for (int64_t q = 0; q < n; q++) {
        cordes_site site = {0};
        memcpy(site.x, x + q * mesh->dim, (size_t)mesh->dim * sizeof *x);
        CORDES_TRY(cordes_sites_add(ctx, sites, site));
    }
    CORDES_TRY(cordes_sites_locate(ctx, mesh, 0, sites));
    for (int64_t q = 0; q < n; q++) {
        const double *at = sites->item[q].x;
        if (sites->item[q].cell < 0 || isnan(cordes_norm3(at)))
            return CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT, "point %lld, %s, is outside the mesh",
                (long long)q, cordes_point_name(mesh->dim, at, 1).text);
    }
done:
    return status;
}

int cordes_hjb_evaluate(cordes_context *ctx, const cordes_hjb *hjb, int64_t n,
                        const double *x, double *u, double *gradient,
                        double *hessian, double *control)
{
    int status;
    CORDES_ENTER(ctx, hjb && n >= 0 && (x || n == 0));
    const cordes_answer *answer = &hjb->answer;
    const int dim = hjb->mesh->dim,
              threads = cordes_threads_choose(&hjb->options);
    const cordes_value_function state = {answer->setting.space, answer->u,
                                         answer->problem, scan_of(hjb), 0};
    cordes_sites sites = {0};
    cordes_sample sample = {0};
    CORDES_TRY(check_solved(ctx, hjb));
    CORDES_TRY(locate(ctx, hjb->mesh, n, x, &sites));
    CORDES_TRY(cordes_sample_create(
        ctx, &state, &sites, control ? CORDES_SAMPLE_CONTROLS : 0, &sample));
    for (int64_t q = 0; q < n; q++) {
        if (u)
            u[q] = sample.jet[0][q];
        for (int i = 0; gradient && i < dim; i++)
            *gradient++ = sample.jet[1 + i][q];
        for (int k = 0; hessian && k < dim * dim; k++)
            *hessian++ =
                sample.jet[cordes_jet_hessian(dim, k / dim, k % dim)][q];
        for (int k = 0; control && k < sample.width; k++)
            *control++ = sample.control[k][q];
    }
done:
    cordes_threads_restore(threads);
    cordes_sample_clear(&sample);
    free(sites.item);
    return status;
}

/* The programs can use an equation in text again, but not one of callbacks. */
static int store_problem(cordes_context *ctx, const cordes_hjb *hjb,
                         cordes_bundle *bundle)
{
    cordes_keys keys = {0};
    if (hjb->text && !cordes_keys_set(ctx, &keys, "scan", "%d", scan_of(hjb)) &&
        !cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_PARAMETERS, &keys))
        cordes_bundle_put_text(ctx, bundle, CORDES_MEMBER_PROBLEM, hjb->text,
                               (int64_t)strlen(hjb->text));
    cordes_keys_clear(&keys);
    return ctx->status;
}

int cordes_hjb_write(cordes_context *ctx, const cordes_hjb *hjb,
                     const char *path)
{
    int status;
    CORDES_ENTER(ctx, hjb && path);
    const cordes_answer *answer = &hjb->answer;
    const char *report =
        answer->result.converged ? "converged yes\n" : "converged no\n";
    cordes_bundle *bundle = NULL;
    CORDES_TRY(check_solved(ctx, hjb));
    CORDES_TRY(cordes_bundle_create(ctx, &bundle));
    CORDES_TRY(cordes_discretisation_store(ctx, bundle, &answer->setting));
    CORDES_TRY(cordes_discretisation_put_function(ctx, bundle, CORDES_MEMBER_U,
                                                  &answer->setting, answer->u));
    CORDES_TRY(
        cordes_discretisation_put_cellwise(ctx, bundle, CORDES_MEMBER_ESTIMATE,
                                           &answer->setting, answer->estimate));
    CORDES_TRY(cordes_bundle_put_text(ctx, bundle, "report.txt", report,
                                      (int64_t)strlen(report)));
    CORDES_TRY(store_problem(ctx, hjb, bundle));
    status = cordes_bundle_write(ctx, bundle, path);
done:
    cordes_bundle_free(bundle);
    return status;
}
