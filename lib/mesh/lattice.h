/* Cells cut into subcells, on which a polynomial is nearly linear.  Cells
 * share no points, so that jumps and hanging nodes need no care. */
#ifndef CORDES_MESH_LATTICE_H
#define CORDES_MESH_LATTICE_H

#include "mesh/sites.h"

enum { CORDES_LATTICE_MAX = 32 }; /* cuts along an edge */

typedef struct {
    cordes_cell_type type;
    int64_t vertex[8]; /* sites, in Gmsh's order and positively oriented */
} cordes_subcell;

/* Start from {0}. */
typedef struct {
    cordes_sites sites;
    int64_t nsubcell, capacity;
    cordes_subcell *subcell;
} cordes_lattice;

/* Append the cell, with each edge cut in k.  Subcells are of the cell's type,
 * but those of a pyramid are tetrahedra. */
int cordes_lattice_add(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t cell, int k, cordes_lattice *lattice);
void cordes_lattice_clear(cordes_lattice *lattice);

#endif
