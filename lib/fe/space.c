/* Construction of a space: its kinds of element and their bases. */
#include "fe/space.h"

#include "base/available_memory.h"
#include "base/classifier.h"
#include "base/threads.h"
#include "fe/reduced.h"
#include "mesh/tree.h"

#include <float.h>
#include <string.h>

enum { ON_SIMPLEX, TOTAL_ON_BOX, PARTIAL_ON_BOX };

/* A cell, relative to the origin of its element. */
static void cell_shape(const cordes_space *space, int64_t cell,
                       cordes_polytope *shape)
{
    const cordes_lists *vertices = &space->mesh->cell_vertices;
    const double *origin = cordes_space_origin(space, space->owner[cell]);
    shape->dim = space->dim;
    shape->nvertex = (int)cordes_lists_length(vertices, cell);
    for (int v = 0; v < shape->nvertex; v++)
        cordes_minus3(space->mesh->x[vertices->item[vertices->start[cell] + v]],
                      origin, shape->x[v]);
}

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
    cell_shape(space, space->cells.item[space->cells.start[element]], &shape);
    return max_coordinate(&shape);
}

static bool wants_partial(const cordes_space_spec *spec, int64_t element)
{
    return spec->partial && !(spec->total && spec->total[element]);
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
        cordes_classifier_integer(ctx, &classifier,
                                  2 * degree + wants_partial(spec, e));
        for (int64_t c = cells->start[e]; c < cells->start[e + 1]; c++) {
            cordes_polytope shape;
            cell_shape(space, cells->item[c], &shape);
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

static cordes_polytope unit_cell(int dim, bool box)
{
    if (box)
        return (cordes_polytope){dim,
                                 1 << dim,
                                 {{0},
                                  {1},
                                  {1, 1},
                                  {0, 1},
                                  {0, 0, 1},
                                  {1, 0, 1},
                                  {1, 1, 1},
                                  {0, 1, 1}}};
    return (cordes_polytope){dim, dim + 1, {{0}, {1}, {0, 1}, {0, 0, 1}}};
}

/* In the coordinates xi, all simplices are the same. */
static int simplex_family(cordes_context *ctx, const cordes_space *space,
                          int degree, cordes_family **result)
{
    const cordes_polytope unit = unit_cell(space->dim, false);
    cordes_basis basis;
    cordes_rule rule = {0};
    int status = cordes_basis_fit_frame(ctx, &space->gauss, 1, &unit, 0, degree,
                                        &basis, &rule);
    if (!status)
        status =
            cordes_family_arnoldi(ctx, space->dim, degree, &rule, true, result);
    cordes_rule_clear(&rule);
    return status;
}

static const cordes_family *shared_family(cordes_context *ctx,
                                          cordes_space *space,
                                          const cordes_basis *basis)
{
    const int degree = basis->degree;
    const int family_type =
        basis->box ? TOTAL_ON_BOX + basis->partial : ON_SIMPLEX;
    cordes_family **family = &space->family[family_type][degree];
    const cordes_family *found;
    CORDES_OMP(critical(cordes_family))
    {
        if (!*family && basis->box)
            cordes_family_legendre(ctx, space->dim, degree, basis->partial,
                                   family);
        else if (!*family)
            simplex_family(ctx, space, degree, family);
        found = *family;
    }
    return found;
}

static bool is_reduced(const cordes_space *space, int64_t element)
{
    return space->reduced && cordes_lists_length(&space->cells, element) > 1;
}

/* Take a rule to the coordinates xi, and to total weight 1.  Returns the total
 * that it had. */
static double normalise(int dim, const cordes_basis *basis, cordes_rule *rule)
{
    double volume = 0;
    for (int64_t q = 0; q < rule->n; q++)
        volume += rule->w[q];
    for (int64_t q = 0; q < rule->n; q++) {
        double d[3];
        cordes_minus3(rule->x[q], basis->centre, d);
        for (int a = 0; a < dim; a++)
            rule->x[q][a] = cordes_dot3(basis->frame[a], d);
        rule->w[q] /= volume;
    }
    return volume;
}

/* Choose an agglomerate's reduced rule, and make the family for it. */
static int make_reduced_family(cordes_context *ctx, cordes_space *space,
                               int64_t element, const cordes_polytope *cell,
                               cordes_rule *rule)
{
    enum { EFFORTS = 4 };
    int status;
    const cordes_lists *cells = &space->cells;
    cordes_basis *basis = &space->basis[space->kind[element]];
    for (int effort = 0; effort < EFFORTS; effort++) {
        cordes_family_free(basis->own_family);
        basis->own_family = NULL;
        CORDES_TRY(cordes_reduced_cell_orders(
            ctx, basis, cordes_lists_length(cells, element), cell,
            cells->item + cells->start[element], effort, space->reduced_order));
        CORDES_TRY(cordes_space_rule(ctx, space, element, 0, rule));
        basis->scale = 1 / sqrt(normalise(space->dim, basis, rule));
        CORDES_TRY(cordes_family_arnoldi(ctx, space->dim, basis->degree, rule,
                                         false, &basis->own_family));
        basis->family = basis->own_family;
        if (cordes_reduced_rule_suffices(basis->family))
            break;
    }
done:
    return status;
}

static int make_basis(cordes_context *ctx, cordes_space *space, int64_t element,
                      int degree, bool partial, cordes_rule *rule)
{
    int status;
    cordes_basis *basis = &space->basis[space->kind[element]];
    const int64_t ncell = cordes_lists_length(&space->cells, element);
    const int64_t *member = space->cells.item + space->cells.start[element];
    cordes_polytope *cell = CORDES_NEW(ctx, cordes_polytope, ncell);
    CORDES_NEED(cell && ncell > 0);
    for (int64_t c = 0; c < ncell; c++)
        cell_shape(space, member[c], &cell[c]);
    const bool simplex = ncell == 1 && cordes_polytope_is_simplex(cell);
    const bool reduced = is_reduced(space, element);
    const double noise =
        8 * DBL_EPSILON * cordes_norm3(cordes_space_origin(space, element));
    CORDES_TRY(cordes_basis_fit_frame(
        ctx, &space->gauss, ncell, cell, noise,
        simplex || reduced || space->sizes_only ? 1 : degree, basis, rule));
    basis->box &= !reduced;
    basis->degree = degree;
    basis->partial = partial && basis->box;
    basis->size = (int)cordes_family_size(space->dim, degree, basis->partial);
    if (basis->size > CORDES_BASIS_MAX)
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "degree %d gives %d unknowns a cell; the limit "
                               "is %d",
                               degree, basis->size, CORDES_BASIS_MAX));
    if (space->sizes_only)
        goto done;
    if (reduced) {
        status = make_reduced_family(ctx, space, element, cell, rule);
    } else if (basis->box || simplex) {
        basis->family = shared_family(ctx, space, basis);
    } else {
        status = cordes_family_arnoldi(ctx, space->dim, degree, rule, false,
                                       &basis->own_family);
        basis->family = basis->own_family;
    }
done:
    free(cell);
    return status;
}

static int make_bases(cordes_context *ctx, const cordes_space_spec *spec,
                      cordes_space *space)
{
    int64_t *representative =
        cordes_representatives(ctx, space->nelem, space->kind, space->nkind);
    space->basis = CORDES_ZEROS(ctx, cordes_basis, space->nkind);
    if (representative && space->basis) {
        CORDES_OMP(parallel if (space->nkind > 16))
        {
            cordes_rule rule = {0};
            CORDES_OMP(for schedule(dynamic, 8))
            for (int64_t k = 0; k < space->nkind; k++)
                if (cordes_go_on(ctx, "bases", k, space->nkind))
                    make_basis(ctx, space, representative[k],
                               spec->degree[representative[k]],
                               wants_partial(spec, representative[k]), &rule);
            cordes_rule_clear(&rule);
        }
    }
    free(representative);
    return cordes_status(ctx);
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
    CORDES_TRY(make_bases(ctx, spec, space));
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

/* The number of quadrature points per direction on a cell. */
static int rule_order(const cordes_space *space, int64_t cell, int extra)
{
    const int64_t element = space->owner[cell];
    if (is_reduced(space, element))
        return space->reduced_order[cell];
    const bool simplex = cordes_lists_length(&space->mesh->cell_vertices,
                                             cell) == space->dim + 1;
    return cordes_space_basis(space, element)->degree + extra +
           (simplex ? 1 : 2);
}

int cordes_space_rule(cordes_context *ctx, const cordes_space *space,
                      int64_t element, int extra, cordes_rule *rule)
{
    const cordes_lists *cells = &space->cells;
    rule->n = 0;
    for (int64_t c = cells->start[element]; c < cells->start[element + 1];
         c++) {
        cordes_polytope shape;
        cell_shape(space, cells->item[c], &shape);
        if (cordes_rule_append(ctx, &space->gauss, &shape,
                               rule_order(space, cells->item[c], extra), rule))
            return CORDES_ERROR_MEMORY;
    }
    return CORDES_OK;
}

int cordes_space_reference_rule(cordes_context *ctx, const cordes_space *space,
                                int64_t element, int extra, cordes_rule *rule)
{
    int status;
    const cordes_polytope unit =
        unit_cell(space->dim, cordes_space_basis(space, element)->box);
    const int64_t cell = space->cells.item[space->cells.start[element]];
    cordes_basis basis;
    CORDES_TRY(cordes_basis_fit_frame(ctx, &space->gauss, 1, &unit, 0, 1,
                                      &basis, rule));
    rule->n = 0;
    CORDES_TRY(cordes_rule_append(ctx, &space->gauss, &unit,
                                  rule_order(space, cell, extra), rule));
    normalise(space->dim, &basis, rule);
done:
    return status;
}

int64_t cordes_space_rule_size(const cordes_space *space, int64_t element,
                               int extra)
{
    const cordes_lists *cells = &space->cells;
    int64_t size = 0;
    for (int64_t c = cells->start[element]; c < cells->start[element + 1];
         c++) {
        const int64_t order = rule_order(space, cells->item[c], extra);
        size += order * order * (space->dim == 3 ? order : 1);
    }
    return size;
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
