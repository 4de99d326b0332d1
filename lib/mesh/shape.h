/* The combinatorics of each type of cell. */
#ifndef CORDES_MESH_SHAPE_H
#define CORDES_MESH_SHAPE_H

#include "mesh/mesh.h"

enum { CORDES_CELL_TYPES = CORDES_PYRAMID + 1 };

typedef struct {
    const char *name;
    int dim, nvertex, nfacet;
    int size[6];     /* the number of vertices of each facet */
    int facet[6][4]; /* anticlockwise, seen from outside */
    int mirror[8];   /* a reordering that reverses the orientation */
} cordes_shape;

extern const cordes_shape cordes_shapes[CORDES_CELL_TYPES];

/* The vertices, as a bit set, of the smallest vertex, edge, facet or cell that
 * holds the vertices in the given set. */
unsigned cordes_shape_span(const cordes_shape *shape, unsigned set);

static inline const cordes_shape *cordes_cell_shape(const cordes_mesh *mesh,
                                                    int64_t cell)
{
    return &cordes_shapes[mesh->type[cell]];
}

static inline const int64_t *cordes_cell_vertices(const cordes_mesh *mesh,
                                                  int64_t cell)
{
    return mesh->cell_vertices.item + mesh->cell_vertices.start[cell];
}

/* The facet's vertices, in order around it; returns their number. */
static inline int cordes_facet_vertices(const cordes_mesh *mesh, int64_t cell,
                                        int facet, int64_t vertex[4])
{
    const cordes_shape *shape = cordes_cell_shape(mesh, cell);
    const int64_t *v = cordes_cell_vertices(mesh, cell);
    for (int i = 0; i < 4; i++)
        vertex[i] = v[shape->facet[facet][i]];
    return shape->size[facet];
}

#endif
