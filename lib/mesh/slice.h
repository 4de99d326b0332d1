/* Where a plane that is normal to an axis meets cells and faces.  The slice of
 * a 2D mesh is the mesh. */
#ifndef CORDES_MESH_SLICE_H
#define CORDES_MESH_SLICE_H

#include "mesh/mesh.h"

typedef struct {
    const cordes_mesh *mesh;
    int axis[3];  /* two along the plane, then its normal */
    double level; /* the plane is x[axis[2]] = level */
    double cut;   /* vertices beyond this count as above it */
} cordes_slice;

enum { CORDES_SLICE_MAX = 12 }; /* most corners: the edges of a cell */

/* A plane that contains faces slices the cells above it, unless it is the top
 * of the mesh.  Fails if the plane misses the mesh's bounding box. */
int cordes_slice_init(cordes_context *ctx, const cordes_mesh *mesh, int normal,
                      double level, cordes_slice *slice);

/* The corners, in order, of the cell's polygon; returns their number or 0. */
int cordes_slice_cell(const cordes_slice *slice, int64_t cell,
                      double corner[CORDES_SLICE_MAX][2]);

/* The ends of the face's segment, if it has one. */
bool cordes_slice_face(const cordes_slice *slice, int64_t face,
                       double end[2][2]);

#endif
