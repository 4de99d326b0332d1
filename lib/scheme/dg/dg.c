/* The DG scheme behind the scheme interface. */
#include "scheme/dg/dg.h"

#include "fe/evaluate.h"
#include "fe/function.h"
#include "linalg/vector.h"
#include "scheme/dg/coefficients.h"
#include "scheme/dg/diagnostics.h"
#include "scheme/dg/refine.h"
#include "scheme/dg/residual.h"

#include <math.h>

typedef struct {
    cordes_scheme base;

    /* A scheme on a coarser level has no discretisation.  It borrows the level,
     * the improvement and the preconditioner from the one above. */
    cordes_discretisation *discretisation;
    const cordes_space *space;
    cordes_dg_options options;
    double *predicted; /* by the last refinement; see cordes_refine_hp */
    bool refined;

    /* Made by `setup`: */
    cordes_coefficient_summary coefficients;
    cordes_penalties penalties;
    cordes_dg_level *level;
    cordes_dg_residual *residual;
    double reaction;
    cordes_improvement *improvement; /* for that reaction */
    cordes_improvement *first;       /* with the fixed controls, or NULL */

    double other_reaction;     /* of the present stage, if that differs */
    cordes_improvement *other; /* for it, or NULL */
    cordes_preconditioner P;   /* empty until it is asked for */
} dg_scheme;

static void set_space(dg_scheme *dg, const cordes_space *space)
{
    dg->space = space;
    dg->base.dim = space->dim;
    dg->base.max_degree = space->max_degree;
    dg->base.own_cells = space->nown;
    dg->base.own_dofs = space->own_dofs;
    dg->base.local_dofs = space->ndof;
    dg->base.all_cells = space->all_elements;
    dg->base.all_dofs = space->all_dofs;
    dg->base.has_first_policy = dg->options.nfixed > 0;
}

static int create_improvement(cordes_context *ctx, const dg_scheme *dg,
                              double reaction, int nfixed,
                              cordes_improvement **result)
{
    const cordes_improvement_options options = {.lambda =
                                                    dg->coefficients.lambda,
                                                .scan = dg->options.scan,
                                                .nfixed = nfixed,
                                                .fixed = dg->options.fixed,
                                                .reaction = reaction};
    return cordes_improvement_create(ctx, dg->base.problem, &options, result);
}

static void log_setup(cordes_context *ctx, const dg_scheme *dg)
{
    const cordes_form *form = dg->level->form;
    if (dg->reaction > 0 && form->below_default)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the penalties are lighter than the defaults for this time "
                   "step, so the error may grow with the number of steps");
    if (!dg->options.quiet)
        cordes_log(
            ctx, CORDES_LOG_INFO,
            "%lld cells, %lld unknowns, lambda %.4g, Cordes epsilon %.4g",
            (long long)dg->base.all_cells, (long long)dg->base.all_dofs,
            dg->coefficients.lambda, dg->coefficients.epsilon);
    if (form->curve_offset && !dg->refined)
        cordes_log(ctx, cordes_notice_level(ctx),
                   "the boundary's gentle corners are taken for a curve "
                   "(%s 0 keeps them)",
                   cordes_name_option(ctx, "curve-angle").text);
}

/* Only the first mesh gets a remark on the Cordes condition. */
static int sample_coefficients(cordes_context *ctx, dg_scheme *dg,
                               double reaction)
{
    cordes_logger *log = ctx->log;
    ctx->log = dg->refined ? NULL : log;
    const int status = cordes_sample_coefficients(
        ctx, dg->space, dg->base.problem, dg->options.scan, reaction,
        &dg->coefficients);
    ctx->log = log;
    return status;
}

static int setup(cordes_context *ctx, cordes_scheme *scheme, double reaction)
{
    int status;
    dg_scheme *dg = (dg_scheme *)scheme;
    CORDES_TRY(cordes_check_domain(ctx, scheme->problem, dg->space,
                                   dg->options.force));
    CORDES_TRY(sample_coefficients(ctx, dg, reaction));
    dg->reaction = reaction;
    dg->penalties = dg->discretisation->penalties;

    /* A third of this factor is still stable.  More of it causes locking. */
    dg->penalties.drift = 0.3 * dg->coefficients.drift;
    CORDES_TRY(create_improvement(ctx, dg, reaction, 0, &dg->improvement));
    if (scheme->has_first_policy)
        CORDES_TRY(create_improvement(ctx, dg, reaction, dg->options.nfixed,
                                      &dg->first));
    CORDES_TRY(cordes_dg_level_create(ctx, dg->space, &dg->penalties,
                                      dg->coefficients.lambda, CORDES_FORM_B0,
                                      &dg->level));
    CORDES_TRY(cordes_dg_residual_create(ctx, dg->level, scheme->problem,
                                         &dg->residual));
    log_setup(ctx, dg);
done:
    return status;
}

static void release(cordes_scheme *scheme)
{
    dg_scheme *dg = (dg_scheme *)scheme;
    cordes_preconditioner_clear(&dg->P);
    cordes_dg_residual_free(dg->residual);
    cordes_improvement_free(dg->other);
    cordes_improvement_free(dg->first);
    if (dg->discretisation) {
        cordes_improvement_free(dg->improvement);
        cordes_dg_level_free(dg->level);
    }
    dg->residual = NULL;
    dg->improvement = dg->first = dg->other = NULL;
    dg->level = NULL;
}

static void free_scheme(cordes_scheme *scheme)
{
    release(scheme);
    free(((dg_scheme *)scheme)->predicted);
    free(scheme);
}

static int residual(cordes_context *ctx, cordes_scheme *scheme, const double *u,
                    cordes_improvement_scope scope, double *r,
                    cordes_norms *norms)
{
    dg_scheme *dg = (dg_scheme *)scheme;
    const cordes_improvement *improvement =
        scope == CORDES_IMPROVE_FIRST && dg->first ? dg->first
        : dg->other                                ? dg->other
                                                   : dg->improvement;

    /* A coarser level takes its memory only when those below it are done. */
    if (!dg->residual && cordes_dg_residual_create(
                             ctx, dg->level, scheme->problem, &dg->residual))
        return ctx->status;
    return cordes_dg_residual_evaluate(ctx, dg->residual, improvement, u, r,
                                       norms);
}

static cordes_operator jacobian(cordes_scheme *scheme)
{
    return cordes_dg_residual_jacobian(((dg_scheme *)scheme)->residual);
}

static int linear_system(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_sparse **B, double **b)
{
    return cordes_dg_residual_system(ctx, ((dg_scheme *)scheme)->residual, B,
                                     b);
}

/* Under the Cordes condition B is equivalent to A, whatever the controls, so
 * one preconditioner for A serves every step and stage. */
static int preconditioner(cordes_context *ctx, cordes_scheme *scheme,
                          const cordes_preconditioner **P)
{
    static const cordes_preconditioner_spec fastest = {.method =
                                                           CORDES_MULTILEVEL};
    dg_scheme *dg = (dg_scheme *)scheme;
    const cordes_preconditioner_spec *spec = dg->options.preconditioner;
    *P = &dg->P;
    return dg->P.inverse.apply
               ? CORDES_OK
               : cordes_precondition_level(ctx, dg->level, &dg->penalties,
                                           spec ? spec : &fastest, &dg->P);
}

static int set_stage(cordes_context *ctx, cordes_scheme *scheme,
                     const cordes_stage *stage)
{
    dg_scheme *dg = (dg_scheme *)scheme;
    cordes_dg_residual_set_stage(dg->residual, stage);
    if (dg->other && stage->reaction != dg->other_reaction) {
        cordes_dg_residual_release_workspaces(dg->residual);
        cordes_improvement_free(dg->other);
        dg->other = NULL;
    }
    if (dg->other || !stage->past || stage->reaction == dg->reaction)
        return CORDES_OK;
    dg->other_reaction = stage->reaction;
    return create_improvement(ctx, dg, stage->reaction, 0, &dg->other);
}

static const double *indicators(const cordes_scheme *scheme)
{
    return cordes_dg_residual_indicators(((const dg_scheme *)scheme)->residual);
}

static int verify(cordes_context *ctx, cordes_scheme *scheme, const double *u,
                  double *estimate)
{
    const dg_scheme *dg = (dg_scheme *)scheme;
    double *indicator = cordes_dg_residual_indicators(dg->residual);
    const int status =
        cordes_verify_indicators(ctx, dg->space, dg->improvement, u, indicator);
    *estimate = sqrt(cordes_sum(dg->space->nelem, indicator));
    return status;
}

static int diagnose(cordes_context *ctx, const cordes_scheme *scheme,
                    const double *u, double t, const cordes_norms *norms)
{
    const dg_scheme *dg = (const dg_scheme *)scheme;
    const cordes_diagnosis diagnosis = {
        .problem = scheme->problem,
        .form = dg->level->form,
        .u = u,
        .indicator = indicators(scheme),
        .norms = norms,
        .epsilon = dg->coefficients.epsilon,
        .t = t,
        .stages = dg->reaction * cordes_problem_horizon(scheme->problem)};
    return cordes_check_resolution(ctx, &diagnosis);
}

static int start(cordes_context *ctx, cordes_scheme *scheme, double t,
                 double *u)
{
    return cordes_function_project(ctx, ((const dg_scheme *)scheme)->space,
                                   cordes_problem_start(scheme->problem), t, u);
}

/* The coarser levels are those of the multilevel preconditioner. */
static int coarsen(cordes_context *ctx, cordes_scheme *scheme,
                   cordes_scheme **result)
{
    int status;
    const dg_scheme *dg = (dg_scheme *)scheme;
    cordes_dg_level *level = cordes_dg_level_coarser(dg->level);
    *result = NULL;
    if (!level)
        return CORDES_OK;
    dg_scheme *coarse = CORDES_ZEROS(ctx, dg_scheme, 1);
    CORDES_NEED(coarse);
    coarse->base = *scheme;
    set_space(coarse, level->base.space);
    coarse->level = level;
    coarse->improvement = dg->improvement;
    coarse->P = (cordes_preconditioner){
        .inverse = cordes_multilevel_operator(
            cordes_multilevel_coarser(dg->P.inverse.data)),
        .method = CORDES_MULTILEVEL,
        .definite = true};
    *result = &coarse->base;
done:
    return status;
}

static int prolong(cordes_context *ctx, const cordes_scheme *scheme, double *v,
                   double *u)
{
    const cordes_level *level = &((const dg_scheme *)scheme)->level->base;
    const int status = cordes_halo_update(ctx, level->coarser->space->halo, v);
    if (!status)
        cordes_blocks_apply(level->prolongation, 1, v, NULL, u);
    return status;
}

static int refine(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_refinement *refinement, double **u,
                  bool *refined)
{
    dg_scheme *dg = (dg_scheme *)scheme;
    cordes_discretisation *discretisation = dg->discretisation;
    cordes_refined next;
    const int status =
        cordes_refine_hp(ctx, dg->space, discretisation->partial, *u,
                         indicators(scheme), dg->predicted, refinement, &next);
    *refined = !status && next.space->ndof <= refinement->max_dofs;
    if (!*refined) {
        cordes_refined_clear(&next);
        return status;
    }
    release(scheme);
    cordes_space_free(discretisation->space);
    discretisation->space = next.space;
    cordes_discretisation_replace_mesh(discretisation, next.mesh);
    free(*u);
    *u = next.u;
    free(dg->predicted);
    dg->predicted = next.predicted;
    dg->refined = true;
    dg->options.preconditioner = NULL;
    dg->options.nfixed = 0;
    set_space(dg, next.space);
    return CORDES_OK;
}

static int evaluate(cordes_context *ctx, const cordes_scheme *scheme,
                    const double *u, const cordes_points *points,
                    const int64_t *cell, double *const *jet)
{
    return cordes_space_evaluate(ctx, ((const dg_scheme *)scheme)->space, u,
                                 points->n, points->x, cell, jet);
}

static int errors(cordes_context *ctx, const cordes_scheme *scheme,
                  const double *u, const cordes_formula *f, double t,
                  double error[3])
{
    return cordes_function_errors(ctx, ((const dg_scheme *)scheme)->space, u, f,
                                  t, error);
}

static const cordes_scheme_methods methods = {.setup = setup,
                                              .release = release,
                                              .free = free_scheme,
                                              .residual = residual,
                                              .jacobian = jacobian,
                                              .linear_system = linear_system,
                                              .preconditioner = preconditioner,
                                              .set_stage = set_stage,
                                              .indicators = indicators,
                                              .verify = verify,
                                              .diagnose = diagnose,
                                              .start = start,
                                              .coarsen = coarsen,
                                              .prolong = prolong,
                                              .refine = refine,
                                              .evaluate = evaluate,
                                              .errors = errors};

int cordes_dg_create(cordes_context *ctx, cordes_discretisation *discretisation,
                     const cordes_problem *problem,
                     const cordes_dg_options *options, cordes_scheme **result)
{
    dg_scheme *dg = CORDES_ZEROS(ctx, dg_scheme, 1);
    *result = dg ? &dg->base : NULL;
    if (!dg)
        return CORDES_ERROR_MEMORY;
    dg->base = (cordes_scheme){
        .methods = &methods,
        .problem = problem,
        .scan = options->scan,
        .is_linear = problem && cordes_problem_is_linear(problem),
        .discontinuous = problem && cordes_problem_has_maximiser(problem)};
    dg->discretisation = discretisation;
    dg->options = *options;
    set_space(dg, discretisation->space);
    return CORDES_OK;
}

void cordes_dg_condition(const cordes_scheme *scheme, double *lambda,
                         double *epsilon)
{
    const dg_scheme *dg = (const dg_scheme *)scheme;
    *lambda = dg->coefficients.lambda;
    *epsilon = dg->coefficients.epsilon;
}

int cordes_dg_matrix(cordes_context *ctx, const cordes_scheme *scheme,
                     cordes_sparse **A)
{
    return cordes_dg_level_matrix(ctx, ((const dg_scheme *)scheme)->level, A);
}

int cordes_dg_assemble(cordes_context *ctx,
                       const cordes_discretisation *discretisation,
                       cordes_sparse **A)
{
    cordes_dg_level *level;
    int status = cordes_dg_level_create(
        ctx, discretisation->space, &discretisation->penalties,
        discretisation->lambda, CORDES_FORM_A, &level);
    *A = NULL;
    if (!status)
        status = cordes_dg_level_matrix(ctx, level, A);
    cordes_dg_level_free(level);
    return status;
}
