/* The residual of the DG scheme on one level, and its linearisation:
 *
 *     R(u)_i = sum_K (F[u], L phi_i) + T(u, phi_i) / 2 + J(u, phi_i).
 *
 * Its estimate is sqrt(|F[u]|^2 + J(u,u)), which is equivalent to the H2 error.
 * The size of u is its broken H2 seminorm, with lambda |u - past| in a stage,
 * and rounding errors are measured in the A-norm. */
#ifndef CORDES_SCHEME_DG_RESIDUAL_H
#define CORDES_SCHEME_DG_RESIDUAL_H

#include "scheme/dg/level.h"
#include "scheme/scheme.h"

typedef struct cordes_dg_residual cordes_dg_residual;

/* It borrows the level, which must hold B_0, and the problem. */
int cordes_dg_residual_create(cordes_context *ctx, const cordes_dg_level *level,
                              const cordes_problem *problem,
                              cordes_dg_residual **result);
void cordes_dg_residual_free(cordes_dg_residual *residual);

/* From now on the improvement must have the stage's reaction. */
void cordes_dg_residual_set_stage(cordes_dg_residual *residual,
                                  const cordes_stage *stage);

/* r = R(u), with the controls that the improvement finds.  They stay frozen for
 * the functions below. */
int cordes_dg_residual_evaluate(cordes_context *ctx,
                                cordes_dg_residual *residual,
                                const cordes_improvement *improvement,
                                const double *u, double *r,
                                cordes_norms *norms);

/* Free the threads' workspaces for the last improvement.  That must precede a
 * call with a new one at the address of a freed one. */
void cordes_dg_residual_release_workspaces(cordes_dg_residual *residual);

/* Each cell's part of the square of the last estimate. */
double *cordes_dg_residual_indicators(const cordes_dg_residual *residual);

/* The derivative B of R at the frozen controls. */
cordes_operator cordes_dg_residual_jacobian(cordes_dg_residual *residual);

/* The frozen equation as B u = b, in a new matrix and a new vector. */
int cordes_dg_residual_system(cordes_context *ctx, cordes_dg_residual *residual,
                              cordes_sparse **B, double **b);

#endif
