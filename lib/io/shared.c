/* The leader parses a vector and deals it out.  On the way back each rank
 * formats and compresses a stretch, and the leader only joins the bytes. */
#include "io/shared.h"

int cordes_bundle_get_own(cordes_context *ctx, const cordes_bundle *bundle,
                          const char *name, const cordes_order *order,
                          double **x)
{
    int status = CORDES_OK;
    *x = NULL;
    if (cordes_team_leads(order->team))
        status = cordes_bundle_get_sized(ctx, bundle, name, order->total, x);
    return status ? status : cordes_order_deal(ctx, order, x);
}

int cordes_mtx_format_own(cordes_context *ctx, const cordes_order *order,
                          const double *x, uint64_t stamp, cordes_buffer *bytes)
{
    int status;
    const cordes_team *team = order->team;
    if (!team)
        return cordes_mtx_format_vector(ctx, order->n, x, CORDES_MTX_GZIP,
                                        stamp, bytes);
    const int64_t n =
        cordes_order_stretch(team, order->total, CORDES_MTX_VECTOR_RUN, NULL);
    double *stretch = CORDES_NEW(ctx, double, n);
    CORDES_NEED(stretch);
    CORDES_TRY(
        cordes_team_deposit(ctx, team, order->n, x, order->place, n, stretch));
    CORDES_TRY(cordes_mtx_format_stretch(ctx, team->rank ? -1 : order->total, n,
                                         stretch, CORDES_MTX_GZIP, stamp,
                                         bytes));
    status = cordes_team_join(ctx, team, bytes);
done:
    free(stretch);
    return status;
}

int cordes_bundle_put_own(cordes_context *ctx, cordes_bundle *bundle,
                          const char *name, const cordes_order *order,
                          const double *x, uint64_t stamp)
{
    cordes_buffer bytes = {0};
    const int status = cordes_mtx_format_own(ctx, order, x, stamp, &bytes);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}
