/* The semismooth Newton method, with GMRES for each step. */
#ifndef CORDES_SOLVE_NEWTON_H
#define CORDES_SOLVE_NEWTON_H

#include "scheme/dg/residual.h"

/* A negative tolerance takes the default; newton-gmres(1) gives the rules. */
typedef struct {
    double tol;        /* on |R(u)|, relative to the size of u */
    double step_tol;   /* on the L2 norm of the step */
    double rtol, atol; /* of GMRES */
    int64_t max_steps, max_iterations, restart;
    /* These may be NULL.  A nonzero status ends the solve.  `linearised` is
     * called before each step, from 1, and `iterated` with GMRES's |r|. */
    int (*linearised)(cordes_context *ctx, void *data, int64_t step,
                      cordes_scheme *scheme);
    int (*iterated)(cordes_context *ctx, void *data, int64_t step,
                    int64_t iteration, double residual);
    void *data;
} cordes_newton_options;

cordes_newton_options cordes_newton_defaults(void);

/* R(u) = 0, with what solves it. */
typedef struct {
    cordes_scheme *scheme;
    const cordes_improvement *search;
    const cordes_improvement *first_search; /* for the first step, or NULL */
    cordes_operator inverse;                /* P^-1 */
    bool definite; /* P is symmetric positive definite */
    bool linear;
    bool jumpy;   /* R jumps where controls tie, by a part of the estimate */
    bool stage;   /* of a time step */
    bool inexact; /* u is only wanted as the first guess of a finer level */
    bool silent;  /* log nothing but warnings */
} cordes_newton_system;

typedef struct {
    int64_t steps, iterations;
    bool converged;
    double residual; /* the last |R(u)|, in the P^-1 norm */
    cordes_norms norms;
} cordes_newton_result;

/* Improve u.  Failure to converge is no error. */
int cordes_newton(cordes_context *ctx, const cordes_newton_system *system,
                  const cordes_newton_options *options, double *u,
                  cordes_newton_result *result);

#endif
