/* Subspaces of a space, and their embedding in it.  Fine element e lies in
 * coarse element parent[e]. */
#ifndef CORDES_FE_TRANSFER_H
#define CORDES_FE_TRANSFER_H

#include "fe/space.h"
#include "linalg/blocks.h"

/* The lowest degree among the children of each of ncoarse elements. */
void cordes_lowest_degrees(const cordes_space *fine, const int64_t *parent,
                           int64_t ncoarse, int *degree);

/* A coarser space, which is a subspace if no degree is above the children's.
 * Its elements are the cells of `mesh` or, if that is NULL, agglomerates of the
 * fine ones.  A degree is partial where that of all the children is.  `reduced`
 * is as in cordes_space_spec. */
int cordes_subspace_create(cordes_context *ctx, const cordes_space *fine,
                           const cordes_mesh *mesh, const int64_t *parent,
                           int64_t ncoarse, const int *degree, bool reduced,
                           cordes_space **result);

/* The matrix of the L2 projection of coarse functions on the fine space, which
 * for a subspace is its embedding.  It borrows both spaces, and has the rows of
 * the rank's own elements. */
int cordes_prolongation(cordes_context *ctx, const cordes_space *fine,
                        const cordes_space *coarse, const int64_t *parent,
                        cordes_blocks **result);

#endif
