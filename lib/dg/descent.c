/* The coarser spaces below a shared one.
 *
 * Refinements that the ranks made are undone by each rank alone.  From the mesh
 * that was partitioned downwards, every rank chooses the whole spaces, which
 * costs little as they are bare, and keeps its piece of each.  A coarse element
 * goes to the rank of its first child. */
#include "dg/coarser.h"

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
static int decode(cordes_context *ctx, const cordes_piece *piece,
                  const cordes_mesh *mesh, const int64_t *word,
                  cordes_space **result)
{
    int status;
    const int64_t n = piece ? piece->halo->count : mesh->ncell;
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
                                    .owner = piece ? piece->owner : NULL,
                                    .nelem = n,
                                    .piece = piece,
                                    .bare = !piece};
    status = cordes_space_create(ctx, mesh, &spec, result);
done:
    free(degree);
    free(total);
    return status;
}

static int unrefine(cordes_context *ctx, const cordes_space *fine,
                    cordes_coarser *next)
{
    int status;
    const cordes_piece *below = fine->piece->below;
    int64_t *word = CORDES_ZEROS(ctx, int64_t, below->halo->count);
    next->parent = CORDES_NEW(ctx, int64_t, fine->nown);
    CORDES_NEED(word && next->parent);
    for (int64_t e = 0; e < fine->nown; e++) {
        const int64_t parent = next->parent[e] = fine->piece->source[e];
        word[parent] = merge(word[parent], encode(fine, e));
    }
    CORDES_TRY(cordes_halo_update(ctx, below->halo, word));
    status = decode(ctx, below, below->mesh, word, &next->space);
done:
    free(word);
    return status;
}

/* Start from the space on the first piece. */
static int begin(cordes_context *ctx, cordes_descent *descent,
                 const cordes_space *fine)
{
    int status;
    const cordes_whole *whole = fine->piece->whole;
    int64_t *word = CORDES_ZEROS(ctx, int64_t, whole->ncell);
    descent->home = CORDES_NEW(ctx, int64_t, whole->ncell);
    CORDES_NEED(word && descent->home);
    for (int64_t c = 0; c < whole->ncell; c++)
        descent->home[c] = whole->home[c];
    for (int64_t e = 0; e < fine->nown; e++)
        word[fine->piece->source[e]] = encode(fine, e);
    CORDES_TRY(cordes_team_reduce(ctx, cordes_space_team(fine), CORDES_MOST,
                                  whole->ncell, word));
    status = decode(ctx, NULL, whole->mesh, word, &descent->space);
done:
    free(word);
    return status;
}

/* Unlike machines could round, and so choose, differently. */
static int check_agreement(cordes_context *ctx, const cordes_team *team,
                           int64_t n, const cordes_coarser *chosen)
{
    uint64_t hash = 0;
    bool same;
    for (int64_t e = 0; chosen->space && e < n; e++)
        hash = cordes_hash(hash, (uint64_t)chosen->parent[e]);
    const int status = cordes_team_same(ctx, team, hash, &same);
    return status || same
               ? status
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "the ranks made different coarse meshes; they "
                             "must run one build on like machines");
}

/* Fill `next` with this rank's part of `chosen`, whose homes are set too. */
static int keep_piece(cordes_context *ctx, const cordes_descent *descent,
                      const cordes_space *fine, const cordes_coarser *chosen,
                      int64_t *home, cordes_coarser *next)
{
    int status;
    const cordes_space *whole = chosen->space;
    const int64_t *source = fine->piece->source;
    bool *parental = CORDES_ZEROS(ctx, bool, whole->nelem);
    int64_t *local = CORDES_NEW(ctx, int64_t, 2 * whole->nelem);
    next->grouped = chosen->grouped;
    next->parent = CORDES_NEW(ctx, int64_t, fine->nown);
    next->changed = CORDES_NEW(ctx, bool, fine->nelem);
    CORDES_NEED(parental && local && next->parent && next->changed);
    int64_t *word = local + whole->nelem;
    for (int64_t e = descent->space->nelem - 1; e >= 0; e--)
        home[chosen->parent[e]] = descent->home[e];
    for (int64_t e = 0; e < fine->nown; e++)
        parental[chosen->parent[source[e]]] = true;
    CORDES_TRY(cordes_piece_cut(ctx, fine->piece, whole->mesh, whole->owner,
                                whole->nelem, home, parental, &next->piece));
    const cordes_piece *piece = next->piece;
    for (int64_t e = 0; e < piece->halo->count; e++) {
        local[piece->source[e]] = e;
        word[e] = encode(whole, piece->source[e]);
    }
    for (int64_t e = 0; e < fine->nown; e++)
        next->parent[e] = local[chosen->parent[source[e]]];
    for (int64_t e = 0; e < fine->nelem; e++)
        next->changed[e] = chosen->changed[source[e]];
    status = decode(ctx, piece, piece->mesh, word, &next->space);
done:
    free(parental);
    free(local);
    return status;
}

int cordes_descent_next(cordes_context *ctx, cordes_descent *descent,
                        const cordes_space *fine, cordes_coarser *next)
{
    int status;
    cordes_coarser chosen = {0};
    int64_t *home = NULL;
    *next = (cordes_coarser){0};
    if (fine->piece->below) {
        status = unrefine(ctx, fine, next);
        goto done;
    }
    if (!descent->space)
        CORDES_TRY(begin(ctx, descent, fine));
    CORDES_TRY(cordes_coarser_choose(ctx, descent->space, &chosen));
    CORDES_TRY(check_agreement(ctx, cordes_space_team(fine),
                               descent->space->nelem, &chosen));
    if (!chosen.space)
        goto done;
    home = CORDES_NEW(ctx, int64_t, chosen.space->nelem);
    CORDES_NEED(home);
    CORDES_TRY(keep_piece(ctx, descent, fine, &chosen, home, next));
    if (!chosen.mesh) {
        chosen.mesh = descent->mesh;
        descent->mesh = NULL;
    }
    cordes_descent_clear(descent);
    *descent = (cordes_descent){chosen.space, chosen.mesh, home};
    chosen.space = NULL;
    chosen.mesh = NULL;
    home = NULL;
done:
    if (status)
        cordes_coarser_clear(next);
    cordes_coarser_clear(&chosen);
    free(home);
    return status;
}

void cordes_descent_clear(cordes_descent *descent)
{
    cordes_space_free(descent->space);
    cordes_mesh_free(descent->mesh);
    free(descent->home);
    *descent = (cordes_descent){0};
}
