/* The choice between the two smoothers. */
#include "multigrid/smoother.h"

#include "multigrid/linked_smoother.h"
#include "multigrid/patches.h"
#include "multigrid/shared_smoother.h"

int cordes_smoother_create(cordes_context *ctx,
                           const cordes_smoother_spec *spec,
                           cordes_smoother *smoother)
{
    int status;
    cordes_lists reads = {0};
    *smoother = (cordes_smoother){0};
    CORDES_TRY(cordes_patches_reach(ctx, &spec->A->col, spec->patches, &reads));
    if (!spec->A->link)
        CORDES_TRY(cordes_shared_smoother_create(ctx, spec, &reads,
                                                 &smoother->shared));
    if (!smoother->shared)
        status =
            cordes_linked_smoother_create(ctx, spec, &reads, &smoother->linked);
done:
    cordes_lists_clear(&reads);
    return status;
}

void cordes_smoother_clear(cordes_smoother *smoother)
{
    cordes_shared_smoother_free(smoother->shared);
    cordes_linked_smoother_free(smoother->linked);
    *smoother = (cordes_smoother){0};
}

void cordes_smoother_sweep(const cordes_smoother *smoother, bool forward,
                           int sweeps, const double *r, double *x)
{
    if (smoother->shared)
        cordes_shared_smoother_sweep(smoother->shared, forward, sweeps, r, x);
    else
        cordes_linked_smoother_sweep(smoother->linked, forward, sweeps, r, x);
}

void cordes_smoother_improve(const cordes_smoother *smoother, int64_t round,
                             bool forward, const double *b, double *x)
{
    if (smoother->shared)
        cordes_shared_smoother_improve(smoother->shared, round, forward, b, x);
    else
        cordes_linked_smoother_improve(smoother->linked, round, forward, b, x);
}
