/* Coarsening of a distributed space.
 *
 * Refinements that were made after partitioning are undone locally by each
 * rank.  From the partitioned mesh downwards, every rank chooses the global
 * coarse spaces redundantly, which is cheap as they hold only sizes, and keeps
 * its local part of each.  A coarse element belongs to the rank of its first
 * child. */
#include "multigrid/coarsening.h"

#include "base/intern.h"

/* Encode an element's degree, and whether it is total or partial, in one
 * integer.  A lower degree, and then a total one, gives a larger code; merge()
 * gives a parent's code from those of its children. */
static int64_t encode(const cordes_space *space, int64_t element)
{
    const cordes_basis *basis = cordes_space_basis(space, element);
    return 2 * (int64_t)(CORDES_DEGREE_MAX - basis->degree) + !basis->partial;
}

static int64_t merge(int64_t a, int64_t b)
{
    return CORDES_MAX(a, b) | ((a | b) & 1);
}

/* Create the space with these codes: on a local mesh or, if that is NULL, on
 * `mesh` and with sizes only. */
static int decode(cordes_context *ctx, const cordes_local_mesh *local_mesh,
                  const cordes_mesh *mesh, const int64_t *code, bool reduced,
                  cordes_space **result)
{
    int status;
    const int64_t n = local_mesh ? local_mesh->halo->count : mesh->ncell;
    int *degree = CORDES_NEW(ctx, int, n);
    bool *total = CORDES_NEW(ctx, bool, n);
    CORDES_NEED(degree && total);
    for (int64_t e = 0; e < n; e++) {
        degree[e] = CORDES_DEGREE_MAX - (int)(code[e] / 2);
        total[e] = code[e] % 2;
    }
    const cordes_space_spec spec = {.degree = degree,
                                    .partial = true,
                                    .total = total,
                                    .owner =
                                        local_mesh ? local_mesh->owner : NULL,
                                    .nelem = n,
                                    .local_mesh = local_mesh,
                                    .reduced = reduced,
                                    .sizes_only = !local_mesh};
    status = cordes_space_create(ctx, mesh, &spec, result);
done:
    free(degree);
    free(total);
    return status;
}

static int unrefine(cordes_context *ctx, const cordes_space *fine,
                    cordes_coarse_space *next)
{
    int status;
    const cordes_local_mesh *coarser = fine->local_mesh->coarser;
    int64_t *code = CORDES_ZEROS(ctx, int64_t, coarser->halo->count);
    next->parent = CORDES_NEW(ctx, int64_t, fine->nown);
    CORDES_NEED(code && next->parent);
    for (int64_t e = 0; e < fine->nown; e++) {
        const int64_t parent = next->parent[e] = fine->local_mesh->source[e];
        code[parent] = merge(code[parent], encode(fine, e));
    }
    CORDES_TRY(cordes_halo_update(ctx, coarser->halo, code));
    status = decode(ctx, coarser, coarser->mesh, code, false, &next->space);
done:
    free(code);
    return status;
}

/* Build the global space from the distributed one on the partitioned mesh. */
static int gather_global_space(cordes_context *ctx,
                               cordes_parallel_coarsening *coarsening,
                               const cordes_space *fine)
{
    int status;
    const cordes_global_mesh *global = fine->local_mesh->global;
    int64_t *code = CORDES_ZEROS(ctx, int64_t, global->ncell);
    coarsening->owner_rank = CORDES_NEW(ctx, int64_t, global->ncell);
    CORDES_NEED(code && coarsening->owner_rank);
    for (int64_t c = 0; c < global->ncell; c++)
        coarsening->owner_rank[c] = global->owner_rank[c];
    for (int64_t e = 0; e < fine->nown; e++)
        code[fine->local_mesh->source[e]] = encode(fine, e);
    CORDES_TRY(cordes_comm_reduce(ctx, cordes_space_comm(fine),
                                  CORDES_MAX_INTEGERS, global->ncell, code));
    status = decode(ctx, NULL, global->mesh, code, false, &coarsening->space);
done:
    free(code);
    return status;
}

/* Different machines could round differently, and so choose different
 * spaces. */
static int check_agreement(cordes_context *ctx, const cordes_comm *comm,
                           int64_t n, const cordes_coarse_space *chosen)
{
    uint64_t hash = 0;
    bool same;
    for (int64_t e = 0; chosen->space && e < n; e++)
        hash = cordes_hash(hash, (uint64_t)chosen->parent[e]);
    const int status = cordes_comm_same(ctx, comm, hash, &same);
    return status || same
               ? status
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "the ranks made different coarse meshes; they "
                             "must run one build on like machines");
}

/* Fill `next` with this rank's part of the global space `chosen`, and set the
 * owner_rank of each element of `chosen`. */
static int keep_local_part(cordes_context *ctx,
                           const cordes_parallel_coarsening *coarsening,
                           const cordes_space *fine,
                           const cordes_coarse_space *chosen,
                           int64_t *owner_rank, cordes_coarse_space *next)
{
    int status;
    const cordes_space *global = chosen->space;
    const int64_t *source = fine->local_mesh->source;
    bool *is_parent = CORDES_ZEROS(ctx, bool, global->nelem);
    int64_t *local = CORDES_NEW(ctx, int64_t, 2 * global->nelem);
    next->parent = CORDES_NEW(ctx, int64_t, fine->nown);
    next->changed = CORDES_NEW(ctx, bool, fine->nelem);
    CORDES_NEED(is_parent && local && next->parent && next->changed);
    int64_t *code = local + global->nelem;
    for (int64_t e = coarsening->space->nelem - 1; e >= 0; e--)
        owner_rank[chosen->parent[e]] = coarsening->owner_rank[e];
    for (int64_t e = 0; e < fine->nown; e++)
        is_parent[chosen->parent[source[e]]] = true;
    CORDES_TRY(cordes_local_mesh_cut(ctx, fine->local_mesh, global->mesh,
                                     global->owner, global->nelem, owner_rank,
                                     is_parent, &next->local_mesh));
    const cordes_local_mesh *local_mesh = next->local_mesh;
    for (int64_t e = 0; e < local_mesh->halo->count; e++) {
        local[local_mesh->source[e]] = e;
        code[e] = encode(global, local_mesh->source[e]);
    }
    for (int64_t e = 0; e < fine->nown; e++)
        next->parent[e] = local[chosen->parent[source[e]]];
    for (int64_t e = 0; e < fine->nelem; e++)
        next->changed[e] = chosen->changed[source[e]];
    status = decode(ctx, local_mesh, local_mesh->mesh, code, global->reduced,
                    &next->space);
done:
    free(is_parent);
    free(local);
    return status;
}

int cordes_parallel_coarsening_next(cordes_context *ctx,
                                    cordes_parallel_coarsening *coarsening,
                                    const cordes_space *fine,
                                    cordes_coarse_space *next)
{
    int status;
    cordes_coarse_space chosen = {0};
    int64_t *owner_rank = NULL;
    *next = (cordes_coarse_space){0};
    if (fine->local_mesh->coarser) {
        status = unrefine(ctx, fine, next);
        goto done;
    }
    if (!coarsening->space)
        CORDES_TRY(gather_global_space(ctx, coarsening, fine));
    CORDES_TRY(cordes_coarse_space_choose(ctx, coarsening->space,
                                          coarsening->lean, &chosen));
    CORDES_TRY(check_agreement(ctx, cordes_space_comm(fine),
                               coarsening->space->nelem, &chosen));
    if (!chosen.space)
        goto done;
    owner_rank = CORDES_NEW(ctx, int64_t, chosen.space->nelem);
    CORDES_NEED(owner_rank);
    CORDES_TRY(
        keep_local_part(ctx, coarsening, fine, &chosen, owner_rank, next));
    if (!chosen.mesh) {
        chosen.mesh = coarsening->mesh;
        coarsening->mesh = NULL;
    }
    cordes_parallel_coarsening_clear(coarsening);
    *coarsening = (cordes_parallel_coarsening){coarsening->lean, chosen.space,
                                               chosen.mesh, owner_rank};
    chosen.space = NULL;
    chosen.mesh = NULL;
    owner_rank = NULL;
done:
    if (status)
        cordes_coarse_space_clear(next);
    cordes_coarse_space_clear(&chosen);
    free(owner_rank);
    return status;
}

void cordes_parallel_coarsening_clear(cordes_parallel_coarsening *coarsening)
{
    cordes_space_free(coarsening->space);
    cordes_mesh_free(coarsening->mesh);
    free(coarsening->owner_rank);
    *coarsening = (cordes_parallel_coarsening){.lean = coarsening->lean};
}
