/* VTK's XML formats, for ParaView. */
#ifndef CORDES_FORMAT_VTU_H
#define CORDES_FORMAT_VTU_H

#include "format/output.h"
#include "mesh/lattice.h"

/* Values at the sites of a lattice.  A NULL component is zero. */
typedef struct {
    const char *name;
    int width; /* its components */
    const double *component[36];
} cordes_point_array;

/* A value for each cell of the mesh, which its subcells share. */
typedef struct {
    const char *name;
    const int64_t *integer; /* one of these two is NULL */
    const double *real;
} cordes_cell_array;

/* An unstructured grid, which is given in parts with like arrays.  The file has
 * a single piece all the same, as meshio misreads several. */
typedef struct cordes_vtu cordes_vtu;

/* It is for the file that `output` has begun, and borrows that. */
int cordes_vtu_create(cordes_context *ctx, cordes_output *output,
                      cordes_vtu **result);
void cordes_vtu_free(cordes_vtu *vtu);

/* The first two point arrays, if there are any, become the active scalars and
 * vectors.  If dim is 1, each subcell is the segment between its first two
 * vertices. */
int cordes_vtu_add(cordes_context *ctx, cordes_vtu *vtu,
                   const cordes_lattice *lattice, int dim, int npoint,
                   const cordes_point_array *point, int ncell,
                   const cordes_cell_array *cell);

/* Write the file, once it has at least one part. */
int cordes_vtu_write(cordes_context *ctx, cordes_vtu *vtu);

/* For the path NAME.pvd, set `frame` to NAME-0000.vtu, NAME-0001.vtu, ... */
int cordes_pvd_frame(cordes_context *ctx, const char *path, int64_t k,
                     cordes_buffer *frame);

/* The text of the collection at that path, for n frames at these times.  `text`
 * starts empty. */
int cordes_pvd_format(cordes_context *ctx, const char *path, int64_t n,
                      const double *time, cordes_buffer *text);

#endif
