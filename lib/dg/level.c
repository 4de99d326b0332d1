/* A space with its assembled forms, and the chain of coarser ones below it. */
#include "dg/level.h"

#include "dg/transfer.h"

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
    if (space->piece)
        CORDES_TRY(cordes_blocks_confine(ctx, level->A, space->nown));
    if (space->piece && with_S)
        CORDES_TRY(cordes_blocks_confine(ctx, level->S, space->nown));
    *result = level;
    level = NULL;
done:
    cordes_level_free(level);
    return status;
}

/* Make level->coarser on the space level->next. */
static int attach(cordes_context *ctx, const cordes_penalties *penalties,
                  cordes_level *level)
{
    int status;
    const cordes_coarser *next = &level->next;
    CORDES_TRY(
        cordes_level_create(ctx, next->space, penalties, level->form->lambda,
                            level->S && !next->grouped, &level->coarser));
    CORDES_TRY(cordes_prolongation(ctx, level->space, next->space, next->parent,
                                   &level->prolongation));
    status =
        cordes_blocks_transpose(ctx, level->prolongation, &level->restriction);
done:
    return status;
}

int cordes_level_deepen(cordes_context *ctx, const cordes_penalties *penalties,
                        cordes_level *level)
{
    int status = CORDES_OK;
    cordes_descent descent = {0};
    cordes_penalties safe = *penalties;
    safe.safe = true;
    for (; level && cordes_coarser_is_wanted(level->space);
         level = level->coarser) {
        const cordes_space *fine = level->space;
        CORDES_TRY(fine->piece
                       ? cordes_descent_next(ctx, &descent, fine, &level->next)
                       : cordes_coarser_choose(ctx, fine, &level->next));
        if (level->next.space)
            CORDES_TRY(attach(ctx, &safe, level));
    }
done:
    cordes_descent_clear(&descent);
    return status;
}

bool cordes_level_drop_agglomerates(cordes_level *level)
{
    while (level->coarser && !level->next.grouped)
        level = level->coarser;
    const bool any = level->coarser;
    cordes_level_free(level->coarser);
    level->coarser = NULL;
    return any;
}

void cordes_level_free(cordes_level *level)
{
    if (!level)
        return;
    cordes_level_free(level->coarser);
    cordes_blocks_free(level->prolongation);
    cordes_blocks_free(level->restriction);
    cordes_blocks_free(level->A);
    cordes_blocks_free(level->S);
    cordes_form_free(level->form);
    cordes_coarser_clear(&level->next);
    free(level);
}

cordes_operator cordes_level_operator(const cordes_level *level)
{
    cordes_operator A = cordes_blocks_operator(level->A);
    A.halo = level->space->halo;
    return A;
}

int cordes_level_matrix(cordes_context *ctx, const cordes_level *level,
                        cordes_sparse **result)
{
    int status = cordes_blocks_to_sparse(ctx, level->A, 0, NULL, result);
    if (!status)
        status = cordes_sparse_drop(ctx, *result, CORDES_ROUNDING_ENTRY, true);
    if (!status)
        (*result)->nrow = level->space->own_dofs;
    if (status) {
        cordes_sparse_free(*result);
        *result = NULL;
    }
    return status;
}
