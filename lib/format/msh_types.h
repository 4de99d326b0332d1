/* Gmsh's numbers for the types of element. */
#ifndef CORDES_FORMAT_MSH_TYPES_H
#define CORDES_FORMAT_MSH_TYPES_H

#include "mesh/mesh.h"

/* The vertices come first among an element's nodes. */
typedef struct {
    int dim, nnode;        /* nnode = 0 if the type is unknown */
    cordes_cell_type cell; /* if dim >= 2 */
} cordes_msh_element;

cordes_msh_element cordes_msh_element_of(int64_t number);

/* The number of the element that has only the cell's vertices. */
int cordes_msh_number_of(cordes_cell_type cell);

enum { CORDES_MSH_SEGMENT = 1 }; /* the number of a line with two nodes */

#endif
