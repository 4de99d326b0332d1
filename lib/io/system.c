/* The matrix A of a bundle, with the preconditioner that goes with it. */
#include "io/system.h"

#include "base/intern.h"
#include "base/threads.h"

#include <math.h>

int cordes_bundle_get_square(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, cordes_sparse **A)
{
    cordes_mtx_header header;
    *A = NULL;
    if (cordes_bundle_peek(ctx, bundle, name, &header))
        return ctx->status;
    if (header.nrow != header.ncol || header.nrow == 0)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s is %lld by %lld; it must be square, and not empty",
            cordes_bundle_origin(bundle, name), (long long)header.nrow,
            (long long)header.ncol);
    return cordes_bundle_get_matrix(ctx, bundle, name, A);
}

int cordes_bundle_get_A(cordes_context *ctx, const cordes_bundle *bundle,
                        bool preconditioned, cordes_sparse **A,
                        cordes_mtx_header *header)
{
    int status;
    CORDES_TRY(cordes_bundle_get_square(ctx, bundle, CORDES_MEMBER_A, A));
    CORDES_TRY(cordes_bundle_peek(ctx, bundle, CORDES_MEMBER_A, header));
    CORDES_TRY(cordes_bundle_check(ctx, bundle, header->nrow, header->stamp));
    if (header->flags & CORDES_MTX_SYMMETRIC || cordes_sparse_is_symmetric(*A))
        header->flags |= CORDES_MTX_SYMMETRIC;
    else if (preconditioned)
        status = CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s is not symmetric, so no preconditioner can be built from it",
            cordes_bundle_origin(bundle, CORDES_MEMBER_A));
done:
    return status;
}

static int make_level(cordes_context *ctx, cordes_system *system)
{
    const cordes_setting *setting = &system->setting;
    return system->level
               ? CORDES_OK
               : cordes_level_create(ctx, setting->space, &setting->penalties,
                                     setting->lambda, false, &system->level);
}

int cordes_system_load(cordes_context *ctx, const cordes_bundle *bundle,
                       cordes_system *system)
{
    int status = CORDES_OK;
    const bool stored = cordes_bundle_has(bundle, CORDES_MEMBER_A);
    *system = (cordes_system){.preconditioned = cordes_recipe_present(bundle)};
    if (!stored || cordes_bundle_has(bundle, CORDES_MEMBER_SPACE))
        CORDES_TRY(cordes_setting_load(ctx, bundle, &system->setting));
    if (stored) {
        cordes_mtx_header header;
        CORDES_TRY(cordes_bundle_get_A(ctx, bundle, system->preconditioned,
                                       &system->A, &header));
        system->n = header.nrow;
        system->stamp =
            system->setting.space ? system->setting.stamp : header.stamp;
        system->symmetric = header.flags & CORDES_MTX_SYMMETRIC;
    } else {
        system->n = system->setting.space->ndof;
        system->stamp = system->setting.stamp;
        system->symmetric = true;
    }
    if (system->preconditioned)
        CORDES_TRY(cordes_recipe_load(ctx, bundle, system->n, &system->recipe));
    if (system->recipe.method == CORDES_MULTILEVEL && !system->setting.space)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "the multilevel method needs a mesh and a space");
    if (system->recipe.method != CORDES_MULTILEVEL && !stored) {
        CORDES_TRY(make_level(ctx, system));
        status = cordes_level_matrix(ctx, system->level, &system->A);
    }
done:
    return status;
}

/* Whether the level's blocks are the matrix that was read, up to rounding: a
 * user may have changed that.  They are compared on a pseudo-random vector that
 * is scaled by the diagonal, so that every entry counts. */
static int agrees(cordes_context *ctx, const cordes_system *system, bool *same)
{
    const int64_t n = system->A->nrow;
    double *root = CORDES_NEW(ctx, double, 3 * n);
    if (!root)
        return CORDES_ERROR_MEMORY;
    double *x = root + n, *y = x + n;
    bool close = true;
    cordes_blocks_diagonal(system->level->A, root);
    CORDES_OMP(parallel for schedule(static))
    for (int64_t i = 0; i < n; i++) {
        const uint64_t bits = cordes_hash(cordes_hash(1, (uint64_t)i), 0);
        root[i] = sqrt(root[i]);
        x[i] = (1 + 0x1p-53 * (double)(bits >> 11)) / root[i];
    }
    cordes_blocks_apply(system->level->A, 1, x, NULL, y);
    CORDES_OMP(parallel for schedule(static) reduction(&& : close))
    for (int64_t i = 0; i < n; i++)
        close =
            close && fabs(y[i] - cordes_sparse_row_product(system->A, i, x)) <=
                         2e-13 * root[i];
    *same = close;
    free(root);
    return CORDES_OK;
}

int cordes_system_prepare(cordes_context *ctx, cordes_system *system)
{
    int status;
    bool same = true;
    if (system->A)
        system->apply = cordes_sparse_operator(system->A);
    if (!system->preconditioned)
        return CORDES_OK;
    if (system->recipe.method != CORDES_MULTILEVEL)
        return cordes_precondition_matrix(ctx, system->A, &system->recipe,
                                          &system->P);
    CORDES_TRY(make_level(ctx, system));
    CORDES_TRY(cordes_precondition_level(ctx, system->level,
                                         &system->setting.penalties,
                                         &system->recipe, &system->P));
    if (system->A)
        CORDES_TRY(agrees(ctx, system, &same));
    if (same)
        system->apply = cordes_blocks_operator(system->level->A);
done:
    return status;
}

void cordes_system_clear(cordes_system *system)
{
    cordes_preconditioner_clear(&system->P);
    cordes_decomposition_clear(&system->recipe.decomposition);
    cordes_level_free(system->level);
    cordes_setting_clear(&system->setting);
    cordes_sparse_free(system->A);
    *system = (cordes_system){0};
}
