/* A solution in VTK's XML formats, for ParaView; see hjb-eval(1). */
#ifndef CORDES_FORMAT_VTU_H
#define CORDES_FORMAT_VTU_H

#include "driver/solution.h"

/* Write an unstructured grid.  Each edge of a cell is cut in `cuts`, at most
 * CORDES_LATTICE_MAX, or in as many as the cell's degree if that is 0. */
int cordes_vtu_write(cordes_context *ctx, const cordes_solution *solution,
                     int cuts, const char *path);

/* For the path NAME.pvd, write NAME-0000.vtu, ... in rising order of time, and
 * then the collection that lists them.  This moves the solution in time. */
int cordes_pvd_write(cordes_context *ctx, cordes_solution *solution, int cuts,
                     const char *path);

#endif
