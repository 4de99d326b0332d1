/* The tensor grid that a mesh's cells form, found from their coordinates. */
#ifndef CORDES_MESH_GRID_H
#define CORDES_MESH_GRID_H

#include "mesh/mesh.h"

/* The lines are parallel to the axes, the vertices are their crossings, and
 * one or more cells fill each box.  Their numbering is arbitrary. */
typedef struct {
    int64_t n[3];      /* boxes along each axis; n[2] = 1 in 2D */
    double *line[3];   /* n[a] + 1, ascending, for a < dim */
    int32_t (*at)[3];  /* nvertex: the lines through each vertex */
    int32_t (*box)[3]; /* ncell: the box of each cell; NULL if no grid */
} cordes_grid;

/* Not being a grid is no failure: it leaves *grid as {0}. */
int cordes_grid_find(cordes_context *ctx, const cordes_mesh *mesh,
                     cordes_grid *grid);

/* Release the arrays and return to {0}. */
void cordes_grid_clear(cordes_grid *grid);

#endif
