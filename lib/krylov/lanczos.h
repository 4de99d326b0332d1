/* The ends of the spectrum of P^-1 A, for symmetric A and definite P. */
#ifndef CORDES_KRYLOV_LANCZOS_H
#define CORDES_KRYLOV_LANCZOS_H

#include "linalg/operator.h"

/* An eigenvalue below this share of the largest cannot be told from 0. */
#define CORDES_LANCZOS_NOISE 1e-14

typedef struct {
    double tol; /* relative accuracy of the eigenvalues */
    int64_t max_iterations;
    bool largest_only; /* converge only the eigenvalue of largest magnitude */
} cordes_lanczos_options;

typedef struct {
    double min, max;
    int64_t iterations;
    bool converged;
} cordes_spectrum;

/* P is NULL for the identity.  The start is random, with a fixed seed. */
int cordes_lanczos(cordes_context *ctx, const cordes_operator *A,
                   const cordes_operator *P,
                   const cordes_lanczos_options *options,
                   cordes_spectrum *result);

/* The same from dense matrices, in O(n^3).  With P, A must be definite. */
int cordes_spectrum_dense(cordes_context *ctx, const cordes_operator *A,
                          const cordes_operator *P, cordes_spectrum *result);

#endif
