/* Changing the type of a mesh's cells. */
#ifndef CORDES_MESH_SPLIT_H
#define CORDES_MESH_SPLIT_H

#include "mesh/mesh.h"

/* Whether all the cells are of this type. */
bool cordes_mesh_is_all(const cordes_mesh *mesh, cordes_cell_type type);

/* Split the cells of a mesh, or of a draft whose faces need not be flat, into
 * triangles, tetrahedra, quadrilaterals or hexahedra.  Conforming facets stay
 * conforming.  The result has no refinement history. */
int cordes_mesh_split(cordes_context *ctx, const cordes_mesh *mesh,
                      cordes_cell_type type, cordes_mesh **result);

#endif
