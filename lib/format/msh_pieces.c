/* A mesh in one file for each partition, as Gmsh's -part_split writes it.  The
 * pieces repeat the nodes on their interfaces, and may repeat cells as ghosts.
 */
#include "format/msh.h"

#include "base/intern.h"
#include "mesh/build.h"
#include "mesh/geometry.h"
#include "mesh/groups.h"

#include <string.h>

/* A cell is known by its centre, as version 2.2 numbers each piece afresh. */
static int add_cells(cordes_context *ctx, const cordes_mesh *piece,
                     cordes_intern *centres, cordes_mesh *whole)
{
    const int64_t first = whole->nvertex;
    for (int64_t v = 0; v < piece->nvertex; v++)
        cordes_draft_vertex(whole, piece->x[v][0], piece->x[v][1],
                            piece->x[v][2]);
    for (int64_t k = 0, id; k < piece->ncell; k++) {
        double centre[3];
        int64_t key[3];
        cordes_mean_point(piece, cordes_cell_shape(piece, k)->nvertex,
                          cordes_cell_vertices(piece, k), centre);
        memcpy(key, centre, sizeof key);
        if (cordes_intern_add(ctx, centres, key, 3, &id))
            return CORDES_ERROR_MEMORY;
        if (id < whole->ncell)
            continue;
        whole->tag[id] = piece->tag[k];
        int64_t *vertex = cordes_draft_cell(whole, piece->type[k],
                                            cordes_cell_vertices(piece, k));
        for (int i = 0; i < cordes_shapes[piece->type[k]].nvertex; i++)
            vertex[i] += first;
    }
    return CORDES_OK;
}

/* The place of the group with this number, which is inserted if it is new. */
static int place_group(cordes_groups *all, int64_t number)
{
    int k = 0;
    while (k < all->count && all->group[k].number < number)
        k++;
    if (k == all->count || all->group[k].number != number) {
        memmove(all->group + k + 1, all->group + k,
                (size_t)(all->count++ - k) * sizeof *all->group);
        all->group[k] = (cordes_group){number, NULL};
    }
    return k;
}

/* This takes the groups' names from the pieces. */
static int join_groups(cordes_context *ctx, int64_t count,
                       cordes_mesh *const *piece, cordes_mesh *whole)
{
    int64_t ngroup = 0, nelement = 0;
    for (int64_t i = 0; i < count; i++) {
        ngroup += piece[i]->groups ? piece[i]->groups->count : 0;
        nelement += piece[i]->groups ? piece[i]->groups->nelement : 0;
    }
    if (ngroup == 0)
        return CORDES_OK;
    cordes_groups *all = whole->groups = CORDES_ZEROS(ctx, cordes_groups, 1);
    if (!all)
        return CORDES_ERROR_MEMORY;
    all->group = CORDES_NEW(ctx, cordes_group, ngroup);
    all->element = CORDES_NEW(ctx, cordes_group_element, nelement);
    if (!all->group || !all->element)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < count; i++)
        for (int k = 0; piece[i]->groups && k < piece[i]->groups->count; k++) {
            cordes_group *own = &piece[i]->groups->group[k],
                         *joined = &all->group[place_group(all, own->number)];
            if (!joined->name) {
                joined->name = own->name;
                own->name = NULL;
            }
        }
    for (int64_t i = 0; i < count; i++)
        for (int64_t e = 0; piece[i]->groups && e < piece[i]->groups->nelement;
             e++) {
            cordes_group_element element = piece[i]->groups->element[e];
            element.group =
                place_group(all, piece[i]->groups->group[element.group].number);
            all->element[all->nelement++] = element;
        }
    return CORDES_OK;
}

static int join(cordes_context *ctx, int64_t count, cordes_mesh *const *piece,
                cordes_mesh **whole)
{
    int status;
    cordes_intern centres = {0};
    int64_t nvertex = 0, ncell = 0, ncorner = 0;
    for (int64_t i = 0; i < count; i++) {
        nvertex += piece[i]->nvertex;
        ncell += piece[i]->ncell;
        ncorner += piece[i]->cell_vertices.start[piece[i]->ncell];
    }
    CORDES_TRY(cordes_draft_create(ctx, piece[0]->dim, nvertex, ncell, ncorner,
                                   whole));
    (*whole)->tag = CORDES_NEW(ctx, int64_t, ncell);
    CORDES_NEED((*whole)->tag);
    for (int64_t i = 0; i < count; i++)
        CORDES_TRY(add_cells(ctx, piece[i], &centres, *whole));
    CORDES_TRY(join_groups(ctx, count, piece, *whole));

    /* That nodes are merged is no news here. */
    cordes_context quiet = {0};
    status = cordes_draft_finish(&quiet, CORDES_DRAFT_UNKNOWN, whole);
    if (status)
        cordes_record(ctx, status, "the pieces together: %s", quiet.message);
done:
    cordes_intern_clear(&centres);
    return status;
}

int cordes_msh_join(cordes_context *ctx, int64_t count,
                    const cordes_msh_file *file, cordes_buffer *text)
{
    int status;
    cordes_mesh **piece = CORDES_ZEROS(ctx, cordes_mesh *, count),
                *whole = NULL;
    cordes_intern seen = {0};
    cordes_msh_partitions parts = {0};
    CORDES_NEED(piece);
    for (int64_t i = 0, id; i < count; i++) {
        CORDES_TRY(cordes_msh_read_piece(ctx, file[i].name, file[i].text.data,
                                         file[i].text.size, &parts, &piece[i]));
        if (!parts.only || piece[i]->dim != piece[0]->dim)
            goto done;
        CORDES_TRY(cordes_intern_add(ctx, &seen, &parts.only, 1, &id));
    }
    if (seen.count < parts.count)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s is one of the %lld partitions of a mesh, "
                               "and only %lld %s given; name all their files, "
                               "as in: mkmesh NAME_*.msh -o whole.msh",
                               file[count - 1].name, (long long)parts.count,
                               (long long)seen.count,
                               seen.count > 1 ? "are" : "is"));
    if (seen.count > 1)
        CORDES_TRY(join(ctx, count, piece, &whole));
    if (whole)
        status = cordes_msh_write(ctx, whole, text);
done:
    for (int64_t i = 0; piece && i < count; i++)
        cordes_mesh_free(piece[i]);
    free(piece);
    cordes_mesh_free(whole);
    cordes_intern_clear(&seen);
    return status;
}
