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
    /* Optional: r = b - A x, accumulated in extended precision. */
    int (*precise)(cordes_context *ctx, void *data, const double *b,
                   const double *x, double *r);
    /* Optional: assemble the n local rows as a new matrix. */
    int (*rows)(cordes_context *ctx, void *data, cordes_sparse **local_rows);
    /* In parallel, vectors are distributed and n is the number of entries that
     * this rank owns.  If halo is set, the functions above receive x with
     * updated ghosts.  A distributed system matrix must set it. */
    const cordes_halo *halo;
    /* apply() and precise() exchange ghosts themselves; pass owned entries
     * only. */
    bool updates_halo;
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

/* The global number of rows. */
static inline int64_t cordes_operator_order(const cordes_operator *A)
{
    return A->halo ? A->halo->total : A->n;
}

/* h = V' x, for k columns that are distributed like A's vectors. */
int cordes_operator_dots(cordes_context *ctx, const cordes_operator *A,
                         int64_t k, double *const *V, const double *x,
                         double *h);

/* *dot = x' y, for vectors that are distributed like A's. */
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
