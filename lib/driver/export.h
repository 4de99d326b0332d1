/* A solution as a table, or as files for ParaView; see hjb-eval(1). */
#ifndef CORDES_DRIVER_EXPORT_H
#define CORDES_DRIVER_EXPORT_H

#include "driver/points.h"
#include "format/output.h"

enum {
    CORDES_EXPORT_BLOCK = 1 << 17
}; /* the points that are sampled at a time */

/* Write to the open file a CSV header, and a row for each point that is inside:
 * the states, the jet and the policy.  After the given points come those of a
 * lattice with so many along each state, unless that is 0. */
int cordes_export_csv(cordes_context *ctx, const cordes_solution *solution,
                      const cordes_point_list *points, int64_t lattice,
                      bool with_estimate, cordes_output *output);

/* The functions below add files to the output, and commit it. */

/* Write an unstructured grid.  Each edge of a cell is cut in `cuts`, at most
 * CORDES_LATTICE_MAX, or in as many as the cell's degree if that is 0.
 * A grid's cells then stay whole; beyond three states it is sliced at the
 * start. */
int cordes_export_vtu(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, const char *path, cordes_output *output);

/* For the path NAME.pvd, write NAME-0000.vtu, ... in rising order of time, and
 * then the collection that lists them.  This moves the solution in time. */
int cordes_export_pvd(cordes_context *ctx, cordes_solution *solution, int cuts,
                      const char *path, cordes_output *output);

#endif
