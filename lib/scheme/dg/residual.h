/* The discrete equation on one level, and its linearisation:
 *
 *     R(u)_i = sum_K (F[u], L phi_i) + T(u, phi_i) / 2 + J(u, phi_i). */
#ifndef CORDES_SCHEME_DG_RESIDUAL_H
#define CORDES_SCHEME_DG_RESIDUAL_H

#include "problem/improvement.h"
#include "scheme/dg/level.h"

typedef struct cordes_scheme cordes_scheme;

/* What comes with a residual. */
typedef struct {
    double estimate; /* sqrt(|F[u]|^2 + J(u,u)), which is like the H2 error */
    double size; /* the broken H2 seminorm of u; in a stage, with lambda |u -
                    past| */
    double rounding; /* the A-norm of a rounding error in each entry of u */
} cordes_norms;

/* It borrows the level, which must have its S, and the problem. */
int cordes_scheme_create(cordes_context *ctx, const cordes_dg_level *level,
                         const cordes_problem *problem, cordes_scheme **result);
void cordes_scheme_free(cordes_scheme *scheme);

/* Make it an implicit stage at time t, whose bracket gains reaction (past - u).
 * The search must have that reaction.  It borrows `past`. */
void cordes_scheme_set_stage(cordes_scheme *scheme, double t, double reaction,
                             const double *past);

/* r = R(u), with the controls that the search finds.  They stay frozen for the
 * functions below. */
int cordes_scheme_residual(cordes_context *ctx, cordes_scheme *scheme,
                           const cordes_improvement *search, const double *u,
                           double *r, cordes_norms *norms);

/* Free the workspaces for the last search, as before that is freed. */
void cordes_scheme_release_improvement(cordes_scheme *scheme);

/* Each cell's part of the square of the last estimate. */
double *cordes_scheme_indicators(const cordes_scheme *scheme);

/* The derivative B of R at the frozen controls. */
cordes_operator cordes_scheme_operator(cordes_scheme *scheme);

/* The frozen equation as B u = b, in a new matrix and a new vector. */
int cordes_scheme_system(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_sparse **B, double **b);

#endif
