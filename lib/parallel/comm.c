/* Collective operations built from a communicator's reductions and scatters. */
#include "parallel/comm.h"

#include <string.h>

/* The most words that one scatter moves, which bounds its memory. */
enum { MAX_SCATTER_WORDS = 1 << 18 };

/* Resize a buffer to `size` bytes and a terminating 0. */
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

/* Doubles compare as their bit patterns do, once those of the negative ones are
 * reversed.  The map is its own inverse. */
static int64_t ordered(int64_t bits)
{
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

int cordes_comm_max(cordes_context *ctx, const cordes_comm *comm, double *x)
{
    int64_t bits;
    memcpy(&bits, x, sizeof bits);
    bits = ordered(bits);
    const int status =
        cordes_comm_reduce(ctx, comm, CORDES_MAX_INTEGERS, 1, &bits);
    bits = ordered(bits);
    memcpy(x, &bits, sizeof bits);
    return status;
}

int cordes_comm_maxloc(cordes_context *ctx, const cordes_comm *comm,
                       double *score, size_t bytes, void *x)
{
    int status = CORDES_OK;
    /* Nonnegative doubles compare as their bit patterns do. */
    int64_t local, largest;
    if (!comm)
        return status;
    memcpy(&local, score, sizeof local);
    largest = local;
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &largest));
    memcpy(score, &largest, sizeof largest);
    int64_t from_end = local == largest ? comm->size - comm->rank : 0;
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &from_end));
    status =
        comm->broadcast(ctx, comm->size - (int)from_end, (int64_t)bytes, x);
done:
    return status;
}

/* Gather every rank's n into a new array, on all ranks. */
static int allgather(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                     int64_t **counts)
{
    *counts = CORDES_ZEROS(ctx, int64_t, comm->size);
    if (!*counts)
        return CORDES_ERROR_MEMORY;
    (*counts)[comm->rank] = n;
    return comm->reduce(ctx, CORDES_ADD_INTEGERS, comm->size, *counts);
}

int cordes_comm_offset(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                       int64_t *first, int64_t *total)
{
    int64_t *counts;
    const int status = allgather(ctx, comm, n, &counts);
    *first = *total = 0;
    for (int r = 0; !status && r < comm->size; r++) {
        *first += r < comm->rank ? counts[r] : 0;
        *total += counts[r];
    }
    free(counts);
    return status;
}

int cordes_comm_get(cordes_context *ctx, const cordes_comm *comm,
                    int64_t nowned, const void *owned, int64_t n,
                    const int64_t *from, const int64_t *start, void *out)
{
    int status;
    const int64_t total = start ? start[n] : n;
    int64_t largest = total;
    int64_t *index =
        CORDES_NEW(ctx, int64_t, CORDES_MIN(total, MAX_SCATTER_WORDS));
    CORDES_NEED(index);
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &largest));
    for (int64_t k = 0, range = 0; largest > 0; largest -= MAX_SCATTER_WORDS) {
        const int64_t first = k, end = CORDES_MIN(k + MAX_SCATTER_WORDS, total);
        cordes_scatter *scatter;
        for (; k < end; k++) {
            while (start && k == start[range + 1])
                range++;
            index[k - first] = start ? from[range] + k - start[range] : from[k];
        }
        CORDES_TRY(comm->scatter_create(ctx, nowned, end - first, NULL, index,
                                        &scatter));
        status = comm->scatter_forward(ctx, scatter, owned,
                                       (char *)out + CORDES_WORD * first);
        comm->scatter_free(scatter);
        CORDES_TRY(status);
    }
done:
    free(index);
    return status;
}

/* A scatter is dear to set up, so it gets only the words that leave the rank.
 */
int cordes_comm_put(cordes_context *ctx, const cordes_comm *comm, int64_t n,
                    const void *in, const int64_t *to, int64_t nowned,
                    void *owned)
{
    int status;
    const int64_t most = CORDES_MIN(n, MAX_SCATTER_WORDS);
    int64_t largest = n, first, total,
            *slot = CORDES_NEW(ctx, int64_t, 2 * most);
    CORDES_NEED(slot);
    CORDES_TRY(cordes_comm_offset(ctx, comm, nowned, &first, &total));
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, 1, &largest));
    for (int64_t k = 0; !status && k < largest; k += MAX_SCATTER_WORDS) {
        const char *words = (const char *)in + CORDES_WORD * CORDES_MIN(k, n);
        int64_t *index = slot + most, count = 0;
        for (int64_t i = 0; i < CORDES_MIN(most, n - k); i++)
            if (to[k + i] >= first && to[k + i] < first + nowned) {
                memcpy((char *)owned + CORDES_WORD * (to[k + i] - first),
                       words + CORDES_WORD * i, CORDES_WORD);
            } else {
                slot[count] = i;
                index[count++] = to[k + i];
            }
        cordes_scatter *scatter;
        status =
            comm->scatter_create(ctx, nowned, count, slot, index, &scatter);
        if (!status)
            status =
                comm->scatter_reverse(ctx, scatter, CORDES_COPY, words, owned);
        comm->scatter_free(scatter);
    }
done:
    free(slot);
    return status;
}

/* Each rank's bytes are padded to a multiple of the word size for the transfer,
 * and rank 0 then removes the padding. */
int cordes_comm_gather_bytes(cordes_context *ctx, const cordes_comm *comm,
                             cordes_buffer *bytes)
{
    int status;
    const int64_t size = bytes->size, words = size / CORDES_WORD + 1;
    int64_t *counts, range[2] = {0, 0};
    cordes_buffer all = {0};
    CORDES_TRY(allgather(ctx, comm, size, &counts));
    for (int r = 0; comm->rank == 0 && r < comm->size; r++)
        range[1] += counts[r] / CORDES_WORD + 1;
    CORDES_TRY(resize(ctx, bytes, CORDES_WORD * words));
    memset(bytes->data + size, 0, (size_t)(CORDES_WORD * words - size));
    CORDES_TRY(resize(ctx, &all, CORDES_WORD * range[1]));
    CORDES_TRY(cordes_comm_get(ctx, comm, words, bytes->data, 1, range, range,
                               all.data));
    int64_t used = 0;
    for (int64_t r = 0, at = 0; at < all.size; r++) {
        memmove(all.data + used, all.data + at, (size_t)counts[r]);
        used += counts[r];
        at += CORDES_WORD * (counts[r] / CORDES_WORD + 1);
    }
    CORDES_TRY(resize(ctx, &all, used));
    const cordes_buffer local = *bytes;
    *bytes = all;
    all = local;
done:
    cordes_buffer_clear(&all);
    free(counts);
    return status;
}
