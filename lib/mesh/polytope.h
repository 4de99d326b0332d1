/* The region that a mesh covers, which need not be convex: which points it
 * holds, and where segments leave it.  In 2D, z is 0. */
#ifndef CORDES_MESH_POLYTOPE_H
#define CORDES_MESH_POLYTOPE_H

#include "mesh/face_planes.h"
#include "mesh/tree.h"

typedef struct {
    cordes_face_planes planes;
    int64_t number; /* among the mesh's faces */
    bool is_joined; /* the caller has joined it to another, so it is no exit */
} cordes_polytope_face;

/* Threads may share it, each with a search of its own. */
typedef struct {
    const cordes_mesh *mesh; /* borrowed */
    cordes_box box;
    double tolerance; /* points this near to a face are on it */
    int64_t nface;
    cordes_polytope_face *face; /* nface: those of the boundary */
    cordes_tree faces, cells;

    /* Row 2 dim k + f is (n, h) for facet f of cell k, which holds the points
     * with n . (x - box.low) <= h. */
    double (*half_space)[4];
} cordes_polytope;

int cordes_polytope_create(cordes_context *ctx, const cordes_mesh *mesh,
                           cordes_polytope **result);
void cordes_polytope_free(cordes_polytope *polytope);

/* Prepare for cordes_polytope_holds, before any search is begun. */
int cordes_polytope_index_cells(cordes_context *ctx, cordes_polytope *polytope);

typedef struct {
    int64_t *found;
    int64_t cell; /* the last that held a point, which is tried first */
} cordes_polytope_search;

int cordes_polytope_search_init(cordes_context *ctx,
                                const cordes_polytope *polytope,
                                cordes_polytope_search *search);
void cordes_polytope_search_clear(cordes_polytope_search *search);

/* List in search->found the faces that x is on, and return their number. */
int64_t cordes_polytope_faces_at(const cordes_polytope *polytope,
                                 const double x[3],
                                 cordes_polytope_search *search);

/* Whether a cell holds x.  On the boundary, either answer may be given. */
bool cordes_polytope_holds(const cordes_polytope *polytope, const double x[3],
                           cordes_polytope_search *search);

/* The face through which the segment from a to b first leaves, and the part of
 * the way to it; or -1. */
int64_t cordes_polytope_exit(const cordes_polytope *polytope, const double a[3],
                             const double b[3], cordes_polytope_search *search,
                             double *part);

#endif
