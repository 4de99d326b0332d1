/* Vertex patches: the subdomains of the multilevel method's smoother. */
#ifndef CORDES_MULTIGRID_PATCHES_H
#define CORDES_MULTIGRID_PATCHES_H

#include "fe/space.h"

/* The elements around each vertex, leaving out any such set that another one
 * holds and, unless `wanted` is NULL, any with no wanted element.  Within a
 * patch they are in an order that translation keeps. */
int cordes_vertex_patches(cordes_context *ctx, const cordes_space *space,
                          const bool *wanted, cordes_lists *patches);

#endif
