/* The matrix of a step has the column sums `rate`, but for leaks, so a step
 * conserves mass.  For the chain it is an M-matrix, and keeps masses positive.
 */
#include "process/transport.h"

#include "linalg/ilu.h"

#include <math.h>
#include <string.h>

/* The iterations after which a preconditioner is given up for a new complete
 * one; and the most, where there can be none. */
enum { STALE = 12, WEAK = 60, ITERATIONS_MAX = 3000 };

/* The most nodes whose complete factors are affordable, by the number of
 * states. */
static const int64_t complete_max[CORDES_DIM_MAX + 1] = {
    0, INT64_MAX, 2000000, 40000, 10000, 5000, 5000};

static int reserve(cordes_context *ctx, cordes_transport *t,
                   const cordes_generator *g)
{
    const int64_t n = g->n, nnz = n * (g->stride + 1);
    if (t->A)
        return CORDES_OK;
    t->diagonal = CORDES_NEW(ctx, int64_t, n);
    t->outflow = CORDES_NEW(ctx, double, n);
    t->ends = CORDES_NEW(ctx, bool, n);
    t->leaks = CORDES_NEW(ctx, bool, n);
    t->incomplete = CORDES_NEW(ctx, double, nnz);
    t->work = CORDES_NEW(ctx, double, 3 * n);
    t->may_complete = n <= complete_max[g->policy->dim];
    return ctx->status ? ctx->status
                       : cordes_sparse_create(ctx, n, n, nnz, &t->A);
}

/* Sum the flows out of each node, and count those into it in start[j + 1]. */
static void count_flows(cordes_transport *t, const cordes_generator *g)
{
    int64_t *start = t->A->start;
    memset(start, 0, (size_t)(g->n + 1) * sizeof *start);
    t->any_leak = false;
    for (int64_t i = 0; i < g->n; i++) {
        t->outflow[i] = g->leak && !t->ends[i] ? g->leak[i] : 0;
        t->leaks[i] = t->outflow[i] != 0;
        start[i + 1]++;
        for (int64_t k = i * g->stride;
             !t->ends[i] && k < i * g->stride + g->count[i]; k++) {
            t->outflow[i] += g->weight[k];
            t->leaks[i] |= t->ends[g->column[k]] && g->weight[k] != 0;
            start[g->column[k] + 1] += !t->ends[g->column[k]];
        }
        t->any_leak |= t->leaks[i];
    }
}

int cordes_transport_set(cordes_context *ctx, cordes_transport *t,
                         const cordes_generator *g, const bool *stop)
{
    if (reserve(ctx, t, g))
        return ctx->status;
    cordes_sparse *A = t->A;
    t->role = g->nodes->role;
    for (int64_t i = 0; i < g->n; i++)
        t->ends[i] = t->role[i] == CORDES_NODE_EXIT ||
                     t->role[i] == CORDES_NODE_OUTSIDE || (stop && stop[i]);
    count_flows(t, g);

    /* start[j + 1] runs from row j's first entry to its end. */
    for (int64_t j = 0, used = 0; j < g->n; j++) {
        const int64_t count = A->start[j + 1];
        A->start[j + 1] = used;
        used += count;
    }
    for (int64_t i = 0; i < g->n; i++) {
        t->diagonal[i] = A->start[i + 1]++;
        A->col[t->diagonal[i]] = i;
        for (int64_t k = i * g->stride;
             !t->ends[i] && k < i * g->stride + g->count[i]; k++) {
            if (t->ends[g->column[k]])
                continue;
            const int64_t entry = A->start[g->column[k] + 1]++;
            A->col[entry] = i;
            A->val[entry] = -g->weight[k];
        }
    }
    return CORDES_OK;
}

void cordes_transport_clear(cordes_transport *t)
{
    cordes_sparse_free(t->A);
    cordes_lu_free(t->complete);
    free(t->diagonal);
    free(t->outflow);
    free(t->ends);
    free(t->leaks);
    free(t->incomplete);
    free(t->work);
    free(t->gcr.memory);
    *t = (cordes_transport){0};
}

static int precondition(cordes_context *ctx, void *data, const double *b,
                        double *x)
{
    const cordes_transport *t = data;
    if (t->complete)
        return cordes_lu_solve(ctx, t->complete, false, b, x);
    cordes_ilu_solve(t->A, t->diagonal, t->incomplete, b, x);
    return CORDES_OK;
}

/* Correct m with the present preconditioner.  The residual over the rate bounds
 * the error in the masses; but none is asked to be below its rounding. */
static int correct(cordes_context *ctx, cordes_transport *t, double rate,
                   const double *past, double tol, int64_t most, double *m,
                   bool *converged)
{
    const cordes_sparse *A = t->A;
    const int64_t n = A->nrow;
    double *r = t->work, *d = r + n, *scale = d + n, largest = 0;
    cordes_sparse_apply(A, m, r);
    for (int64_t i = 0; i < n; i++) {
        r[i] = (t->role[i] <= CORDES_NODE_EDGE && !t->ends[i] ? rate * past[i]
                                                              : 0) -
               r[i];
        scale[i] = 1;
        largest = fmax(largest, fabs(A->val[t->diagonal[i]] * m[i]));
    }
    const cordes_operator matrix = cordes_sparse_operator(A),
                          P = {.n = n, .apply = precondition, .data = t};
    const cordes_krylov_options options = {
        .rtol = 1e-11,
        .atol = fmax(10 * tol * rate / (double)n, 1e-14 * largest),
        .max_iterations = most};
    cordes_krylov_result result;
    const int status =
        cordes_gcr(ctx, &matrix, &P, scale, r, d, &options, &t->gcr, &result);
    for (int64_t i = 0; !status && result.residual < result.initial && i < n;
         i++)
        m[i] += d[i];
    *converged = !status && result.converged;
    return status;
}

int cordes_transport_step(cordes_context *ctx, cordes_transport *t, double rate,
                          const double *past, double tol, double *m,
                          bool *converged)
{
    int status = CORDES_OK;
    cordes_sparse *A = t->A;
    for (int64_t i = 0; i < A->nrow; i++) {
        A->val[t->diagonal[i]] =
            t->ends[i]
                ? 1
                : t->outflow[i] + (t->role[i] <= CORDES_NODE_EDGE ? rate : 0);
        m[i] = t->ends[i] ? 0 : m[i];
    }
    *converged = false;
    if (t->complete || cordes_ilu_factorise(A, t->diagonal, t->incomplete))
        CORDES_TRY(correct(ctx, t, rate, past, tol,
                           t->complete       ? STALE
                           : t->may_complete ? WEAK
                                             : ITERATIONS_MAX,
                           m, converged));
    if (*converged || !t->may_complete)
        return CORDES_OK;
    cordes_lu_free(t->complete);
    status = cordes_lu_create(ctx, A, false, &t->complete);
    if (status == CORDES_ERROR_SINGULAR) {
        cordes_clear(ctx);
        return CORDES_OK;
    }
    CORDES_TRY(status);
    CORDES_TRY(correct(ctx, t, rate, past, tol, STALE, m, converged));
    *converged = true; /* what is left is rounding */
done:
    return status;
}
