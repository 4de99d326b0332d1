/* Two-level Schwarz preconditioners for a distributed matrix.  Each subdomain
 * problem is solved by one rank, and the coarse problem redundantly by all. */
#ifndef CORDES_SCHWARZ_DISTRIBUTED_H
#define CORDES_SCHWARZ_DISTRIBUTED_H

#include "linalg/local_rows.h"
#include "schwarz/twolevel.h"

typedef struct cordes_distributed_schwarz cordes_distributed_schwarz;

/* A matrix distributed by rows: this rank's rows, the halo of their columns,
 * and the positions of the rows in file order. */
typedef struct {
    const cordes_sparse *local_rows;
    const cordes_halo *halo;
    const cordes_ordering *ordering;
} cordes_distributed_matrix;

/* Only rank 0 holds the decomposition, whose unknowns are in file order.  The
 * direct method is treated as a single subdomain.  The result borrows the halo
 * and, unless the method is additive or direct, the local rows. */
int cordes_distributed_schwarz_create(cordes_context *ctx,
                                      const cordes_distributed_matrix *A,
                                      const cordes_decomposition *decomposition,
                                      cordes_method method,
                                      cordes_matrix_class known,
                                      cordes_distributed_schwarz **result);
void cordes_distributed_schwarz_free(cordes_distributed_schwarz *schwarz);

cordes_operator
cordes_distributed_schwarz_operator(cordes_distributed_schwarz *schwarz);

/* Those of all the factors on all ranks. */
int cordes_distributed_schwarz_flags(cordes_context *ctx,
                                     const cordes_distributed_schwarz *schwarz,
                                     int *flags);

#endif
