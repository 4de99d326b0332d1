/* The preconditioner that a bundle describes. */
#ifndef CORDES_RECIPE_H
#define CORDES_RECIPE_H

#include "io/setting.h"
#include "schwarz/preconditioner.h"

bool cordes_recipe_present(const cordes_bundle *bundle);

/* The recipe for n unknowns.  Release its decomposition afterwards. */
int cordes_recipe_load(cordes_context *ctx, const cordes_bundle *bundle,
                       int64_t n, cordes_recipe *recipe);

/* Replace the bundle's recipe. */
int cordes_recipe_store(cordes_context *ctx, cordes_bundle *bundle,
                        const cordes_recipe *recipe, int64_t n, uint64_t stamp);

/* Subdomains of n unknowns from a matrix: either one column for each, whose
 * nonzeros mark its unknowns, or a single column of whole-number labels.
 * `origin` is for messages. */
int cordes_subdomains_from_matrix(cordes_context *ctx, const char *origin,
                                  const cordes_sparse *S, int64_t n,
                                  cordes_lists *subdomains);

/* Fail unless P is a coarse basis for n unknowns. */
int cordes_prolongation_check(cordes_context *ctx, const char *origin,
                              const cordes_sparse *P, int64_t n);

#endif
