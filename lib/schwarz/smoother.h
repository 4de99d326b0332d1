/* Multiplicative Schwarz on patches of block rows, solved exactly. */
#ifndef CORDES_SMOOTHER_H
#define CORDES_SMOOTHER_H

#include "linalg/blocks.h"

typedef struct cordes_smoother cordes_smoother;

/* It borrows A, and takes over the patches even if it fails. */
int cordes_smoother_create(cordes_context *ctx, const cordes_blocks *A,
                           cordes_lists *patches, cordes_smoother **result);
void cordes_smoother_free(cordes_smoother *smoother);

typedef enum {
    CORDES_FROM_ZERO, /* forward, and x is not read */
    CORDES_FORWARD,
    CORDES_BACKWARD /* the adjoint of a forward sweep */
} cordes_direction;

/* One sweep on A x = b. */
void cordes_smoother_sweep(const cordes_smoother *smoother,
                           cordes_direction direction, const double *b,
                           double *x);

/* The multiplications in a sweep. */
double cordes_smoother_work(const cordes_smoother *smoother);

#endif
