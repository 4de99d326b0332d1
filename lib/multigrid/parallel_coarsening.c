/* The coarser spaces below a shared one.
 *
 * Refinements that the ranks made are undone by each rank alone.  From the mesh
 * that was partitioned downwards, every rank chooses the whole spaces, which
 * costs little as they are bare, and keeps its piece of each.  A coarse element
 * goes to the rank of its first child. */
#include "multigrid/coarsening.h"

#include "base/intern.h"

/* An element's degree and its kind in one word.  The largest word among some
 * children is that of their parent. */
static int64_t encode(const cordes_space *space, int64_t element)
{
    const cordes_basis *basis = cordes_space_basis(space, element);
    return 2 * (int64_t)(CORDES_DEGREE_MAX - basis->degree) + !basis->partial;
}

static int64_t merge(int64_t a, int64_t b)
{
    return CORDES_MAX(a, b) | ((a | b) & 1);
}

/* The space with these words, on a piece or else bare on a mesh. */
static int decode(cordes_context *ctx, const cordes_local_mesh *local_mesh,
                  const cordes_mesh *mesh, const int64_t *word,
                  cordes_space **result)
{
    int status;
    const int64_t n = local_mesh ? local_mesh->halo->count : mesh->ncell;
    int *degree = CORDES_NEW(ctx, int, n);
    bool *total = CORDES_NEW(ctx, bool, n);
    CORDES_NEED(degree && total);
    for (int64_t e = 0; e < n; e++) {
        degree[e] = CORDES_DEGREE_MAX - (int)(word[e] / 2);
        total[e] = word[e] % 2;
    }
    const cordes_space_spec spec = {.degree = degree,
                                    .partial = true,
                                    .total = total,
                                    .owner =
                                        local_mesh ? local_mesh->owner : NULL,
                                    .nelem = n,
                                    .local_mesh = local_mesh,
                                    .bare = !local_mesh};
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
    const cordes_local_mesh *below = fine->local_mesh->below;
    int64_t *word = CORDES_ZEROS(ctx, int64_t, below->halo->count);
    next->parent = CORDES_NEW(ctx, int64_t, fine->nown);
    CORDES_NEED(word && next->parent);
    for (int64_t e = 0; e < fine->nown; e++) {
        const int64_t parent = next->parent[e] = fine->local_mesh->source[e];
        word[parent] = merge(word[parent], encode(fine, e));
    }
    CORDES_TRY(cordes_halo_update(ctx, below->halo, word));
    status = decode(ctx, below, below->mesh, word, &next->space);
done:
    free(word);
    return status;
}

/* Start from the space on the first piece. */
static int begin(cordes_context *ctx, cordes_parallel_coarsening *coarsening,
                 const cordes_space *fine)
{
    int status;
    const cordes_global_mesh *global = fine->local_mesh->global;
    int64_t *word = CORDES_ZEROS(ctx, int64_t, global->ncell);
    coarsening->home = CORDES_NEW(ctx, int64_t, global->ncell);
    CORDES_NEED(word && coarsening->home);
    for (int64_t c = 0; c < global->ncell; c++)
        coarsening->home[c] = global->home[c];
    for (int64_t e = 0; e < fine->nown; e++)
        word[fine->local_mesh->source[e]] = encode(fine, e);
    CORDES_TRY(cordes_comm_reduce(ctx, cordes_space_comm(fine),
                                  CORDES_MAX_INTEGERS, global->ncell, word));
    status = decode(ctx, NULL, global->mesh, word, &coarsening->space);
done:
    free(word);
    return status;
}

/* Unlike machines could round, and so choose, differently. */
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

/* Fill `next` with this rank's part of `chosen`, whose homes are set too. */
static int keep_piece(cordes_context *ctx,
                      const cordes_parallel_coarsening *coarsening,
                      const cordes_space *fine,
                      const cordes_coarse_space *chosen, int64_t *home,
                      cordes_coarse_space *next)
{
    int status;
    const cordes_space *global = chosen->space;
    const int64_t *source = fine->local_mesh->source;
    bool *parental = CORDES_ZEROS(ctx, bool, global->nelem);
    int64_t *local = CORDES_NEW(ctx, int64_t, 2 * global->nelem);
    next->grouped = chosen->grouped;
    next->parent = CORDES_NEW(ctx, int64_t, fine->nown);
    next->changed = CORDES_NEW(ctx, bool, fine->nelem);
    CORDES_NEED(parental && local && next->parent && next->changed);
    int64_t *word = local + global->nelem;
    for (int64_t e = coarsening->space->nelem - 1; e >= 0; e--)
        home[chosen->parent[e]] = coarsening->home[e];
    for (int64_t e = 0; e < fine->nown; e++)
        parental[chosen->parent[source[e]]] = true;
    CORDES_TRY(cordes_local_mesh_cut(ctx, fine->local_mesh, global->mesh,
                                     global->owner, global->nelem, home,
                                     parental, &next->local_mesh));
    const cordes_local_mesh *local_mesh = next->local_mesh;
    for (int64_t e = 0; e < local_mesh->halo->count; e++) {
        local[local_mesh->source[e]] = e;
        word[e] = encode(global, local_mesh->source[e]);
    }
    for (int64_t e = 0; e < fine->nown; e++)
        next->parent[e] = local[chosen->parent[source[e]]];
    for (int64_t e = 0; e < fine->nelem; e++)
        next->changed[e] = chosen->changed[source[e]];
    status = decode(ctx, local_mesh, local_mesh->mesh, word, &next->space);
done:
    free(parental);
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
    int64_t *home = NULL;
    *next = (cordes_coarse_space){0};
    if (fine->local_mesh->below) {
        status = unrefine(ctx, fine, next);
        goto done;
    }
    if (!coarsening->space)
        CORDES_TRY(begin(ctx, coarsening, fine));
    CORDES_TRY(cordes_coarse_space_choose(ctx, coarsening->space, &chosen));
    CORDES_TRY(check_agreement(ctx, cordes_space_comm(fine),
                               coarsening->space->nelem, &chosen));
    if (!chosen.space)
        goto done;
    home = CORDES_NEW(ctx, int64_t, chosen.space->nelem);
    CORDES_NEED(home);
    CORDES_TRY(keep_piece(ctx, coarsening, fine, &chosen, home, next));
    if (!chosen.mesh) {
        chosen.mesh = coarsening->mesh;
        coarsening->mesh = NULL;
    }
    cordes_parallel_coarsening_clear(coarsening);
    *coarsening = (cordes_parallel_coarsening){chosen.space, chosen.mesh, home};
    chosen.space = NULL;
    chosen.mesh = NULL;
    home = NULL;
done:
    if (status)
        cordes_coarse_space_clear(next);
    cordes_coarse_space_clear(&chosen);
    free(home);
    return status;
}

void cordes_parallel_coarsening_clear(cordes_parallel_coarsening *coarsening)
{
    cordes_space_free(coarsening->space);
    cordes_mesh_free(coarsening->mesh);
    free(coarsening->home);
    *coarsening = (cordes_parallel_coarsening){0};
}
