/* Writing files atomically.  The static functions return 0 or an errno
 * value. */
#include "format/file.h"
#include "format/gzip.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATH_SIZE = 4096, LINKS_MAX = 40, TRIES_MAX = 1000 };

static int write_all(int fd, int64_t count, const cordes_span *part)
{
    for (int64_t k = 0; k < count; k++)
        for (int64_t at = 0; at < part[k].size;) {
            const int64_t size = CORDES_MIN(part[k].size - at, 1 << 30);
            const ssize_t put = write(fd, part[k].data + at, (size_t)size);
            if (put > 0)
                at += put;
            else if (put == 0 || errno != EINTR)
                return put ? errno : ENOSPC;
        }
    return 0;
}

/* Some file systems report a full disk only on closing. */
static int write_and_close(int fd, int64_t count, const cordes_span *part)
{
    if (fd < 0)
        return errno;
    const int error = write_all(fd, count, part);
    return close(fd) && !error ? errno : error;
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

/* Write a new file beside the target, with the permissions of any old one, and
 * rename it; or, in a dry run, remove it. */
static int replace(const char *target, const struct stat *old, bool dry_run,
                   int64_t count, const cordes_span *part)
{
    char temporary[PATH_SIZE + 64];
    const mode_t mode = old ? old->st_mode & 0777 : 0666;
    int fd = -1;
    for (int k = 0; fd < 0; k++) {
        snprintf(temporary, sizeof temporary, "%.*s.cordes-%ld-%d",
                 (int)directory_length(target), target, (long)getpid(), k);
        fd = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (fd < 0 && (errno != EEXIST || k == TRIES_MAX))
            return errno;
    }
    if (old)
        fchmod(fd, mode); /* undo the umask, where the file system can */
    int error = write_and_close(fd, count, part);
    if (!error && !dry_run && rename(temporary, target))
        error = errno;
    if (error || dry_run)
        unlink(temporary);
    return error;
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

static int deliver(const char *path, bool dry_run, int64_t count,
                   const cordes_span *part)
{
    if (!strcmp(path, "-"))
        return write_and_close(dup(STDOUT_FILENO), count, part);
    struct stat old;
    const bool exists = !stat(path, &old);
    if (!exists && (errno != ENOENT || !*path))
        return errno;
    if (exists) {
        const int stream = stream_of(&old);
        if (stream >= 0)
            return write_and_close(dup(stream), count, part);
        if (S_ISDIR(old.st_mode))
            return EISDIR;
        if (access(path, W_OK))
            return errno;
        /* Opening and closing a FIFO would end its reader's input. */
        if (!S_ISREG(old.st_mode))
            return dry_run ? 0
                           : write_and_close(open(path, O_WRONLY | O_CLOEXEC),
                                             count, part);
    }
    char target[PATH_SIZE];
    int error = follow(path, target);
    if (error)
        return error;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    error = replace(target, exists ? &old : NULL, dry_run, count, part);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

static int outcome(cordes_context *ctx, const char *path, int error)
{
    if (!error)
        return CORDES_OK;
    return CORDES_FAIL(ctx, CORDES_ERROR_IO, "cannot write %s: %s",
                       strcmp(path, "-") ? path : "standard output",
                       strerror(error));
}

int cordes_file_check(cordes_context *ctx, const char *path)
{
    return outcome(ctx, path, deliver(path, true, 0, NULL));
}

int cordes_file_gather(cordes_context *ctx, const char *path, int64_t count,
                       const cordes_span *part)
{
    return outcome(ctx, path, deliver(path, false, count, part));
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
