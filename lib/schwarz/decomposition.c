/* Subdomains and a coarse space, from the mesh. */
#include "schwarz/decomposition.h"

#include "fe/degrees.h"
#include "fe/transfer.h"
#include "mesh/hierarchy.h"

int64_t cordes_subdomains_default(int dim, int64_t n, int64_t most)
{
    const int64_t step = INT64_C(1) << dim;
    int64_t count = step;
    while (n / count > 8000 && count * step <= most)
        count *= step;
    return CORDES_MIN(count, most);
}

static int is_even(cordes_context *ctx, int64_t ncell, const int64_t *part,
                   int64_t count, bool *even)
{
    cordes_lists parts;
    if (cordes_lists_group(ctx, ncell, part, count, &parts))
        return CORDES_ERROR_MEMORY;
    *even = true;
    for (int64_t i = 0; i < count; i++)
        *even &= cordes_lists_length(&parts, i) * count == ncell;
    cordes_lists_clear(&parts);
    return CORDES_OK;
}

static bool is_power(int64_t count, int dim)
{
    int64_t k = 1;
    while (k * k * (dim == 3 ? k : 1) < count)
        k++;
    return k * k * (dim == 3 ? k : 1) == count;
}

/* Agglomerate the coarse cells first, and partition them into subdomains.  If
 * there are too few coarse cells, or they prevent a partition into equal boxes,
 * partition first and cut the coarse cells to fit the subdomains. */
static int nest(cordes_context *ctx, const cordes_space *space, int64_t ratio,
                int64_t *count, int64_t *part, int64_t *group, int64_t *ngroup)
{
    int status;
    const cordes_mesh *mesh = space->mesh;
    bool even = false;
    CORDES_TRY(cordes_mesh_agglomerate(ctx, mesh, ratio, NULL, group, ngroup));
    const int64_t natural = *ngroup;
    if (*count == 0)
        *count = cordes_subdomains_default(space->dim, space->ndof, natural);
    if (*count <= natural) {
        CORDES_TRY(
            cordes_mesh_partition(ctx, mesh, group, natural, *count, part));
        CORDES_TRY(is_even(ctx, mesh->ncell, part, *count, &even));
        if (even || mesh->ncell % *count || !is_power(*count, mesh->dim))
            goto done;
    }
    CORDES_TRY(cordes_mesh_partition(ctx, mesh, NULL, 0, *count, part));
    CORDES_TRY(is_even(ctx, mesh->ncell, part, *count, &even));
    if (*count <= natural && !even)
        return cordes_mesh_partition(ctx, mesh, group, natural, *count, part);
    CORDES_TRY(cordes_mesh_agglomerate(ctx, mesh, ratio, part, group, ngroup));
    if (*count > natural)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "%s %lld gives %lld coarse cells, fewer than the %lld "
                   "subdomains; they are cut into %lld, so that they nest",
                   cordes_name_option(ctx, "coarsen").text, (long long)ratio,
                   (long long)natural, (long long)*count, (long long)*ngroup);
done:
    return status;
}

static int coarse_space(cordes_context *ctx, const cordes_space *space,
                        const char *q, const int64_t *group, int64_t ngroup,
                        cordes_sparse **prolongation)
{
    int status;
    cordes_space *coarse = NULL;
    cordes_blocks *P = NULL;
    int *lowest = CORDES_NEW(ctx, int, 2 * ngroup);
    CORDES_NEED(lowest);
    int *degree = q ? lowest + ngroup : lowest;
    cordes_lowest_degrees(space, group, ngroup, lowest);
    if (q)
        CORDES_TRY(cordes_degrees_evaluate(ctx, space->mesh, "coarse-degree", q,
                                           group, ngroup, lowest, degree));
    CORDES_TRY(cordes_subspace_create(ctx, space, NULL, group, ngroup, degree,
                                      false, &coarse));
    CORDES_TRY(cordes_prolongation(ctx, space, coarse, group, &P));
    CORDES_TRY(cordes_blocks_to_sparse(ctx, P, 0, NULL, prolongation));
    status = cordes_sparse_drop(ctx, *prolongation, 1e-15, false);
done:
    cordes_blocks_free(P);
    cordes_space_free(coarse);
    free(lowest);
    return status;
}

/* The cells that hold some unknown of each subdomain. */
static int cells_of(cordes_context *ctx, const cordes_space *space,
                    const cordes_lists *dofs, cordes_lists *cells)
{
    int status;
    int64_t *cell = CORDES_NEW(ctx, int64_t, space->ndof);
    CORDES_NEED(cell);
    CORDES_TRY(
        cordes_lists_create(ctx, dofs->count, dofs->start[dofs->count], cells));
    for (int64_t j = 0, c = 0; j < space->ndof; j++)
        cell[j] = c += j == space->offset[c + 1];
    for (int64_t i = 0, used = 0; i < dofs->count; i++) {
        for (int64_t k = dofs->start[i]; k < dofs->start[i + 1]; k++)
            if (used == cells->start[i] ||
                cells->item[used - 1] != cell[dofs->item[k]])
                cells->item[used++] = cell[dofs->item[k]];
        cells->start[i + 1] = used;
    }
done:
    free(cell);
    return status;
}

int cordes_decompose_space(cordes_context *ctx, const cordes_space *space,
                           const cordes_decomposition_options *options,
                           cordes_decomposition *result)
{
    int status;
    const cordes_mesh *mesh = space->mesh;
    const cordes_lists *given = options->given;
    int64_t count = given ? 1 : options->subdomains, ngroup;
    cordes_lists cells = {0};
    *result = (cordes_decomposition){0};
    if (count > mesh->ncell)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "more subdomains (%lld) than cells (%lld)",
                           (long long)count, (long long)mesh->ncell);
    int64_t *part = CORDES_NEW(ctx, int64_t, 2 * mesh->ncell);
    CORDES_NEED(part);
    if (options->coarsen > 0) {
        int64_t *group = part + mesh->ncell;
        CORDES_TRY(
            nest(ctx, space, options->coarsen, &count, part, group, &ngroup));
        CORDES_TRY(coarse_space(ctx, space, options->q, group, ngroup,
                                &result->prolongation));
    } else {
        if (count == 0)
            count =
                cordes_subdomains_default(space->dim, space->ndof, mesh->ncell);
        CORDES_TRY(cordes_mesh_partition(ctx, mesh, NULL, 0, count, part));
    }
    CORDES_TRY(given
                   ? cells_of(ctx, space, given, &cells)
                   : cordes_lists_group(ctx, mesh->ncell, part, count, &cells));
    if (options->overlap > 0)
        CORDES_TRY(cordes_mesh_overlap(ctx, mesh, options->overlap, &cells));
    if (given && options->overlap == 0)
        status = cordes_lists_copy(ctx, given, &result->subdomains);
    else
        status = cordes_space_dofs(ctx, space, &cells, &result->subdomains);
done:
    if (status)
        cordes_decomposition_clear(result);
    cordes_lists_clear(&cells);
    free(part);
    return status;
}

void cordes_decomposition_clear(cordes_decomposition *decomposition)
{
    cordes_lists_clear(&decomposition->subdomains);
    cordes_sparse_free(decomposition->prolongation);
    free(decomposition->owner);
    *decomposition = (cordes_decomposition){0};
}
