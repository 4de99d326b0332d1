/* The hp discontinuous Galerkin scheme of Smears and Sueli, for two or three
 * states. */
#ifndef CORDES_SCHEME_DG_H
#define CORDES_SCHEME_DG_H

#include "scheme/dg/discretisation.h"
#include "scheme/scheme.h"

/* All that it points to is borrowed. */
typedef struct {
    const cordes_preconditioner_spec *preconditioner; /* NULL for the fastest */
    int scan;   /* as in cordes_improvement_options */
    int nfixed; /* controls that are held in the first step, as NAME=VALUE */
    const char *const *fixed;
    bool force; /* go on, with a warning, on a domain that is not convex */
    bool quiet; /* `setup` does not log the sizes, lambda and epsilon */
} cordes_dg_options;

/* Some twenty vectors, and the blocks of a form and of a smoother. */
static inline cordes_footprint cordes_dg_footprint(void)
{
    return (cordes_footprint){.unknown = 160, .per_kind = 12};
}

/* It borrows the problem and the discretisation.  Refinement replaces the mesh
 * and the space in the latter, and leaves its stamp out of date; the given
 * preconditioner and the fixed controls then no longer apply. */
int cordes_dg_create(cordes_context *ctx, cordes_discretisation *discretisation,
                     const cordes_problem *problem,
                     const cordes_dg_options *options, cordes_scheme **result);

/* Of a DG scheme that has been set up: the lambda and the epsilon of the Cordes
 * condition; and the rank's rows of the matrix A, whose norm is the scheme's.
 */
void cordes_dg_condition(const cordes_scheme *scheme, double *lambda,
                         double *epsilon);
int cordes_dg_matrix(cordes_context *ctx, const cordes_scheme *scheme,
                     cordes_sparse **A);

/* The same matrix without a problem, for the discretisation's lambda. */
int cordes_dg_assemble(cordes_context *ctx,
                       const cordes_discretisation *discretisation,
                       cordes_sparse **A);

#endif
