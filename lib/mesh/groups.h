/* Gmsh's physical groups of boundary faces.
 *
 * A group is kept as the region that its elements cover, by their coordinates.
 * So it passes unchanged to any mesh of the same domain, however the cells are
 * split, refined or numbered. */
#ifndef CORDES_MESH_GROUPS_H
#define CORDES_MESH_GROUPS_H

#include "mesh/mesh.h"

typedef struct {
    int64_t number; /* positive */
    char *name;     /* or NULL */
} cordes_group;

/* A segment, triangle or quadrangle of one group. */
typedef struct {
    int group, nvertex;
    double x[4][3];
} cordes_group_element;

struct cordes_groups {
    int count;
    cordes_group *group; /* count, by ascending number */
    int64_t nelement;
    cordes_group_element *element; /* nelement */
};

/* The copy of NULL is NULL. */
int cordes_groups_copy(cordes_context *ctx, const cordes_groups *groups,
                       cordes_groups **copy);
void cordes_groups_free(cordes_groups *groups);

/* Whether the text is the name of group k; or its number, unless it is the name
 * of another. */
bool cordes_group_is(const cordes_groups *groups, int k, const char *text);

/* For messages: the group's name, or else its number. */
typedef struct {
    char text[128];
} cordes_group_text;

cordes_group_text cordes_group_label(const cordes_groups *groups, int k);

/* List k holds, in ascending order, the boundary faces whose centres are in
 * group k of the mesh.  It is empty if the group lies between cells. */
int cordes_groups_faces(cordes_context *ctx, const cordes_mesh *mesh,
                        cordes_lists *faces);

#endif
