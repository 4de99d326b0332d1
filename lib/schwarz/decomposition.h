/* The subspaces of a two-level Schwarz method. */
#ifndef CORDES_SCHWARZ_DECOMPOSITION_H
#define CORDES_SCHWARZ_DECOMPOSITION_H

#include "fe/space.h"
#include "linalg/sparse.h"

/* {0} is the empty decomposition. */
typedef struct {
    cordes_lists subdomains;     /* the unknowns of each, ascending */
    cordes_sparse *prolongation; /* the coarse basis as columns, or NULL */
} cordes_decomposition;

typedef struct {
    int64_t subdomains; /* 0 chooses their number from the size */
    int64_t coarsen;    /* H/h, or 0 for no coarse space */
    const char *q;      /* the coarse degree, or NULL for p */
    int64_t overlap;    /* layers of cells that share a vertex */
    /* NULL, or subdomains to take in place of a partition. */
    const cordes_lists *given;
} cordes_decomposition_options;

/* A power of 2^d that gives subdomains of a few thousand of the n unknowns, but
 * at most `most`. */
int64_t cordes_subdomains_default(int dim, int64_t n, int64_t most);

/* Subdomains, coarse mesh and fine mesh, each nested in the one before, unless
 * the subdomains are given. */
int cordes_decompose_space(cordes_context *ctx, const cordes_space *space,
                           const cordes_decomposition_options *options,
                           cordes_decomposition *result);

void cordes_decomposition_clear(cordes_decomposition *decomposition);

#endif
