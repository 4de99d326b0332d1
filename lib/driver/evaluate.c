/* Finding points in a solution's mesh or grid, and sampling it there. */
#include "driver/evaluate.h"

#include "driver/grid_sample.h"
#include "mesh/geometry.h"
#include "scheme/monotone/reconstruct.h"

#include <math.h>
#include <string.h>

cordes_coordinates cordes_solution_coordinates(const cordes_solution *solution)
{
    const cordes_problem *problem = solution->problem;
    const cordes_tensor_grid *grid = solution->field.grid;
    const cordes_mesh *mesh = solution->discretisation.mesh;
    cordes_coordinates c = {grid ? grid->dim : mesh->dim,
                            grid ? grid->nstate : mesh->dim,
                            problem && cordes_problem_declares_states(problem),
                            {"x", "y", "z"},
                            .position = {0, 1, 2}};
    for (int a = 0; (grid || c.declared) && a < c.count; a++) {
        c.name[a] = cordes_problem_state(problem, a)->name;
        c.position[a] = cordes_problem_state(problem, a)->position;
    }
    if (!grid) {
        const cordes_box box = cordes_box_around(mesh, mesh->nvertex, NULL);
        memcpy(c.low, box.low, sizeof box.low);
        memcpy(c.high, box.high, sizeof box.high);
    }
    for (int a = 0; grid && a < c.dim; a++) {
        const double *end = cordes_domain_bounds(solution->domain)->end[a];
        c.low[a] = grid->period[a] > 0 ? end[0] : grid->line[a][0];
        c.high[a] =
            grid->period[a] > 0 ? end[1] : grid->line[a][grid->n[a] - 1];
    }
    return c;
}

/* Append the points that are in the mesh to `sites`, with their cells. */
static int locate_in_mesh(cordes_context *ctx, const cordes_mesh *mesh,
                          int64_t n, const cordes_point *point, bool *inside,
                          cordes_sites *sites)
{
    int status;
    CORDES_TRY(CORDES_RESERVE(ctx, sites->item, sites->capacity, n));
    for (int64_t q = 0; q < n; q++) {
        const double *x = point[q].x;
        sites->item[q] =
            (cordes_site){{x[0], x[1], mesh->dim == 3 ? x[2] : 0}, -1};
    }
    sites->n = n;
    CORDES_TRY(cordes_sites_locate(ctx, mesh, 0, sites));
    sites->n = 0;
    for (int64_t q = 0; q < n; q++) {
        const cordes_site site = sites->item[q];
        inside[q] = site.cell >= 0 && !isnan(cordes_norm3(site.x));
        if (inside[q])
            sites->item[sites->n++] = site;
    }
done:
    return status;
}

/* Move the point into the box, if it is there but for rounding or periods. */
static bool snap_to_grid(const cordes_tensor_grid *grid,
                         const cordes_coordinates *box, cordes_point *point)
{
    for (int a = 0; a < grid->nstate; a++)
        if (!cordes_grid_covers(grid, a, point->x[a]))
            return false;
    for (int a = 0; a < grid->dim; a++) {
        const double period = grid->period[a];
        double *x = &point->x[a];
        if (period > 0 && (*x < box->low[a] || *x > box->high[a]))
            *x -= period * floor((*x - box->low[a]) / period);
        *x = fmin(fmax(*x, box->low[a]), box->high[a]);
    }
    return true;
}

/* Set *kept to a new array of the points that are inside. */
static int locate_in_grid(cordes_context *ctx, const cordes_solution *solution,
                          int64_t n, const cordes_point *point, bool *inside,
                          int64_t *count, cordes_point **kept)
{
    int status;
    const cordes_coordinates box = cordes_solution_coordinates(solution);
    int64_t m = 0;
    cordes_point *x = *kept = CORDES_NEW(ctx, cordes_point, n);
    cordes_location *location = CORDES_NEW(ctx, cordes_location, n);
    CORDES_NEED(x && location);
    for (int64_t q = 0; q < n; q++) {
        x[m] = point[q];
        inside[q] = snap_to_grid(solution->field.grid, &box, &x[m]);
        m += inside[q];
    }
    CORDES_TRY(cordes_domain_locate(ctx, solution->domain, m, x, location));
    *count = m = 0;
    for (int64_t q = 0; q < n; q++) {
        if (!inside[q])
            continue;
        inside[q] = location[m] != CORDES_OUTSIDE;
        x[*count] = x[m++];
        *count += inside[q];
    }
done:
    free(location);
    return status;
}

/* A law's grid may reach beyond the cuts of the value's.  Count the points of
 * the domain that it covers as inside. */
static int locate_in_law(cordes_context *ctx, const cordes_solution *solution,
                         int64_t n, const cordes_point *point, bool *inside)
{
    for (int64_t q = 0; solution->law.grid && solution->domain && q < n; q++) {
        cordes_location location;
        if (inside[q] || !cordes_law_covers(&solution->law, &point[q]))
            continue;
        cordes_point x = point[q];
        const cordes_coordinates box = cordes_solution_coordinates(solution);
        if (snap_to_grid(solution->field.grid, &box, &x))
            continue;
        if (cordes_domain_locate(ctx, solution->domain, 1, &x, &location))
            return ctx->status;
        inside[q] = location != CORDES_OUTSIDE;
    }
    return CORDES_OK;
}

int cordes_solution_locate(cordes_context *ctx, const cordes_solution *solution,
                           int64_t n, const cordes_point *point, bool *inside)
{
    cordes_sites sites = {0};
    cordes_point *kept = NULL;
    int64_t count;
    const int status =
        solution->field.grid
            ? locate_in_grid(ctx, solution, n, point, inside, &count, &kept)
            : locate_in_mesh(ctx, solution->discretisation.mesh, n, point,
                             inside, &sites);
    free(sites.item);
    free(kept);
    return status ? status : locate_in_law(ctx, solution, n, point, inside);
}

/* Only the last u has an estimate. */
static int begin_sample(cordes_context *ctx, const cordes_solution *solution,
                        int64_t n, int wanted, cordes_sample *sample)
{
    *sample = (cordes_sample){0};
    if (cordes_solution_require(ctx, solution))
        return CORDES_ERROR_INPUT;
    const cordes_tensor_grid *grid = solution->field.grid;
    if (!solution->last ||
        (grid ? !solution->field.error
              : !cordes_bundle_has(solution->bundle, CORDES_MEMBER_ESTIMATE)))
        wanted &= ~CORDES_SAMPLE_ESTIMATE;
    if (!solution->law.grid)
        wanted &= ~CORDES_SAMPLE_DENSITY;
    return cordes_sample_init(ctx, solution->problem,
                              grid ? grid->dim : solution->scheme->dim, n,
                              wanted, sample);
}

static int sample_sites(cordes_context *ctx, const cordes_solution *solution,
                        const cordes_sites *sites, const cordes_sample *sample)
{
    int status;
    double *estimate = NULL;
    CORDES_TRY(cordes_sample_fill(ctx, solution->scheme, solution->u,
                                  solution->t, sites, sample));
    if (sample->estimate)
        CORDES_TRY(cordes_solution_estimate(ctx, solution, &estimate));
    for (int64_t q = 0; estimate && q < sites->n; q++)
        sample->estimate[q] = estimate[sites->item[q].cell];
done:
    free(estimate);
    return status;
}

int cordes_solution_sample(cordes_context *ctx, const cordes_solution *solution,
                           const cordes_sites *sites, int wanted,
                           cordes_sample *sample)
{
    int status;
    CORDES_TRY(begin_sample(ctx, solution, sites->n, wanted, sample));
    for (int64_t q = 0; q < sites->n; q++) {
        const double *x = sites->item[q].x;
        sample->inside[q] = true;
        if (sample->density)
            sample->density[q] = cordes_law_density(
                &solution->law, &(cordes_point){{x[0], x[1], x[2]}});
    }
    status = sample_sites(ctx, solution, sites, sample);
done:
    if (status)
        cordes_sample_clear(sample);
    return status;
}

int cordes_solution_evaluate(cordes_context *ctx,
                             const cordes_solution *solution, int64_t n,
                             const cordes_point *point, int wanted,
                             cordes_sample *sample)
{
    int status;
    const cordes_grid_field *field = &solution->field;
    cordes_sites sites = {0};
    cordes_point *kept = NULL;
    int64_t count;
    CORDES_TRY(begin_sample(ctx, solution, n, wanted, sample));
    if (field->grid) {
        CORDES_TRY(locate_in_grid(ctx, solution, n, point, sample->inside,
                                  &count, &kept));
        CORDES_TRY(cordes_grid_sample(ctx, field->grid, solution->snapshot,
                                      field->error, count, kept, sample));
    } else {
        CORDES_TRY(locate_in_mesh(ctx, solution->discretisation.mesh, n, point,
                                  sample->inside, &sites));
        CORDES_TRY(sample_sites(ctx, solution, &sites, sample));
    }
    cordes_sample_spread(sample, n);
    CORDES_TRY(locate_in_law(ctx, solution, n, point, sample->inside));
    for (int64_t q = 0; sample->density && q < n; q++)
        sample->density[q] = sample->inside[q]
                                 ? cordes_law_density(&solution->law, &point[q])
                                 : NAN;
done:
    if (status)
        cordes_sample_clear(sample);
    free(sites.item);
    free(kept);
    return status;
}
