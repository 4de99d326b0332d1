/* A face as planes: the one that it lies in, and those across its edges. */
#ifndef CORDES_MESH_FACE_PLANES_H
#define CORDES_MESH_FACE_PLANES_H

#include "mesh/geometry.h"

typedef struct {
    int nvertex;      /* 2 for a segment in the plane z = 0; or 3 or 4 */
    double x[4][3];   /* in order around it */
    double normal[3]; /* of length 1; outward, for a face of a mesh */
    /* The unit vectors in its plane that point out through the edge from x[i]
     * to the next vertex, or through the end x[i] of a segment. */
    double across[4][3];
    double warp; /* the most that a vertex is off the plane through x[0] */
} cordes_face_planes;

/* Complete the planes, given nvertex and x. */
void cordes_face_planes_complete(cordes_face_planes *planes);

cordes_face_planes cordes_face_planes_of(const cordes_mesh *mesh, int64_t face);

cordes_box cordes_face_planes_box(const cordes_face_planes *planes);

/* How far x is off the plane, less the warp, or beyond an edge: whichever is
 * more. */
double cordes_face_planes_distance(const cordes_face_planes *planes,
                                   const double x[3]);

#endif
