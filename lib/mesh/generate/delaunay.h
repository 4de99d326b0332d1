/* A triangulation of a polygon that can be improved in place.  Private to the
 * mesh layer. */
#ifndef CORDES_MESH_GENERATE_DELAUNAY_H
#define CORDES_MESH_GENERATE_DELAUNAY_H

#include "base/base.h"

/* Triangle t has the edges 3t, 3t + 1 and 3t + 2, anticlockwise. */
typedef struct {
    int64_t from; /* the vertex at which the edge starts */
    int64_t twin; /* the same edge in the next triangle, or -1 */
} cordes_edge;

typedef struct {
    int64_t nvertex, nedge, vertex_capacity, edge_capacity;
    double (*x)[3];
    cordes_edge *edge;
} cordes_triangulation;

/* Twice the area of a triangle in the plane, negative if it is clockwise. */
static inline double cordes_orient2d(const double *a, const double *b,
                                     const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Set the twins, then add and move vertices until no edge is longer than h, and
 * no angle is small unless a corner of the polygon makes it so. */
int cordes_delaunay_refine(cordes_context *ctx, cordes_triangulation *t,
                           double h);

#endif
