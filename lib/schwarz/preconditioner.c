/* Any of the preconditioners, behind one operator. */
#include "schwarz/preconditioner.h"

int cordes_precondition_matrix(cordes_context *ctx, const cordes_sparse *A,
                               const cordes_recipe *recipe,
                               cordes_preconditioner *P)
{
    int status;
    *P = (cordes_preconditioner){.definite =
                                     recipe->method != CORDES_MULTIPLICATIVE};
    if (recipe->method == CORDES_DIRECT) {
        CORDES_TRY(cordes_cholesky_create(ctx, A, &P->direct));
        P->inverse = cordes_cholesky_operator(P->direct);
    } else {
        CORDES_TRY(cordes_twolevel_create(ctx, A, &recipe->decomposition,
                                          recipe->method, &P->twolevel));
        P->inverse = cordes_twolevel_operator(P->twolevel);
    }
done:
    return status;
}

int cordes_precondition_spread(cordes_context *ctx, const cordes_spread *A,
                               const cordes_recipe *recipe,
                               cordes_preconditioner *P)
{
    if (!A->halo)
        return cordes_precondition_matrix(ctx, A->strip, recipe, P);
    *P = (cordes_preconditioner){.definite =
                                     recipe->method != CORDES_MULTIPLICATIVE};
    const int status = cordes_farm_create(ctx, A, &recipe->decomposition,
                                          recipe->method, &P->farm);
    if (!status)
        P->inverse = cordes_farm_operator(P->farm);
    return status;
}

int cordes_precondition_level(cordes_context *ctx, cordes_level *level,
                              const cordes_penalties *penalties,
                              const cordes_recipe *recipe,
                              cordes_preconditioner *P)
{
    int status;
    const cordes_operator blocks = cordes_level_operator(level);
    cordes_sparse *A = NULL;
    cordes_order order = {0};
    *P = (cordes_preconditioner){.definite = true};
    if (recipe->method == CORDES_MULTILEVEL) {
        CORDES_TRY(cordes_level_deepen(ctx, penalties, level));
        status = cordes_multilevel_create(ctx, level, !recipe->exact,
                                          &P->multilevel);
        if (status == CORDES_ERROR_INDEFINITE &&
            cordes_level_drop_agglomerates(level)) {
            cordes_clear(ctx);
            status = cordes_multilevel_create(ctx, level, !recipe->exact,
                                              &P->multilevel);
        }
        CORDES_TRY(status);
        P->inverse = cordes_multilevel_operator(P->multilevel);
        goto done;
    }
    CORDES_TRY(blocks.rows(ctx, blocks.data, &A));
    CORDES_TRY(cordes_space_dof_order(ctx, level->space, &order));
    CORDES_TRY(cordes_precondition_spread(
        ctx, &(cordes_spread){A, blocks.halo, &order}, recipe, P));
    if (recipe->method != CORDES_ADDITIVE && recipe->method != CORDES_DIRECT) {
        P->own_matrix = A;
        A = NULL;
    }
done:
    cordes_piece_release_whole(level->space->piece);
    cordes_order_clear(&order);
    cordes_sparse_free(A);
    return status;
}

void cordes_preconditioner_clear(cordes_preconditioner *P)
{
    cordes_twolevel_free(P->twolevel);
    cordes_farm_free(P->farm);
    cordes_multilevel_free(P->multilevel);
    cordes_cholesky_free(P->direct);
    cordes_sparse_free(P->own_matrix);
    *P = (cordes_preconditioner){0};
}
