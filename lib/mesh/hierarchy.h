/* Coarser meshes, and groups of cells. */
#ifndef CORDES_MESH_HIERARCHY_H
#define CORDES_MESH_HIERARCHY_H

#include "mesh/mesh.h"

/* A nested mesh of about twice the cell size, from the refinement history or,
 * below that, from the tensor grid that the cells form.  Fine cell k lies in
 * coarse cell parent[k].  *coarse is NULL if there is no such mesh. */
int cordes_mesh_coarsen(cordes_context *ctx, const cordes_mesh *mesh,
                        cordes_mesh **coarse, int64_t *parent);

/* Group the cells into *count connected agglomerates about `ratio` >= 1 cells
 * across: by history or grid where possible, else by graph partitioning.  If
 * part is not NULL, no agglomerate straddles two parts. */
int cordes_mesh_agglomerate(cordes_context *ctx, const cordes_mesh *mesh,
                            int64_t ratio, const int64_t *part, int64_t *group,
                            int64_t *count);

/* Join the n > 1 groups of cells, of which cell k is in group[k], into *count
 * connected and compact clusters of about `size` groups.  Group g is in
 * cluster[g]. */
int cordes_mesh_cluster(cordes_context *ctx, const cordes_mesh *mesh,
                        const int64_t *group, int64_t n, int64_t size,
                        int64_t *cluster, int64_t *count);

/* Split the cells into exactly `count` nonempty parts of about equal size.  If
 * group is not NULL, none of its ngroup >= count groups is split.  With
 * count = k^d on a box, the parts are equal boxes if the groups allow it. */
int cordes_mesh_partition(cordes_context *ctx, const cordes_mesh *mesh,
                          const int64_t *group, int64_t ngroup, int64_t count,
                          int64_t *part);

/* The same without groups, but preferring load balance to equal boxes;
 * count <= ncell. */
int cordes_mesh_divide(cordes_context *ctx, const cordes_mesh *mesh,
                       int64_t count, int64_t *part);

/* For each vertex, in ascending order, the cells whose closure holds it: a
 * hanging vertex lists the larger cells that it touches too. */
int cordes_mesh_stars(cordes_context *ctx, const cordes_mesh *mesh,
                      cordes_lists *stars);

/* Widen each list of cells, in place, by layers of cells that touch it at a
 * vertex.  The lists come out ascending. */
int cordes_mesh_overlap(cordes_context *ctx, const cordes_mesh *mesh,
                        int64_t layers, cordes_lists *sets);

#endif
