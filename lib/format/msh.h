/* Gmsh's MSH format, in memory and not compressed; see cordes-mesh(5). */
#ifndef CORDES_FORMAT_MSH_H
#define CORDES_FORMAT_MSH_H

#include "base/buffer.h"
#include "mesh/mesh.h"

/* Whether the bytes start as a MSH file does. */
bool cordes_msh_detect(const char *bytes, int64_t size);

/* False if the start of a file shows that it has no $PartitionedEntities. */
bool cordes_msh_may_be_partitioned(const char *bytes, int64_t size);

/* Read version 2.2 or 4.1, ASCII or binary.  `name` is for messages.  The mesh
 * may have refinements pending. */
int cordes_msh_read(cordes_context *ctx, const char *name, const char *bytes,
                    int64_t size, cordes_mesh **mesh);

/* The same, but stop at the draft (mesh/build.h), whose cells are unchecked. */
int cordes_msh_read_draft(cordes_context *ctx, const char *name,
                          const char *bytes, int64_t size, cordes_mesh **draft);

/* What a file says of the partitions of its mesh. */
typedef struct {
    int64_t count; /* 0 if it does not say, as version 2.2 does not */
    int64_t only;  /* the one that all its own cells are in, or 0 */
} cordes_msh_partitions;

/* The same, for a file that may be one of several. */
int cordes_msh_read_piece(cordes_context *ctx, const char *name,
                          const char *bytes, int64_t size,
                          cordes_msh_partitions *parts, cordes_mesh **draft);

typedef struct {
    const char *name;
    cordes_buffer text;
} cordes_msh_file;

/* If the files are the partitions of a mesh, append the whole to `text`, and
 * fail if some are missing.  Otherwise append nothing. */
int cordes_msh_join(cordes_context *ctx, int64_t count,
                    const cordes_msh_file *file, cordes_buffer *text);

/* Append the mesh, as version 4.1 in ASCII.  Reading that gives back every
 * field of the mesh, bit for bit, and physical groups with the same faces. */
int cordes_msh_write(cordes_context *ctx, const cordes_mesh *mesh,
                     cordes_buffer *text);

#endif
