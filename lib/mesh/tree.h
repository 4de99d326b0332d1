/* A bounding-box tree, to find the boxes that intersect a given one. */
#ifndef CORDES_MESH_TREE_H
#define CORDES_MESH_TREE_H

#include "mesh/geometry.h"

typedef struct {
    cordes_box box;
    int64_t id;
} cordes_tree_item;

/* Start from {0}, add the boxes, build, and then search. */
typedef struct {
    int64_t count, capacity;
    cordes_tree_item *item; /* count; building reorders them */
    cordes_box *node;       /* node i has the children 2i + 1 and 2i + 2 */
    int64_t *found;         /* the ids that the last search found */
} cordes_tree;

int cordes_tree_add(cordes_context *ctx, cordes_tree *tree, cordes_box box,
                    int64_t id);
int cordes_tree_add_point(cordes_context *ctx, cordes_tree *tree,
                          const double x[3], int64_t id);
int cordes_tree_build(cordes_context *ctx, cordes_tree *tree);

/* Fill tree->found, and return its length. */
int64_t cordes_tree_search(cordes_tree *tree, const cordes_box *box);

/* The same, into the caller's array of tree->count entries, so that threads may
 * share the tree. */
int64_t cordes_tree_collect(const cordes_tree *tree, const cordes_box *box,
                            int64_t *found);

/* Release the arrays and return to {0}. */
void cordes_tree_clear(cordes_tree *tree);

#endif
