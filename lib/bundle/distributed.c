/* Rank 0 parses a vector and distributes it.  On the way back each rank formats
 * and compresses a contiguous range, and rank 0 only joins the bytes. */
#include "bundle/distributed.h"

int cordes_bundle_get_distributed(cordes_context *ctx,
                                  const cordes_bundle *bundle, const char *name,
                                  const cordes_ordering *ordering, double **x)
{
    int status = CORDES_OK;
    *x = NULL;
    if (cordes_comm_is_root(ordering->comm))
        status = cordes_bundle_get_sized(ctx, bundle, name, ordering->total, x);
    return status ? status : cordes_ordering_distribute(ctx, ordering, x);
}

int cordes_mtx_format_distributed(cordes_context *ctx,
                                  const cordes_ordering *ordering,
                                  const double *x, uint64_t stamp,
                                  cordes_buffer *bytes)
{
    int status;
    const cordes_comm *comm = ordering->comm;
    if (!comm)
        return cordes_mtx_format_vector(ctx, ordering->n, x, CORDES_MTX_GZIP,
                                        stamp, bytes);
    const int64_t n = cordes_ordering_local_range(
        comm, ordering->total, CORDES_MTX_VECTOR_CHUNK, NULL);
    double *range = CORDES_NEW(ctx, double, n);
    CORDES_NEED(range);
    CORDES_TRY(cordes_comm_put(ctx, comm, ordering->n, x, ordering->file_index,
                               n, range));
    CORDES_TRY(cordes_mtx_format_range(ctx, comm->rank ? -1 : ordering->total,
                                       n, range, CORDES_MTX_GZIP, stamp,
                                       bytes));
    status = cordes_comm_gather_bytes(ctx, comm, bytes);
done:
    free(range);
    return status;
}

int cordes_bundle_put_distributed(cordes_context *ctx, cordes_bundle *bundle,
                                  const char *name,
                                  const cordes_ordering *ordering,
                                  const double *x, uint64_t stamp)
{
    cordes_buffer bytes = {0};
    const int status =
        cordes_mtx_format_distributed(ctx, ordering, x, stamp, &bytes);
    return cordes_bundle_put_formatted(ctx, status, bundle, name, &bytes);
}
