/* The DG scheme's levels, and the preconditioners that are built from them. */
#include "scheme/dg/level.h"

/* Set *A to the level's A.  If that has to be assembled, *own is set to it
 * too, and otherwise to NULL. */
static int get_A(cordes_context *ctx, const cordes_dg_level *level,
                 const cordes_blocks **A, cordes_blocks **own)
{
    *own = NULL;
    const int status =
        level->which == CORDES_FORM_A
            ? CORDES_OK
            : cordes_form_matrix(ctx, level->form, CORDES_FORM_A, own);
    *A = *own ? *own : level->base.A;
    return status;
}

int cordes_dg_level_create(cordes_context *ctx, const cordes_space *space,
                           const cordes_penalties *penalties, double lambda,
                           cordes_which_form which, cordes_dg_level **result)
{
    int status;
    const cordes_blocks *A;
    cordes_blocks *own = NULL;
    cordes_dg_level *level = CORDES_ZEROS(ctx, cordes_dg_level, 1);
    *result = NULL;
    CORDES_NEED(level);
    level->base.space = space;
    level->which = which;
    level->base.lean = which == CORDES_FORM_B0;
    CORDES_TRY(cordes_form_create(ctx, space, penalties, lambda, &level->form));
    CORDES_TRY(cordes_form_matrix(ctx, level->form, which, &level->base.A));
    if (level->form->below_default) {
        CORDES_TRY(get_A(ctx, level, &A, &own));
        CORDES_TRY(cordes_check_definite(ctx, space, A));
    }
    *result = level;
    level = NULL;
done:
    cordes_blocks_free(own);
    cordes_dg_level_free(level);
    return status;
}

/* The local rows of A, with every entry of its blocks. */
static int rows_of_A(cordes_context *ctx, const cordes_dg_level *level,
                     cordes_sparse **result)
{
    const cordes_blocks *A;
    cordes_blocks *own;
    int status = get_A(ctx, level, &A, &own);
    *result = NULL;
    if (!status)
        status = cordes_blocks_to_sparse(ctx, A, 0, NULL, result);
    cordes_blocks_free(own);
    return status;
}

int cordes_dg_level_matrix(cordes_context *ctx, const cordes_dg_level *level,
                           cordes_sparse **result)
{
    int status;
    CORDES_TRY(rows_of_A(ctx, level, result));
    /* The ghosts' rows go only afterwards, as this needs their diagonal. */
    CORDES_TRY(cordes_sparse_drop(ctx, *result, CORDES_ROUNDING_ENTRY, true));
    (*result)->nrow = level->base.space->own_dofs;
done:
    if (status) {
        cordes_sparse_free(*result);
        *result = NULL;
    }
    return status;
}

void cordes_dg_level_free(cordes_dg_level *level)
{
    if (!level)
        return;
    cordes_dg_level_free(cordes_dg_level_coarser(level));
    cordes_level_clear(&level->base);
    cordes_form_free(level->form);
    free(level);
}

static int add_coarser_levels(cordes_context *ctx,
                              const cordes_penalties *penalties,
                              cordes_dg_level *level)
{
    int status = CORDES_OK;
    cordes_parallel_coarsening coarsening = {.lean = level->base.lean};
    cordes_penalties heavier = *penalties;
    heavier.at_least_default = true;
    while (cordes_coarse_space_is_wanted(level->base.space)) {
        const cordes_space *fine = level->base.space;
        cordes_coarse_space *next = &level->base.next;
        cordes_dg_level *coarser;
        CORDES_TRY(
            fine->local_mesh
                ? cordes_parallel_coarsening_next(ctx, &coarsening, fine, next)
                : cordes_coarse_space_choose(ctx, fine, coarsening.lean, next));
        if (!next->space)
            break;
        CORDES_TRY(cordes_dg_level_create(ctx, next->space, &heavier,
                                          level->form->lambda, level->which,
                                          &coarser));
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
    while (level->base.coarser && !level->base.next.space->reduced)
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
                                  const cordes_dg_level *level,
                                  const cordes_preconditioner_spec *spec,
                                  cordes_preconditioner *P)
{
    int status;
    const cordes_space *space = level->base.space;
    cordes_sparse *A = NULL;
    cordes_ordering ordering = {0};
    CORDES_TRY(rows_of_A(ctx, level, &A));
    A->nrow = space->own_dofs;
    CORDES_TRY(cordes_space_dof_ordering(ctx, space, &ordering));
    CORDES_TRY(cordes_precondition_distributed(
        ctx, &(cordes_distributed_matrix){A, space->halo, &ordering}, spec, P));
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
            : precondition_assembled(ctx, level, spec, P);
    cordes_local_mesh_release_global(level->base.space->local_mesh);
    return status;
}
