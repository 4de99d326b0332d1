/* The order of the steps in the two-level methods that are products. */
#ifndef CORDES_SCHWARZ_COMPOSE_H
#define CORDES_SCHWARZ_COMPOSE_H

#include "base/base.h"
#include "schwarz/method.h"

/* Each step adds to x the solution, in some subspaces, for b - A x. */
typedef struct {
    /* In the coarse space, or NULL if there is none.  `fresh`: x is 0. */
    int (*correct)(cordes_context *ctx, const void *data, const double *b,
                   bool fresh, double *x);
    /* In the subdomains of one colour.  The hybrid method has a single one. */
    int (*relax)(cordes_context *ctx, const void *data, int64_t colour,
                 const double *b, double *x);
    int64_t ncolour;
    const void *data;
} cordes_steps;

/* x = P^-1 b, for an x that starts as 0. */
static inline int cordes_compose(cordes_context *ctx, const cordes_steps *steps,
                                 cordes_method method, const double *b,
                                 double *x)
{
    int status = CORDES_OK;
    if (steps->correct)
        CORDES_TRY(steps->correct(ctx, steps->data, b, true, x));
    for (int64_t c = 0; c < steps->ncolour; c++)
        CORDES_TRY(steps->relax(ctx, steps->data, c, b, x));
    if (method == CORDES_MULTIPLICATIVE)
        goto done;
    /* A colour's step is a projection, so the last need not go twice. */
    for (int64_t c = steps->ncolour - 2; c >= 0; c--)
        CORDES_TRY(steps->relax(ctx, steps->data, c, b, x));
    if (steps->correct)
        status = steps->correct(ctx, steps->data, b, false, x);
done:
    return status;
}

#endif
