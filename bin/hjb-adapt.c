/* hjb-adapt: solve an HJB equation, refining until the estimate is small. */
#include "equation.h"

#include "linalg/vector.h"
#include "scheme/dg/refine.h"

#include <math.h>

/* In a row: failures of Newton's method, and rises of the estimate. */
enum { FAILURES_MAX = 5, RISES_MAX = 8 };

static const char budget[] = "that is not possible within --max-dofs";

typedef struct {
    equation eq;
    double target;
    int64_t max_dofs, max_cycles, cycles;
    cordes_adapt_options adapt;
    double *predicted;
} job;

/* The estimate to reach.  A budget that is given alone is there to be spent. */
static double goal(const cli *app, const job *task, const cordes_norms *norms)
{
    if (cli_given(app, "--target"))
        return task->target;
    return fmax(cli_given(app, "--max-dofs") ? 0 : 1e-4 * norms->size,
                100 * norms->rounding);
}

/* Move to a richer space, unless it is beyond the budget.  If the problem was
 * not solved, the mesh may be too coarse for it to have a solution: then split
 * every cell, and start afresh. */
static int refine(cordes_context *ctx, job *task, bool solved,
                  const char **obstacle)
{
    const cordes_adapt_options everywhere = {1, 2, task->adapt.partial};
    equation *eq = &task->eq;
    cordes_discretisation *setting = &eq->setting;
    cordes_adapted next;
    int status = cordes_adapt(ctx, setting->space, eq->u,
                              cordes_scheme_indicators(eq->solver->scheme),
                              task->predicted,
                              solved ? &task->adapt : &everywhere, &next);
    if (status == CORDES_ERROR_INPUT) {
        cordes_log(ctx, CORDES_LOG_WARNING, "%s", ctx->message);
        cordes_clear(ctx);
        status = CORDES_OK;
        *obstacle = "the mesh cannot be refined further";
    } else if (!status && next.space->ndof > task->max_dofs) {
        *obstacle = budget;
    } else if (!status) {
        cordes_solver_free(eq->solver);
        eq->solver = NULL;
        eq->guess = solved;
        eq->options.spec = NULL;
        eq->options.npin = 0;
        cordes_discretisation_outdate(eq->bundle);
        const cordes_adapted old = {setting->mesh, setting->space, eq->u,
                                    task->predicted};
        setting->mesh = next.mesh;
        setting->space = next.space;
        status = cordes_space_stamp(ctx, next.space, &setting->stamp);
        eq->u = next.u;
        task->predicted = next.predicted;
        next = old;
        if (!solved) {
            free(task->predicted);
            task->predicted = NULL;
        }
    }
    cordes_adapted_clear(&next);
    return status;
}

/* Solve on the present space.  An estimate that is small enough is checked. */
static int solve(cli *app, job *task, cordes_newton_result *result)
{
    int status;
    equation *eq = &task->eq;
    const cordes_space *space = eq->setting.space;
    cordes_norms *norms = &result->norms;
    CORDES_TRY(equation_prepare(app, eq));
    CORDES_TRY(equation_solve(app, eq, result));
    if (result->converged && norms->estimate <= goal(app, task, norms)) {
        double *indicator = cordes_scheme_indicators(eq->solver->scheme);
        CORDES_TRY(
            cordes_adapt_verify(&app->ctx, eq->solver, eq->u, indicator));
        norms->estimate = sqrt(cordes_sum(space->nelem, indicator));
    }
    cordes_log(&app->ctx, CORDES_LOG_INFO,
               "%lld cells, degrees up to %d, %lld unknowns: estimate %.3e",
               (long long)space->nelem, space->max_degree,
               (long long)space->ndof, norms->estimate);
    task->cycles++;
done:
    return status;
}

/* *obstacle is what ends the refinement short of the goal, or stays NULL. */
static int iterate(cli *app, job *task, cordes_newton_result *result,
                   const char **obstacle)
{
    int status;
    double last = INFINITY;
    for (int failures = 0, rises = 0; !*obstacle;) {
        CORDES_TRY(solve(app, task, result));
        const double estimate = result->norms.estimate;
        failures = result->converged ? 0 : failures + 1;
        rises = estimate > last ? rises + 1 : 0;
        last = estimate;
        if (failures == FAILURES_MAX ||
            (!failures && estimate <= goal(app, task, &result->norms)))
            break;
        if (rises == RISES_MAX)
            *obstacle = "it grows under refinement, as it does if g has a jump";
        else if (task->cycles == task->max_cycles)
            *obstacle = "that is not possible within --max-cycles";
        else
            CORDES_TRY(refine(&app->ctx, task, result->converged, obstacle));
    }
done:
    return status;
}

static int run(cli *app, job *task)
{
    int status;
    cordes_context *ctx = &app->ctx;
    equation *eq = &task->eq;
    cordes_keys report = {0};
    cordes_newton_result result;
    CORDES_TRY(equation_open(app, eq));
    const cordes_space *first = eq->setting.space;
    if (first->ndof > task->max_dofs && cli_given(app, "--max-dofs"))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the first space has %lld unknowns, more than --max-dofs",
            (long long)first->ndof);
    task->adapt.partial = eq->setting.partial;
    if (task->adapt.max_degree == 0)
        task->adapt.max_degree = first->dim == 2 ? 10 : 5;
    const char *obstacle = NULL;
    CORDES_TRY(iterate(app, task, &result, &obstacle));
    equation_warn_unconverged(app, eq, &result);
    const bool spent = obstacle == budget && cli_given(app, "--max-dofs") &&
                       !cli_given(app, "--target");
    if (result.converged && obstacle && !spent) {
        result.converged = false;
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the estimate did not reach %.3g: %s",
                   goal(app, task, &result.norms), obstacle);
    }
    if (task->cycles > 1)
        CORDES_TRY(cordes_bundle_put_mesh(ctx, eq->bundle, eq->setting.mesh));
    CORDES_TRY(equation_store(app, eq, &result, &report));
    CORDES_TRY(cordes_keys_set(ctx, &report, "cycles", "%lld",
                               (long long)task->cycles));
    status = cli_write(app, eq->bundle, &report);
done:
    cordes_keys_clear(&report);
    return status;
}

int main(int argc, char **argv)
{
    cli app;
    job task = {.eq.silent = true,
                .max_dofs = 100000,
                .max_cycles = 200,
                .adapt.bulk = 0.7};
    const cli_option table[] = {
        CLI_REAL("--target", "E", &task.target, 0, HUGE_VAL,
                 "stop when the estimate is at most E (default: 1e-4 times the "
                 "size of u)"),
        CLI_INT64("--max-dofs", "N", &task.max_dofs, 1, 1e15,
                  "the most unknowns (default 100000)"),
        CLI_INT64("--max-cycles", "N", &task.max_cycles, 1, 1e6,
                  "the most solves (default 200)"),
        CLI_INT("--max-degree", "P", &task.adapt.max_degree, 2,
                CORDES_DEGREE_MAX,
                "raise no degree beyond P (default 10 in 2D, 5 in 3D)"),
        CLI_REAL("--bulk", "F", &task.adapt.bulk, 0.01, 1,
                 "refine the cells that hold this part of the squared estimate "
                 "(default 0.7)"),
        CLI_END};
    cli_init(&app, "hjb-adapt", "PROBLEM [INPUT...]",
             "Solve a Hamilton-Jacobi-Bellman equation, refining the mesh and "
             "the degrees by the error estimate.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    cli_add(&app, "Refinement", table);
    equation_solver_options(&app, &task.eq);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &task);
    free(task.predicted);
    equation_clear(&task.eq);
    return cli_finish(&app, status);
}
