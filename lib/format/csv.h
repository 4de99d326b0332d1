/* Tables of points in, and tables of values out; see hjb-eval(1). */
#ifndef CORDES_FORMAT_CSV_H
#define CORDES_FORMAT_CSV_H

#include "base/buffer.h"
#include "solve/sample.h"

/* Append the points of a file, with their cells.  A point outside the mesh is
 * an error. */
int cordes_csv_read(cordes_context *ctx, const char *path,
                    const cordes_mesh *mesh, cordes_sites *sites);

/* The same for `count` strings X,Y[,Z], which were given to `option`. */
int cordes_csv_parse(cordes_context *ctx, const char *option, int64_t count,
                     const char *const *point, const cordes_mesh *mesh,
                     cordes_sites *sites);

/* Append a header, and a row for each site: point, jet and controls. */
int cordes_csv_format(cordes_context *ctx, const cordes_value_function *state,
                      const cordes_sites *sites, cordes_buffer *text);

#endif
