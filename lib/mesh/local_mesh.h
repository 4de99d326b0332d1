/* A rank's piece of a mesh whose elements are shared out among a team.
 *
 * It is a mesh of its own, whose elements come in three runs: those that the
 * rank owns; the ghosts that touch them, which with the former are `near`; and
 * the outer ghosts.  Near elements have all their faces, so that their rows of
 * a matrix are right.  Outer ones have only the faces with near ones. */
#ifndef CORDES_MESH_LOCAL_MESH_H
#define CORDES_MESH_LOCAL_MESH_H

#include "mesh/mesh.h"
#include "parallel/ordering.h"

/* What every rank has of the mesh from which the pieces were first cut. */
typedef struct {
    int64_t ncell;
    cordes_mesh *mesh;    /* NULL once it has been released */
    int64_t *home;        /* the rank of each cell, until then */
    cordes_mesh *outline; /* the cells on the boundary */
} cordes_global_mesh;

typedef struct cordes_local_mesh {
    cordes_mesh *mesh;
    int64_t *owner; /* each cell's element; NULL if each is one */
    int64_t nnear;
    cordes_halo *halo; /* of the elements */
    cordes_global_mesh *global;

    /* A piece is either cut from a mesh, in which its elements have the numbers
     * source[], or refined from a piece, in which they have these parents. */
    int64_t *source;
    struct cordes_local_mesh *below;
    bool first; /* it was cut from `whole`, and owns that */
} cordes_local_mesh;

/* Partition a mesh that every rank has, and take it over, even on failure. */
int cordes_local_mesh_create(cordes_context *ctx, const cordes_comm *comm,
                             cordes_mesh *mesh, cordes_local_mesh **result);

/* Replace *piece by that of the refined mesh, which owns the former. */
int cordes_local_mesh_refine(cordes_context *ctx,
                             cordes_local_mesh **local_mesh);

/* The piece of another mesh of like's domain, which every rank has, and whose
 * element e belongs to rank home[e].  owner is as above.  The elements marked
 * `extra` are among the ghosts in any case. */
int cordes_local_mesh_cut(cordes_context *ctx, const cordes_local_mesh *like,
                          const cordes_mesh *mesh, const int64_t *owner,
                          int64_t nelem, const int64_t *home, const bool *extra,
                          cordes_local_mesh **result);

/* Free the whole mesh, when no coarser level is to be made from it any more. */
void cordes_local_mesh_release_global(const cordes_local_mesh *local_mesh);
void cordes_local_mesh_free(cordes_local_mesh *local_mesh);

/* For a piece that descends from the first one.  Let the owned cell c have
 * offset[c+1] - offset[c] entries, or one if offset is NULL.  Set start[c] to
 * the first of them in an array that goes through all the cells of the mesh. */
int cordes_local_mesh_global_offsets(cordes_context *ctx,
                                     const cordes_local_mesh *local_mesh,
                                     const int64_t *offset, int64_t *start);

/* The order of those cells or, if piece is NULL, of a mesh of n. */
int cordes_local_mesh_ordering(cordes_context *ctx,
                               const cordes_local_mesh *local_mesh, int64_t n,
                               cordes_ordering *order);

/* The mesh of n cells, in the given order.  It has the faces between them, or
 * on the boundary, that belong to one of the first nnear. */
int cordes_mesh_extract(cordes_context *ctx, const cordes_mesh *mesh, int64_t n,
                        const int64_t *cell, int64_t nnear,
                        cordes_mesh **result);

#endif
