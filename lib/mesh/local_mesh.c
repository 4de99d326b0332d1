/* Partitioning a mesh into local meshes, and refining them.
 *
 * The ghosts of a refined local mesh lie within those of its parent, so each
 * rank refines what it has and trims the result.  Cells keep their order within
 * a rank, and children belong to their parent's rank. */
#include "mesh/local_mesh.h"

#include "mesh/hierarchy.h"
#include "mesh/refine.h"

enum { ABSENT = -1, OWN, NEAR, OUTER, LAYERS };

/* A mesh from which a local mesh is taken.  index[e] is the global index of
 * element e, and this rank owns the nown indices from `first` on. */
typedef struct {
    const cordes_mesh *mesh;
    const int64_t *owner;
    int64_t nelem;
    const int64_t *index;
    int64_t first, nown;
} source_mesh;

static int64_t element_of(const source_mesh *from, int64_t cell)
{
    return from->owner ? from->owner[cell] : cell;
}

/* Set the layer of each element: OWN, NEAR, OUTER or ABSENT. */
static int classify(cordes_context *ctx, const source_mesh *from,
                    const bool *extra, int64_t *layer)
{
    const cordes_mesh *mesh = from->mesh;
    cordes_lists stars;
    if (cordes_mesh_stars(ctx, mesh, &stars))
        return cordes_status(ctx);
    for (int64_t e = 0; e < from->nelem; e++) {
        const int64_t i = from->index[e] - from->first;
        layer[e] = i >= 0 && i < from->nown ? OWN : ABSENT;
    }
    for (int64_t v = 0; v < stars.count; v++) {
        bool touched = false;
        for (int64_t k = stars.start[v]; k < stars.start[v + 1]; k++)
            touched |= layer[element_of(from, stars.item[k])] == OWN;
        for (int64_t k = stars.start[v]; touched && k < stars.start[v + 1]; k++)
            if (layer[element_of(from, stars.item[k])] != OWN)
                layer[element_of(from, stars.item[k])] = NEAR;
    }
    for (const cordes_face *f = mesh->face; f < mesh->face + mesh->nface; f++)
        for (int s = 0; s < 2 && f->cell[1] >= 0; s++)
            if (layer[element_of(from, f->cell[s])] == NEAR &&
                layer[element_of(from, f->cell[!s])] == ABSENT)
                layer[element_of(from, f->cell[!s])] = OUTER;
    /* Add the extra ghosts, and element 0 on a rank that owns nothing, so that
     * its mesh is not empty. */
    for (int64_t e = 0; e < from->nelem; e++)
        if (layer[e] == ABSENT && ((extra && extra[e]) || e + from->nown == 0))
            layer[e] = OUTER;
    cordes_lists_clear(&stars);
    return CORDES_OK;
}

/* Set local_mesh->mesh and local_mesh->owner.  local[e] is the local index of
 * element e, or negative if it is absent. */
static int extract_cells(cordes_context *ctx, const source_mesh *from,
                         const int64_t *local, int64_t count,
                         cordes_local_mesh *local_mesh)
{
    int status;
    cordes_lists cells = {0};
    int64_t *label = CORDES_NEW(ctx, int64_t, from->mesh->ncell);
    CORDES_NEED(label);
    for (int64_t c = 0; c < from->mesh->ncell; c++)
        label[c] = local[element_of(from, c)];
    CORDES_TRY(
        cordes_lists_group(ctx, from->mesh->ncell, label, count, &cells));
    const int64_t n = cells.start[count];
    CORDES_TRY(cordes_mesh_extract(ctx, from->mesh, n, cells.item,
                                   cells.start[local_mesh->nnear],
                                   &local_mesh->mesh));
    if (from->owner) {
        local_mesh->owner = CORDES_NEW(ctx, int64_t, n);
        CORDES_NEED(local_mesh->owner);
        for (int64_t c = 0; c < n; c++)
            local_mesh->owner[c] = label[cells.item[c]];
    }
done:
    cordes_lists_clear(&cells);
    free(label);
    return status;
}

static int build_local_mesh(cordes_context *ctx, const cordes_comm *comm,
                            const source_mesh *from, const bool *extra,
                            cordes_local_mesh **result)
{
    int status;
    cordes_lists layers = {0};
    int64_t *work = CORDES_NEW(ctx, int64_t, from->nelem);
    cordes_local_mesh *local_mesh = CORDES_ZEROS(ctx, cordes_local_mesh, 1);
    *result = NULL;
    CORDES_NEED(work && local_mesh);
    CORDES_TRY(classify(ctx, from, extra, work));
    CORDES_TRY(cordes_lists_group(ctx, from->nelem, work, LAYERS, &layers));
    const int64_t count = layers.start[LAYERS], nown = from->nown;
    local_mesh->nnear = layers.start[OUTER];
    local_mesh->source = layers.item;
    layers.item = NULL;
    for (int64_t e = 0; e < count; e++)
        work[local_mesh->source[e]] = e;
    CORDES_TRY(extract_cells(ctx, from, work, count, local_mesh));
    for (int64_t e = nown; e < count; e++)
        work[e - nown] = from->index[local_mesh->source[e]];
    CORDES_TRY(cordes_halo_create(ctx, comm, nown, count - nown, work,
                                  &local_mesh->halo));
    *result = local_mesh;
    local_mesh = NULL;
done:
    cordes_local_mesh_free(local_mesh);
    cordes_lists_clear(&layers);
    free(work);
    return status;
}

static int cut_by_rank(cordes_context *ctx, const cordes_comm *comm,
                       source_mesh from, const int64_t *owner_rank,
                       const bool *extra, cordes_local_mesh **result)
{
    int status;
    cordes_lists ranks = {0};
    int64_t *index = CORDES_NEW(ctx, int64_t, from.nelem);
    *result = NULL;
    CORDES_NEED(index);
    CORDES_TRY(
        cordes_lists_group(ctx, from.nelem, owner_rank, comm->size, &ranks));
    for (int64_t i = 0; i < from.nelem; i++)
        index[ranks.item[i]] = i;
    from.index = index;
    from.first = ranks.start[comm->rank];
    from.nown = cordes_lists_length(&ranks, comm->rank);
    status = build_local_mesh(ctx, comm, &from, extra, result);
done:
    cordes_lists_clear(&ranks);
    free(index);
    return status;
}

int cordes_local_mesh_cut(cordes_context *ctx, const cordes_local_mesh *like,
                          const cordes_mesh *mesh, const int64_t *owner,
                          int64_t nelem, const int64_t *owner_rank,
                          const bool *extra, cordes_local_mesh **result)
{
    const source_mesh from = {.mesh = mesh, .owner = owner, .nelem = nelem};
    const int status =
        cut_by_rank(ctx, like->halo->comm, from, owner_rank, extra, result);
    if (!status)
        (*result)->global = like->global;
    return status;
}

static int extract_boundary_cells(cordes_context *ctx,
                                  cordes_global_mesh *global)
{
    const cordes_mesh *mesh = global->mesh;
    int64_t n = 0, *cell = CORDES_NEW(ctx, int64_t, mesh->nface);
    if (!cell)
        return CORDES_ERROR_MEMORY;
    for (int64_t f = 0; f < mesh->nface; f++)
        if (mesh->face[f].cell[1] < 0)
            cell[n++] = mesh->face[f].cell[0];
    n = cordes_sort_distinct(n, cell);
    const int status =
        cordes_mesh_extract(ctx, mesh, n, cell, n, &global->outline);
    free(cell);
    return status;
}

static void global_mesh_free(cordes_global_mesh *global)
{
    if (!global)
        return;
    cordes_mesh_free(global->mesh);
    cordes_mesh_free(global->outline);
    free(global->owner_rank);
    free(global);
}

int cordes_local_mesh_create(cordes_context *ctx, const cordes_comm *comm,
                             cordes_mesh *mesh, cordes_local_mesh **result)
{
    int status;
    const int64_t n = mesh->ncell;
    const source_mesh from = {.mesh = mesh, .nelem = n};
    cordes_global_mesh *global = CORDES_NEW(ctx, cordes_global_mesh, 1);
    *result = NULL;
    CORDES_NEED(global);
    *global =
        (cordes_global_mesh){n, mesh, CORDES_ZEROS(ctx, int64_t, n), NULL};
    mesh = NULL;
    CORDES_NEED(global->owner_rank);
    if (comm->rank == 0 && comm->size > 1)
        CORDES_TRY(cordes_mesh_divide(
            ctx, global->mesh, CORDES_MIN(comm->size, n), global->owner_rank));
    CORDES_TRY(extract_boundary_cells(ctx, global));
    CORDES_TRY(cordes_comm_broadcast(
        ctx, comm, (size_t)n * sizeof *global->owner_rank, global->owner_rank));
    CORDES_TRY(cut_by_rank(ctx, comm, from, global->owner_rank, NULL, result));
    (*result)->global = global;
    (*result)->owns_global = true;
    global = NULL;
done:
    cordes_mesh_free(mesh);
    global_mesh_free(global);
    return status;
}

/* Give global indices to the children of a local mesh's cells. */
static int number_children(cordes_context *ctx, const cordes_halo *halo,
                           const int64_t *parent, source_mesh *children,
                           int64_t *index)
{
    int status;
    int64_t total, *first_child = CORDES_NEW(ctx, int64_t, halo->count);
    CORDES_NEED(first_child);
    children->index = index;
    children->nown = cordes_lower_bound(parent, 0, children->nelem, halo->nown);
    CORDES_TRY(cordes_comm_offset(ctx, halo->comm, children->nown,
                                  &children->first, &total));
    for (int64_t c = children->nown - 1; c >= 0; c--)
        first_child[parent[c]] = children->first + c;
    CORDES_TRY(cordes_halo_update(ctx, halo, first_child));
    for (int64_t c = 0; c < children->nelem; c++)
        index[c] = first_child[parent[c]]++;
done:
    free(first_child);
    return status;
}

int cordes_local_mesh_refine(cordes_context *ctx,
                             cordes_local_mesh **local_mesh)
{
    int status;
    cordes_local_mesh *coarse = *local_mesh, *fine;
    cordes_mesh *mesh = NULL;
    int64_t *parent = NULL, *index = NULL;
    CORDES_TRY(cordes_mesh_refine(ctx, coarse->mesh, NULL, &mesh, &parent));
    source_mesh from = {.mesh = mesh, .nelem = mesh->ncell};
    index = CORDES_NEW(ctx, int64_t, mesh->ncell);
    CORDES_NEED(index);
    CORDES_TRY(number_children(ctx, coarse->halo, parent, &from, index));
    CORDES_TRY(build_local_mesh(ctx, coarse->halo->comm, &from, NULL, &fine));
    for (int64_t c = 0; c < fine->halo->count; c++)
        fine->source[c] = parent[fine->source[c]];
    fine->global = coarse->global;
    fine->coarser = coarse;
    *local_mesh = fine;
done:
    cordes_mesh_free(mesh);
    free(parent);
    free(index);
    return status;
}

void cordes_local_mesh_release_global(const cordes_local_mesh *local_mesh)
{
    if (!local_mesh)
        return;
    cordes_mesh_free(local_mesh->global->mesh);
    free(local_mesh->global->owner_rank);
    local_mesh->global->mesh = NULL;
    local_mesh->global->owner_rank = NULL;
}

void cordes_local_mesh_free(cordes_local_mesh *local_mesh)
{
    while (local_mesh) {
        cordes_local_mesh *next = local_mesh->coarser;
        if (local_mesh->owns_global)
            global_mesh_free(local_mesh->global);
        cordes_halo_free(local_mesh->halo);
        cordes_mesh_free(local_mesh->mesh);
        free(local_mesh->owner);
        free(local_mesh->source);
        free(local_mesh);
        local_mesh = next;
    }
}

/* The cell of the global mesh in which a local cell lies. */
static int64_t root_of(const cordes_local_mesh *local_mesh, int64_t cell)
{
    for (; local_mesh; local_mesh = local_mesh->coarser)
        cell = local_mesh->source[cell];
    return cell;
}

/* The descendants of a cell of the global mesh are consecutive on one rank. */
int cordes_local_mesh_global_offsets(cordes_context *ctx,
                                     const cordes_local_mesh *local_mesh,
                                     const int64_t *offset, int64_t *start)
{
    const int64_t n = local_mesh->global->ncell, nown = local_mesh->halo->nown;
    int64_t *next = CORDES_ZEROS(ctx, int64_t, n + 1);
    if (!next)
        return CORDES_ERROR_MEMORY;
    for (int64_t c = 0; c < nown; c++)
        next[root_of(local_mesh, c) + 1] +=
            offset ? offset[c + 1] - offset[c] : 1;
    const int status = cordes_comm_reduce(ctx, local_mesh->halo->comm,
                                          CORDES_ADD_INTEGERS, n + 1, next);
    for (int64_t k = 0; k < n; k++)
        next[k + 1] += next[k];
    for (int64_t c = 0; c < nown; c++) {
        start[c] = next[root_of(local_mesh, c)];
        next[root_of(local_mesh, c)] += offset ? offset[c + 1] - offset[c] : 1;
    }
    free(next);
    return status;
}

int cordes_local_mesh_ordering(cordes_context *ctx,
                               const cordes_local_mesh *local_mesh, int64_t n,
                               cordes_ordering *ordering)
{
    *ordering = (cordes_ordering){NULL, n, n, NULL};
    if (!local_mesh)
        return CORDES_OK;
    const cordes_halo *halo = local_mesh->halo;
    *ordering = (cordes_ordering){halo->comm, halo->nown, halo->total,
                                  CORDES_NEW(ctx, int64_t, halo->nown)};
    return ordering->file_index
               ? cordes_local_mesh_global_offsets(ctx, local_mesh, NULL,
                                                  ordering->file_index)
               : CORDES_ERROR_MEMORY;
}
