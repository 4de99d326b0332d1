/* Making a mesh from its vertices and cells.
 *
 * A draft is a cordes_mesh that has no faces yet.  Create one, add vertices and
 * cells, and finish it.  Its tag[], if any, names its cells in messages. */
#ifndef CORDES_MESH_BUILD_H
#define CORDES_MESH_BUILD_H

#include "mesh/shape.h"

/* Refuse a mesh of this many cells if it cannot fit in memory. */
int cordes_mesh_check_size(cordes_context *ctx, double ncell);

/* An empty draft with capacity for the given numbers of vertices, cells, and
 * vertices summed over the cells. */
int cordes_draft_create(cordes_context *ctx, int dim, int64_t nvertex,
                        int64_t ncell, int64_t ncorner, cordes_mesh **draft);

/* Add a vertex and return its number. */
int64_t cordes_draft_vertex(cordes_mesh *draft, double x, double y, double z);

/* Add a cell, in either orientation, and return the draft's copy of vertex. */
int64_t *cordes_draft_cell(cordes_mesh *draft, cordes_cell_type type,
                           const int64_t *vertex);

/* What the caller guarantees about a draft, so that it need not be checked.
 * Each value implies those before it. */
typedef enum {
    CORDES_DRAFT_UNKNOWN,  /* nothing */
    CORDES_DRAFT_DISJOINT, /* the cells do not overlap */
    /* They meet in full facets, with equal vertex numbers. */
    CORDES_DRAFT_CONFORMING,
    CORDES_DRAFT_VALID /* each is oriented, convex and not degenerate */
} cordes_draft_guarantee;

/* Turn a draft into a mesh: orient and check the cells, merge the coincident
 * vertices of facets that meet, drop unused vertices and the tags, and find the
 * faces.  Cells and vertices keep their order.  On failure the draft is freed
 * and *mesh is NULL. */
int cordes_draft_finish(cordes_context *ctx, cordes_draft_guarantee guarantee,
                        cordes_mesh **mesh);

/* The mesh of these cells, whose vertices are listed end to end. */
int cordes_mesh_create(cordes_context *ctx, int dim, int64_t nvertex,
                       const double *x /* nvertex by dim, by rows */,
                       int64_t ncell, const cordes_cell_type *type,
                       const int64_t *vertex, cordes_mesh **mesh);

#endif
