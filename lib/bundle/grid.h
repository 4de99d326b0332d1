/* The members that hold a solution on a tensor grid.  Its stamp covers the
 * problem and the mesh too, so those are put into the bundle first. */
#ifndef CORDES_BUNDLE_GRID_H
#define CORDES_BUNDLE_GRID_H

#include "bundle/bundle.h"
#include "scheme/monotone/field.h"

/* A grid alone, in members whose names begin with the prefix.  *stamp is set to
 * that of its vectors.  Free *grid also after a failure. */
int cordes_bundle_put_grid(cordes_context *ctx, cordes_bundle *bundle,
                           const char *prefix, const cordes_tensor_grid *grid,
                           const cordes_mesh *mesh, uint64_t *stamp);
int cordes_bundle_get_grid(cordes_context *ctx, const cordes_bundle *bundle,
                           const char *prefix, const cordes_problem *problem,
                           const cordes_mesh *mesh, cordes_tensor_grid **grid,
                           uint64_t *stamp);
void cordes_bundle_remove_grid(cordes_bundle *bundle, const char *prefix);

/* A vector at its n nodes, which is not negative, and is stored as -1 where it
 * is NaN.  One that is NULL has no member.  x is room for n numbers. */
int cordes_bundle_put_nodal(cordes_context *ctx, cordes_bundle *bundle,
                            const char *member, int64_t n, const double *value,
                            uint64_t stamp, double *x);
int cordes_bundle_get_nodal(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *member, int64_t n, uint64_t stamp,
                            double **value);

/* Put the grid, all the snapshots and the estimates.  `mesh` is the domain, or
 * NULL. */
int cordes_bundle_put_field(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_mesh *mesh,
                            const cordes_grid_field *field);

/* Fill an empty field with the grid, the estimates and the last snapshot.  Of
 * the others it gets only the times, once their headers have been checked.
 * Clear it also after a failure. */
int cordes_bundle_get_field(cordes_context *ctx, const cordes_bundle *bundle,
                            const cordes_problem *problem,
                            const cordes_mesh *mesh, cordes_grid_field *field);

/* Give snapshot k of such a field its arrays. */
int cordes_bundle_get_snapshot(cordes_context *ctx, const cordes_bundle *bundle,
                               cordes_grid_field *field, int64_t k);

/* Remove any solution, of either scheme, with its discretisation and all that
 * was made for that.  The mesh stays. */
void cordes_bundle_remove_solution(cordes_bundle *bundle);

/* Fail if the bundle has a solution on a grid. */
int cordes_bundle_refuse_grid(cordes_context *ctx, const cordes_bundle *bundle);

#endif
