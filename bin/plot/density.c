/* A point mass on a side of the box is no part of the density, and gets a mark.
 */
#include "density.h"

#include <math.h>
#include <stdio.h>

/* The least mass that is marked; and, along a side, the least part of the most
 * at a node. */
static const double least_mass = 5e-4, least_part = 0.01;

/* The mass at end e of the view's axis k, in its regimes and over all other
 * states. */
static void find_point_mass(const cordes_law *law,
                            const cordes_coordinates *states, int k, int e,
                            view *v)
{
    const cordes_tensor_grid *grid = law->grid;
    const int a = v->state[k], along = v->state[v->naxis - 1 - k];
    const int64_t side = e ? grid->n[a] - 1 : 0,
                  regimes = cordes_grid_regime_offset(grid, &v->at);
    point_mass *mark = &v->point_mass[v->npoint_mass];
    double most = 0;
    *mark =
        (point_mass){k, grid->line[a][side], .extent = {INFINITY, -INFINITY}};
    for (int pass = 0; pass < 2; pass++)
        for (cordes_grid_index at = {0}; at.node < grid->size;
             cordes_grid_advance(grid, &at)) {
            const double mass = law->atom[at.node],
                         x = grid->line[along][at.i[along]];
            if (at.i[a] != side || at.node % grid->nregime != regimes)
                continue;
            most = fmax(most, mass);
            mark->mass += pass ? 0 : mass;
            if (pass && mass > least_part * most) {
                mark->extent[0] = fmin(mark->extent[0], x);
                mark->extent[1] = fmax(mark->extent[1], x);
            }
        }
    snprintf(mark->text, sizeof mark->text, "mass %.3g at %.60s = %s%.6g",
             mark->mass, states->name[a], mark->x < 0 ? "\u2212" : "",
             fabs(mark->x));
    v->npoint_mass +=
        mark->mass >= least_mass &&
        fabs(scale_place(&v->axis[k], mark->x) - 0.5) < 0.5 + 1e-9;
}

int density_sample(cordes_context *ctx, const cordes_solution *solution,
                   view *v, double *value)
{
    const cordes_coordinates states = cordes_solution_coordinates(solution);
    cordes_law marginal = {0};
    const int status =
        cordes_law_marginal(ctx, &solution->law, v->summed, &marginal);
    for (int64_t i = 0; !status && i < v->nsite; i++) {
        const cordes_point point = view_point(v, i);
        value[i] = cordes_law_density(&marginal, &point);
    }
    v->npoint_mass = 0;
    for (int side = 0; solution->law.atom && side < 2 * v->naxis; side++)
        find_point_mass(&solution->law, &states, side / 2, side % 2, v);
    cordes_law_clear(&marginal);
    return status;
}
