/* A space with its assembled forms, and the chain of coarser ones below it. */
#include "dg/level.h"

#include "dg/transfer.h"
#include "mesh/hierarchy.h"

/* A level with no more unknowns is solved directly.  So is a much larger one
 * that has no mesh of half its size below it: the levels would not pay. */
enum { COARSEST = 600, DIRECT_2D = 6000, DIRECT_3D = 3000 };

int cordes_level_create(cordes_context *ctx, const cordes_space *space,
                        const cordes_penalties *penalties, double lambda,
                        bool with_S, cordes_level **result)
{
    int status;
    cordes_level *level = CORDES_ZEROS(ctx, cordes_level, 1);
    *result = NULL;
    CORDES_NEED(level);
    level->space = space;
    CORDES_TRY(cordes_form_create(ctx, space, penalties, lambda, &level->form));
    CORDES_TRY(cordes_form_matrices(ctx, level->form, &level->A,
                                    with_S ? &level->S : NULL));
    CORDES_TRY(cordes_form_check_definite(ctx, level->form, level->A));
    *result = level;
    level = NULL;
done:
    cordes_level_free(level);
    return status;
}

/* A coarser space, on a mesh of its own or on the same one. */
typedef struct {
    cordes_mesh *mesh;
    int64_t count, *parent; /* count is 0 if there is none */
    int *degree;
} plan;

/* Group a space's elements into agglomerates of a few.  Fewer than 2^d keep the
 * iterations from growing with the levels. */
static int agglomerate(cordes_context *ctx, const cordes_space *fine,
                       plan *next)
{
    const cordes_mesh *mesh = fine->mesh;
    int64_t *part = CORDES_NEW(ctx, int64_t, mesh->ncell);
    if (!part)
        return CORDES_ERROR_MEMORY;
    next->count = fine->nelem / (fine->dim == 2 ? 3 : 6);
    const int status = cordes_mesh_partition(ctx, mesh, fine->owner,
                                             fine->nelem, next->count, part);
    for (int64_t c = 0; !status && c < mesh->ncell; c++)
        next->parent[fine->owner[c]] = part[c];
    free(part);
    return status;
}

/* A coarser mesh is best.  Without one, lower the degree if the quadratics are
 * few enough to factorise; else agglomerate, which needs the higher degree. */
static int choose(cordes_context *ctx, const cordes_space *fine, plan *next)
{
    int status = CORDES_OK;
    const int64_t direct = fine->dim == 2 ? DIRECT_2D : DIRECT_3D;
    const bool cells = fine->nelem == fine->mesh->ncell;
    const bool few =
        cells &&
        fine->nelem * cordes_family_size(fine->dim, 2, false) <= 5 * direct;
    if (cells)
        CORDES_TRY(
            cordes_mesh_coarsen(ctx, fine->mesh, &next->mesh, next->parent));
    if (fine->ndof <= direct &&
        (!next->mesh || 3 * next->mesh->ncell > 2 * fine->nelem))
        return status;
    if (next->mesh) {
        next->count = next->mesh->ncell;
    } else if (few && fine->max_degree > 2) {
        const int lower =
            CORDES_MIN(fine->max_degree - 1, (2 * fine->max_degree + 2) / 3);
        next->count = fine->nelem;
        for (int64_t e = 0; e < fine->nelem; e++) {
            next->parent[e] = e;
            next->degree[e] =
                CORDES_MIN(lower, cordes_space_basis(fine, e)->degree);
        }
        return status;
    } else if (!few) {
        CORDES_TRY(agglomerate(ctx, fine, next));
    }
    if (next->count > 0)
        cordes_lowest_degrees(fine, next->parent, next->count, next->degree);
done:
    return status;
}

/* Mark the elements that are not elements of the coarser space too. */
static int mark_changes(cordes_context *ctx, const plan *next,
                        cordes_level *level)
{
    const cordes_space *fine = level->space;
    int64_t *children = CORDES_ZEROS(ctx, int64_t, next->count);
    level->changed = CORDES_NEW(ctx, bool, fine->nelem);
    if (children && level->changed) {
        for (int64_t e = 0; e < fine->nelem; e++)
            children[next->parent[e]]++;
        for (int64_t e = 0; e < fine->nelem; e++)
            level->changed[e] =
                children[next->parent[e]] > 1 ||
                cordes_space_basis(level->coarser->space, next->parent[e])
                        ->size < cordes_space_basis(fine, e)->size;
    }
    free(children);
    return cordes_status(ctx);
}

/* Set level->coarser, or leave it NULL if there is none. */
static int coarsen(cordes_context *ctx, const cordes_penalties *penalties,
                   cordes_level *level)
{
    int status;
    const cordes_space *fine = level->space;
    cordes_space *space = NULL;
    plan next = {NULL, 0, CORDES_NEW(ctx, int64_t, fine->nelem),
                 CORDES_NEW(ctx, int, fine->nelem)};
    CORDES_NEED(next.parent && next.degree);
    CORDES_TRY(choose(ctx, fine, &next));
    if (next.count == 0)
        goto done;
    CORDES_TRY(cordes_subspace_create(ctx, fine, next.mesh, next.parent,
                                      next.count, next.degree, &space));
    CORDES_TRY(cordes_level_create(
        ctx, space, penalties, level->form->lambda,
        level->S && space->nelem == space->mesh->ncell, &level->coarser));
    level->coarser->own_mesh = next.mesh;
    level->coarser->own_space = space;
    next.mesh = NULL;
    space = NULL;
    CORDES_TRY(mark_changes(ctx, &next, level));
    CORDES_TRY(cordes_prolongation(ctx, fine, level->coarser->space,
                                   next.parent, &level->prolongation));
    status =
        cordes_blocks_transpose(ctx, level->prolongation, &level->restriction);
done:
    cordes_space_free(space);
    cordes_mesh_free(next.mesh);
    free(next.parent);
    free(next.degree);
    return status;
}

int cordes_level_deepen(cordes_context *ctx, const cordes_penalties *penalties,
                        cordes_level *level)
{
    int status = CORDES_OK;
    cordes_penalties safe = *penalties;
    safe.safe = true;
    for (; !status && level && level->space->ndof > COARSEST &&
           level->space->nelem > 1 << level->space->dim;
         level = level->coarser)
        status = coarsen(ctx, &safe, level);
    return status;
}

bool cordes_level_drop_agglomerates(cordes_level *level)
{
    while (level->coarser &&
           level->coarser->space->nelem == level->coarser->space->mesh->ncell)
        level = level->coarser;
    const bool any = level->coarser;
    cordes_level_free(level->coarser);
    level->coarser = NULL;
    return any;
}

void cordes_level_free(cordes_level *level)
{
    while (level) {
        cordes_level *next = level->coarser;
        cordes_blocks_free(level->prolongation);
        cordes_blocks_free(level->restriction);
        cordes_blocks_free(level->A);
        cordes_blocks_free(level->S);
        cordes_form_free(level->form);
        cordes_space_free(level->own_space);
        cordes_mesh_free(level->own_mesh);
        free(level->changed);
        free(level);
        level = next;
    }
}

int cordes_level_matrix(cordes_context *ctx, const cordes_level *level,
                        cordes_sparse **result)
{
    int status = cordes_blocks_to_sparse(ctx, level->A, 0, NULL, result);
    if (!status)
        status = cordes_sparse_drop(ctx, *result, CORDES_ROUNDING_ENTRY, true);
    if (status) {
        cordes_sparse_free(*result);
        *result = NULL;
    }
    return status;
}
