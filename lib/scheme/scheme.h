/* A discretised HJB equation R(u) = 0, as the solvers see it.
 *
 * Newton's method, time stepping and adaptivity know a discretisation only by
 * this interface.  A scheme is a struct that begins with a cordes_scheme, and a
 * table of methods.  It is cheap to make, and can then `evaluate`.  The other
 * methods need `setup`; those that no solver of a scheme calls may be NULL.  A
 * vector has the rank's own unknowns. */
#ifndef CORDES_SCHEME_H
#define CORDES_SCHEME_H

#include "problem/improvement.h"
#include "schwarz/preconditioner.h"

typedef struct cordes_scheme cordes_scheme;

/* What comes with a residual.  The first three are in the scheme's own norm. */
typedef struct {
    double estimate; /* of the discretisation error */
    double size; /* of u; in a stage it also counts the change from `past` */
    double rounding; /* of a rounding error in each entry of u */
    double residual; /* the largest weighted entry, if the scheme has weights */
} cordes_norms;

/* An implicit stage of a time step: the equation at time t, with
 * reaction (past - u) added to its bracket. */
typedef struct {
    double t, reaction;
    const double *past; /* borrowed; NULL if this is no stage */
} cordes_stage;

/* Which controls a residual optimises. */
typedef enum {
    CORDES_IMPROVE_ALL,
    CORDES_IMPROVE_FIRST, /* all but those that are given for the first step */
    CORDES_IMPROVE_INNER  /* in a game, only those of the last player */
} cordes_improvement_scope;

/* How to choose a richer discretisation. */
typedef struct {
    double bulk; /* the marked cells hold this part of the squared estimate */
    int max_degree; /* no degree is raised beyond it; 0 for the default */
    bool uniform;   /* split every cell, whatever the indicators say */
    int64_t max_dofs;
} cordes_refinement;

typedef struct {
    /* Check the problem, and build the operators.  `reaction` is that of the
     * stages to come, or 0 for a stationary problem. */
    int (*setup)(cordes_context *ctx, cordes_scheme *scheme, double reaction);

    /* Free what `setup` built, if anything; and free the scheme itself. */
    void (*release)(cordes_scheme *scheme);
    void (*free)(cordes_scheme *scheme);

    /* r = R(u), with the controls that are optimal for u.  They stay frozen
     * until the next call. */
    int (*residual)(cordes_context *ctx, cordes_scheme *scheme, const double *u,
                    cordes_improvement_scope scope, double *r,
                    cordes_norms *norms);

    /* The derivative B of R at the frozen controls, as an operator; and the
     * frozen equation B u = b, as a new matrix and a new vector. */
    cordes_operator (*jacobian)(cordes_scheme *scheme);
    int (*linear_system)(cordes_context *ctx, cordes_scheme *scheme,
                         cordes_sparse **B, double **b);

    /* A preconditioner for B, which the scheme owns until the next residual. */
    int (*preconditioner)(cordes_context *ctx, cordes_scheme *scheme,
                          const cordes_preconditioner **P);

    /* Make the equation that of an implicit stage. */
    int (*set_stage)(cordes_context *ctx, cordes_scheme *scheme,
                     const cordes_stage *stage);

    /* Each cell's part of the square of the last residual's estimate. */
    const double *(*indicators)(const cordes_scheme *scheme);

    /* Raise the indicators, and the estimate, wherever a costlier test of the
     * last residual's u finds more error. */
    int (*verify)(cordes_context *ctx, cordes_scheme *scheme, const double *u,
                  double *estimate);

    /* Warn if u, which gave the last residual and these norms at time t, may be
     * wrong. */
    int (*diagnose)(cordes_context *ctx, const cordes_scheme *scheme,
                    const double *u, double t, const cordes_norms *norms);

    /* u = the problem's initial or terminal value, whose time is t. */
    int (*start)(cordes_context *ctx, cordes_scheme *scheme, double t,
                 double *u);

    /* Let the players stop at time t, where u is what they get otherwise.  With
     * `smooth`, the kinks that this makes are prepared for more time steps. */
    int (*exercise)(cordes_context *ctx, cordes_scheme *scheme, double t,
                    bool smooth, double *u);

    /* The same equation on the next coarser level, already set up, or NULL.  It
     * borrows from this scheme.  `prolong` takes its vector v, which has room
     * for ghosts, to u. */
    int (*coarsen)(cordes_context *ctx, cordes_scheme *scheme,
                   cordes_scheme **coarse);
    int (*prolong)(cordes_context *ctx, const cordes_scheme *scheme, double *v,
                   double *u);

    /* Move to a richer discretisation, led by the indicators, and replace *u by
     * its transfer.  The scheme then needs `setup` again.  If that would take
     * more than max_dofs, *refined is false and nothing changes.
     * CORDES_ERROR_INPUT means that there is no richer one. */
    int (*refine)(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_refinement *refinement, double **u,
                  bool *refined);

    /* The jets of u at points that lie in the given cells.  Threads may call it
     * at once. */
    int (*evaluate)(cordes_context *ctx, const cordes_scheme *scheme,
                    const double *u, const cordes_points *points,
                    const int64_t *cell, double *const *jet);

    /* The L2 norm, and the H1 and H2 seminorms, of u - f at time t. */
    int (*errors)(cordes_context *ctx, const cordes_scheme *scheme,
                  const double *u, const cordes_formula *f, double t,
                  double error[3]);
} cordes_scheme_methods;

struct cordes_scheme {
    const cordes_scheme_methods *methods;
    const cordes_problem *problem; /* borrowed; may be NULL for `evaluate` */
    int scan;                      /* as in cordes_improvement_options */
    int dim, max_degree;
    int64_t own_cells, own_dofs; /* of this rank */
    int64_t local_dofs;          /* the same, with its ghosts */
    int64_t all_cells, all_dofs; /* of all the ranks */
    bool has_first_policy;       /* see CORDES_IMPROVE_FIRST */
    bool is_game; /* players with opposite aims choose the controls, or stop */
    bool is_linear;     /* R is affine: nothing is chosen */
    bool discontinuous; /* R jumps where controls tie, by a part of the estimate
                         */

    /* NULL, or weights that turn the entries of the last residual into
     * estimates of the relative error in u. */
    const double *residual_weight;
};

static inline void cordes_scheme_free(cordes_scheme *scheme)
{
    if (scheme)
        scheme->methods->free(scheme);
}

#endif
