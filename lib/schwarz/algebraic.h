/* Subdomains and a coarse space for a matrix that comes with no mesh. */
#ifndef CORDES_SCHWARZ_ALGEBRAIC_H
#define CORDES_SCHWARZ_ALGEBRAIC_H

#include "schwarz/decomposition.h"

/* As cordes_decompose_space, on the graph of A + A': an unknown
 * stands for a cell, and an edge for a shared vertex.  The coarse functions are
 * 1 on an aggregate about options->coarsen edges across, and 0 elsewhere. */
int cordes_decompose_matrix(cordes_context *ctx, const cordes_sparse *A,
                            const cordes_decomposition_options *options,
                            cordes_decomposition *result);

/* Fail unless the columns of P are independent, with a margin for rounding.
 * `origin` is for messages. */
int cordes_check_independent(cordes_context *ctx, const char *origin,
                             const cordes_sparse *P);

#endif
