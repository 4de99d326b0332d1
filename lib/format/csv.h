/* Tables of points in, and tables of values out; see hjb-eval(1). */
#ifndef CORDES_FORMAT_CSV_H
#define CORDES_FORMAT_CSV_H

#include "base/buffer.h"
#include "mesh/sites.h"

/* Append the points of a file, with their cells.  A point outside the mesh is
 * an error. */
int cordes_csv_read(cordes_context *ctx, const char *path,
                    const cordes_mesh *mesh, cordes_sites *sites);

/* The same for `count` strings X,Y[,Z], which were given to `option`. */
int cordes_csv_parse(cordes_context *ctx, const char *option, int64_t count,
                     const char *const *point, const cordes_mesh *mesh,
                     cordes_sites *sites);

/* Append a header, and a row for each site: its dim coordinates, and its entry
 * of each column.  There are dim + ncolumn names, which need no quotes. */
int cordes_csv_format(cordes_context *ctx, const cordes_sites *sites, int dim,
                      int ncolumn, const char *const *name,
                      const double *const *column, cordes_buffer *text);

#endif
