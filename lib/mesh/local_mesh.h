/* The local mesh: one rank's part of a distributed mesh, with two layers of
 * ghosts.
 *
 * It is a mesh in its own right, whose elements are numbered in this order:
 * the owned elements; the ghosts that share a vertex with one of them; and the
 * outer ghosts.  Owned elements and the first layer of ghosts are `near`: they
 * have all their faces, so that their matrix rows are complete.  Outer ghosts
 * have only the faces that they share with near elements. */
#ifndef CORDES_MESH_LOCAL_MESH_H
#define CORDES_MESH_LOCAL_MESH_H

#include "mesh/mesh.h"
#include "parallel/ordering.h"

/* The mesh that was partitioned.  Every rank holds a copy. */
typedef struct {
    int64_t ncell;
    cordes_mesh *mesh; /* NULL once it has been released */
    /* The rank that owns each cell; released with the mesh. */
    int64_t *owner_rank;
    cordes_mesh *outline; /* the cells that have a boundary face, as a mesh */
} cordes_global_mesh;

typedef struct cordes_local_mesh {
    cordes_mesh *mesh;
    /* The element of each cell; NULL if every cell is an element. */
    int64_t *owner;
    int64_t nnear;     /* the number of near elements */
    cordes_halo *halo; /* the layout of the owned and ghost elements */
    cordes_global_mesh *global;

    /* A local mesh is either cut from a global mesh, and source[e] is the
     * number of element e there; or it is a refinement of the local mesh
     * `coarser`, and source[e] is the parent of e in that. */
    int64_t *source;
    struct cordes_local_mesh *coarser;
    bool owns_global; /* this local mesh was cut from `global`, and frees it */
} cordes_local_mesh;

/* Partition a mesh that every rank holds.  Takes ownership of the mesh, even on
 * failure. */
int cordes_local_mesh_create(cordes_context *ctx, const cordes_comm *comm,
                             cordes_mesh *mesh, cordes_local_mesh **result);

/* Replace *local_mesh by its uniform refinement, which takes ownership of
 * it. */
int cordes_local_mesh_refine(cordes_context *ctx,
                             cordes_local_mesh **local_mesh);

/* Cut this rank's local mesh from another mesh of the same domain as `like`.
 * Every rank holds that mesh, and its element e belongs to owner_rank[e].
 * owner is the element of each cell, or NULL.  Elements marked in `extra` are
 * included as ghosts even if they are in neither ghost layer. */
int cordes_local_mesh_cut(cordes_context *ctx, const cordes_local_mesh *like,
                          const cordes_mesh *mesh, const int64_t *owner,
                          int64_t nelem, const int64_t *owner_rank,
                          const bool *extra, cordes_local_mesh **result);

/* Free the global mesh, once no coarser level is to be made from it. */
void cordes_local_mesh_release_global(const cordes_local_mesh *local_mesh);
void cordes_local_mesh_free(cordes_local_mesh *local_mesh);

/* For a local mesh from cordes_local_mesh_create, or a refinement of one.  Let
 * the owned cell c have offset[c+1] - offset[c] entries, or one if offset is
 * NULL.  Set start[c] to the index of the first of them in an array over all
 * the cells of the distributed mesh, in their serial order. */
int cordes_local_mesh_global_offsets(cordes_context *ctx,
                                     const cordes_local_mesh *local_mesh,
                                     const int64_t *offset, int64_t *start);

/* The file ordering of the owned cells or, if local_mesh is NULL, that of a
 * serial mesh of n cells. */
int cordes_local_mesh_ordering(cordes_context *ctx,
                               const cordes_local_mesh *local_mesh, int64_t n,
                               cordes_ordering *ordering);

/* The submesh of n cells, in the given order.  It keeps those faces between
 * them, or on the boundary, that belong to one of the first nnear cells. */
int cordes_mesh_extract(cordes_context *ctx, const cordes_mesh *mesh, int64_t n,
                        const int64_t *cell, int64_t nnear,
                        cordes_mesh **result);

#endif
