/* Conversion between file order and the order of a distributed array. */
#include "parallel/ordering.h"

int64_t cordes_ordering_local_range(const cordes_comm *comm, int64_t total,
                                    int64_t block_size, int64_t *first)
{
    const int64_t nblock = (total + block_size - 1) / block_size;
    const int64_t start = nblock * comm->rank / comm->size * block_size;
    if (first)
        *first = start;
    return CORDES_MIN(total,
                      nblock * (comm->rank + 1) / comm->size * block_size) -
           start;
}

int cordes_ordering_even(cordes_context *ctx, const cordes_comm *comm,
                         int64_t total, cordes_ordering *ordering)
{
    int64_t first;
    *ordering = (cordes_ordering){comm, total, total, NULL};
    if (!comm)
        return CORDES_OK;
    ordering->n = cordes_ordering_local_range(comm, total, 1, &first);
    ordering->file_index = CORDES_NEW(ctx, int64_t, ordering->n);
    for (int64_t i = 0; ordering->file_index && i < ordering->n; i++)
        ordering->file_index[i] = first + i;
    return ordering->file_index ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_ordering_clear(cordes_ordering *ordering)
{
    free(ordering->file_index);
    *ordering = (cordes_ordering){0};
}

static int64_t length_on_root(const cordes_ordering *ordering)
{
    return cordes_comm_is_root(ordering->comm) ? ordering->total : 0;
}

int cordes_ordering_invert(cordes_context *ctx, const cordes_ordering *ordering,
                           int64_t **index)
{
    int status;
    int64_t first, total, *local = CORDES_NEW(ctx, int64_t, ordering->n);
    *index = CORDES_NEW(ctx, int64_t, length_on_root(ordering));
    CORDES_NEED(local && *index);
    CORDES_TRY(
        cordes_comm_offset(ctx, ordering->comm, ordering->n, &first, &total));
    for (int64_t i = 0; i < ordering->n; i++)
        local[i] = first + i;
    status =
        cordes_comm_put(ctx, ordering->comm, ordering->n, local,
                        ordering->file_index, length_on_root(ordering), *index);
done:
    free(local);
    return status;
}

int cordes_ordering_distribute(cordes_context *ctx,
                               const cordes_ordering *ordering, double **x)
{
    if (!ordering->comm)
        return CORDES_OK;
    double *local = CORDES_NEW(ctx, double, ordering->n);
    const int status =
        local
            ? cordes_comm_get(ctx, ordering->comm, length_on_root(ordering), *x,
                              ordering->n, ordering->file_index, NULL, local)
            : CORDES_ERROR_MEMORY;
    free(*x);
    *x = local;
    return status;
}

int cordes_ordering_with_ghosts(cordes_context *ctx,
                                const cordes_ordering *ordering,
                                const cordes_halo *halo, int64_t **file_index)
{
    *file_index = CORDES_NEW(ctx, int64_t, halo->count);
    if (!*file_index)
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < halo->nown; i++)
        (*file_index)[i] = ordering->file_index[i];
    return cordes_halo_update(ctx, halo, *file_index);
}
