/* Vertex patches: the subdomains of the multilevel method's smoother. */
#ifndef CORDES_MULTIGRID_PATCHES_H
#define CORDES_MULTIGRID_PATCHES_H

#include "fe/space.h"

/* The elements around each vertex.  A patch is left out if another contains it
 * or, unless `wanted` is NULL, if it has no wanted element.  The order of the
 * elements within a patch is invariant under translation. */
int cordes_vertex_patches(cordes_context *ctx, const cordes_space *space,
                          const bool *wanted, cordes_lists *patches);

/* In the functions below, each element is among its own `neighbours`. */

/* The neighbours of each patch's elements, each once. */
int cordes_patches_reach(cordes_context *ctx, const cordes_lists *neighbours,
                         const cordes_lists *patches, cordes_lists *reach);

/* Drop patches, and their entries of `round` unless that is NULL, but keep one
 * for every pair of neighbours that has one. */
int cordes_patches_thin(cordes_context *ctx, const cordes_lists *neighbours,
                        cordes_lists *patches, int64_t *round);

#endif
