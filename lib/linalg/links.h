/* Lists of products of small dense blocks with pieces of a vector.  Where no
 * two blocks are alike, as on an unstructured mesh, such a list is the inner
 * loop of every product and solve, and memory bandwidth sets its speed. */
#ifndef CORDES_LINALG_LINKS_H
#define CORDES_LINALG_LINKS_H

#include "base/base.h"

enum { CORDES_LINK_MAX = 1331 }; /* rows or columns of a block */

/* An m-by-k block M, which maps the k entries of a vector from `from` on to the
 * m entries of a vector from `to` on. */
typedef struct {
    void *block; /* by columns; NULL for the identity, if `replaces` is set */
    int64_t to, from;
    int16_t m, k;
    bool transposed; /* `block` holds M', not M */
    bool replaces;   /* y_to = M x_from, in place of y_to += alpha M x_from */
} cordes_link;

static inline cordes_link cordes_link_adjoint(cordes_link link)
{
    return (cordes_link){link.block, link.from,        link.to,      link.k,
                         link.m,     !link.transposed, link.replaces};
}

typedef struct {
    const cordes_link *link;
    int64_t count;
    bool single;  /* blocks and vectors hold floats, not doubles */
    bool adjoint; /* apply the adjoint links, last first */
    /* Memory that will be needed next, to be fetched in the meantime. */
    const void *ahead;
    int64_t ahead_bytes;
} cordes_links;

/* Apply the links in turn.  x may be y, if the two pieces of each link are
 * disjoint, or else the same and it replaces. */
void cordes_links_apply(const cordes_links *list, double alpha, const void *x,
                        void *y);

/* Copy a link's M into a matrix of doubles, and back. */
void cordes_link_get(const cordes_link *link, bool single, double *M,
                     int64_t ld);
void cordes_link_set(const cordes_link *link, bool single, const double *M,
                     int64_t ld);

#endif
