/* Meshes of convex cells with flat facets, in two or three dimensions.
 *
 * A facet is a side of one cell.  A face is where two cells meet, or a facet
 * on the boundary.  Every face is a whole facet of its first cell; at a hanging
 * node it is a part of a facet of its second.  A mesh does not change once it
 * is built.
 *
 * Where two whole facets meet, the first cell is the one whose outward normal
 * points along a fixed direction, close to +x, so that a translate of a face
 * has its cells in the same order. */
#ifndef CORDES_MESH_H
#define CORDES_MESH_H

#include "base/lists.h"

/* Vertices are in Gmsh's order, positively oriented. */
typedef enum {
    CORDES_TRIANGLE,
    CORDES_QUADRILATERAL,
    CORDES_TETRAHEDRON,
    CORDES_HEXAHEDRON,
    CORDES_PRISM,
    CORDES_PYRAMID
} cordes_cell_type;

typedef struct {
    int64_t cell[2]; /* cell[1] is -1 on the boundary */
    int facet;       /* of cell[0] */
    int8_t opposite; /* the facet of cell[1] that holds the face, or -1 */
    bool hanging;    /* the face is only a part of that facet */
} cordes_face;

typedef struct cordes_groups cordes_groups;

struct cordes_mesh {
    int dim;
    int64_t nvertex, ncell, nface;
    double (*x)[3];             /* nvertex; z = 0 in 2D */
    cordes_cell_type *type;     /* ncell */
    cordes_lists cell_vertices; /* ncell lists */
    cordes_lists cell_faces;    /* ncell lists, in the order of the facets */
    cordes_face *face;          /* nface */
    uint8_t *level;             /* ncell, or NULL; see history.h */
    int64_t *tag;               /* ncell, or NULL; see build.h */
    cordes_groups *groups;      /* or NULL; see groups.h */
    bool is_submesh; /* extracted from a mesh, so some facets lack faces */
    /* Uniform refinements that its file requests, not yet applied. */
    int pending;
};

bool cordes_mesh_has_hanging(const cordes_mesh *mesh);

/* The face's 2, 3 or 4 vertices, in order around it; returns their number. */
int cordes_face_vertices(const cordes_mesh *mesh, int64_t face,
                         int64_t vertex[4]);

/* The unit normal that points out of the face's first cell. */
void cordes_face_normal(const cordes_mesh *mesh, int64_t face,
                        double normal[3]);

double cordes_face_area(const cordes_mesh *mesh, int64_t face);

/* The mean of the cell's vertices. */
void cordes_cell_centre(const cordes_mesh *mesh, int64_t cell,
                        double centre[3]);
double cordes_cell_volume(const cordes_mesh *mesh, int64_t cell);
double cordes_cell_diameter(const cordes_mesh *mesh, int64_t cell);

/* Fail, naming a place, unless the cells fill one convex domain. */
int cordes_mesh_check_convex(cordes_context *ctx, const cordes_mesh *mesh);

/* A hash of the cell's type and coordinates, which a stored mesh keeps. */
uint64_t cordes_cell_fingerprint(const cordes_mesh *mesh, int64_t cell);

#endif
