/* The leader parses a vector and deals it out.  On the way back each rank
 * formats and compresses a stretch, and the leader only joins the bytes. */
#include "bundle/distributed.h"

int cordes_bundle_get_distributed(cordes_context *ctx,
                                  const cordes_bundle *bundle, const char *name,
                                  const cordes_ordering *order, double **x)
{
    int status = CORDES_OK;
    *x = NULL;
    if (cordes_comm_is_root(order->comm))
        status = cordes_bundle_get_sized(ctx, bundle, name, order->total, x);
    return status ? status : cordes_ordering_distribute(ctx, order, x);
}

int cordes_mtx_format_distributed(cordes_context *ctx,
                                  const cordes_ordering *order, const double *x,
                                  uint64_t stamp, cordes_buffer *bytes)
{
    int status;
    const cordes_comm *comm = order->comm;
    if (!comm)
        return cordes_mtx_format_vector(ctx, order->n, x, CORDES_MTX_GZIP,
                                        stamp, bytes);
    const int64_t n = cordes_ordering_local_range(comm, order->total,
                                                  CORDES_MTX_VECTOR_RUN, NULL);
    double *stretch = CORDES_NEW(ctx, double, n);
    CORDES_NEED(stretch);
    CORDES_TRY(
        cordes_comm_put(ctx, comm, order->n, x, order->place, n, stretch));
    CORDES_TRY(cordes_mtx_format_range(ctx, comm->rank ? -1 : order->total, n,
                                       stretch, CORDES_MTX_GZIP, stamp, bytes));
    status = cordes_comm_gather_bytes(ctx, comm, bytes);
done:
    free(stretch);
    return status;
}

int cordes_bundle_put_distributed(cordes_context *ctx, cordes_bundle *bundle,
                                  const char *name,
                                  const cordes_ordering *order, const double *x,
                                  uint64_t stamp)
{
    cordes_buffer bytes = {0};
    const int status =
        cordes_mtx_format_distributed(ctx, order, x, stamp, &bytes);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}
