/* A bundle: named members, kept as the bytes that were read until they are
 * asked for; see cordes-bundle(5).
 *
 * Matrices, vectors and meshes always go by their compressed names, such as
 * "A.mtx.gz".  A `get` fails if the member is missing, and gives the caller
 * something to free.  A `put` replaces any member of that name. */
#ifndef CORDES_BUNDLE_H
#define CORDES_BUNDLE_H

#include "format/keys.h"
#include "format/mtx.h"
#include "mesh/mesh.h"
#include "parallel/comm.h"

/* The names of the members. */
#define CORDES_MEMBER_FORMAT "format.txt"
#define CORDES_MEMBER_MESH "mesh.msh.gz"
#define CORDES_MEMBER_SPACE "space.txt"
#define CORDES_MEMBER_DEGREES "degrees.mtx.gz"
#define CORDES_MEMBER_A "A.mtx.gz"
#define CORDES_MEMBER_B "B.mtx.gz"
#define CORDES_MEMBER_RHS "b.mtx.gz"
#define CORDES_MEMBER_U "u.mtx.gz"
#define CORDES_MEMBER_METHOD "schwarz.txt"
#define CORDES_MEMBER_SUBDOMAINS "subdomains.mtx.gz"
#define CORDES_MEMBER_PROLONGATION "prolongation.mtx.gz"
#define CORDES_MEMBER_PROBLEM "problem.hjb"
#define CORDES_MEMBER_PARAMETERS "problem.txt"
#define CORDES_MEMBER_ESTIMATE "estimate.mtx.gz"
#define CORDES_MEMBER_TIMES "times.txt"
#define CORDES_MEMBER_CHECKPOINT "checkpoint.txt"
#define CORDES_MEMBER_SLOPE "slope.mtx.gz"
#define CORDES_MEMBER_REPORT "report.txt"
#define CORDES_MEMBER_GOAL "goal.txt"
#define CORDES_MEMBER_GRID "grid.txt"
#define CORDES_MEMBER_CUTS "cuts.mtx.gz"
#define CORDES_MEMBER_STATUS "status.mtx.gz"
#define CORDES_MEMBER_LAW "law.txt"
#define CORDES_MEMBER_DENSITY "density.mtx.gz"
#define CORDES_MEMBER_ATOMS "atoms.mtx.gz"
#define CORDES_MEMBER_SIMULATION "simulation.txt"
#define CORDES_MEMBER_PATHS "paths.mtx.gz"

enum {
    CORDES_BUNDLE_VERSION = 2,        /* the latest `version` in format.txt */
    CORDES_BUNDLE_MEMBERS_MAX = 10000 /* they are found by a linear search */
};

typedef struct cordes_bundle cordes_bundle;

/* An empty bundle. */
int cordes_bundle_create(cordes_context *ctx, cordes_bundle **result);
void cordes_bundle_free(cordes_bundle *bundle);

/* Gather inputs: archives, directories, meshes and matrices.  Two that differ
 * in a member are refused.  A bare matrix becomes A.mtx.gz, unless there are
 * several inputs and its file has the name of another member, such as B.mtx, or
 * it is a right-hand side by its name or shape. */
int cordes_bundle_read(cordes_context *ctx, int count, const char *const *path,
                       cordes_bundle **result);

/* Write a tar archive, with the members in order of name.  First sets the
 * format's version, the least that has all the members, and compresses any
 * plain matrix or mesh. */
int cordes_bundle_write(cordes_context *ctx, cordes_bundle *bundle,
                        const char *path);

/* Give the other ranks a bundle like that of rank 0.  In it only the mesh and
 * the key files have their bytes: the other members are empty. */
int cordes_bundle_broadcast(cordes_context *ctx, const cordes_comm *comm,
                            cordes_bundle **bundle);

/* The ranks that the bundle was broadcast to, or NULL. */
const cordes_comm *cordes_bundle_comm(const cordes_bundle *bundle);

bool cordes_bundle_has(const cordes_bundle *bundle, const char *name);

/* Does nothing if there is no such member. */
void cordes_bundle_remove(cordes_bundle *bundle, const char *name);

/* What messages call the member: "run.tar: A.mtx.gz", or "bcsstk01.mtx". */
const char *cordes_bundle_origin(const cordes_bundle *bundle, const char *name);

/* The member as it is stored, valid until it is replaced or removed. */
int cordes_bundle_get_bytes(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *name, cordes_span *bytes);

/* Takes the bytes, and leaves the buffer empty even on failure.  `origin` may
 * be NULL, for the name. */
int cordes_bundle_put_bytes(cordes_context *ctx, cordes_bundle *bundle,
                            const char *name, const char *origin,
                            cordes_buffer *bytes);

/* Put, or just release, the bytes of a formatting that ended with `status`. */
int cordes_bundle_put_formatted(cordes_context *ctx, int status,
                                cordes_bundle *bundle, const char *name,
                                cordes_buffer *bytes);

/* `text` and `keys` are empty before a get. */
int cordes_bundle_get_text(cordes_context *ctx, const cordes_bundle *bundle,
                           const char *name, cordes_buffer *text);
int cordes_bundle_put_text(cordes_context *ctx, cordes_bundle *bundle,
                           const char *name, const char *text, int64_t size);
int cordes_bundle_get_keys(cordes_context *ctx, const cordes_bundle *bundle,
                           const char *name, cordes_keys *keys);
int cordes_bundle_put_keys(cordes_context *ctx, cordes_bundle *bundle,
                           const char *name, const cordes_keys *keys);

/* The sizes and stamp of a matrix or vector, from its first lines alone. */
int cordes_bundle_peek(cordes_context *ctx, const cordes_bundle *bundle,
                       const char *name, cordes_mtx_header *header);

/* `flags` may hold CORDES_MTX_SYMMETRIC and CORDES_MTX_PATTERN. */
int cordes_bundle_get_matrix(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, cordes_sparse **A);
int cordes_bundle_put_matrix(cordes_context *ctx, cordes_bundle *bundle,
                             const char *name, const cordes_sparse *A,
                             int flags, uint64_t stamp);
int cordes_bundle_get_vector(cordes_context *ctx, const cordes_bundle *bundle,
                             const char *name, int64_t *n, double **x);
int cordes_bundle_put_vector(cordes_context *ctx, cordes_bundle *bundle,
                             const char *name, int64_t n, const double *x,
                             uint64_t stamp);

/* A vector of exactly n entries. */
int cordes_bundle_get_sized(cordes_context *ctx, const cordes_bundle *bundle,
                            const char *name, int64_t n, double **x);

/* The mesh as it is stored, with any refinements still pending. */
int cordes_bundle_get_mesh(cordes_context *ctx, const cordes_bundle *bundle,
                           cordes_mesh **mesh);
int cordes_bundle_put_mesh(cordes_context *ctx, cordes_bundle *bundle,
                           const cordes_mesh *mesh);

#endif
