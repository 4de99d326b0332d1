/* Points, each with the cell that holds it. */
#ifndef CORDES_MESH_SITES_H
#define CORDES_MESH_SITES_H

#include "mesh/mesh.h"

enum { CORDES_GRID_MAX = 20000000 }; /* points of a grid */

typedef struct {
    double x[3];  /* z = 0 in 2D */
    int64_t cell; /* -1 if there is none */
} cordes_site;

/* Start from {0}, and free `item`. */
typedef struct {
    int64_t n, capacity;
    cordes_site *item;
} cordes_sites;

int cordes_sites_add(cordes_context *ctx, cordes_sites *sites,
                     cordes_site site);

/* Find the cells of the sites from `first` on.  A point within cordes_tolerance
 * of a cell is in it.  A point in several cells gets the one in which it lies
 * deepest, and on a tie the lowest numbered. */
int cordes_sites_locate(cordes_context *ctx, const cordes_mesh *mesh,
                        int64_t first, cordes_sites *sites);

#endif
