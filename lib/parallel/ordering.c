/* Between the order of a file and that of a spread array. */
#include "parallel/ordering.h"

int64_t cordes_ordering_local_range(const cordes_comm *comm, int64_t total,
                                    int64_t run, int64_t *first)
{
    const int64_t runs = (total + run - 1) / run;
    const int64_t start = runs * comm->rank / comm->size * run;
    if (first)
        *first = start;
    return CORDES_MIN(total, runs * (comm->rank + 1) / comm->size * run) -
           start;
}

int cordes_ordering_even(cordes_context *ctx, const cordes_comm *comm,
                         int64_t total, cordes_ordering *order)
{
    int64_t first;
    *order = (cordes_ordering){comm, total, total, NULL};
    if (!comm)
        return CORDES_OK;
    order->n = cordes_ordering_local_range(comm, total, 1, &first);
    order->place = CORDES_NEW(ctx, int64_t, order->n);
    for (int64_t i = 0; order->place && i < order->n; i++)
        order->place[i] = first + i;
    return order->place ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_ordering_clear(cordes_ordering *order)
{
    free(order->place);
    *order = (cordes_ordering){0};
}

static int64_t held_by_leader(const cordes_ordering *order)
{
    return cordes_comm_is_root(order->comm) ? order->total : 0;
}

int cordes_ordering_invert(cordes_context *ctx, const cordes_ordering *order,
                           int64_t **index)
{
    int status;
    int64_t first, total, *own = CORDES_NEW(ctx, int64_t, order->n);
    *index = CORDES_NEW(ctx, int64_t, held_by_leader(order));
    CORDES_NEED(own && *index);
    CORDES_TRY(cordes_comm_offset(ctx, order->comm, order->n, &first, &total));
    for (int64_t i = 0; i < order->n; i++)
        own[i] = first + i;
    status = cordes_comm_put(ctx, order->comm, order->n, own, order->place,
                             held_by_leader(order), *index);
done:
    free(own);
    return status;
}

int cordes_ordering_distribute(cordes_context *ctx,
                               const cordes_ordering *order, double **x)
{
    if (!order->comm)
        return CORDES_OK;
    double *own = CORDES_NEW(ctx, double, order->n);
    const int status =
        own ? cordes_comm_get(ctx, order->comm, held_by_leader(order), *x,
                              order->n, order->place, NULL, own)
            : CORDES_ERROR_MEMORY;
    free(*x);
    *x = own;
    return status;
}

int cordes_ordering_with_ghosts(cordes_context *ctx,
                                const cordes_ordering *order,
                                const cordes_halo *halo, int64_t **place)
{
    *place = CORDES_NEW(ctx, int64_t, halo->count);
    if (!*place)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < halo->nown; i++)
        (*place)[i] = order->place[i];
    return cordes_halo_update(ctx, halo, *place);
}
