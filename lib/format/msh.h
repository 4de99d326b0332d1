/* Gmsh's MSH format, in memory and not compressed; see cordes-mesh(5). */
#ifndef CORDES_FORMAT_MSH_H
#define CORDES_FORMAT_MSH_H

#include "base/buffer.h"
#include "mesh/mesh.h"

/* Whether the bytes start as a MSH file does. */
bool cordes_msh_detect(const char *bytes, int64_t size);

/* Read version 2.2 or 4.1, ASCII or binary.  `name` is for messages.  The mesh
 * may have refinements pending. */
int cordes_msh_read(cordes_context *ctx, const char *name, const char *bytes,
                    int64_t size, cordes_mesh **mesh);

/* The same, but stop at the draft (mesh/build.h), whose cells are unchecked. */
int cordes_msh_read_draft(cordes_context *ctx, const char *name,
                          const char *bytes, int64_t size, cordes_mesh **draft);

/* Append the mesh, as version 4.1 in ASCII.  Reading that gives back every
 * field of the mesh, bit for bit, and physical groups with the same faces. */
int cordes_msh_write(cordes_context *ctx, const cordes_mesh *mesh,
                     cordes_buffer *text);

#endif
