/* The generalised conjugate residual method (Eisenstat, Elman and Schultz),
 * whose preconditioner may change from one application to the next. */
#ifndef CORDES_KRYLOV_GCR_H
#define CORDES_KRYLOV_GCR_H

#include "krylov/krylov.h"

/* Vectors that are kept from one solve to the next.  Start from {0}. */
typedef struct {
    double *memory;
    int64_t capacity;
} cordes_gcr_work;

/* Solve A x = b from x = 0.  It minimises the 2-norm of scale .* r, and stops
 * when the maximum norm of that is at most max(rtol times its first, atol), or
 * when it stagnates.  The result's norms are maximum norms too.  Of the options
 * it also uses max_iterations, restart (30 if it is 0), the monitor, and
 * `unchecked`, which saves the last product with A.  It is for one process. */
int cordes_gcr(cordes_context *ctx, const cordes_operator *A,
               const cordes_operator *P, const double *scale, const double *b,
               double *x, const cordes_krylov_options *options,
               cordes_gcr_work *work, cordes_krylov_result *result);

#endif
