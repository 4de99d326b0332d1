/* Construction of a space: its kinds of element, and its numbering. */
#include "fe/space.h"

#include "base/available_memory.h"
#include "base/classifier.h"
#include "fe/element.h"
#include "mesh/tree.h"

#include <float.h>
#include <string.h>

static double max_coordinate(const cordes_polytope *shape)
{
    double size = 0;
    for (int v = 0; v < shape->nvertex; v++)
        for (int i = 0; i < 3; i++)
            size = CORDES_MAX(size, fabs(shape->x[v][i]));
    return size;
}

double cordes_space_size(const cordes_space *space, int64_t element)
{
    cordes_polytope shape;
    cordes_space_cell_shape(
        space, space->cells.item[space->cells.start[element]], &shape);
    return max_coordinate(&shape);
}

static int classify_elements(cordes_context *ctx, const cordes_space_spec *spec,
                             cordes_space *space)
{
    int status = CORDES_OK;
    const cordes_lists *cells = &space->cells;
    cordes_classifier classifier = {.noise = space->noise};
    for (int64_t e = 0; e < space->nelem; e++) {
        const int degree = spec->degree[e];
        if (degree < 1 || degree > CORDES_DEGREE_MAX)
            CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                                   "degree %d is not between 1 and %d", degree,
                                   CORDES_DEGREE_MAX));
        space->max_degree = CORDES_MAX(space->max_degree, degree);
        space->kind[e] = e;
        if (space->reduced) /* agglomerates are hardly ever alike */
            continue;
        cordes_classifier_integer(
            ctx, &classifier, 2 * degree + cordes_space_wants_partial(spec, e));
        for (int64_t c = cells->start[e]; c < cells->start[e + 1]; c++) {
            cordes_polytope shape;
            cordes_space_cell_shape(space, cells->item[c], &shape);
            const double size = max_coordinate(&shape);
            cordes_classifier_integer(ctx, &classifier, shape.nvertex);
            for (int v = c == cells->start[e]; v < shape.nvertex; v++)
                cordes_classifier_vector(ctx, &classifier, space->dim,
                                         shape.x[v], size);
        }
        CORDES_TRY(cordes_classifier_finish(ctx, &classifier, &space->kind[e]));
    }
    space->nkind = space->reduced ? space->nelem : classifier.kinds.count;
done:
    cordes_classifier_clear(&classifier);
    return status;
}

/* Fail early if the computation cannot fit: bases and matrices take long to
 * build, and would exhaust the memory only gradually.  Before the bases exist,
 * the estimate assumes total degree.  It takes an element's neighbours to have
 * as many unknowns as the element. */
static int check_memory(cordes_context *ctx, const cordes_space_spec *spec,
                        const cordes_space *space)
{
    const cordes_footprint *cost = &spec->footprint;
    const cordes_mesh *mesh = space->mesh;
    /* Average number of blocks in a block row. */
    const double blocks =
        1 + 2 * (double)(mesh->cell_faces.start[mesh->ncell] - mesh->nface) /
                (double)mesh->ncell;
    double bytes = 0;
    if (cost->unknown == 0)
        return CORDES_OK;
    for (int64_t e = 0, kinds = 0; e < space->nelem; e++) {
        const double n = space->basis ? cordes_space_basis(space, e)->size
                                      : (double)cordes_family_size(
                                            space->dim, spec->degree[e], false);
        const bool first = space->kind[e] == kinds;
        kinds += first;
        bytes += n * (cost->unknown +
                      blocks * n * (cost->entry + first * cost->per_kind));
    }
    return cordes_memory_check(ctx, bytes, "degree %d on %lld cells",
                               space->max_degree, (long long)mesh->ncell);
}

/* The elements of a mesh with few kinds come from a grid or from refinement,
 * and are in a good order already.  Others get that of a k-d tree. */
static int place_elements(cordes_context *ctx, cordes_space *space)
{
    int status;
    const bool sort = 100 * space->nkind > space->nelem && !space->sizes_only;
    cordes_tree tree = {0};
    space->place = CORDES_NEW(ctx, int64_t, space->nelem);
    CORDES_NEED(space->place);
    for (int64_t e = 0; sort && e < space->nelem; e++) {
        double x[3];
        for (int i = 0; i < 3; i++)
            x[i] = cordes_space_origin(space, e)[i] +
                   cordes_space_basis(space, e)->centre[i];
        CORDES_TRY(cordes_tree_add_point(ctx, &tree, x, e));
    }
    CORDES_TRY(cordes_tree_build(ctx, &tree));
    for (int64_t k = 0; k < space->nelem; k++)
        space->place[sort ? tree.item[k].id : k] = k;
done:
    cordes_tree_clear(&tree);
    return status;
}

static int distribute(cordes_context *ctx, cordes_space *space)
{
    space->nown = space->all_elements = space->nelem;
    space->own_dofs = space->all_dofs = space->ndof;
    if (!space->local_mesh)
        return CORDES_OK;
    const cordes_halo *elements = space->local_mesh->halo;
    const int status =
        cordes_halo_expand(ctx, elements, space->offset, &space->halo);
    if (status)
        return status;
    space->nown = elements->nown;
    space->all_elements = elements->total;
    space->own_dofs = space->halo->nown;
    space->all_dofs = space->halo->total;
    return CORDES_OK;
}

int cordes_space_create(cordes_context *ctx, const cordes_mesh *mesh,
                        const cordes_space_spec *spec, cordes_space **result)
{
    int status;
    const int64_t nelem = spec->owner ? spec->nelem : mesh->ncell;
    cordes_space *space = CORDES_NEW(ctx, cordes_space, 1);
    *result = NULL;
    CORDES_NEED(space);
    *space = (cordes_space){.mesh = mesh,
                            .dim = mesh->dim,
                            .nelem = nelem,
                            .owner = CORDES_NEW(ctx, int64_t, mesh->ncell),
                            .offset = CORDES_ZEROS(ctx, int64_t, nelem + 1),
                            .kind = CORDES_NEW(ctx, int64_t, nelem),
                            .reduced = spec->reduced,
                            .sizes_only = spec->sizes_only,
                            .local_mesh = spec->local_mesh};
    space->origin = cordes_malloc(ctx, nelem, sizeof *space->origin);
    space->reduced_order =
        CORDES_NEW(ctx, unsigned char, spec->reduced ? mesh->ncell : 0);
    CORDES_NEED(space->owner && space->offset && space->kind && space->origin &&
                space->reduced_order);
    for (int64_t c = 0; c < mesh->ncell; c++)
        space->owner[c] = spec->owner ? spec->owner[c] : c;
    for (int64_t v = 0; v < mesh->nvertex; v++)
        for (int i = 0; i < mesh->dim; i++)
            space->noise = CORDES_MAX(space->noise, fabs(mesh->x[v][i]));
    space->noise *= 4 * DBL_EPSILON;
    CORDES_TRY(cordes_lists_group(ctx, mesh->ncell, space->owner, nelem,
                                  &space->cells));
    for (int64_t e = 0; e < nelem; e++) {
        const int64_t cell = space->cells.item[space->cells.start[e]];
        const cordes_lists *vertices = &mesh->cell_vertices;
        memcpy(space->origin[e], mesh->x[vertices->item[vertices->start[cell]]],
               sizeof *space->origin);
    }
    CORDES_TRY(classify_elements(ctx, spec, space));

    /* The longest rule is that of a partial degree on an oblique face. */
    const int p = space->max_degree;
    CORDES_TRY(cordes_gauss_create(
        ctx, mesh->dim == 2 ? p + 4 : CORDES_MAX(p + 4, 2 * p + 2),
        &space->gauss));
    CORDES_TRY(check_memory(ctx, spec, space));
    CORDES_TRY(cordes_space_make_bases(ctx, spec, space));
    CORDES_TRY(check_memory(ctx, spec, space));
    for (int64_t e = 0; e < nelem; e++)
        space->offset[e + 1] =
            space->offset[e] + cordes_space_basis(space, e)->size;
    space->ndof = space->offset[nelem];
    CORDES_TRY(place_elements(ctx, space));
    CORDES_TRY(distribute(ctx, space));
    *result = space;
    space = NULL;
done:
    cordes_space_free(space);
    return status;
}

void cordes_space_free(cordes_space *space)
{
    if (!space)
        return;
    for (int64_t k = 0; space->basis && k < space->nkind; k++)
        cordes_family_free(space->basis[k].own_family);
    for (int family_type = 0; family_type < CORDES_LENGTH(space->family);
         family_type++)
        for (int degree = 0; degree <= CORDES_DEGREE_MAX; degree++)
            cordes_family_free(space->family[family_type][degree]);
    cordes_halo_free(space->halo);
    cordes_gauss_clear(&space->gauss);
    cordes_lists_clear(&space->cells);
    free(space->owner);
    free(space->offset);
    free(space->kind);
    free(space->basis);
    free(space->place);
    free(space->origin);
    free(space->reduced_order);
    free(space);
}

int cordes_space_dofs(cordes_context *ctx, const cordes_space *space,
                      const cordes_lists *elements, cordes_lists *dofs)
{
    int64_t total = 0;
    for (int64_t k = 0; k < elements->start[elements->count]; k++)
        total += cordes_space_basis(space, elements->item[k])->size;
    if (cordes_lists_create(ctx, elements->count, total, dofs))
        return CORDES_ERROR_MEMORY;
    total = 0;
    for (int64_t i = 0; i < elements->count; i++) {
        for (int64_t k = elements->start[i]; k < elements->start[i + 1]; k++) {
            const int64_t *range = space->offset + elements->item[k];
            for (int64_t dof = range[0]; dof < range[1]; dof++)
                dofs->item[total++] = dof;
        }
        dofs->start[i + 1] = total;
    }
    return CORDES_OK;
}

int cordes_space_cell_ordering(cordes_context *ctx, const cordes_space *space,
                               cordes_ordering *order)
{
    return cordes_local_mesh_ordering(ctx, space->local_mesh, space->nelem,
                                      order);
}

int cordes_space_dof_ordering(cordes_context *ctx, const cordes_space *space,
                              cordes_ordering *order)
{
    int status;
    const int64_t *offset = space->offset;
    *order = (cordes_ordering){cordes_space_comm(space), space->own_dofs,
                               space->all_dofs, NULL};
    if (!space->local_mesh)
        return CORDES_OK;
    int64_t *start = CORDES_NEW(ctx, int64_t, space->nown);
    order->file_index = CORDES_NEW(ctx, int64_t, order->n);
    CORDES_NEED(start && order->file_index);
    CORDES_TRY(cordes_local_mesh_global_offsets(ctx, space->local_mesh, offset,
                                                start));
    for (int64_t e = 0; e < space->nown; e++)
        for (int64_t i = offset[e]; i < offset[e + 1]; i++)
            order->file_index[i] = start[e] + i - offset[e];
done:
    free(start);
    return status;
}
