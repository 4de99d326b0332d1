/* A space with its assembled forms, and the chain of coarser ones below it. */
#include "dg/level.h"

#include "dg/transfer.h"
#include "mesh/hierarchy.h"

/* A level with no more unknowns is solved directly. */
enum { COARSEST = 600 };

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

/* Set level->coarser, or leave it NULL if there is none. */
static int coarsen(cordes_context *ctx, const cordes_penalties *penalties,
                   cordes_level *level)
{
    int status;
    const cordes_space *fine = level->space;
    cordes_mesh *mesh = NULL;
    cordes_space *space = NULL;
    int64_t *parent = CORDES_NEW(ctx, int64_t, fine->nelem);
    int *degree = CORDES_NEW(ctx, int, fine->nelem);
    CORDES_NEED(parent && degree);
    CORDES_TRY(cordes_mesh_coarsen(ctx, fine->mesh, &mesh, parent));
    if (!mesh)
        goto done;
    cordes_lowest_degrees(fine, parent, mesh->ncell, degree);
    CORDES_TRY(cordes_subspace_create(ctx, fine, mesh, parent, mesh->ncell,
                                      degree, &space));
    CORDES_TRY(cordes_level_create(ctx, space, penalties, level->form->lambda,
                                   level->S, &level->coarser));
    level->coarser->own_mesh = mesh;
    level->coarser->own_space = space;
    mesh = NULL;
    space = NULL;
    CORDES_TRY(cordes_prolongation(ctx, fine, level->coarser->space, parent,
                                   &level->prolongation));
    status =
        cordes_blocks_transpose(ctx, level->prolongation, &level->restriction);
done:
    cordes_space_free(space);
    cordes_mesh_free(mesh);
    free(parent);
    free(degree);
    return status;
}

int cordes_level_deepen(cordes_context *ctx, const cordes_penalties *penalties,
                        cordes_level *level)
{
    int status = CORDES_OK;
    const cordes_penalties safe = {penalties->mu, penalties->eta, true};
    for (; !status && level && level->space->ndof > COARSEST &&
           level->space->nelem > 1 << level->space->dim;
         level = level->coarser)
        status = coarsen(ctx, &safe, level);
    return status;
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
