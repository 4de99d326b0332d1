/* The members that describe a solution, and its snapshots in time. */
#include "driver/solution.h"

#include "bundle/grid.h"
#include "bundle/law.h"
#include "bundle/problem.h"
#include "bundle/snapshots.h"
#include "driver/grid_sample.h"
#include "scheme/dg/dg.h"
#include "schwarz/subspaces.h"

#include <math.h>
#include <string.h>

/* A vector of n entries that was made for the solution's space. */
static int get_vector(cordes_context *ctx, const cordes_solution *solution,
                      const char *name, int64_t n, double **x)
{
    cordes_mtx_header header;
    *x = NULL;
    const int status = cordes_bundle_peek(ctx, solution->bundle, name, &header);
    if (status)
        return status;
    if (!cordes_stamps_agree(header.stamp, solution->discretisation.stamp))
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s was made for another mesh or space",
                           cordes_bundle_origin(solution->bundle, name));
    return cordes_bundle_get_sized(ctx, solution->bundle, name, n, x);
}

static int get_snapshot(cordes_context *ctx, const cordes_solution *solution,
                        int64_t k, double **u)
{
    const cordes_snapshot_names names = cordes_snapshot_name(k);
    const char *name = names.member;
    return get_vector(ctx, solution, name, solution->discretisation.space->ndof,
                      u);
}

/* Stamps cannot tell two runs on one space apart, but u is a run's last. */
static int check_last(cordes_context *ctx, const cordes_solution *solution)
{
    double *last;
    int status = get_snapshot(ctx, solution, solution->ntime - 1, &last);
    for (int64_t i = 0; !status && i < solution->discretisation.space->ndof;
         i++)
        if (last[i] != solution->u[i])
            status = CORDES_FAIL(
                ctx, CORDES_ERROR_INPUT,
                "%s does not belong with the rest: it is not the last snapshot",
                cordes_bundle_origin(solution->bundle, CORDES_MEMBER_U));
    free(last);
    return status;
}

static int load_times(cordes_context *ctx, cordes_solution *solution)
{
    const int status = cordes_snapshots_get_times(
        ctx, solution->bundle, &solution->ntime, &solution->time);
    if (status)
        return status;
    solution->t = solution->time[solution->ntime - 1];
    return check_last(ctx, solution);
}

static int check_report(cordes_context *ctx, const cordes_bundle *bundle)
{
    cordes_keys keys = {0};
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_REPORT))
        return CORDES_OK;
    const int status =
        cordes_bundle_get_keys(ctx, bundle, CORDES_MEMBER_REPORT, &keys);
    const char *converged = cordes_keys_find(&keys, "converged");
    if (converged && !strcmp(converged, "no"))
        cordes_log(
            ctx, CORDES_LOG_WARNING,
            cordes_bundle_has(bundle, CORDES_MEMBER_CHECKPOINT)
                ? "this is a checkpoint: u is only as far in time as the run "
                  "had come"
            : cordes_bundle_has(bundle, CORDES_MEMBER_GOAL)
                ? "the solver did not reach the accuracy: u is only its best "
                  "answer"
                : "the solver did not converge: u is only its last iterate");
    cordes_keys_clear(&keys);
    return status;
}

static int load_u(cordes_context *ctx, cordes_solution *solution)
{
    int status;
    const cordes_bundle *bundle = solution->bundle;
    cordes_dg_options options = {0};
    CORDES_TRY(get_vector(ctx, solution, CORDES_MEMBER_U,
                          solution->discretisation.space->ndof, &solution->u));
    if (cordes_bundle_has(bundle, CORDES_MEMBER_PROBLEM))
        CORDES_TRY(cordes_bundle_get_problem(
            ctx, bundle, solution->discretisation.mesh->dim, NULL,
            &solution->problem, &options.scan));
    CORDES_TRY(cordes_dg_create(ctx, &solution->discretisation,
                                solution->problem, &options,
                                &solution->scheme));
    if (solution->problem
            ? cordes_problem_evolution(solution->problem) != CORDES_STATIONARY
            : cordes_bundle_has(bundle, CORDES_MEMBER_TIMES))
        CORDES_TRY(load_times(ctx, solution));
    status = check_report(ctx, bundle);
done:
    return status;
}

int cordes_solution_adopt_field(cordes_context *ctx, cordes_solution *solution)
{
    const cordes_grid_field *field = &solution->field;
    solution->snapshot = &field->snapshot[field->count - 1];
    solution->t = solution->snapshot->t;
    if (cordes_problem_evolution(solution->problem) != CORDES_STATIONARY) {
        solution->time = CORDES_NEW(ctx, double, field->count);
        if (!solution->time)
            return CORDES_ERROR_MEMORY;
        for (solution->ntime = 0; solution->ntime < field->count;
             solution->ntime++)
            solution->time[solution->ntime] =
                field->snapshot[solution->ntime].t;
    }
    return cordes_domain_create(ctx, solution->problem,
                                solution->discretisation.mesh,
                                &solution->domain);
}

static int load_mesh(cordes_context *ctx, cordes_solution *solution)
{
    cordes_discretisation *only_mesh = &solution->discretisation;
    const int status =
        cordes_load_mesh(ctx, solution->bundle, &only_mesh->own_mesh);
    only_mesh->mesh = only_mesh->own_mesh;
    return status;
}

static int load_field(cordes_context *ctx, cordes_solution *solution)
{
    int status, scan;
    const cordes_bundle *bundle = solution->bundle;
    if (cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s does not belong with the rest: the solution is on a grid",
            cordes_bundle_origin(bundle, CORDES_MEMBER_SPACE));
    if (cordes_bundle_has(bundle, CORDES_MEMBER_MESH))
        CORDES_TRY(load_mesh(ctx, solution));
    const cordes_mesh *mesh = solution->discretisation.mesh;
    CORDES_TRY(cordes_bundle_get_problem(ctx, bundle, mesh ? mesh->dim : 0,
                                         NULL, &solution->problem, &scan));
    CORDES_TRY(cordes_bundle_get_field(ctx, bundle, solution->problem, mesh,
                                       &solution->field));
    CORDES_TRY(cordes_solution_adopt_field(ctx, solution));
    status = check_report(ctx, bundle);
done:
    return status;
}

int cordes_solution_load(cordes_context *ctx, const cordes_bundle *bundle,
                         cordes_solution *solution)
{
    int status;
    const bool solved = cordes_bundle_has(bundle, CORDES_MEMBER_U);
    *solution = (cordes_solution){.bundle = bundle, .last = true};
    if (cordes_bundle_has(bundle, CORDES_MEMBER_GRID)) {
        status = load_field(ctx, solution);
    } else if (cordes_bundle_has(bundle, CORDES_MEMBER_STATUS)) {
        status = CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "the input has no " CORDES_MEMBER_GRID
                             " for its " CORDES_MEMBER_STATUS);
    } else if (!solved && !cordes_bundle_has(bundle, CORDES_MEMBER_SPACE)) {
        status = load_mesh(ctx, solution);
    } else {
        CORDES_TRY(
            cordes_discretisation_load(ctx, bundle, &solution->discretisation));
        if (solved)
            status = load_u(ctx, solution);
    }
    if (!status && solution->problem)
        status = cordes_bundle_get_law(ctx, bundle, solution->problem,
                                       &solution->law);
done:
    if (status)
        cordes_solution_clear(solution);
    return status;
}

void cordes_solution_clear(cordes_solution *solution)
{
    cordes_grid_snapshot_clear(&solution->between);
    cordes_law_clear(&solution->law);
    cordes_grid_field_clear(&solution->field);
    cordes_domain_free(solution->domain);
    cordes_scheme_free(solution->scheme);
    cordes_discretisation_clear(&solution->discretisation);
    cordes_problem_free(solution->problem);
    free(solution->time);
    free(solution->u);
    *solution = (cordes_solution){0};
}

int cordes_solution_require(cordes_context *ctx,
                            const cordes_solution *solution)
{
    return solution->u || solution->snapshot
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "the input has no solution; pass it "
                             "through a solver such as newton-gmres");
}

int cordes_solution_require_model(cordes_context *ctx,
                                  const cordes_solution *solution)
{
    return solution->problem
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "the input has no solved problem; pipe in the "
                             "output of hjb-solve or of another HJB solver");
}

static int blend_field(cordes_context *ctx, cordes_solution *solution,
                       int64_t k, double w, double t)
{
    int status = CORDES_OK;
    cordes_grid_field *field = &solution->field;
    cordes_grid_snapshot between = {0};
    for (int64_t j = k; j <= k + (w > 0); j++)
        if (!field->snapshot[j].u)
            CORDES_TRY(
                cordes_bundle_get_snapshot(ctx, solution->bundle, field, j));
    if (w > 0)
        CORDES_TRY(cordes_grid_blend(ctx, field->grid, &field->snapshot[k], t,
                                     &between));
    cordes_grid_snapshot_clear(&solution->between);
    solution->between = between;
    solution->snapshot = w > 0 ? &solution->between : &field->snapshot[k];
    return CORDES_OK;
done:
    cordes_grid_snapshot_clear(&between);
    return status;
}

static int blend_u(cordes_context *ctx, cordes_solution *solution, int64_t k,
                   double w)
{
    int status;
    double *u = NULL, *next = NULL;
    CORDES_TRY(get_snapshot(ctx, solution, k, &u));
    if (w > 0) {
        CORDES_TRY(get_snapshot(ctx, solution, k + 1, &next));
        for (int64_t i = 0; i < solution->discretisation.space->ndof; i++)
            u[i] += w * (next[i] - u[i]);
    }
    free(solution->u);
    solution->u = u;
    u = NULL;
done:
    free(u);
    free(next);
    return status;
}

/* u = (1 - w) u_k + w u_(k+1), at time t. */
static int blend(cordes_context *ctx, cordes_solution *solution, int64_t k,
                 double w, double t)
{
    const int status = solution->field.grid
                           ? blend_field(ctx, solution, k, w, t)
                           : blend_u(ctx, solution, k, w);
    if (status)
        return status;
    solution->t = t;
    solution->last = k == solution->ntime - 1;
    return CORDES_OK;
}

int cordes_solution_seek(cordes_context *ctx, cordes_solution *solution,
                         double t)
{
    const int64_t n = solution->ntime;
    const double *time = solution->time;
    if (cordes_solution_require(ctx, solution))
        return CORDES_ERROR_INPUT;
    if (n == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the solution is stationary, so it has no time %g",
                           t);
    const double low = fmin(time[0], time[n - 1]);
    const double high = fmax(time[0], time[n - 1]);
    int64_t near = 0;
    for (int64_t k = 1; k < n; k++)
        if (fabs(time[k] - t) < fabs(time[near] - t))
            near = k;
    if (fabs(time[near] - t) <= 1e-12 * fmax(fabs(low), fabs(high)))
        return blend(ctx, solution, near, 0, time[near]);
    for (int64_t k = 0; k + 1 < n; k++) {
        const double w = (t - time[k]) / (time[k + 1] - time[k]);
        if (!(w > 0 && w < 1))
            continue;
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "there is no snapshot at t = %.12g; interpolating linearly "
                   "between those at %.12g and %.12g",
                   t, time[k], time[k + 1]);
        return blend(ctx, solution, k, w, t);
    }
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "the time %.12g is outside the snapshots, which run from "
        "%.12g to %.12g",
        t, low, high);
}

int cordes_solution_estimate(cordes_context *ctx,
                             const cordes_solution *solution, double **estimate)
{
    *estimate = NULL;
    if (!solution->u || !solution->last ||
        !cordes_bundle_has(solution->bundle, CORDES_MEMBER_ESTIMATE))
        return CORDES_OK;
    return get_vector(ctx, solution, CORDES_MEMBER_ESTIMATE,
                      solution->discretisation.mesh->ncell, estimate);
}

/* A cell lies in the subdomains of its first unknown. */
int cordes_solution_subdomains(cordes_context *ctx,
                               const cordes_solution *solution,
                               cordes_lists *subdomains)
{
    int status;
    const char *const name = CORDES_MEMBER_SUBDOMAINS;
    const cordes_space *space = solution->discretisation.space;
    cordes_sparse *S = NULL;
    cordes_lists dofs = {0}, rows = {0};
    *subdomains = (cordes_lists){0};
    if (!space || !cordes_bundle_has(solution->bundle, name))
        return CORDES_OK;
    CORDES_TRY(cordes_bundle_get_matrix(ctx, solution->bundle, name, &S));
    CORDES_TRY(cordes_subdomains_from_matrix(
        ctx, cordes_bundle_origin(solution->bundle, name), S, space->ndof,
        &dofs));
    CORDES_TRY(cordes_lists_transpose(ctx, &dofs, space->ndof, &rows));
    CORDES_TRY(cordes_lists_create(ctx, space->nelem, rows.start[rows.count],
                                   subdomains));
    for (int64_t e = 0, used = 0; e < space->nelem; e++) {
        const int64_t *start = rows.start + space->offset[e];
        for (int64_t k = start[0]; k < start[1]; k++)
            subdomains->item[used++] = rows.item[k];
        subdomains->start[e + 1] = used;
    }
done:
    cordes_sparse_free(S);
    cordes_lists_clear(&dofs);
    cordes_lists_clear(&rows);
    return status;
}
