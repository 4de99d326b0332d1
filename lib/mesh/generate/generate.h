/* Meshes of simple domains. */
#ifndef CORDES_MESH_GENERATE_H
#define CORDES_MESH_GENERATE_H

#include "mesh/mesh.h"

/* The grid whose lines along axis a are line[a][0 .. n[a]], ascending.  Its
 * boxes are numbered with x fastest.  Each is one cell, or two prisms, or the
 * d! simplices of Kuhn around its diagonal from low to high. */
int cordes_mesh_tensor(cordes_context *ctx, int dim,
                       const double *const line[3], const int64_t n[3],
                       cordes_cell_type type, cordes_mesh **mesh);

/* The same with equal spacing. */
int cordes_mesh_box(cordes_context *ctx, int dim, const double low[3],
                    const double high[3], const int64_t n[3],
                    cordes_cell_type type, cordes_mesh **mesh);

/* Triangles or quadrilaterals, about n across, whose boundary vertices lie on
 * the unit circle. */
int cordes_mesh_disk(cordes_context *ctx, int64_t n, cordes_cell_type type,
                     cordes_mesh **mesh);

/* Well-shaped triangles or quadrilaterals, about n along the longer side of the
 * box around a simple polygon.  x holds the pairs of coordinates of its
 * corners, in either sense.  A fine mesh is a refinement of a coarse one. */
int cordes_mesh_polygon(cordes_context *ctx, int64_t ncorner, const double *x,
                        int64_t n, cordes_cell_type type, cordes_mesh **mesh);

#endif
