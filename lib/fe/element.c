/* The bases and quadrature rules of a space's elements. */
#include "fe/element.h"

#include "base/classifier.h"
#include "base/threads.h"
#include "fe/reduced.h"
#include "mesh/geometry.h"

#include <float.h>

enum { ON_SIMPLEX, TOTAL_ON_BOX, PARTIAL_ON_BOX };

void cordes_space_cell_shape(const cordes_space *space, int64_t cell,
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
        cordes_space_cell_shape(space, member[c], &cell[c]);
    const bool simplex = ncell == 1 && cordes_polytope_is_simplex(cell);
    const bool reduced = cordes_space_is_reduced(space, element);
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

int cordes_space_make_bases(cordes_context *ctx, const cordes_space_spec *spec,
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
                    make_basis(
                        ctx, space, representative[k],
                        spec->degree[representative[k]],
                        cordes_space_wants_partial(spec, representative[k]),
                        &rule);
            cordes_rule_clear(&rule);
        }
    }
    free(representative);
    return cordes_status(ctx);
}

/* The number of quadrature points per direction on a cell. */
static int rule_order(const cordes_space *space, int64_t cell, int extra)
{
    const int64_t element = space->owner[cell];
    if (cordes_space_is_reduced(space, element))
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
        cordes_space_cell_shape(space, cells->item[c], &shape);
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
