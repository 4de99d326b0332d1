/* Sparse LU factorisation, by UMFPACK.  Our rows are its columns, so what it
 * factorises is A'. */
#include "linalg/lu.h"

#include "base/available_memory.h"
#include "base/intern.h"

#include <math.h>
#include <umfpack.h>

void dlacn2_(const int *, double *, double *, int *, double *, int *, int *);

struct cordes_lu {
    cordes_sparse A; /* only its sizes, unless the solves are refined */
    void *numeric;
    double control[UMFPACK_CONTROL];
};

static int umfpack_status(cordes_context *ctx, int64_t code)
{
    if (code == UMFPACK_WARNING_singular_matrix)
        return CORDES_FAIL(ctx, CORDES_ERROR_SINGULAR,
                           "the matrix is singular");
    if (code == UMFPACK_ERROR_out_of_memory ||
        code == UMFPACK_ERROR_ordering_failed)
        return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY,
                           "out of memory in a sparse LU factorisation");
    return code >= UMFPACK_OK
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "UMFPACK failed with status %d", (int)code);
}

int cordes_lu_create(cordes_context *ctx, const cordes_sparse *A, bool refine,
                     cordes_lu **result)
{
    int status;
    void *symbolic = NULL;
    cordes_lu *lu = CORDES_ZEROS(ctx, cordes_lu, 1);
    *result = NULL;
    CORDES_NEED(lu);
    double info[UMFPACK_INFO];
    lu->A = refine ? *A : (cordes_sparse){.nrow = A->nrow, .ncol = A->ncol};
    umfpack_dl_defaults(lu->control);
    lu->control[UMFPACK_ORDERING] =
        UMFPACK_ORDERING_AMD; /* see metis_guard.h */
    if (!refine)
        lu->control[UMFPACK_IRSTEP] = 0;
    CORDES_TRY(umfpack_status(
        ctx, umfpack_dl_symbolic(A->nrow, A->nrow, A->start, A->col, A->val,
                                 &symbolic, lu->control, info)));
    /* The estimate for the other strategy is often ten times too large. */
    const double entries =
        info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC
            ? info[UMFPACK_SYMMETRIC_LUNZ]
            : (info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]) / 100;
    CORDES_TRY(cordes_memory_check(ctx, 8 * entries,
                                   "an LU factorisation of order %lld",
                                   (long long)A->nrow));
    CORDES_TRY(umfpack_status(ctx, umfpack_dl_numeric(A->start, A->col, A->val,
                                                      symbolic, &lu->numeric,
                                                      lu->control, NULL)));
    *result = lu;
    lu = NULL;
done:
    umfpack_dl_free_symbolic(&symbolic);
    cordes_lu_free(lu);
    return status;
}

void cordes_lu_free(cordes_lu *lu)
{
    if (lu)
        umfpack_dl_free_numeric(&lu->numeric);
    free(lu);
}

int cordes_lu_solve(cordes_context *ctx, const cordes_lu *lu, bool transposed,
                    const double *b, double *x)
{
    const cordes_sparse *A = &lu->A;
    return umfpack_status(ctx,
                          umfpack_dl_solve(transposed ? UMFPACK_A : UMFPACK_At,
                                           A->start, A->col, A->val, x, b,
                                           lu->numeric, lu->control, NULL));
}

/* The estimate is a lower bound, found by an ascent that may stop at a local
 * maximum.  So it is also made for A^-1 D, which has the same norm, with a few
 * diagonal matrices D of pseudo-random signs. */
int cordes_lu_inverse_norm(cordes_context *ctx, const cordes_lu *lu,
                           double *norm)
{
    enum { STARTS = 6 };
    int status, state[3];
    const int64_t n = lu->A.nrow;
    if (n > INT32_MAX)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the matrix is too large for LAPACK's norm estimate");
    double *x = CORDES_NEW(ctx, double, 4 * n);
    int *sign = CORDES_NEW(ctx, int, n);
    CORDES_NEED(x && sign);
    double *b = x + 2 * n, *D = x + 3 * n, estimate;
    const int order = (int)n;
    *norm = 0;
    for (uint64_t start = 0; start < STARTS && isfinite(*norm); start++) {
        for (int64_t i = 0; i < n; i++)
            D[i] =
                start && cordes_hash(cordes_hash(start, (uint64_t)i), 0) >> 63
                    ? -1
                    : 1;
        for (int request = 0;;) {
            dlacn2_(&order, x + n, x, sign, &estimate, &request, state);
            if (request == 0)
                break;
            for (int64_t i = 0; i < n; i++)
                b[i] = request == 1 ? D[i] * x[i] : x[i];
            CORDES_TRY(cordes_lu_solve(ctx, lu, request == 2, b, x));
            for (int64_t i = 0; request == 2 && i < n; i++)
                x[i] *= D[i];
        }
        *norm = estimate <= *norm ? *norm : estimate; /* keeps a NaN estimate */
    }
done:
    free(x);
    free(sign);
    return status;
}
