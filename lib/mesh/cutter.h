/* Adds to a draft the new vertices that subdivide another mesh's cells, without
 * duplicates.  Private to the mesh layer. */
#ifndef CORDES_MESH_CUTTER_H
#define CORDES_MESH_CUTTER_H

#include "base/intern.h"
#include "mesh/build.h"

/* Start from {0}.  Points are told apart by the bits of their coordinates. */
typedef struct {
    cordes_mesh *draft;
    int64_t capacity;    /* of draft->x */
    cordes_intern table; /* the coordinates of the points so far */
    int64_t *vertex;     /* the draft's number for each of those */
    int64_t vertex_capacity;
} cordes_cutter;

/* Begin a draft with the mesh's vertices and capacity for the new cells.  With
 * `reuse`, a new point that coincides with one of those vertices takes its
 * number. */
int cordes_cutter_begin(cordes_context *ctx, const cordes_mesh *mesh,
                        int64_t ncell, int64_t ncorner, bool reuse,
                        cordes_cutter *points);

/* Set *vertex to the number of the point at the mean of the cell's vertices in
 * the bit set, adding the point if it is new. */
int cordes_cutter_add(cordes_context *ctx, cordes_cutter *points,
                      const int64_t *cell, unsigned set, int64_t *vertex);

/* Finish the draft as *mesh, unless status is a failure already.  Either way,
 * release everything else, and return the status. */
int cordes_cutter_end(cordes_context *ctx, int status, cordes_cutter *points,
                      cordes_draft_guarantee guarantee, cordes_mesh **mesh);

#endif
