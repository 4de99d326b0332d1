/* The members that describe a DG discretisation, the vectors that belong to it,
 * and the stamps that tie them together. */
#ifndef CORDES_BUNDLE_SPACE_H
#define CORDES_BUNDLE_SPACE_H

#include "bundle/bundle.h"
#include "scheme/dg/discretisation.h"

/* Make the space of these degrees on the discretisation's mesh, and its stamp.
 */
int cordes_discretisation_make_space(cordes_context *ctx, const int *degree,
                                     cordes_footprint footprint,
                                     cordes_discretisation *discretisation);

/* Complete a discretisation that has the bundle's mesh, from space.txt.  Fails
 * if a member belongs to another one. */
int cordes_bundle_get_space(cordes_context *ctx, const cordes_bundle *bundle,
                            cordes_footprint footprint,
                            cordes_discretisation *discretisation);

/* Describe the space in the bundle, and put its mesh there if that is new. */
int cordes_bundle_put_space(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_discretisation *discretisation);

/* Members with an entry for each unknown or cell; a rank has its own entries.
 */
int cordes_bundle_get_function(cordes_context *ctx, const cordes_bundle *bundle,
                               const char *name, const cordes_space *space,
                               double **u);
int cordes_bundle_put_function(cordes_context *ctx, cordes_bundle *bundle,
                               const char *name,
                               const cordes_discretisation *discretisation,
                               const double *u);
int cordes_bundle_put_cellwise(cordes_context *ctx, cordes_bundle *bundle,
                               const char *name,
                               const cordes_discretisation *discretisation,
                               const double *value);

/* A hash of the mesh and the degrees, never 0. */
int cordes_space_stamp(cordes_context *ctx, const cordes_space *space,
                       uint64_t *stamp);

/* The stamp for A, B and b: the space's, with a hash of the penalties and of
 * lambda added to its low bits. */
uint64_t cordes_form_stamp(const cordes_discretisation *discretisation);

/* Whether two stamps are of one space, or one of them is 0. */
bool cordes_stamps_agree(uint64_t a, uint64_t b);

/* Fail if a member that has one row an unknown has not n rows, or has a stamp
 * that disagrees with `stamp`.  Reads only their headers. */
int cordes_bundle_check(cordes_context *ctx, const cordes_bundle *bundle,
                        int64_t n, uint64_t stamp);

/* Fail if A, B or b was assembled with other penalties or another lambda. */
int cordes_bundle_check_forms(cordes_context *ctx, const cordes_bundle *bundle,
                              const cordes_discretisation *discretisation);

/* Remove the members that go out of date.  With the forms: A, B and b.  With
 * the space: also the results but u; and, in the last, the preconditioner. */
void cordes_bundle_remove_assembled(cordes_bundle *bundle);
void cordes_bundle_remove_results(cordes_bundle *bundle);
void cordes_bundle_leave_space(cordes_bundle *bundle);

/* Set lambda, and remove the members that this outdates. */
void cordes_bundle_set_lambda(cordes_bundle *bundle,
                              cordes_discretisation *discretisation,
                              double lambda);

#endif
