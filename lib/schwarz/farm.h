/* The two-level Schwarz preconditioners on a team.  Each subdomain is solved by
 * one rank, and the coarse problem by all. */
#ifndef CORDES_FARM_H
#define CORDES_FARM_H

#include "linalg/strip.h"
#include "schwarz/twolevel.h"

typedef struct cordes_farm cordes_farm;

/* A matrix that is spread over a team: a strip, the halo of its columns, and
 * the places of its rows in a file. */
typedef struct {
    const cordes_sparse *strip;
    const cordes_halo *halo;
    const cordes_order *order;
} cordes_spread;

/* Only the leader has the decomposition, which is in the file's order.  The
 * direct method is one subdomain.  It borrows the halo and, unless the method
 * is additive or direct, the strip. */
int cordes_farm_create(cordes_context *ctx, const cordes_spread *A,
                       const cordes_decomposition *decomposition,
                       cordes_method method, cordes_farm **result);
void cordes_farm_free(cordes_farm *farm);

cordes_operator cordes_farm_operator(cordes_farm *farm);

#endif
