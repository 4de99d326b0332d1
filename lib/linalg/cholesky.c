/* Sparse Cholesky factorisation, by CHOLMOD. */
#include "linalg/cholesky.h"

#include "base/available_memory.h"
#include "base/metis_guard.h"
#include "base/threads.h"

#include <cholmod.h>
#include <string.h>

_Static_assert(sizeof(SuiteSparse_long) == sizeof(int64_t),
               "SuiteSparse must have 64-bit indices");

struct cordes_cholesky {
    cholmod_common common;
    cholmod_factor *L;
    bool borrowed;            /* L belongs to another handle */
    cholmod_dense *X, *Y, *E; /* the solution, and workspace */
};

static int cholmod_failure(cordes_context *ctx, const cholmod_common *common)
{
    if (common->status == CHOLMOD_OUT_OF_MEMORY ||
        common->status == CHOLMOD_TOO_LARGE)
        return CORDES_FAIL(ctx, CORDES_ERROR_MEMORY,
                           "out of memory in a sparse Cholesky factorisation");
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "CHOLMOD failed with status %d",
                       common->status);
}

typedef struct {
    cholmod_sparse *A;
    cordes_cholesky *factor;
} analysis;

/* CHOLMOD's own nested dissection asks METIS only for separators. */
static void dissect(void *data)
{
    const analysis *job = data;
    cholmod_common *common = &job->factor->common;
    cholmod_l_free_factor(&job->factor->L, common);
    common->nmethods = 2;
    common->method[1].ordering = CHOLMOD_NESDIS;
    job->factor->L = cholmod_l_analyze(job->A, common);
}

static int check_room(cordes_context *ctx, const cholmod_sparse *A,
                      double entries)
{
    return cordes_memory_check(ctx, 8 * entries,
                               "a Cholesky factor of order %lld",
                               (long long)A->nrow);
}

/* Order by AMD and, if that leaves much work, by nested dissection.  That is
 * slow, and is not tried if even a fifth of AMD's factor would be too large. */
static int analyse(cordes_context *ctx, cholmod_sparse *A,
                   cordes_cholesky *factor)
{
    cholmod_common *common = &factor->common;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_AMD;
    factor->L = cholmod_l_analyze(A, common);
    if (factor->L && common->fl >= 500 * common->lnz && common->fl >= 2e9) {
        if (check_room(ctx, A, common->lnz / 5))
            return CORDES_ERROR_MEMORY;
        cordes_metis_guard((int64_t)A->nrow, (int64_t)A->nzmax, dissect,
                           &(analysis){A, factor});
    }
    return factor->L ? check_room(ctx, A, common->lnz)
                     : cholmod_failure(ctx, common);
}

/* CHOLMOD asks for four threads of its own, whatever the user allows.  Make
 * the calling thread's parallel regions serial for the duration. */
static void factorise(cholmod_sparse *A, cordes_cholesky *factor)
{
#ifdef _OPENMP
    const int levels = omp_get_max_active_levels();
    const int threads = omp_get_max_threads();
    omp_set_max_active_levels(0);
    omp_set_num_threads(1);
#endif
    cholmod_l_factorize(A, factor->L, &factor->common);
#ifdef _OPENMP
    omp_set_max_active_levels(levels);
    omp_set_num_threads(threads);
#endif
}

enum { LONG_JOB = 2000000 }; /* entries of A */

int cordes_cholesky_create(cordes_context *ctx, const cordes_sparse *A,
                           cordes_cholesky **result)
{
    int status = CORDES_OK;
    cordes_cholesky *factor = CORDES_ZEROS(ctx, cordes_cholesky, 1);
    *result = NULL;
    if (!factor)
        return CORDES_ERROR_MEMORY;
    cholmod_common *common = &factor->common;
    cholmod_l_start(common);
    common->print = 0;
    common->final_ll = 1; /* L D L' would accept an indefinite matrix */
    common->quick_return_if_not_posdef = 1;

    /* Our rows are CHOLMOD's columns, so its upper triangle is our lower. */
    cholmod_sparse view = {.nrow = (size_t)A->nrow,
                           .ncol = (size_t)A->nrow,
                           .nzmax = (size_t)A->start[A->nrow],
                           .p = A->start,
                           .i = A->col,
                           .x = A->val,
                           .stype = 1,
                           .itype = CHOLMOD_LONG,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE,
                           .sorted = 1,
                           .packed = 1};
    if (A->start[A->nrow] > LONG_JOB && cordes_threads_running() == 1)
        cordes_log(ctx, CORDES_LOG_PROGRESS,
                   "factorising a matrix of order %lld", (long long)A->nrow);
    CORDES_TRY(analyse(ctx, &view, factor));
    factorise(&view, factor);
    if (common->status < CHOLMOD_OK)
        status = cholmod_failure(ctx, common);
    else if (factor->L->minor < factor->L->n)
        status = CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                             "the matrix is not positive definite");
done:
    cholmod_l_free_work(common);
    if (status)
        cordes_cholesky_free(factor);
    else
        *result = factor;
    return status;
}

int cordes_cholesky_share(cordes_context *ctx, const cordes_cholesky *factor,
                          cordes_cholesky **result)
{
    cordes_cholesky *handle = *result = CORDES_ZEROS(ctx, cordes_cholesky, 1);
    if (!handle)
        return CORDES_ERROR_MEMORY;
    cholmod_l_start(&handle->common);
    handle->common.print = 0;
    handle->L = factor->L;
    handle->borrowed = true;
    return CORDES_OK;
}

void cordes_cholesky_free(cordes_cholesky *factor)
{
    if (!factor)
        return;
    if (!factor->borrowed)
        cholmod_l_free_factor(&factor->L, &factor->common);
    cholmod_l_free_dense(&factor->X, &factor->common);
    cholmod_l_free_dense(&factor->Y, &factor->common);
    cholmod_l_free_dense(&factor->E, &factor->common);
    cholmod_l_finish(&factor->common);
    free(factor);
}

int cordes_cholesky_solve(cordes_context *ctx, cordes_cholesky *factor,
                          const double *b, double *x)
{
    const size_t n = factor->L->n;
    cholmod_dense view = {.nrow = n,
                          .ncol = 1,
                          .nzmax = n,
                          .d = n,
                          .x = (void *)b,
                          .xtype = CHOLMOD_REAL,
                          .dtype = CHOLMOD_DOUBLE};

    /* If a supernodal solve fails to allocate Y, CHOLMOD 3 forgets that as it
     * allocates E, and crashes. */
    if (factor->L->is_super &&
        !cholmod_l_ensure_dense(&factor->Y, n, 1, n, CHOLMOD_REAL,
                                &factor->common))
        return cholmod_failure(ctx, &factor->common);
    if (!cholmod_l_solve2(CHOLMOD_A, factor->L, &view, NULL, &factor->X, NULL,
                          &factor->Y, &factor->E, &factor->common))
        return cholmod_failure(ctx, &factor->common);
    memcpy(x, factor->X->x, n * sizeof *x);
    return CORDES_OK;
}

static int apply_inverse(cordes_context *ctx, void *data, const double *x,
                         double *y)
{
    return cordes_cholesky_solve(ctx, data, x, y);
}

cordes_operator cordes_cholesky_operator(cordes_cholesky *factor)
{
    return (cordes_operator){
        .n = (int64_t)factor->L->n, .apply = apply_inverse, .data = factor};
}
