/* The columns of the members b and u. */
#include "driver/right_hand_sides.h"

#include "base/available_memory.h"
#include "linalg/vector.h"

/* A single row counts as a column. */
static int parse(cordes_context *ctx, const char *name, cordes_span bytes,
                 int64_t n, cordes_columns *columns)
{
    int status;
    cordes_mtx_header header;
    cordes_sparse *B = NULL;
    CORDES_TRY(cordes_mtx_peek(ctx, name, bytes, &header));
    const bool vector = header.ncol == 1 || (header.nrow == 1 && n > 1);
    int64_t length = vector ? header.nrow * header.ncol : header.nrow;
    if (length != n || header.ncol == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s has %lld %s, but there are %lld unknowns", name,
                           header.ncol ? (long long)length : 0,
                           vector || !header.ncol ? "entries" : "rows",
                           (long long)n);
    columns->count = vector ? 1 : header.ncol;
    if (vector)
        return cordes_mtx_parse_vector(ctx, name, bytes, &length,
                                       &columns->value);
    CORDES_TRY(cordes_memory_check(ctx, 8 * (double)n * (double)header.ncol,
                                   "%s, as a full array,", name));
    CORDES_TRY(cordes_mtx_parse_matrix(ctx, name, bytes, &B));
    columns->value = CORDES_ZEROS(ctx, double, n * B->ncol);
    CORDES_NEED(columns->value);
    for (int64_t i = 0; i < n; i++)
        for (int64_t k = B->start[i]; k < B->start[i + 1]; k++)
            columns->value[i + n * B->col[k]] = B->val[k];
done:
    cordes_sparse_free(B);
    return status;
}

int cordes_columns_read(cordes_context *ctx, const cordes_bundle *bundle,
                        const char *path, const cordes_ordering *ordering,
                        cordes_columns *columns)
{
    int status;
    cordes_buffer file = {0};
    if (cordes_comm_is_root(ordering->comm)) {
        cordes_span bytes;
        CORDES_TRY(path ? cordes_mtx_load(ctx, path, &file)
                        : cordes_bundle_get_bytes(ctx, bundle,
                                                  CORDES_MEMBER_RHS, &bytes));
        CORDES_TRY(parse(ctx,
                         path ? cordes_file_name(path)
                              : cordes_bundle_origin(bundle, CORDES_MEMBER_RHS),
                         path ? cordes_span_of(&file) : bytes, ordering->total,
                         columns));
    }
    status = cordes_comm_broadcast(ctx, ordering->comm, sizeof columns->count,
                                   &columns->count);
done:
    cordes_buffer_clear(&file);
    return status;
}

/* As a distributed array, rank 0 owns all of a column. */
static double *column_at(const cordes_columns *columns, int64_t column,
                         const cordes_ordering *ordering, int64_t *owned)
{
    *owned = cordes_comm_is_root(ordering->comm) ? ordering->total : 0;
    return *owned ? columns->value + column * *owned : NULL;
}

int cordes_columns_get(cordes_context *ctx, const cordes_columns *columns,
                       int64_t column, const cordes_ordering *ordering,
                       double *x)
{
    int64_t owned;
    const double *whole = column_at(columns, column, ordering, &owned);
    if (ordering->comm)
        return cordes_comm_get(ctx, ordering->comm, owned, whole, ordering->n,
                               ordering->file_index, NULL, x);
    cordes_axpby(owned, 1, whole, 0, x);
    return CORDES_OK;
}

int cordes_columns_set(cordes_context *ctx, const cordes_columns *columns,
                       int64_t column, const cordes_ordering *ordering,
                       const double *x)
{
    int64_t owned;
    double *whole = column_at(columns, column, ordering, &owned);
    if (ordering->comm)
        return cordes_comm_put(ctx, ordering->comm, ordering->n, x,
                               ordering->file_index, owned, whole);
    cordes_axpby(owned, 1, x, 0, whole);
    return CORDES_OK;
}

int cordes_columns_store(cordes_context *ctx, const cordes_columns *columns,
                         const cordes_system *system, const char *member,
                         cordes_bundle *bundle)
{
    cordes_buffer bytes = {0};
    const int status = cordes_comm_is_root(system->ordering.comm)
                           ? cordes_mtx_format_array(
                                 ctx, system->n, columns->count, columns->value,
                                 CORDES_MTX_GZIP, system->stamp, &bytes)
                           : CORDES_OK;
    return cordes_bundle_put_formatted(ctx, status, bundle, member, &bytes);
}
