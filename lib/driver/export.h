/* A solution as a table, or as files for ParaView; see hjb-eval(1). */
#ifndef CORDES_DRIVER_EXPORT_H
#define CORDES_DRIVER_EXPORT_H

#include "driver/points.h"

/* Append a CSV header, and a row for each point that is inside: the states, the
 * jet and the policy.  Set *rows to their number. */
int cordes_export_csv(cordes_context *ctx, const cordes_solution *solution,
                      const cordes_point_list *points, bool with_estimate,
                      int64_t *rows, cordes_buffer *text);

/* Write an unstructured grid.  Each edge of a cell is cut in `cuts`, at most
 * CORDES_LATTICE_MAX, or in as many as the cell's degree if that is 0.
 * A grid's cells then stay whole; beyond three states it is sliced at the
 * start. */
int cordes_export_vtu(cordes_context *ctx, const cordes_solution *solution,
                      int cuts, const char *path);

/* For the path NAME.pvd, write NAME-0000.vtu, ... in rising order of time, and
 * then the collection that lists them.  This moves the solution in time. */
int cordes_export_pvd(cordes_context *ctx, cordes_solution *solution, int cuts,
                      const char *path);

#endif
