/* A square linear map, known by its action. */
#ifndef CORDES_LINALG_OPERATOR_H
#define CORDES_LINALG_OPERATOR_H

#include "linalg/sparse.h"
#include "parallel/halo.h"

/* An operator borrows its data, which may hold workspace: one caller at a
 * time.  A preconditioner is the operator that applies P^-1. */
typedef struct {
    int64_t n;
    int (*apply)(cordes_context *ctx, void *data, const double *x, double *y);
    void *data;
    /* NULL, or r = b - A x with its sums in extended precision. */
    int (*precise)(cordes_context *ctx, void *data, const double *b,
                   const double *x, double *r);
    /* NULL, or its n rows as a new matrix. */
    int (*rows)(cordes_context *ctx, void *data, cordes_sparse **strip);
    /* On a team, vectors are spread, and n is this rank's share.  With a halo,
     * the functions above get x with its ghosts.  A matrix needs one. */
    const cordes_halo *halo;
    bool updates_halo; /* they do not, as they see to that themselves */
} cordes_operator;

/* y = A x, where x and y are distinct. */
static inline int cordes_operator_apply(cordes_context *ctx,
                                        const cordes_operator *A,
                                        const double *x, double *y)
{
    const int status =
        cordes_halo_with_ghosts(ctx, A->updates_halo ? NULL : A->halo, &x);
    return status ? status : A->apply(ctx, A->data, x, y);
}

/* The order of the whole matrix. */
static inline int64_t cordes_operator_order(const cordes_operator *A)
{
    return A->halo ? A->halo->total : A->n;
}

/* h = V' x, for k columns of the length of A's. */
int cordes_operator_dots(cordes_context *ctx, const cordes_operator *A,
                         int64_t k, double *const *V, const double *x,
                         double *h);

/* *dot = x' y, likewise. */
int cordes_operator_dot(cordes_context *ctx, const cordes_operator *A,
                        const double *x, const double *y, double *dot);

/* r = b - A x */
int cordes_residual(cordes_context *ctx, const cordes_operator *A,
                    const double *b, const double *x, double *r);

/* The same, in extended precision if A offers that. */
int cordes_residual_precise(cordes_context *ctx, const cordes_operator *A,
                            const double *b, const double *x, double *r);

/* z = P^-1 r, where a NULL preconditioner is the identity. */
int cordes_precondition(cordes_context *ctx, const cordes_operator *P,
                        int64_t n, const double *r, double *z);

cordes_operator cordes_sparse_operator(const cordes_sparse *A);

/* The n-by-n matrix of the operator, by columns. */
int cordes_operator_dense(cordes_context *ctx, const cordes_operator *A,
                          double **result);

#endif
