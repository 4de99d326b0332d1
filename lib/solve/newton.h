/* The semismooth Newton method, with GMRES for each step. */
#ifndef CORDES_SOLVE_NEWTON_H
#define CORDES_SOLVE_NEWTON_H

#include "scheme/scheme.h"

/* A negative tolerance takes the default; newton-gmres(1) gives the rules. */
typedef struct {
    double tol;        /* on |R(u)|, relative to the size of u */
    double step_tol;   /* on the L2 norm of the step */
    double rtol, atol; /* of GMRES */
    int64_t max_steps, max_iterations;
    int64_t restart; /* of GMRES; 0 chooses it from the size */
    /* These may be NULL.  A nonzero status ends the solve.  `linearised` is
     * called before each step, from 1, and `iterated` with GMRES's |r|. */
    int (*linearised)(cordes_context *ctx, void *data, int64_t step,
                      cordes_scheme *scheme);
    int (*iterated)(cordes_context *ctx, void *data, int64_t step,
                    int64_t iteration, double residual);
    void *data;
} cordes_newton_options;

cordes_newton_options cordes_newton_defaults(void);

/* What a solve is for.  These may be combined. */
enum {
    CORDES_NEWTON_QUIET = 1,  /* log nothing but warnings */
    CORDES_NEWTON_INEXACT = 2 /* u is only the first guess of a finer level */
};

typedef struct {
    int64_t steps, iterations;
    bool converged;
    double residual; /* the last |R(u)|, in the P^-1 norm */
    cordes_norms norms;
} cordes_newton_result;

/* Improve u as a solution of a scheme that has been set up.  Failure to
 * converge is no error. */
int cordes_newton(cordes_context *ctx, cordes_scheme *scheme,
                  const cordes_newton_options *options, int flags, double *u,
                  cordes_newton_result *result);

#endif
