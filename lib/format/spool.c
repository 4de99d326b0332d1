/* A spool is a list of chunks.  The first ones are in memory. */
#include "format/spool.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { IN_MEMORY = 1 << 25 };

typedef struct {
    int sequence;
    bool on_disk;
    int64_t start, size;
} chunk;

struct cordes_spool {
    char *directory;
    cordes_buffer memory;
    int fd; /* or -1 */
    int64_t file_size, count, capacity;
    chunk *chunk;
};

int cordes_spool_create(cordes_context *ctx, const char *directory,
                        cordes_spool **result)
{
    cordes_spool *spool = CORDES_ZEROS(ctx, cordes_spool, 1);
    char *copy = spool ? cordes_strdup(ctx, directory) : NULL;
    *result = NULL;
    if (!copy) {
        free(spool);
        return CORDES_ERROR_MEMORY;
    }
    *spool = (cordes_spool){.directory = copy, .fd = -1};
    *result = spool;
    return CORDES_OK;
}

void cordes_spool_free(cordes_spool *spool)
{
    if (!spool)
        return;
    if (spool->fd >= 0)
        close(spool->fd);
    cordes_buffer_clear(&spool->memory);
    free(spool->chunk);
    free(spool->directory);
    free(spool);
}

static int fail(cordes_context *ctx, const cordes_spool *spool, int error)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_IO,
                       "cannot use a scratch file in %s: %s", spool->directory,
                       strerror(error));
}

static int write_chunk(cordes_context *ctx, cordes_spool *spool,
                       cordes_span bytes)
{
    if (spool->fd < 0) {
        char name[4096];
        snprintf(name, sizeof name, "%s/.cordes-XXXXXX", spool->directory);
        spool->fd = mkstemp(name);
        if (spool->fd < 0 || unlink(name))
            return fail(ctx, spool, errno);
    }
    for (int64_t at = 0; at < bytes.size;) {
        const ssize_t put = write(spool->fd, bytes.data + at,
                                  (size_t)CORDES_MIN(bytes.size - at, 1 << 30));
        if (put <= 0)
            return fail(ctx, spool, put ? errno : ENOSPC);
        at += put;
    }
    spool->file_size += bytes.size;
    return CORDES_OK;
}

int cordes_spool_put(cordes_context *ctx, cordes_spool *spool, int sequence,
                     cordes_span bytes)
{
    const bool on_disk = spool->memory.size + bytes.size > IN_MEMORY;
    if (bytes.size == 0)
        return CORDES_OK;
    if (CORDES_RESERVE(ctx, spool->chunk, spool->capacity, spool->count + 1))
        return CORDES_ERROR_MEMORY;
    spool->chunk[spool->count++] =
        (chunk){sequence, on_disk,
                on_disk ? spool->file_size : spool->memory.size, bytes.size};
    return on_disk ? write_chunk(ctx, spool, bytes)
                   : cordes_buffer_append(ctx, &spool->memory, bytes.data,
                                          bytes.size);
}

int64_t cordes_spool_size(const cordes_spool *spool, int sequence)
{
    int64_t size = 0;
    for (int64_t k = 0; k < spool->count; k++)
        size += spool->chunk[k].sequence == sequence ? spool->chunk[k].size : 0;
    return size;
}

int cordes_spool_get(cordes_context *ctx, const cordes_spool *spool,
                     int sequence, int64_t *cursor, cordes_buffer *bytes)
{
    while (*cursor < spool->count && spool->chunk[*cursor].sequence != sequence)
        ++*cursor;
    if (*cursor == spool->count)
        return CORDES_OK;
    const chunk *c = &spool->chunk[(*cursor)++];
    if (!c->on_disk)
        return cordes_buffer_append(ctx, bytes, spool->memory.data + c->start,
                                    c->size);
    if (CORDES_RESERVE(ctx, bytes->data, bytes->capacity,
                       bytes->size + c->size))
        return CORDES_ERROR_MEMORY;
    for (int64_t at = 0; at < c->size;) {
        const ssize_t got =
            pread(spool->fd, bytes->data + bytes->size,
                  (size_t)CORDES_MIN(c->size - at, 1 << 30), c->start + at);
        if (got <= 0)
            return fail(ctx, spool, got ? errno : EIO);
        at += got;
        bytes->size += got;
    }
    return CORDES_OK;
}
