/* Matrix Market files, plain or gzip; see cordes-bundle(5).
 *
 * Values survive a round trip bit for bit, in any locale.  Reading and writing
 * are threaded, and the bytes written do not depend on the number of threads.
 * A stamp is a 64-bit value that the writer leaves in a comment to identify
 * what the file belongs to; 0 means none. */
#ifndef CORDES_FORMAT_MTX_H
#define CORDES_FORMAT_MTX_H

#include "format/file.h"
#include "linalg/sparse.h"

enum {
    CORDES_MTX_SYMMETRIC = 1, /* the lower triangle stands for both */
    CORDES_MTX_PATTERN = 2,   /* no values: they read back as 1 */
    CORDES_MTX_GZIP = 4,      /* compressed */
    CORDES_MTX_SKEW = 8,      /* this and later flags are only set by readers */
    CORDES_MTX_INTEGER = 16,
    CORDES_MTX_ARRAY = 32,
    CORDES_MTX_VECTOR = 64 /* entries have no column */
};

typedef struct {
    int64_t nrow, ncol;
    int64_t entries; /* as stored: one triangle of a symmetric matrix */
    int flags;
    uint64_t stamp;
    int64_t lines, bytes; /* the length of the header's text */
} cordes_mtx_header;

/* Whether uncompressed text begins with the banner. */
bool cordes_mtx_detect(cordes_span text);

/* In memory.  `name` is for messages.  A vector is any matrix with one column
 * or one row; release it by free().  Writers append to `bytes`. */
int cordes_mtx_peek(cordes_context *ctx, const char *name, cordes_span bytes,
                    cordes_mtx_header *header);
int cordes_mtx_parse_matrix(cordes_context *ctx, const char *name,
                            cordes_span bytes, cordes_sparse **A);
int cordes_mtx_parse_vector(cordes_context *ctx, const char *name,
                            cordes_span bytes, int64_t *n, double **x);
int cordes_mtx_format_matrix(cordes_context *ctx, const cordes_sparse *A,
                             int flags, uint64_t stamp, cordes_buffer *bytes);
int cordes_mtx_format_vector(cordes_context *ctx, int64_t n, const double *x,
                             int flags, uint64_t stamp, cordes_buffer *bytes);
/* An array, which is stored by columns. */
int cordes_mtx_format_array(cordes_context *ctx, int64_t nrow, int64_t ncol,
                            const double *x, int flags, uint64_t stamp,
                            cordes_buffer *bytes);

/* A vector may be formatted in consecutive ranges, split at multiples of
 * CORDES_MTX_VECTOR_CHUNK: their concatenation has the same bytes as the vector
 * formatted at once.  `total` is the vector's length for the first range, which
 * carries the header, and -1 for the others. */
enum { CORDES_MTX_VECTOR_CHUNK = 1 << 12 };
int cordes_mtx_format_range(cordes_context *ctx, int64_t total, int64_t n,
                            const double *x, int flags, uint64_t stamp,
                            cordes_buffer *bytes);

/* Replace a file's bytes by Matrix Market text if they have one of the forms of
 * convert.h, and append any right-hand sides that come with them to `rhs`. */
int cordes_mtx_convert(cordes_context *ctx, const char *name,
                       cordes_buffer *bytes, cordes_buffer *rhs);

/* By path.  The readers convert, and the writer compresses if the path ends in
 * .gz. */
int cordes_mtx_load(cordes_context *ctx, const char *path,
                    cordes_buffer *bytes);
int cordes_mtx_read_matrix(cordes_context *ctx, const char *path,
                           cordes_sparse **A);
int cordes_mtx_read_vector(cordes_context *ctx, const char *path, int64_t *n,
                           double **x);
int cordes_mtx_write_matrix(cordes_context *ctx, const char *path,
                            const cordes_sparse *A, int flags, uint64_t stamp);

#endif
