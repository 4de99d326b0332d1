/* Krylov methods for A x = b.  They see only operators. */
#ifndef CORDES_KRYLOV_H
#define CORDES_KRYLOV_H

#include "linalg/operator.h"

typedef enum { CORDES_CG, CORDES_GMRES, CORDES_MINRES } cordes_krylov_method;
#define CORDES_KRYLOV_NAMES "cg|gmres|minres"

static inline const char *cordes_krylov_name(cordes_krylov_method method)
{
    return method == CORDES_CG      ? "CG"
           : method == CORDES_GMRES ? "GMRES"
                                    : "MINRES";
}

/* The iteration stops when |r| <= max(rtol |b|, atol). */
typedef struct {
    double rtol, atol;
    int64_t max_iterations;
    int64_t restart; /* GMRES: the restart length */
    bool euclidean;  /* |r| is the 2-norm, not sqrt(r' P^-1 r) */
    /* GMRES: trust the recurrence, and do not recompute the final residual. */
    bool unchecked;
    /* CG: if A proves indefinite, say so in the result and do not fail. */
    bool may_be_indefinite;
    const double *Pb; /* GMRES: P^-1 b if the caller has it, else NULL */
    /* If not NULL, called with |r| before the first iteration and after each.
     * A nonzero status ends the solve. */
    int (*monitor)(cordes_context *ctx, void *data, int64_t iteration,
                   double residual);
    void *monitor_data;
} cordes_krylov_options;

typedef struct {
    int64_t iterations;
    bool converged;           /* judged by b - A x, not by a recurrence */
    double initial, residual; /* |b| and the last |r| */
    bool indefinite;          /* see may_be_indefinite */
} cordes_krylov_result;

/* All start from x = 0, and take NULL for no preconditioner.  Failure to
 * converge is no error: x is then the last iterate. */

/* Conjugate gradients; fails if A or P proves not to be positive definite. */
int cordes_cg(cordes_context *ctx, const cordes_operator *A,
              const cordes_operator *P, const double *b, double *x,
              const cordes_krylov_options *options,
              cordes_krylov_result *result);

/* Restarted GMRES, preconditioned on the right.  It minimises the norm that it
 * measures, so P must be positive definite unless that is the 2-norm. */
int cordes_gmres(cordes_context *ctx, const cordes_operator *A,
                 const cordes_operator *P, const double *b, double *x,
                 const cordes_krylov_options *options,
                 cordes_krylov_result *result);

/* MINRES, for a symmetric A and a positive definite P, in the norm of P^-1. */
int cordes_minres(cordes_context *ctx, const cordes_operator *A,
                  const cordes_operator *P, const double *b, double *x,
                  const cordes_krylov_options *options,
                  cordes_krylov_result *result);

/* One of those, and its arguments. */
typedef struct cordes_krylov_job {
    cordes_krylov_method method;
    const cordes_operator *A, *P;
    const double *b;
    double *x;
    const cordes_krylov_options *options;
    cordes_krylov_result *result;
} cordes_krylov_job;

int cordes_krylov_run(cordes_context *ctx, const cordes_krylov_job *job);

/* Like cordes_krylov_run, but in parallel the communicator may substitute one
 * of PETSc's methods.  The same stopping test applies to its residual. */
int cordes_krylov_solve(cordes_context *ctx, const cordes_krylov_job *job);

/* Set *norm to sqrt(r' z), where z = P^-1 r or r; fails if that is not real. */
int cordes_krylov_norm(cordes_context *ctx, const cordes_operator *A,
                       const double *r, const double *z, double *norm);

/* Record |r| after result->iterations steps, test for convergence and call the
 * monitor. */
int cordes_krylov_observe(cordes_context *ctx,
                          const cordes_krylov_options *options, double residual,
                          cordes_krylov_result *result);

/* Record a recomputed |r| and test for convergence. */
void cordes_krylov_judge(const cordes_krylov_options *options, double residual,
                         cordes_krylov_result *result);

#endif
