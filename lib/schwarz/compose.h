/* The order of the subspace corrections in the two-level methods other than
 * the additive one. */
#ifndef CORDES_SCHWARZ_COMPOSE_H
#define CORDES_SCHWARZ_COMPOSE_H

#include "base/base.h"
#include "schwarz/method.h"

/* Each step solves for the residual b - A x in some subspaces, and adds the
 * correction to x. */
typedef struct {
    /* The coarse correction, or NULL if there is no coarse space.  zero_guess
     * says that x is 0. */
    int (*coarse_correct)(cordes_context *ctx, const void *data,
                          const double *b, bool zero_guess, double *x);
    /* The corrections in the subdomains of one colour.  The hybrid and
     * restricted methods have a single colour. */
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
    if (steps->coarse_correct)
        CORDES_TRY(steps->coarse_correct(ctx, steps->data, b, true, x));
    for (int64_t c = 0; c < steps->ncolour; c++)
        CORDES_TRY(steps->relax(ctx, steps->data, c, b, x));
    if (!cordes_method_is_symmetric(method))
        goto done;
    /* A colour's step is a projection, so the last need not go twice. */
    for (int64_t c = steps->ncolour - 2; c >= 0; c--)
        CORDES_TRY(steps->relax(ctx, steps->data, c, b, x));
    if (steps->coarse_correct)
        status = steps->coarse_correct(ctx, steps->data, b, false, x);
done:
    return status;
}

#endif
