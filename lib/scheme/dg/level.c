/* The DG scheme's levels, and the preconditioners that are built from them. */
#include "scheme/dg/level.h"

int cordes_dg_level_create(cordes_context *ctx, const cordes_space *space,
                           const cordes_penalties *penalties, double lambda,
                           bool with_S, cordes_dg_level **result)
{
    int status;
    cordes_dg_level *level = CORDES_ZEROS(ctx, cordes_dg_level, 1);
    *result = NULL;
    CORDES_NEED(level);
    level->base.space = space;
    CORDES_TRY(cordes_form_create(ctx, space, penalties, lambda, &level->form));
    CORDES_TRY(cordes_form_matrices(ctx, level->form, &level->base.A,
                                    with_S ? &level->S : NULL));
    CORDES_TRY(cordes_form_check_definite(ctx, level->form, level->base.A));
    if (space->local_mesh)
        CORDES_TRY(
            cordes_blocks_set_active_rows(ctx, level->base.A, space->nown));
    if (space->local_mesh && with_S)
        CORDES_TRY(cordes_blocks_set_active_rows(ctx, level->S, space->nown));
    *result = level;
    level = NULL;
done:
    cordes_dg_level_free(level);
    return status;
}

void cordes_dg_level_free(cordes_dg_level *level)
{
    if (!level)
        return;
    cordes_dg_level_free(cordes_dg_level_coarser(level));
    cordes_level_clear(&level->base);
    cordes_blocks_free(level->S);
    cordes_form_free(level->form);
    free(level);
}

static int add_coarser_levels(cordes_context *ctx,
                              const cordes_penalties *penalties,
                              cordes_dg_level *level)
{
    int status = CORDES_OK;
    cordes_parallel_coarsening coarsening = {0};
    cordes_penalties heavier = *penalties;
    heavier.at_least_default = true;
    while (cordes_coarse_space_is_wanted(level->base.space)) {
        const cordes_space *fine = level->base.space;
        cordes_coarse_space *next = &level->base.next;
        cordes_dg_level *coarser;
        CORDES_TRY(
            fine->local_mesh
                ? cordes_parallel_coarsening_next(ctx, &coarsening, fine, next)
                : cordes_coarse_space_choose(ctx, fine, next));
        if (!next->space)
            break;
        CORDES_TRY(cordes_dg_level_create(
            ctx, next->space, &heavier, level->form->lambda,
            level->S && !next->agglomerated, &coarser));
        level->base.coarser = &coarser->base;
        CORDES_TRY(cordes_level_connect(ctx, &level->base));
        level = coarser;
    }
done:
    cordes_parallel_coarsening_clear(&coarsening);
    return status;
}

/* Remove the levels of agglomerates, and say whether there were any.  On such
 * irregular elements no bound ensures that the penalties suffice. */
static bool drop_agglomerates(cordes_dg_level *level)
{
    while (level->base.coarser && !level->base.next.agglomerated)
        level = cordes_dg_level_coarser(level);
    const bool any = level->base.coarser;
    cordes_dg_level_free(cordes_dg_level_coarser(level));
    level->base.coarser = NULL;
    return any;
}

static void release_cycle(void *cycle)
{
    cordes_multilevel_free(cycle);
}

static int precondition_multilevel(cordes_context *ctx, cordes_dg_level *level,
                                   const cordes_penalties *penalties,
                                   bool single_precision,
                                   cordes_preconditioner *P)
{
    int status;
    cordes_multilevel *cycle;
    CORDES_TRY(add_coarser_levels(ctx, penalties, level));
    status =
        cordes_multilevel_create(ctx, &level->base, single_precision, &cycle);
    if (status == CORDES_ERROR_INDEFINITE && drop_agglomerates(level)) {
        cordes_clear(ctx);
        status = cordes_multilevel_create(ctx, &level->base, single_precision,
                                          &cycle);
    }
    CORDES_TRY(cordes_explain_indefinite(ctx, status));
    *P = (cordes_preconditioner){.inverse = cordes_multilevel_operator(cycle),
                                 .method = CORDES_MULTILEVEL,
                                 .definite = true,
                                 .release = release_cycle};
done:
    return status;
}

static int precondition_assembled(cordes_context *ctx,
                                  const cordes_level *level,
                                  const cordes_preconditioner_spec *spec,
                                  cordes_preconditioner *P)
{
    int status;
    const cordes_operator blocks = cordes_level_operator(level);
    cordes_sparse *A = NULL;
    cordes_ordering ordering = {0};
    CORDES_TRY(blocks.rows(ctx, blocks.data, &A));
    CORDES_TRY(cordes_space_dof_ordering(ctx, level->space, &ordering));
    CORDES_TRY(cordes_precondition_distributed(
        ctx, &(cordes_distributed_matrix){A, blocks.halo, &ordering}, spec, P));
    if (spec->method != CORDES_ADDITIVE && spec->method != CORDES_DIRECT) {
        P->own_matrix = A;
        A = NULL;
    }
done:
    cordes_ordering_clear(&ordering);
    cordes_sparse_free(A);
    return status;
}

int cordes_precondition_level(cordes_context *ctx, cordes_dg_level *level,
                              const cordes_penalties *penalties,
                              const cordes_preconditioner_spec *spec,
                              cordes_preconditioner *P)
{
    *P = (cordes_preconditioner){0};
    const int status =
        spec->method == CORDES_MULTILEVEL
            ? precondition_multilevel(ctx, level, penalties, !spec->exact, P)
            : precondition_assembled(ctx, &level->base, spec, P);
    cordes_local_mesh_release_global(level->base.space->local_mesh);
    return status;
}
