/* The two-level Schwarz preconditioners on a team.  Each subdomain is solved by
 * one rank, and the coarse problem by all. */
#ifndef CORDES_SCHWARZ_DISTRIBUTED_H
#define CORDES_SCHWARZ_DISTRIBUTED_H

#include "linalg/local_rows.h"
#include "schwarz/twolevel.h"

typedef struct cordes_distributed_schwarz cordes_distributed_schwarz;

/* A matrix that is spread over a team: a strip, the halo of its columns, and
 * the places of its rows in a file. */
typedef struct {
    const cordes_sparse *strip;
    const cordes_halo *halo;
    const cordes_ordering *order;
} cordes_distributed_matrix;

/* Only the leader has the decomposition, which is in the file's order.  The
 * direct method is one subdomain.  It borrows the halo and, unless the method
 * is additive or direct, the strip. */
int cordes_distributed_schwarz_create(cordes_context *ctx,
                                      const cordes_distributed_matrix *A,
                                      const cordes_decomposition *decomposition,
                                      cordes_method method,
                                      cordes_distributed_schwarz **result);
void cordes_distributed_schwarz_free(cordes_distributed_schwarz *farm);

cordes_operator
cordes_distributed_schwarz_operator(cordes_distributed_schwarz *farm);

#endif
