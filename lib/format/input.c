/* Reading whole files. */
#include "format/file.h"
#include "format/gzip.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool cordes_span_is_zero(cordes_span bytes)
{
    for (int64_t k = 0; k < bytes.size; k++)
        if (bytes.data[k])
            return false;
    return true;
}

bool cordes_ends_with(const char *path, const char *suffix)
{
    const size_t length = strlen(path), tail = strlen(suffix);
    return length >= tail && !strcmp(path + length - tail, suffix);
}

const char *cordes_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *cordes_file_name(const char *path)
{
    return strcmp(path, "-") ? path : "standard input";
}

static int refused(cordes_context *ctx)
{
    return CORDES_FAIL(ctx, CORDES_ERROR_IO, "%s", strerror(errno));
}

static int read_all(cordes_context *ctx, int fd, cordes_buffer *bytes)
{
    struct stat info;
    const int64_t expected = fstat(fd, &info) ? 0 : info.st_size;
    for (;;) {
        if (CORDES_RESERVE(ctx, bytes->data, bytes->capacity,
                           CORDES_MAX(expected, bytes->size) + 4096))
            return CORDES_ERROR_MEMORY;
        const int64_t capacity =
            CORDES_MIN(bytes->capacity - bytes->size - 1, 1 << 30);
        const ssize_t got =
            read(fd, bytes->data + bytes->size, (size_t)capacity);
        if (got == 0)
            break;
        if (got > 0)
            bytes->size += got;
        else if (errno != EINTR)
            return refused(ctx);
    }
    bytes->data[bytes->size] = '\0';
    return CORDES_OK;
}

int cordes_file_read(cordes_context *ctx, const char *path,
                     cordes_buffer *bytes)
{
    const bool standard = !strcmp(path, "-");
    const int fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (fd >= 0 && isatty(fd))
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "reading from the terminal; end the input with Ctrl-D");
    int status = fd < 0 ? refused(ctx) : read_all(ctx, fd, bytes);
    if (!standard && fd >= 0)
        close(fd);
    if (status)
        cordes_prefix(ctx, "cannot read %s", cordes_file_name(path));
    else if (ctx->vet_file)
        status = ctx->vet_file(ctx->log_data, path, bytes->data, bytes->size);
    if (status)
        cordes_buffer_clear(bytes);
    return status;
}

int cordes_file_load(cordes_context *ctx, const char *path,
                     cordes_buffer *bytes)
{
    int status = cordes_file_read(ctx, path, bytes);
    if (status || !cordes_gzip_detect(cordes_span_of(bytes)))
        return status;
    cordes_buffer packed = *bytes;
    *bytes = (cordes_buffer){0};
    status =
        cordes_gzip_inflate(ctx, cordes_span_of(&packed), INT64_MAX, bytes);
    cordes_buffer_clear(&packed);
    if (status) {
        cordes_prefix(ctx, "%s", cordes_file_name(path));
        cordes_buffer_clear(bytes);
    }
    return status;
}
