/* How the facets of a draft's cells meet.  Private to the mesh layer. */
#ifndef CORDES_MESH_FACES_H
#define CORDES_MESH_FACES_H

#include "mesh/build.h"

enum {
    CORDES_FACET_UNMATCHED = -1, /* it meets no other facet */
    CORDES_FACET_COVERED = -2,   /* smaller ones tile it */
    CORDES_FACET_NONE = -3       /* the cell has fewer facets */
};

/* Facet f of cell k is number 2 d k + f.  mate[] holds, for each, the facet
 * that it lies in, or one of the values above. */

/* Set the draft's faces.  If coincident vertices had to be merged first, only
 * the cells' vertex numbers change, face stays NULL, and the caller tries
 * again. */
int cordes_find_faces(cordes_context *ctx, cordes_mesh *draft,
                      cordes_draft_guarantee guarantee);

/* Match geometrically the unmatched facets that lie within others.  If
 * coincident vertices are found, merge them and set *merged.  Fail on facets
 * that overlap without one lying in the other. */
int cordes_find_hanging(cordes_context *ctx, cordes_mesh *draft, int64_t *mate,
                        bool *merged);

/* Refuse a mesh whose boundary runs through a cell. */
int cordes_check_overlap(cordes_context *ctx, const cordes_mesh *mesh);

/* Record that two cells overlap. */
int cordes_fail_overlap(cordes_context *ctx, const cordes_mesh *mesh, int64_t k,
                        int64_t l);

/* The representative of i in a forest of disjoint sets. */
static inline int64_t cordes_root(int64_t *up, int64_t i)
{
    for (; up[i] != i; i = up[i])
        up[i] = up[up[i]];
    return i;
}

/* Unite the sets of i and j; the least member represents a set. */
static inline void cordes_unite(int64_t *up, int64_t i, int64_t j)
{
    i = cordes_root(up, i);
    j = cordes_root(up, j);
    up[CORDES_MAX(i, j)] = CORDES_MIN(i, j);
}

/* The end of a message on cells that do not fit, if they come from a file. */
const char *cordes_advise_merging(const cordes_mesh *mesh);

#endif
