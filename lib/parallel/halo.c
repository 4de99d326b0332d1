/* Ghost entries and their exchange. */
#include "parallel/halo.h"

#include <string.h>

int cordes_halo_create(cordes_context *ctx, const cordes_comm *comm,
                       int64_t nown, int64_t nghost, const int64_t *ghost,
                       cordes_halo **result)
{
    int status;
    cordes_halo *halo = CORDES_NEW(ctx, cordes_halo, 1);
    *result = NULL;
    CORDES_NEED(halo);
    *halo = (cordes_halo){.comm = comm,
                          .nown = nown,
                          .count = nown + nghost,
                          .ghost = CORDES_NEW(ctx, int64_t, nghost),
                          .work = CORDES_NEW(ctx, double, nown + nghost)};
    CORDES_NEED(halo->ghost && halo->work);
    for (int64_t i = 0; i < nghost; i++)
        halo->ghost[i] = ghost[i];
    CORDES_TRY(cordes_comm_offset(ctx, comm, nown, &halo->first, &halo->total));
    CORDES_TRY(
        comm->scatter_create(ctx, nown, nghost, NULL, ghost, &halo->scatter));
    *result = halo;
    halo = NULL;
done:
    cordes_halo_free(halo);
    return status;
}

int cordes_halo_expand(cordes_context *ctx, const cordes_halo *halo,
                       const int64_t *offset, cordes_halo **result)
{
    int status;
    const int64_t nown = offset[halo->nown], n = offset[halo->count] - nown;
    int64_t first, total, *start = CORDES_NEW(ctx, int64_t, halo->count + n);
    *result = NULL;
    CORDES_NEED(start);
    int64_t *ghost = start + halo->count;
    CORDES_TRY(cordes_comm_offset(ctx, halo->comm, nown, &first, &total));
    for (int64_t i = 0; i < halo->nown; i++)
        start[i] = first + offset[i];
    CORDES_TRY(cordes_halo_update(ctx, halo, start));
    for (int64_t i = halo->nown; i < halo->count; i++)
        for (int64_t k = offset[i]; k < offset[i + 1]; k++)
            ghost[k - nown] = start[i] + k - offset[i];
    status = cordes_halo_create(ctx, halo->comm, nown, n, ghost, result);
done:
    free(start);
    return status;
}

void cordes_halo_free(cordes_halo *halo)
{
    if (!halo)
        return;
    halo->comm->scatter_free(halo->scatter);
    free(halo->ghost);
    free(halo->work);
    free(halo);
}

int cordes_halo_update(cordes_context *ctx, const cordes_halo *halo, void *x)
{
    return halo ? halo->comm->scatter_forward(ctx, halo->scatter, x,
                                              (char *)x +
                                                  CORDES_WORD * halo->nown)
                : CORDES_OK;
}

int cordes_halo_collect(cordes_context *ctx, const cordes_halo *halo,
                        cordes_reduce_op op, const void *ghosts, void *owned)
{
    return halo ? halo->comm->scatter_reverse(ctx, halo->scatter, op, ghosts,
                                              owned)
                : CORDES_OK;
}

int cordes_halo_reduce(cordes_context *ctx, const cordes_halo *halo,
                       cordes_reduce_op op, void *x)
{
    if (!halo)
        return CORDES_OK;
    const int status = cordes_halo_collect(
        ctx, halo, op, (char *)x + CORDES_WORD * halo->nown, x);
    return status ? status : cordes_halo_update(ctx, halo, x);
}

int cordes_halo_with_ghosts(cordes_context *ctx, const cordes_halo *halo,
                            const double **x)
{
    if (!halo)
        return CORDES_OK;
    memcpy(halo->work, *x, (size_t)halo->nown * sizeof **x);
    *x = halo->work;
    return cordes_halo_update(ctx, halo, halo->work);
}
