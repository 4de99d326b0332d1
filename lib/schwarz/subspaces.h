/* The subspaces that a user gives, and the choice of those that are not given.
 * `origin` names the data in messages. */
#ifndef CORDES_SCHWARZ_SUBSPACES_H
#define CORDES_SCHWARZ_SUBSPACES_H

#include "schwarz/decomposition.h"

/* Fail unless the subdomains cover n unknowns, and none is empty.  Messages
 * number the unknowns and subdomains from `first`. */
int cordes_subdomains_check(cordes_context *ctx, const cordes_lists *subdomains,
                            int64_t n, int first);

/* Subdomains of n unknowns from a matrix: either one column for each, whose
 * nonzeros mark its unknowns, or a single column of whole-number labels. */
int cordes_subdomains_from_matrix(cordes_context *ctx, const char *origin,
                                  const cordes_sparse *S, int64_t n,
                                  cordes_lists *subdomains);

/* Set parts->owner, given the subdomains from S.  An unknown's owner is the
 * column with the largest entry in its row; of equals, the first. */
int cordes_owners_from_matrix(cordes_context *ctx, const cordes_sparse *S,
                              cordes_decomposition *parts);

/* Fail unless P is a coarse basis for n unknowns.  The _shape variant does not
 * test that its columns are independent, which takes a factorisation. */
int cordes_prolongation_check(cordes_context *ctx, const char *origin,
                              const cordes_sparse *P, int64_t n);
int cordes_prolongation_check_shape(cordes_context *ctx, const char *origin,
                                    const cordes_sparse *P, int64_t n);

/* The default of options->coarsen: H/h = 2 on a mesh, and 4 for a matrix
 * without one.  If the user gives subspaces, no coarse space is generated
 * unless a coarse degree is set. */
enum { CORDES_COARSEN_DEFAULT = -1 };

/* Fail if the options ask for a part that is also given, or for a coarse degree
 * without a coarse space. */
int cordes_decomposition_check_options(
    cordes_context *ctx, const cordes_decomposition_options *options,
    bool given_subdomains, bool given_coarse);

/* Copy the parts of a decomposition that are given, and make the others: from
 * the space or, if that is NULL, from the graph of A. */
int cordes_decompose(cordes_context *ctx, const cordes_space *space,
                     const cordes_sparse *A,
                     const cordes_decomposition_options *options,
                     const cordes_decomposition *given,
                     cordes_decomposition *result);

#endif
