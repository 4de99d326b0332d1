/* tar archives in memory: POSIX ustar and pax, and GNU's variant. */
#ifndef CORDES_FORMAT_TAR_H
#define CORDES_FORMAT_TAR_H

#include "format/file.h"

typedef struct {
    char *name;
    cordes_span bytes;
} cordes_tar_file;

/* The regular files of an archive, in its order.  Start from {0}. */
typedef struct {
    int64_t count, capacity;
    cordes_tar_file *file;
} cordes_tar;

/* Whether the bytes begin as an archive does. */
bool cordes_tar_detect(cordes_span bytes);

/* List an archive.  The files' bytes point into it.  A hard link is listed as
 * the file that it links to; a symbolic link or a device is refused. */
int cordes_tar_list(cordes_context *ctx, cordes_span archive, cordes_tar *tar);

/* Release a listing and return to {0}. */
void cordes_tar_clear(cordes_tar *tar);

/* Write an archive that depends on nothing but the names and the bytes. */
int cordes_tar_write(cordes_context *ctx, const char *path, int64_t count,
                     const cordes_tar_file *file);

#endif
