/* What ranks do together, in terms of a team's reductions and scatters. */
#include "parallel/comm.h"

#include <string.h>

/* The words of one scatter, which bounds its memory. */
enum { PORTION = 1 << 18 };

/* Make room for `size` bytes and the 0 after them. */
static int resize(cordes_context *ctx, cordes_buffer *buffer, int64_t size)
{
    if (CORDES_RESERVE(ctx, buffer->data, buffer->capacity, size + 1))
        return CORDES_ERROR_MEMORY;
    buffer->size = size;
    buffer->data[size] = '\0';
    return CORDES_OK;
}

int cordes_comm_broadcast_buffer(cordes_context *ctx, const cordes_comm *comm,
                                 cordes_buffer *buffer)
{
    int status;
    int64_t size = buffer->size;
    CORDES_TRY(cordes_comm_broadcast(ctx, comm, sizeof size, &size));
    CORDES_TRY(resize(ctx, buffer, size));
    status = cordes_comm_broadcast(ctx, comm, (size_t)size, buffer->data);
done:
    return status;
}

int cordes_comm_any(cordes_context *ctx, const cordes_comm *comm, bool *flag)
{
    int64_t word = *flag;
    const int status =
        cordes_comm_reduce(ctx, comm, CORDES_MAX_INTEGERS, 1, &word);
    *flag = word;
    return status;
}

int cordes_comm_same(cordes_context *ctx, const cordes_comm *comm,
                     uint64_t word, bool *same)
{
    int64_t ends[2] = {(int64_t)(word >> 1), -(int64_t)(word >> 1)};
    const int status =
        cordes_comm_reduce(ctx, comm, CORDES_MAX_INTEGERS, 2, ends);
    *same = ends[0] == -ends[1];
    return status;
}

int cordes_comm_maxloc(cordes_context *ctx, const cordes_comm *comm,
                       double *score, size_t bytes, void *x)
{
    int status = CORDES_OK;
    int64_t own, most; /* such doubles are in the order of their bits */
    if (!comm)
        return status;
    memcpy(&own, score, sizeof own);
    most = own;
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &most));
    memcpy(score, &most, sizeof most);
    int64_t later = own == most ? comm->size - comm->rank : 0;
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &later));
    status = comm->broadcast(ctx, comm->size - (int)later, (int64_t)bytes, x);
done:
    return status;
}

/* A new array with every rank's n. */
static int compare(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                   int64_t **each)
{
    *each = CORDES_ZEROS(ctx, int64_t, comm->size);
    if (!*each)
        return CORDES_ERROR_MEMORY;
    (*each)[comm->rank] = n;
    return comm->reduce(ctx, CORDES_ADD_INTEGERS, comm->size, *each);
}

int cordes_comm_offset(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                       int64_t *first, int64_t *total)
{
    int64_t *each;
    const int status = compare(ctx, comm, n, &each);
    *first = *total = 0;
    for (int r = 0; !status && r < comm->size; r++) {
        *first += r < comm->rank ? each[r] : 0;
        *total += each[r];
    }
    free(each);
    return status;
}

int cordes_comm_get(cordes_context *ctx, const cordes_comm *comm, int64_t nheld,
                    const void *held, int64_t n, const int64_t *from,
                    const int64_t *start, void *out)
{
    int status;
    const int64_t total = start ? start[n] : n;
    int64_t most = total;
    int64_t *index = CORDES_NEW(ctx, int64_t, CORDES_MIN(total, PORTION));
    CORDES_NEED(index);
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &most));
    for (int64_t k = 0, run = 0; most > 0; most -= PORTION) {
        const int64_t first = k, end = CORDES_MIN(k + PORTION, total);
        cordes_scatter *scatter;
        for (; k < end; k++) {
            while (start && k == start[run + 1])
                run++;
            index[k - first] = start ? from[run] + k - start[run] : from[k];
        }
        CORDES_TRY(comm->scatter_create(ctx, nheld, end - first, NULL, index,
                                        &scatter));
        status = comm->scatter_forward(ctx, scatter, held,
                                       (char *)out + CORDES_WORD * first);
        comm->scatter_free(scatter);
        CORDES_TRY(status);
    }
done:
    free(index);
    return status;
}

int cordes_comm_put(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                    const void *in, const int64_t *to, int64_t nheld,
                    void *held)
{
    int64_t most = n;
    int status = comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &most);
    for (int64_t k = 0; !status && k < most; k += PORTION) {
        const int64_t first = CORDES_MIN(k, n);
        cordes_scatter *scatter;
        status =
            comm->scatter_create(ctx, nheld, CORDES_MIN(PORTION, n - first),
                                 NULL, to + first, &scatter);
        if (!status)
            status = comm->scatter_reverse(
                ctx, scatter, CORDES_COPY,
                (const char *)in + CORDES_WORD * first, held);
        comm->scatter_free(scatter);
    }
    return status;
}

/* The bytes travel in whole words, and are then moved together. */
int cordes_comm_gather_bytes(cordes_context *ctx, const cordes_comm *comm,
                             cordes_buffer *bytes)
{
    int status;
    const int64_t size = bytes->size, words = size / CORDES_WORD + 1;
    int64_t *each, run[2] = {0, 0};
    cordes_buffer all = {0};
    CORDES_TRY(compare(ctx, comm, size, &each));
    for (int r = 0; comm->rank == 0 && r < comm->size; r++)
        run[1] += each[r] / CORDES_WORD + 1;
    CORDES_TRY(resize(ctx, bytes, CORDES_WORD * words));
    memset(bytes->data + size, 0, (size_t)(CORDES_WORD * words - size));
    CORDES_TRY(resize(ctx, &all, CORDES_WORD * run[1]));
    CORDES_TRY(
        cordes_comm_get(ctx, comm, words, bytes->data, 1, run, run, all.data));
    int64_t used = 0;
    for (int64_t r = 0, at = 0; at < all.size; r++) {
        memmove(all.data + used, all.data + at, (size_t)each[r]);
        used += each[r];
        at += CORDES_WORD * (each[r] / CORDES_WORD + 1);
    }
    CORDES_TRY(resize(ctx, &all, used));
    const cordes_buffer own = *bytes;
    *bytes = all;
    all = own;
done:
    cordes_buffer_clear(&all);
    free(each);
    return status;
}
