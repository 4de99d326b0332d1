/* The adaptive loop: solve, estimate, mark, refine. */
#include "solve/steps.h"

#include <math.h>

enum {
    FAILURES_MAX = 5, /* of Newton's method, in a row */
    RISES_MAX = 8,    /* of the estimate, in a row */
    DEFAULT_MAX_DOFS = 100000
};

/* What ends the refinement short of its goal. */
typedef enum { NONE, DIVERGENCE, CYCLES, DOFS, MESH } obstacle;

/* The norms of the cycles that were solved. */
typedef struct {
    cordes_norms *norms;
    int64_t count, capacity;
} history;

/* The last norms, but with the least size and rounding of all the cycles on
 * whose estimate the last one has not gained tenfold.  Where u is not in H2,
 * its size grows without bound as the estimate stalls, and must not pass for
 * progress. */
static cordes_norms settled(const history *past, const cordes_norms *last)
{
    cordes_norms least = *last;
    for (int64_t k = 0; k < past->count; k++)
        if (past->norms[k].estimate < 10 * last->estimate) {
            least.size = fmin(least.size, past->norms[k].size);
            least.rounding = fmin(least.rounding, past->norms[k].rounding);
        }
    return least;
}

/* Whether a sizeable estimate no longer falls, or falls only against the size.
 */
static bool stalls(const history *past, const cordes_norms *last)
{
    enum { CYCLES_BACK = 8 };
    const cordes_norms least = settled(past, last);
    const bool flat =
        past->count > CYCLES_BACK &&
        last->estimate >
            0.8 * past->norms[past->count - 1 - CYCLES_BACK].estimate;
    return (flat || last->size > 100 * least.size) &&
           last->estimate > 0.01 * least.size;
}

/* The estimate to reach.  A budget that is given alone is there to be spent. */
static double goal(const cordes_adapt_options *options, const history *past,
                   const cordes_norms *last)
{
    const cordes_norms norms = settled(past, last);
    if (options->target >= 0)
        return options->target;
    return fmax(options->max_dofs ? 0 : 1e-4 * norms.size,
                100 * norms.rounding);
}

/* Solve on the present space.  An estimate that is small enough is verified. */
static int solve(cordes_context *ctx, cordes_scheme *scheme,
                 const cordes_newton_options *newton,
                 const cordes_adapt_options *options, bool guess, double *u,
                 history *past, cordes_solve_result *result)
{
    int status;
    cordes_norms *norms = &result->last.norms;
    CORDES_TRY(cordes_solve_setup(ctx, scheme, 0, result));
    CORDES_TRY(cordes_solve_nonlinear(ctx, scheme, newton, CORDES_NEWTON_QUIET,
                                      guess, u, result));
    if (result->last.converged && norms->estimate <= goal(options, past, norms))
        CORDES_TRY(scheme->methods->verify(ctx, scheme, u, &norms->estimate));
    cordes_log(ctx, CORDES_LOG_INFO,
               "%lld cells, degrees up to %d, %lld unknowns: estimate %.3e",
               (long long)scheme->all_cells, scheme->max_degree,
               (long long)scheme->all_dofs, norms->estimate);
    result->cycles++;
    if (result->last.converged && norms->size > 0) {
        CORDES_TRY(
            CORDES_RESERVE(ctx, past->norms, past->capacity, past->count + 1));
        past->norms[past->count++] = *norms;
    }
done:
    return status;
}

/* If the problem was not solved, the mesh may be too coarse for it to have a
 * solution: then split every cell. */
static int refine(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_adapt_options *options, bool solved, double **u,
                  obstacle *met)
{
    const cordes_refinement refinement = {
        .bulk = options->bulk,
        .max_degree = options->max_degree,
        .uniform = !solved,
        .max_dofs = options->max_dofs ? options->max_dofs : DEFAULT_MAX_DOFS};
    bool refined;
    const int status =
        scheme->methods->refine(ctx, scheme, &refinement, u, &refined);
    if (status != CORDES_ERROR_INPUT) {
        *met = refined ? NONE : DOFS;
        return status;
    }
    cordes_log(ctx, CORDES_LOG_WARNING, "%s", ctx->message);
    cordes_clear(ctx);
    *met = MESH;
    return CORDES_OK;
}

static void explain(cordes_context *ctx, const cordes_adapt_options *options,
                    obstacle met, const history *past,
                    cordes_solve_result *result)
{
    const cordes_norms *last = &result->last.norms;
    static const char *const reason[] = {
        [DIVERGENCE] = "it grows under refinement, as it does if g has a jump",
        [CYCLES] = "that is not possible within ",
        [DOFS] = "that is not possible within ",
        [MESH] = "the mesh cannot be refined further"};
    const cordes_option_name limit =
        cordes_name_option(ctx, met == CYCLES ? "max-cycles" : "max-dofs");
    if (met != DIVERGENCE && stalls(past, last))
        cordes_solve_give_up(
            result,
            "the estimate stalls at %.3g under refinement, as it does where u "
            "lacks second derivatives, so the values may be far out",
            last->estimate);
    else
        cordes_solve_give_up(result, "the estimate did not reach %.3g: %s%s",
                             goal(options, past, last), reason[met],
                             met == CYCLES || met == DOFS ? limit.text : "");
}

int cordes_adapt(cordes_context *ctx, cordes_scheme *scheme,
                 const cordes_newton_options *newton,
                 const cordes_adapt_options *options, bool guess, double **u,
                 cordes_solve_result *result)
{
    int status;
    const cordes_newton_result *last = &result->last;
    double previous = INFINITY;
    obstacle met = NONE;
    history past = {0};
    if (options->max_dofs && scheme->all_dofs > options->max_dofs)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the first space has %lld unknowns, more than %s",
                           (long long)scheme->all_dofs,
                           cordes_name_option(ctx, "max-dofs").text);
    for (int failures = 0, rises = 0; met == NONE; guess = last->converged) {
        CORDES_TRY(
            solve(ctx, scheme, newton, options, guess, *u, &past, result));
        const double estimate = last->norms.estimate;
        failures = last->converged ? 0 : failures + 1;
        rises = estimate > previous ? rises + 1 : 0;
        previous = estimate;
        if (failures == FAILURES_MAX ||
            (!failures && estimate <= goal(options, &past, &last->norms)))
            break;
        if (rises == RISES_MAX)
            met = DIVERGENCE;
        else if (result->cycles == options->max_cycles)
            met = CYCLES;
        else
            CORDES_TRY(refine(ctx, scheme, options, last->converged, u, &met));
    }
    cordes_solve_judge(scheme, newton, result);
    const bool spent = met == DOFS && options->max_dofs &&
                       options->target < 0 && !stalls(&past, &last->norms);
    if (result->converged && met != NONE && !spent)
        explain(ctx, options, met, &past, result);
done:
    free(past.norms);
    return status;
}
