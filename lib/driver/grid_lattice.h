/* The domain of a solution on a grid, cut into cells for a picture. */
#ifndef CORDES_DRIVER_GRID_LATTICE_H
#define CORDES_DRIVER_GRID_LATTICE_H

#include "driver/evaluate.h"
#include "mesh/lattice.h"

/* Fill an empty lattice in the first three continuous states, or as many as
 * there are; the others are held as in `slice`.  Each edge of the grid is cut
 * in `cuts`.  With one state, a subcell is the segment between its first two
 * vertices.  The lattice is a slab of about `most` sites, from *layer on along
 * the last state; *layer becomes that of the next slab, or -1.  Clear the
 * lattice also after a failure. */
int cordes_grid_lattice(cordes_context *ctx, const cordes_solution *solution,
                        const cordes_point *slice, int cuts, int64_t most,
                        int64_t *layer, cordes_lattice *lattice);

/* A new array of the lattice's sites, as points of that slice; or NULL. */
cordes_point *cordes_slice_points(cordes_context *ctx, int dim,
                                  const cordes_point *slice,
                                  const cordes_sites *sites);

#endif
