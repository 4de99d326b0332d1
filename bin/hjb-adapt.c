/* hjb-adapt: solve an HJB equation, refining until the estimate is small. */
#include "equation.h"

#include "hjb/adapt.h"

#include <math.h>

enum { FAILURES_MAX = 5 }; /* of Newton's method, in a row */

typedef struct {
    equation eq;
    double target;
    int64_t max_dofs, max_cycles, cycles;
    cordes_adapt_options adapt;
    double *predicted;
    bool short_of_target;
} job;

/* The estimate to reach.  A budget that is given alone is there to be spent. */
static double goal(const cli *app, const job *task,
                   const cordes_measures *measures)
{
    if (cli_given(app, "--target"))
        return task->target;
    return fmax(cli_given(app, "--max-dofs") ? 0 : 1e-4 * measures->size,
                100 * measures->rounding);
}

/* Move to a richer space, unless it is beyond the budget.  If the problem was
 * not solved, the mesh may be too coarse for it to have a solution: then split
 * every cell, and start afresh. */
static int refine(cordes_context *ctx, job *task, bool solved, bool *refined)
{
    const cordes_adapt_options everywhere = {1, 2, task->adapt.partial};
    equation *eq = &task->eq;
    cordes_setting *setting = &eq->setting;
    cordes_adapted next;
    const int status = cordes_adapt(
        ctx, setting->space, eq->u,
        cordes_scheme_indicators(eq->solver->scheme), task->predicted,
        solved ? &task->adapt : &everywhere, &next);
    *refined = !status && next.space->ndof <= task->max_dofs;
    if (*refined) {
        cordes_solver_free(eq->solver);
        eq->solver = NULL;
        eq->guess = solved;
        eq->options.recipe = NULL;
        eq->options.npin = 0;
        cordes_setting_outdate(eq->bundle);
        const cordes_adapted old = {setting->mesh, setting->space, eq->u,
                                    task->predicted};
        setting->mesh = next.mesh;
        setting->space = next.space;
        setting->stamp = cordes_space_stamp(next.space);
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

static int iterate(cli *app, job *task, cordes_newton_result *result)
{
    int status = CORDES_OK;
    cordes_context *ctx = &app->ctx;
    equation *eq = &task->eq;
    int failures = 0;
    for (bool refined = true; refined;) {
        CORDES_TRY(equation_prepare(app, eq));
        CORDES_TRY(equation_solve(app, eq, result));
        const cordes_space *space = eq->setting.space;
        cordes_log(ctx, CORDES_LOG_INFO,
                   "%lld cells, degrees up to %d, %lld unknowns: estimate %.3e",
                   (long long)space->nelem, space->max_degree,
                   (long long)space->ndof, result->measures.estimate);
        task->cycles++;
        failures = result->converged ? 0 : failures + 1;
        if (failures == FAILURES_MAX ||
            (result->converged &&
             result->measures.estimate <= goal(app, task, &result->measures)))
            return CORDES_OK;
        if (task->cycles == task->max_cycles)
            break;
        CORDES_TRY(refine(ctx, task, result->converged, &refined));
    }
    if (result->converged &&
        (cli_given(app, "--target") || !cli_given(app, "--max-dofs"))) {
        task->short_of_target = true;
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the estimate did not reach %.3g within %s",
                   goal(app, task, &result->measures),
                   task->cycles == task->max_cycles ? "--max-cycles"
                                                    : "--max-dofs");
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
    CORDES_TRY(iterate(app, task, &result));
    equation_warn_unconverged(app, eq, &result);
    result.converged &= !task->short_of_target;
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
             "the degrees "
             "by the error estimate.",
             CLI_THREADS | CLI_BINARY | CLI_REPORT);
    cli_add(&app, "Refinement", table);
    equation_solver_options(&app, &task.eq);
    cli_parse(&app, argc, argv);
    const int status = run(&app, &task);
    free(task.predicted);
    equation_clear(&task.eq);
    return cli_finish(&app, status);
}
