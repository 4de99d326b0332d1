/* A square linear map, known by its action. */
#ifndef CORDES_OPERATOR_H
#define CORDES_OPERATOR_H

#include "linalg/sparse.h"

/* An operator borrows its data, which may hold workspace: one caller at a
 * time.  A preconditioner is the operator that applies P^-1. */
typedef struct {
    int64_t n;
    int (*apply)(cordes_context *ctx, void *data, const double *x, double *y);
    void *data;
    /* NULL, or r = b - A x with its sums in extended precision. */
    int (*precise)(cordes_context *ctx, void *data, const double *b,
                   const double *x, double *r);
} cordes_operator;

/* y = A x, where x and y are distinct. */
static inline int cordes_operator_apply(cordes_context *ctx,
                                        const cordes_operator *A,
                                        const double *x, double *y)
{
    return A->apply(ctx, A->data, x, y);
}

/* r = b - A x */
int cordes_residual(cordes_context *ctx, const cordes_operator *A,
                    const double *b, const double *x, double *r);

/* z = P^-1 r, where a NULL preconditioner is the identity. */
int cordes_precondition(cordes_context *ctx, const cordes_operator *P,
                        int64_t n, const double *r, double *z);

cordes_operator cordes_sparse_operator(const cordes_sparse *A);

/* The n-by-n matrix of the operator, by columns. */
int cordes_operator_dense(cordes_context *ctx, const cordes_operator *A,
                          double **result);

#endif
