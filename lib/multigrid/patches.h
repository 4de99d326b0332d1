/* Vertex patches: the subdomains of the multilevel method's smoother. */
#ifndef CORDES_MULTIGRID_PATCHES_H
#define CORDES_MULTIGRID_PATCHES_H

#include "fe/space.h"

/* The elements around each vertex.  A patch is left out if another contains it
 * or, unless `wanted` is NULL, if it has no wanted element.  The order of the
 * elements within a patch is invariant under translation. */
int cordes_vertex_patches(cordes_context *ctx, const cordes_space *space,
                          const bool *wanted, cordes_lists *patches);

#endif
