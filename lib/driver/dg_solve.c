/* A solve on one space, its values, and its way into a run. */
#include "driver/dg_solve.h"

#include "bundle/snapshots.h"
#include "mesh/geometry.h"
#include "scheme/dg/dg.h"

#include <string.h>

void cordes_dg_solution_clear(cordes_dg_solution *solution)
{
    cordes_scheme_free(solution->scheme);
    free(solution->u);
    free(solution->value);
    free(solution->indicator);
    for (int k = 0; k < solution->nsnapshot; k++)
        free(solution->snapshot[k]);
    *solution = (cordes_dg_solution){0};
}

static double *copy_of(cordes_context *ctx, int64_t n, const double *x)
{
    double *copy = CORDES_NEW(ctx, double, n);
    return copy ? memcpy(copy, x, (size_t)n * sizeof *x) : NULL;
}

static int heed_interrupt(cordes_context *ctx, void *data, int64_t step,
                          int64_t iteration, double residual)
{
    const cordes_grid_task *task = data;
    (void)step, (void)iteration, (void)residual;
    return task->interrupt && *task->interrupt
               ? CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                             "it was interrupted")
               : CORDES_OK;
}

/* Keep the data, and the first u at or after each of the evenly spread marks.
 */
static int keep_snapshot(cordes_context *ctx, void *data, int64_t step,
                         double t, const double *u)
{
    cordes_dg_solution *solution = data;
    const int64_t all = solution->time_steps;
    if (step > 0 && step * CORDES_DG_SNAPSHOTS / all ==
                        (step - 1) * CORDES_DG_SNAPSHOTS / all)
        return CORDES_OK;
    double *copy = copy_of(ctx, solution->scheme->own_dofs, u);
    if (!copy)
        return CORDES_ERROR_MEMORY;
    solution->time[solution->nsnapshot] = t;
    solution->snapshot[solution->nsnapshot++] = copy;
    return CORDES_OK;
}

static double final_time(const cordes_dg_solution *solution)
{
    return solution->nsnapshot ? solution->time[solution->nsnapshot - 1] : 0;
}

static int sample_at(cordes_context *ctx, const cordes_dg_solution *solution,
                     int64_t n, const cordes_point *point, int wanted,
                     cordes_sample *sample)
{
    int status;
    const cordes_mesh *mesh = solution->discretisation->mesh;
    cordes_sites sites = {0};
    for (int64_t p = 0; p < n; p++) {
        const double *x = point[p].x;
        const cordes_site site = {{x[0], x[1], mesh->dim == 3 ? x[2] : 0}, -1};
        CORDES_TRY(cordes_sites_add(ctx, &sites, site));
    }
    CORDES_TRY(cordes_sites_locate(ctx, mesh, 0, &sites));
    for (int64_t p = 0; p < n; p++)
        if (sites.item[p].cell < 0)
            CORDES_TRY(CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT, "the point %s is outside the mesh",
                cordes_describe_point(solution->scheme->problem, &point[p])
                    .text));
    CORDES_TRY(cordes_sample_init(ctx, solution->scheme->problem, mesh->dim, n,
                                  wanted, sample));
    status = cordes_sample_fill(ctx, solution->scheme, solution->u,
                                final_time(solution), &sites, sample);
done:
    free(sites.item);
    return status;
}

/* The residual is like an error in H2, which on a domain of length L bounds the
 * values by L^(2 - d/2) times as much.  A stage damps its own error by about 20
 * + lambda L^2, but the errors of the stages add up. */
static double noise_of(const cordes_dg_solution *solution, double residual)
{
    const cordes_mesh *mesh = solution->discretisation->mesh;
    const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
    const double L = cordes_box_extent(&box);
    const double stages = 2 * (double)solution->time_steps;
    return residual * pow(L, 2 - 0.5 * mesh->dim) *
           fmax(1, stages / (20 + solution->lambda * L * L));
}

static int measure(cordes_context *ctx, const cordes_dg_request *request,
                   const cordes_newton_result *last,
                   cordes_dg_solution *solution)
{
    int status;
    const cordes_scheme *scheme = solution->scheme;
    cordes_sample sample = {0};
    double epsilon, residual = last->residual;
    cordes_dg_condition(scheme, &solution->lambda, &epsilon);
    solution->norms = last->norms;
    if (request->steps)
        residual = fmax(residual, request->tolerance * last->norms.size);
    solution->noise = noise_of(solution, residual);
    CORDES_TRY(
        sample_at(ctx, solution, request->npoint, request->point, 0, &sample));
    solution->value = copy_of(ctx, request->npoint, sample.jet[0]);
    solution->indicator =
        copy_of(ctx, scheme->own_cells, scheme->methods->indicators(scheme));
    CORDES_NEED(solution->value && solution->indicator);
    for (int64_t p = 0; p < request->npoint; p++)
        solution->converged &= isfinite(solution->value[p]) != 0;
done:
    cordes_sample_clear(&sample);
    return status;
}

static int solve(cordes_context *ctx, cordes_grid_task *task,
                 const cordes_dg_request *request, cordes_dg_solution *solution)
{
    int status;
    const int64_t n = request->discretisation->space->ndof;
    const cordes_evolve_options in_time = {request->steps, keep_snapshot,
                                           solution, NULL};
    cordes_newton_options newton = cordes_newton_defaults();
    cordes_solve_result result = {0};
    newton.tol = request->tolerance;
    newton.max_steps = 40;
    newton.max_iterations = 300;
    newton.iterated = heed_interrupt;
    newton.data = task;
    solution->discretisation = request->discretisation;
    solution->time_steps = request->steps;
    solution->u = request->guess ? copy_of(ctx, n, request->guess)
                                 : CORDES_ZEROS(ctx, double, n);
    CORDES_NEED(solution->u);
    CORDES_TRY(heed_interrupt(ctx, task, 0, 0, 0));
    CORDES_TRY(cordes_dg_create(ctx, request->discretisation, task->problem,
                                &(cordes_dg_options){0}, &solution->scheme));
    CORDES_TRY(request->steps
                   ? cordes_evolve(ctx, solution->scheme, &newton, &in_time,
                                   solution->u, &result)
                   : cordes_solve_stationary(ctx, solution->scheme, &newton,
                                             request->guess != NULL,
                                             solution->u, &result));
    task->steps += result.newton_steps;
    task->iterations += result.iterations;
    solution->converged = result.converged;
    if (result.converged)
        status = measure(ctx, request, &result.last, solution);
done:
    return status;
}

static void log_solution(cordes_context *ctx,
                         const cordes_dg_solution *solution, double seconds)
{
    const cordes_scheme *scheme = solution->scheme;
    cordes_log(ctx, CORDES_LOG_INFO,
               "DG, %lld cells of degree %d, %lld steps: value %.12g, estimate "
               "%.1e, %.3f s%s",
               (long long)scheme->all_cells, scheme->max_degree,
               (long long)solution->time_steps,
               solution->converged ? *solution->value : NAN,
               solution->norms.estimate, seconds,
               solution->converged ? "" : ", not converged");
}

/* The scheme's warnings are of what the sequence of solves will show. */
int cordes_dg_solve(cordes_context *ctx, cordes_grid_task *task,
                    const cordes_dg_request *request,
                    cordes_dg_solution *solution)
{
    cordes_logger *log = ctx->log;
    const double start = cordes_seconds();
    ctx->log = NULL;
    const int status = solve(ctx, task, request, solution);
    ctx->log = log;
    if (!status && task->verbose)
        log_solution(ctx, solution, cordes_seconds() - start);
    if (status)
        cordes_dg_solution_clear(solution);
    return status;
}

int cordes_dg_controls(cordes_context *ctx, const cordes_dg_solution *solution,
                       const cordes_point *point, double *control)
{
    cordes_sample sample = {0};
    const int status =
        sample_at(ctx, solution, 1, point, CORDES_SAMPLE_CONTROLS, &sample);
    for (int k = 0; k < sample.width; k++)
        control[k] = *sample.control[k];
    cordes_sample_clear(&sample);
    return status;
}

static int store_snapshots(cordes_context *ctx,
                           const cordes_dg_solution *solution, cordes_run *run)
{
    int status = CORDES_OK;
    cordes_solution *to = &run->solution;
    cordes_keys times = {0};
    if (!solution->nsnapshot)
        return CORDES_OK;
    to->time = copy_of(ctx, solution->nsnapshot, solution->time);
    CORDES_NEED(to->time);
    to->ntime = solution->nsnapshot;
    for (int k = 0; k < solution->nsnapshot; k++)
        CORDES_TRY(cordes_snapshots_add(
            ctx, run->bundle, &times, solution->time[k], to->scheme->own_dofs,
            k < solution->nsnapshot - 1 ? solution->snapshot[k] : to->u,
            to->discretisation.stamp));
done:
    cordes_keys_clear(&times);
    return status;
}

int cordes_dg_hand_over(cordes_context *ctx, cordes_dg_solution *solution,
                        cordes_run *run)
{
    int status;
    cordes_solution *to = &run->solution;
    cordes_discretisation *from = solution->discretisation;
    const int64_t ncell = from->mesh->ncell;
    cordes_scheme_free(solution->scheme);
    solution->scheme = NULL;
    if (from->own_mesh)
        cordes_discretisation_replace_mesh(&to->discretisation, from->own_mesh);
    from->own_mesh = to->discretisation.own_mesh;
    to->discretisation = *from;
    to->discretisation.new_mesh = true;
    *from = (cordes_discretisation){0};
    to->u = solution->u;
    to->t = final_time(solution);
    solution->u = NULL;
    run->lambda = solution->lambda;
    run->estimate = CORDES_NEW(ctx, double, ncell);
    CORDES_NEED(run->estimate);
    for (int64_t c = 0; c < ncell; c++)
        run->estimate[c] = sqrt(solution->indicator[c]);
    cordes_bundle_leave_space(run->bundle);
    CORDES_TRY(cordes_dg_create(ctx, &to->discretisation, to->problem,
                                &(cordes_dg_options){0}, &to->scheme));
    status = store_snapshots(ctx, solution, run);
done:
    return status;
}
