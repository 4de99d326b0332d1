/* The subspaces of a two-level Schwarz method. */
#ifndef CORDES_SCHWARZ_DECOMPOSITION_H
#define CORDES_SCHWARZ_DECOMPOSITION_H

#include "fe/space.h"
#include "linalg/sparse.h"

/* {0} is the empty decomposition. */
typedef struct {
    cordes_lists subdomains;     /* the unknowns of each subdomain, ascending */
    cordes_sparse *prolongation; /* the coarse basis as columns, or NULL */
    /* For the restricted method: the subdomain that corrects each unknown.
     * NULL for the others. */
    int64_t *owner;
} cordes_decomposition;

typedef struct {
    /* The number of subdomains, or 0 to choose it from the problem size. */
    int64_t subdomains;
    int64_t coarsen; /* H/h, or 0 for no coarse space */
    const char *q;   /* the coarse degree, or NULL for p */
    /* The layers of overlap; a layer adds the cells that share a vertex. */
    int64_t overlap;
    bool coarse_on_request; /* by default there is no coarse space */
    bool restricted;        /* the unknowns are to have owners */
    /* NULL, or subdomains to take in place of a partition. */
    const cordes_lists *given;
} cordes_decomposition_options;

/* The default number of subdomains: a power of 2^d that gives each a few
 * thousand of the n unknowns, but no more than `most`. */
int64_t cordes_subdomains_default(int dim, int64_t n, int64_t most);

/* Choose subdomains and a coarse space.  Unless the subdomains are given, each
 * is a union of coarse cells, as each coarse cell is of fine cells. */
int cordes_decompose_space(cordes_context *ctx, const cordes_space *space,
                           const cordes_decomposition_options *options,
                           cordes_decomposition *result);

void cordes_decomposition_clear(cordes_decomposition *decomposition);

#endif
