/* Tables of points in, and tables of values out; see hjb-eval(1). */
#ifndef CORDES_FORMAT_CSV_H
#define CORDES_FORMAT_CSV_H

#include "base/buffer.h"

enum { CORDES_CSV_COORDINATES_MAX = 10 };

/* What the points are, and who takes them. */
typedef struct {
    int count;               /* the coordinates of a point */
    const char *const *name; /* theirs; NULL for the x, y and z of a mesh */

    /* Gets all n points at once, one after another.  If it fails for one of
     * them, it sets *bad to that one's place. */
    int (*accept)(cordes_context *ctx, void *data, int64_t n, const double *x,
                  int64_t *bad);
    void *data;
} cordes_csv_points;

/* Read the points of a file.  A failure names the line. */
int cordes_csv_read(cordes_context *ctx, const char *path,
                    const cordes_csv_points *points);

/* The same for `count` strings X,Y,..., which were given to `option`. */
int cordes_csv_parse(cordes_context *ctx, const char *option, int64_t count,
                     const char *const *text, const cordes_csv_points *points);

/* Row i has value[i * stride].  The name must need no quotes. */
typedef struct {
    const char *name;
    const double *value;
    int64_t stride;
} cordes_csv_column;

/* Append a header if it is wanted, and those of n rows for which `keep` holds,
 * or all if it is NULL. */
int cordes_csv_format(cordes_context *ctx, bool header, int64_t n,
                      const bool *keep, int ncolumn,
                      const cordes_csv_column *column, cordes_buffer *text);

#endif
