/* The refinement history.
 *
 * Refinement puts a cell's children, in a fixed order, in its place, and child
 * j keeps vertex j.  So the whole forest follows from level[k], the number of
 * ancestors of each cell.  A mesh with no history has level = NULL. */
#ifndef CORDES_MESH_HISTORY_H
#define CORDES_MESH_HISTORY_H

#include "mesh/shape.h"

enum { CORDES_MAX_LEVEL = 200 };

/* How a cell is refined.  Each point is the mean of a set of its vertices. */
typedef struct {
    int npoint, nchild;
    unsigned set[27];          /* npoint bit sets */
    cordes_cell_type type[10]; /* nchild */
    int point[10][8];          /* the vertices of each child */
} cordes_subdivision;

/* The rules for all types of cell. */
void cordes_subdivisions(cordes_subdivision rule[CORDES_CELL_TYPES]);

/* The mean of the vertices in a bit set. */
void cordes_set_point(const cordes_mesh *mesh, const int64_t *vertex,
                      unsigned set, double x[3]);

/* Set *valid to whether refining some mesh gives these cells these levels. */
int cordes_history_check(cordes_context *ctx, const cordes_mesh *mesh,
                         const uint8_t *level, bool *valid);

/* Replace each family of siblings by its parent, unless that would violate the
 * 2:1 balance with a neighbour.  The families of the finest level are always
 * merged. */
int cordes_history_coarsen(cordes_context *ctx, const cordes_mesh *mesh,
                           cordes_mesh **coarse, int64_t *parent);

#endif
