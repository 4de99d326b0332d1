/* Writing files atomically.  The static functions return 0 or an errno
 * value. */
#include "format/output.h"

#include "format/gzip.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

enum { PATH_SIZE = 4096, LINKS_MAX = 40, TRIES_MAX = 1000 };

static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                            SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};

typedef struct {
    char *temporary, *target; /* in one allocation */
} staged_file;

struct cordes_output {
    char path[PATH_SIZE]; /* of the open file, for messages */
    int fd;               /* or -1 */
    bool is_staged;       /* it has a temporary name, the last of `staged` */
    bool compress;        /* its name asks for gzip */
    z_stream *z;          /* once it is known that the bytes are not yet that */
    int64_t count, capacity, renamed;
    staged_file *staged;
    bool holding; /* signals are blocked */
    sigset_t before;
};

static int write_all(int fd, cordes_span bytes)
{
    for (int64_t at = 0; at < bytes.size;) {
        const int64_t size = CORDES_MIN(bytes.size - at, 1 << 30);
        const ssize_t put = write(fd, bytes.data + at, (size_t)size);
        if (put > 0)
            at += put;
        else if (put == 0 || errno != EINTR)
            return put ? errno : ENOSPC;
    }
    return 0;
}

/* One gzip member, as not all readers of archives take several. */
static int write_deflated(const cordes_output *o, cordes_span bytes, bool last)
{
    char out[1 << 15];
    int error = 0;
    do {
        const uInt in = (uInt)CORDES_MIN(bytes.size, 1 << 30);
        o->z->next_in = (const Bytef *)bytes.data;
        o->z->avail_in = in;
        o->z->next_out = (Bytef *)out;
        o->z->avail_out = sizeof out;
        deflate(o->z, last ? Z_FINISH : Z_NO_FLUSH);
        bytes.data += in - o->z->avail_in;
        bytes.size -= in - o->z->avail_in;
        error = write_all(
            o->fd, (cordes_span){out, (int64_t)(sizeof out - o->z->avail_out)});
    } while (!error && (bytes.size > 0 || o->z->avail_out == 0));
    return error;
}

static int put(cordes_output *o, cordes_span bytes)
{
    if (bytes.size == 0)
        return 0;
    if (o->compress && !cordes_gzip_detect(bytes)) {
        o->z = calloc(1, sizeof *o->z);
        if (!o->z || deflateInit2(o->z, 1, Z_DEFLATED, 16 + MAX_WBITS, 8,
                                  Z_DEFAULT_STRATEGY) != Z_OK)
            return ENOMEM;
    }
    o->compress = false;
    return o->z ? write_deflated(o, bytes, false) : write_all(o->fd, bytes);
}

/* Some file systems report a full disk only on closing. */
static int end_file(cordes_output *o, bool whole)
{
    int error =
        o->z && whole ? write_deflated(o, (cordes_span){"", 0}, true) : 0;
    if (o->z)
        deflateEnd(o->z);
    free(o->z);
    if (o->fd >= 0 && close(o->fd) && !error)
        error = errno;
    o->z = NULL;
    o->fd = -1;
    o->is_staged = false;
    return error;
}

/* The length of the path up to and with its last slash. */
static size_t directory_length(const char *path)
{
    return (size_t)(cordes_base_name(path) - path);
}

/* Follow symbolic links to a name that may or may not exist. */
static int follow(const char *path, char target[PATH_SIZE])
{
    if (snprintf(target, PATH_SIZE, "%s", path) >= PATH_SIZE)
        return ENAMETOOLONG;
    for (int hop = 0; hop < LINKS_MAX; hop++) {
        char text[PATH_SIZE];
        const ssize_t length = readlink(target, text, sizeof text);
        if (length <= 0)
            return 0;
        const size_t keep = text[0] == '/' ? 0 : directory_length(target);
        if (keep + (size_t)length >= PATH_SIZE)
            return ENAMETOOLONG;
        memcpy(target + keep, text, (size_t)length);
        target[keep + (size_t)length] = '\0';
    }
    return ELOOP;
}

static void hold_signals(cordes_output *o)
{
    sigset_t held;
    sigemptyset(&held);
    for (int k = 0; k < CORDES_LENGTH(fatal); k++)
        sigaddset(&held, fatal[k]);
    if (!o->holding)
        pthread_sigmask(SIG_BLOCK, &held, &o->before);
    o->holding = true;
}

static bool is_interrupted(const cordes_output *o)
{
    sigset_t waiting;
    struct sigaction action;
    if (!o->holding || sigpending(&waiting))
        return false;
    for (int k = 0; k < CORDES_LENGTH(fatal); k++)
        if (sigismember(&waiting, fatal[k]) &&
            !sigismember(&o->before, fatal[k]) &&
            !sigaction(fatal[k], NULL, &action) && action.sa_handler != SIG_IGN)
            return true;
    return false;
}

/* Open a new file beside the target, with the permissions of any old one. */
static int stage(cordes_context *ctx, cordes_output *o, const char *target,
                 const struct stat *old)
{
    const size_t length = strlen(target) + 1, room = length + 64;
    const mode_t mode = old ? old->st_mode & 0777 : 0666;
    if (CORDES_RESERVE(ctx, o->staged, o->capacity, o->count + 1))
        return ENOMEM;
    char *name = CORDES_NEW(ctx, char, (int64_t)(room + length));
    if (!name)
        return ENOMEM;
    hold_signals(o);
    for (int k = 0; o->fd < 0; k++) {
        snprintf(name, room, "%.*s.cordes-%ld-%lld",
                 (int)directory_length(target), target, (long)getpid(),
                 (long long)o->count + k);
        o->fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (o->fd < 0 && (errno != EEXIST || k == TRIES_MAX)) {
            const int error = errno;
            free(name);
            return error;
        }
    }
    if (old)
        fchmod(o->fd, mode); /* undo the umask, where the file system can */
    o->is_staged = true;
    o->staged[o->count++] =
        (staged_file){name, memcpy(name + room, target, length)};
    return 0;
}

/* The standard stream that is open on this file, as for /dev/stdout; or -1. */
static int stream_of(const struct stat *file)
{
    struct stat info;
    for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
        if (!fstat(fd, &info) && info.st_dev == file->st_dev &&
            info.st_ino == file->st_ino)
            return fd;
    return -1;
}

static int opened(cordes_output *o, int fd)
{
    o->fd = fd;
    return fd < 0 ? errno : 0;
}

static int open_file(cordes_context *ctx, cordes_output *o, const char *path,
                     bool dry_run)
{
    if (!strcmp(path, "-"))
        return opened(o, dup(STDOUT_FILENO));
    struct stat old;
    const bool exists = !stat(path, &old);
    if (!exists && (errno != ENOENT || !*path))
        return errno;
    if (exists) {
        const int stream = stream_of(&old);
        if (stream >= 0)
            return opened(o, dup(stream));
        if (S_ISDIR(old.st_mode))
            return EISDIR;
        if (access(path, W_OK))
            return errno;
        /* Opening and closing a FIFO would end its reader's input. */
        if (!S_ISREG(old.st_mode))
            return dry_run ? 0 : opened(o, open(path, O_WRONLY | O_CLOEXEC));
    }
    char target[PATH_SIZE];
    const int error = follow(path, target);
    return error ? error : stage(ctx, o, target, exists ? &old : NULL);
}

static int outcome(cordes_context *ctx, const char *path, int error)
{
    if (!error)
        return CORDES_OK;
    return CORDES_FAIL(
        ctx, error == ENOMEM ? CORDES_ERROR_MEMORY : CORDES_ERROR_IO,
        "cannot write %s: %s", strcmp(path, "-") ? path : "standard output",
        strerror(error));
}

static int begin(cordes_context *ctx, cordes_output *o, const char *path,
                 bool dry_run)
{
    int status = outcome(ctx, o->path, end_file(o, true));
    if (!status && ctx->vet_file)
        status = ctx->vet_file(ctx->log_data, path, NULL, 0);
    snprintf(o->path, sizeof o->path, "%s", path);
    o->compress =
        cordes_ends_with(path, ".gz") || cordes_ends_with(path, ".tgz");
    return status ? status
                  : outcome(ctx, path, open_file(ctx, o, path, dry_run));
}

static void clear(cordes_output *o)
{
    end_file(o, false);
    for (int64_t k = 0; k < o->count; k++) {
        if (k >= o->renamed)
            unlink(o->staged[k].temporary);
        free(o->staged[k].temporary);
    }
    free(o->staged);
    if (o->holding)
        pthread_sigmask(SIG_SETMASK, &o->before, NULL);
}

int cordes_output_create(cordes_context *ctx, cordes_output **result)
{
    *result = CORDES_ZEROS(ctx, cordes_output, 1);
    if (!*result)
        return CORDES_ERROR_MEMORY;
    (*result)->fd = -1;
    return CORDES_OK;
}

int cordes_output_begin(cordes_context *ctx, cordes_output *output,
                        const char *path)
{
    return begin(ctx, output, path, false);
}

int cordes_output_flush(cordes_context *ctx, cordes_output *output,
                        cordes_buffer *bytes)
{
    const int error =
        is_interrupted(output) ? EINTR : put(output, cordes_span_of(bytes));
    bytes->size = 0;
    return outcome(ctx, output->path, error);
}

void cordes_output_scratch(const cordes_output *output, size_t size,
                           char *directory)
{
    const char *elsewhere = getenv("TMPDIR");
    if (output->is_staged) {
        const char *target = output->staged[output->count - 1].target;
        snprintf(directory, size, "%.*s.", (int)directory_length(target),
                 target);
    } else {
        snprintf(directory, size, "%s",
                 elsewhere && *elsewhere ? elsewhere : "/tmp");
    }
}

int cordes_output_commit(cordes_context *ctx, cordes_output *output)
{
    int status = outcome(ctx, output->path, end_file(output, true));
    while (!status && output->renamed < output->count) {
        const staged_file *file = &output->staged[output->renamed];
        status = outcome(ctx, file->target,
                         rename(file->temporary, file->target) ? errno : 0);
        output->renamed += !status;
    }
    return status;
}

void cordes_output_free(cordes_output *output)
{
    if (output)
        clear(output);
    free(output);
}

int cordes_file_check(cordes_context *ctx, const char *path)
{
    cordes_output o = {.fd = -1};
    const int status = begin(ctx, &o, path, true);
    clear(&o);
    return status;
}

int cordes_file_gather(cordes_context *ctx, const char *path, int64_t count,
                       const cordes_span *part)
{
    cordes_output o = {.fd = -1};
    int status = begin(ctx, &o, path, false);
    for (int64_t k = 0; !status && k < count; k++)
        status = outcome(ctx, path, put(&o, part[k]));
    if (!status)
        status = cordes_output_commit(ctx, &o);
    clear(&o);
    return status;
}

int cordes_file_write(cordes_context *ctx, const char *path,
                      const cordes_buffer *bytes)
{
    const cordes_span all = cordes_span_of(bytes);
    return cordes_file_gather(ctx, path, 1, &all);
}

int cordes_file_write_gzip(cordes_context *ctx, const char *path,
                           const cordes_buffer *bytes)
{
    cordes_buffer packed = {0};
    int status = cordes_gzip_deflate(ctx, cordes_span_of(bytes), &packed);
    if (!status)
        status = cordes_file_write(ctx, path, &packed);
    cordes_buffer_clear(&packed);
    return status;
}
