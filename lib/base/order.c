/* Between the order of a file and that of a spread array. */
#include "base/order.h"

int64_t cordes_order_stretch(const cordes_team *team, int64_t total,
                             int64_t run, int64_t *first)
{
    const int64_t runs = (total + run - 1) / run;
    const int64_t start = runs * team->rank / team->size * run;
    if (first)
        *first = start;
    return CORDES_MIN(total, runs * (team->rank + 1) / team->size * run) -
           start;
}

int cordes_order_even(cordes_context *ctx, const cordes_team *team,
                      int64_t total, cordes_order *order)
{
    int64_t first;
    *order = (cordes_order){team, total, total, NULL};
    if (!team)
        return CORDES_OK;
    order->n = cordes_order_stretch(team, total, 1, &first);
    order->place = CORDES_NEW(ctx, int64_t, order->n);
    for (int64_t i = 0; order->place && i < order->n; i++)
        order->place[i] = first + i;
    return order->place ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_order_clear(cordes_order *order)
{
    free(order->place);
    *order = (cordes_order){0};
}

static int64_t held_by_leader(const cordes_order *order)
{
    return cordes_team_leads(order->team) ? order->total : 0;
}

int cordes_order_invert(cordes_context *ctx, const cordes_order *order,
                        int64_t **index)
{
    int status;
    int64_t first, total, *own = CORDES_NEW(ctx, int64_t, order->n);
    *index = CORDES_NEW(ctx, int64_t, held_by_leader(order));
    CORDES_NEED(own && *index);
    CORDES_TRY(cordes_team_offset(ctx, order->team, order->n, &first, &total));
    for (int64_t i = 0; i < order->n; i++)
        own[i] = first + i;
    status = cordes_team_deposit(ctx, order->team, order->n, own, order->place,
                                 held_by_leader(order), *index);
done:
    free(own);
    return status;
}

int cordes_order_deal(cordes_context *ctx, const cordes_order *order,
                      double **x)
{
    if (!order->team)
        return CORDES_OK;
    double *own = CORDES_NEW(ctx, double, order->n);
    const int status =
        own ? cordes_team_fetch(ctx, order->team, held_by_leader(order), *x,
                                order->n, order->place, NULL, own)
            : CORDES_ERROR_MEMORY;
    free(*x);
    *x = own;
    return status;
}

int cordes_order_with_ghosts(cordes_context *ctx, const cordes_order *order,
                             const cordes_halo *halo, int64_t **place)
{
    *place = CORDES_NEW(ctx, int64_t, halo->count);
    if (!*place)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < halo->nown; i++)
        (*place)[i] = order->place[i];
    return cordes_halo_update(ctx, halo, *place);
}
