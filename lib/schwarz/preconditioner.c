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

int cordes_precondition_level(cordes_context *ctx, cordes_level *level,
                              const cordes_penalties *penalties,
                              const cordes_recipe *recipe,
                              cordes_preconditioner *P)
{
    int status;
    cordes_sparse *A = NULL;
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
    CORDES_TRY(cordes_blocks_to_sparse(ctx, level->A, 0, NULL, &A));
    CORDES_TRY(cordes_precondition_matrix(ctx, A, recipe, P));
    if (recipe->method != CORDES_ADDITIVE && recipe->method != CORDES_DIRECT) {
        P->own_matrix = A;
        A = NULL;
    }
done:
    cordes_sparse_free(A);
    return status;
}

void cordes_preconditioner_clear(cordes_preconditioner *P)
{
    cordes_twolevel_free(P->twolevel);
    cordes_multilevel_free(P->multilevel);
    cordes_cholesky_free(P->direct);
    cordes_sparse_free(P->own_matrix);
    *P = (cordes_preconditioner){0};
}
