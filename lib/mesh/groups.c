/* Physical groups, and the faces that lie in them. */
#include "mesh/groups.h"

#include "mesh/face_planes.h"
#include "mesh/tree.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

int cordes_groups_copy(cordes_context *ctx, const cordes_groups *groups,
                       cordes_groups **copy)
{
    *copy = NULL;
    if (!groups)
        return CORDES_OK;
    cordes_groups *g = CORDES_ZEROS(ctx, cordes_groups, 1);
    int status = CORDES_OK;
    CORDES_NEED(g);
    g->group = CORDES_ZEROS(ctx, cordes_group, groups->count);
    g->element = CORDES_NEW(ctx, cordes_group_element, groups->nelement);
    CORDES_NEED(g->group && g->element);
    g->count = groups->count;
    g->nelement = groups->nelement;
    memcpy(g->element, groups->element,
           (size_t)g->nelement * sizeof *g->element);
    for (int k = 0; k < g->count; k++) {
        g->group[k].number = groups->group[k].number;
        if (!groups->group[k].name)
            continue;
        g->group[k].name = cordes_strdup(ctx, groups->group[k].name);
        CORDES_NEED(g->group[k].name);
    }
    *copy = g;
    g = NULL;
done:
    cordes_groups_free(g);
    return status;
}

void cordes_groups_free(cordes_groups *groups)
{
    if (!groups)
        return;
    for (int k = 0; k < groups->count; k++)
        free(groups->group[k].name);
    free(groups->group);
    free(groups->element);
    free(groups);
}

static bool is_named(const cordes_group *group, const char *text)
{
    return group->name && !strcmp(group->name, text);
}

bool cordes_group_is(const cordes_groups *groups, int k, const char *text)
{
    char number[24];
    snprintf(number, sizeof number, "%" PRId64, groups->group[k].number);
    bool by_number = !strcmp(number, text);
    for (int j = 0; j < groups->count && by_number; j++)
        by_number = !is_named(&groups->group[j], text);
    return by_number || is_named(&groups->group[k], text);
}

cordes_group_text cordes_group_label(const cordes_groups *groups, int k)
{
    const cordes_group *group = &groups->group[k];
    cordes_group_text label;
    if (group->name)
        snprintf(label.text, sizeof label.text, "%s", group->name);
    else
        snprintf(label.text, sizeof label.text, "%" PRId64, group->number);
    return label;
}

static cordes_face_planes planes_of(const cordes_group_element *element)
{
    cordes_face_planes planes = {.nvertex = element->nvertex};
    memcpy(planes.x, element->x, sizeof planes.x);
    cordes_face_planes_complete(&planes);
    return planes;
}

static int index_elements(cordes_context *ctx, const cordes_groups *groups,
                          cordes_tree *tree)
{
    for (int64_t e = 0; e < groups->nelement; e++) {
        const cordes_face_planes planes = planes_of(&groups->element[e]);
        if (cordes_norm3(planes.normal) > 0 &&
            cordes_tree_add(ctx, tree, cordes_face_planes_box(&planes), e))
            return CORDES_ERROR_MEMORY;
    }
    return cordes_tree_build(ctx, tree);
}

/* Put the groups of a boundary face in tree->found, and return their number. */
static int64_t groups_of(const cordes_mesh *mesh, int64_t face,
                         cordes_tree *tree)
{
    const cordes_face_planes own = cordes_face_planes_of(mesh, face);
    int64_t v[4], count = 0;
    double x[3];
    cordes_hull hull;
    cordes_mean_point(mesh, cordes_face_vertices(mesh, face, v), v, x);
    cordes_cell_hull(mesh, mesh->face[face].cell[0], &hull);
    const double tol = cordes_tolerance(hull.width, hull.magnitude);
    const cordes_box box = cordes_box_widen(
        (cordes_box){{x[0], x[1], x[2]}, {x[0], x[1], x[2]}}, tol);
    const int64_t n = cordes_tree_search(tree, &box);
    for (int64_t i = 0; i < n; i++) {
        const cordes_group_element *element =
            &mesh->groups->element[tree->found[i]];
        const cordes_face_planes planes = planes_of(element);
        if (cordes_face_planes_distance(&planes, x) <= tol &&
            fabs(cordes_dot3(planes.normal, own.normal)) > 0.5)
            tree->found[count++] = element->group;
    }
    return cordes_sort_distinct(count, tree->found);
}

int cordes_groups_faces(cordes_context *ctx, const cordes_mesh *mesh,
                        cordes_lists *faces)
{
    cordes_tree tree = {0};
    cordes_lists groups = {0}; /* of each face */
    int64_t capacity = 0, total = 0;
    int status;
    *faces = (cordes_lists){0};
    if (!mesh->groups)
        return CORDES_OK;
    CORDES_TRY(index_elements(ctx, mesh->groups, &tree));
    CORDES_TRY(cordes_lists_create(ctx, mesh->nface, 0, &groups));
    for (int64_t f = 0; f < mesh->nface; f++) {
        const int64_t n =
            mesh->face[f].cell[1] < 0 ? groups_of(mesh, f, &tree) : 0;
        if (n > 0)
            CORDES_TRY(CORDES_RESERVE(ctx, groups.item, capacity, total + n));
        for (int64_t i = 0; i < n; i++)
            groups.item[total++] = tree.found[i];
        groups.start[f + 1] = total;
    }
    CORDES_TRY(
        cordes_lists_transpose(ctx, &groups, mesh->groups->count, faces));
done:
    cordes_tree_clear(&tree);
    cordes_lists_clear(&groups);
    return status;
}
