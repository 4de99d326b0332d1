/* Ghost entries and their exchange. */
#include "base/halo.h"

#include <string.h>

int cordes_halo_create(cordes_context *ctx, const cordes_team *team,
                       int64_t nown, int64_t nghost, const int64_t *ghost,
                       cordes_halo **result)
{
    int status;
    cordes_halo *halo = CORDES_NEW(ctx, cordes_halo, 1);
    *result = NULL;
    CORDES_NEED(halo);
    *halo = (cordes_halo){.team = team,
                          .nown = nown,
                          .count = nown + nghost,
                          .ghost = CORDES_NEW(ctx, int64_t, nghost),
                          .work = CORDES_NEW(ctx, double, nown + nghost)};
    CORDES_NEED(halo->ghost && halo->work);
    for (int64_t i = 0; i < nghost; i++)
        halo->ghost[i] = ghost[i];
    CORDES_TRY(cordes_team_offset(ctx, team, nown, &halo->first, &halo->total));
    CORDES_TRY(team->link(ctx, nown, nghost, NULL, ghost, &halo->link));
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
    CORDES_TRY(cordes_team_offset(ctx, halo->team, nown, &first, &total));
    for (int64_t i = 0; i < halo->nown; i++)
        start[i] = first + offset[i];
    CORDES_TRY(cordes_halo_update(ctx, halo, start));
    for (int64_t i = halo->nown; i < halo->count; i++)
        for (int64_t k = offset[i]; k < offset[i + 1]; k++)
            ghost[k - nown] = start[i] + k - offset[i];
    status = cordes_halo_create(ctx, halo->team, nown, n, ghost, result);
done:
    free(start);
    return status;
}

void cordes_halo_free(cordes_halo *halo)
{
    if (!halo)
        return;
    halo->team->unlink(halo->link);
    free(halo->ghost);
    free(halo->work);
    free(halo);
}

int cordes_halo_update(cordes_context *ctx, const cordes_halo *halo, void *x)
{
    return halo ? halo->team->pull(ctx, halo->link, x,
                                   (char *)x + CORDES_WORD * halo->nown)
                : CORDES_OK;
}

int cordes_halo_merge(cordes_context *ctx, const cordes_halo *halo,
                      cordes_merge merge, void *x)
{
    const int status =
        halo ? halo->team->push(ctx, halo->link, merge,
                                (char *)x + CORDES_WORD * halo->nown, x)
             : CORDES_OK;
    return status ? status : cordes_halo_update(ctx, halo, x);
}

int cordes_halo_spread(cordes_context *ctx, const cordes_halo *halo,
                       const double **x)
{
    if (!halo)
        return CORDES_OK;
    memcpy(halo->work, *x, (size_t)halo->nown * sizeof **x);
    *x = halo->work;
    return cordes_halo_update(ctx, halo, halo->work);
}
