/* The public preconditioner for a program's own matrix.  It is built when it is
 * first used after a change. */
#include "api/api.h"

#include "base/text.h"
#include "krylov/krylov.h"
#include "krylov/lanczos.h"
#include "linalg/vector.h"
#include "schwarz/preconditioner.h"
#include "schwarz/subspaces.h"

#include <float.h>
#include <math.h>
#include <string.h>

struct cordes_schwarz {
    cordes_sparse *A;
    cordes_keys options;
    cordes_decomposition own; /* the parts that the program gave */
    cordes_preconditioner_spec spec;
    cordes_preconditioner P; /* empty until it is built */
    cordes_krylov_result solved;
    cordes_spectrum spectrum; /* of P^-1 A, once it has converged */
    double *work;
};

/* Those that shape the preconditioner come first. */
enum { SHAPING = 4 };
static const cordes_option options[] = {
    {"method", CORDES_OPTION_WORD, .words = CORDES_METHOD_NAMES},
    {"subdomains", CORDES_OPTION_INTEGER, .low = 1, .high = 1e15},
    {"coarsen", CORDES_OPTION_INTEGER, .high = 1e9},
    {"overlap", CORDES_OPTION_INTEGER, .high = 1e9},
    {"rtol", CORDES_OPTION_REAL, .high = 1},
    {"atol", CORDES_OPTION_REAL, .high = DBL_MAX},
    {"max-iterations", CORDES_OPTION_INTEGER, .high = 1e12},
    {"threads", CORDES_OPTION_INTEGER, .low = 1, .high = 1024},
    {0}};

/* A checked copy of a program's rows, which `what` names.  Without values, the
 * entries are ones.
 */
static int copy_rows(cordes_context *ctx, const char *what, int64_t nrow,
                     int64_t ncol, const int64_t *start, const int64_t *column,
                     const double *value, cordes_sparse **result)
{
    int status;
    cordes_sparse *M = NULL;
    CORDES_TRY(cordes_check_lists(ctx, what, nrow, start, column, ncol));
    CORDES_TRY(cordes_sparse_create(ctx, nrow, ncol, start[nrow], &M));
    memcpy(M->start, start, (size_t)(nrow + 1) * sizeof *start);
    for (int64_t k = 0; k < start[nrow]; k++) {
        M->col[k] = column[k];
        M->val[k] = value ? value[k] : 1;
    }
    CORDES_TRY(cordes_sparse_sort(ctx, M));
    for (int64_t i = 0; i < nrow; i++)
        for (int64_t k = start[i]; k < start[i + 1]; k++)
            if (!isfinite(M->val[k]) ||
                (k > start[i] && M->col[k] == M->col[k - 1]))
                CORDES_TRY(CORDES_FAIL(
                    ctx, CORDES_ERROR_INPUT, "%s %lld has the index %lld %s",
                    what, (long long)i, (long long)M->col[k],
                    isfinite(M->val[k]) ? "twice"
                                        : "with a value that is not finite"));
    *result = M;
    M = NULL;
done:
    cordes_sparse_free(M);
    return status;
}

int cordes_schwarz_new(cordes_context *ctx, int64_t n, const int64_t *start,
                       const int64_t *column, const double *value,
                       cordes_schwarz **schwarz)
{
    int status;
    if (schwarz)
        *schwarz = NULL;
    CORDES_ENTER(ctx, n >= 0 && start && column && value && schwarz);
    if (n == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "the matrix is empty");
    cordes_schwarz *s = CORDES_ZEROS(ctx, cordes_schwarz, 1);
    CORDES_NEED(s);
    CORDES_TRY(copy_rows(ctx, "row", n, n, start, column, value, &s->A));
    if (!cordes_sparse_is_symmetric(s->A))
        CORDES_TRY(CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "the matrix is not symmetric; both its triangles must be given"));
    s->work = CORDES_NEW(ctx, double, n);
    CORDES_NEED(s->work);
    *schwarz = s;
    s = NULL;
done:
    cordes_schwarz_free(s);
    return status;
}

static void unbuild(cordes_schwarz *s)
{
    cordes_preconditioner_clear(&s->P);
    cordes_decomposition_clear(&s->spec.decomposition);
    s->spectrum = (cordes_spectrum){0};
}

void cordes_schwarz_free(cordes_schwarz *schwarz)
{
    if (!schwarz)
        return;
    unbuild(schwarz);
    cordes_decomposition_clear(&schwarz->own);
    cordes_keys_clear(&schwarz->options);
    cordes_sparse_free(schwarz->A);
    free(schwarz->work);
    free(schwarz);
}

int cordes_schwarz_set(cordes_context *ctx, cordes_schwarz *schwarz,
                       const char *key, const char *value)
{
    CORDES_ENTER(ctx, schwarz && key && value);
    if (!strcmp(key, "method") && !strcmp(value, "multilevel"))
        return CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                           "the multilevel method needs a mesh and a space");
    for (int k = 0; k < SHAPING; k++)
        if (!strcmp(key, options[k].key))
            unbuild(schwarz);
    return cordes_option_set(ctx, options, &schwarz->options, key, value);
}

int cordes_schwarz_set_subdomains(cordes_context *ctx, cordes_schwarz *schwarz,
                                  int64_t count, const int64_t *start,
                                  const int64_t *unknown)
{
    int status;
    CORDES_ENTER(ctx, schwarz && count >= 0 && start && unknown);
    const int64_t n = schwarz->A->nrow;
    cordes_sparse *S = NULL;
    CORDES_TRY(copy_rows(ctx, "subdomain", count, n, start, unknown, NULL, &S));
    const cordes_lists subdomains = {count, S->start, S->col};
    CORDES_TRY(cordes_subdomains_check(ctx, &subdomains, n, 0));
    unbuild(schwarz);
    cordes_lists_clear(&schwarz->own.subdomains);
    schwarz->own.subdomains = subdomains;
    S->start = S->col = NULL;
done:
    cordes_sparse_free(S);
    return status;
}

int cordes_schwarz_set_coarse(cordes_context *ctx, cordes_schwarz *schwarz,
                              int64_t ncolumn, const int64_t *start,
                              const int64_t *column, const double *value)
{
    int status;
    CORDES_ENTER(ctx, schwarz && ncolumn >= 0 && start && column && value);
    const int64_t n = schwarz->A->nrow;
    cordes_sparse *P = NULL;
    CORDES_TRY(copy_rows(ctx, "row", n, ncolumn, start, column, value, &P));
    CORDES_TRY(cordes_prolongation_check(ctx, "the coarse basis", P, n));
    unbuild(schwarz);
    cordes_sparse *const old = schwarz->own.prolongation;
    schwarz->own.prolongation = P;
    P = old;
done:
    cordes_sparse_free(P);
    return status;
}

/* Make what the program did not give, as schwarz-setup does. */
static int decompose(cordes_context *ctx, cordes_schwarz *s)
{
    const cordes_keys *keys = &s->options;
    const cordes_decomposition *own = &s->own;
    cordes_decomposition_options o = {
        .subdomains = (int64_t)cordes_option_number(keys, "subdomains", 0),
        .coarsen = (int64_t)cordes_option_number(keys, "coarsen",
                                                 CORDES_COARSEN_DEFAULT),
        .overlap = (int64_t)cordes_option_number(keys, "overlap", 0)};
    if (own->prolongation && o.coarsen == 0)
        o.coarsen = CORDES_COARSEN_DEFAULT;
    return cordes_decompose(ctx, NULL, s->A, &o, own, &s->spec.decomposition);
}

static int build(cordes_context *ctx, cordes_schwarz *s)
{
    int status = CORDES_OK;
    if (s->P.inverse.apply)
        return status;
    s->spec.method = (cordes_method)cordes_option_word(
        CORDES_METHOD_NAMES, cordes_keys_find(&s->options, "method"));
    if (s->spec.method != CORDES_DIRECT)
        CORDES_TRY(decompose(ctx, s));
    status = cordes_precondition_matrix(ctx, s->A, &s->spec, &s->P);
done:
    if (status)
        unbuild(s);
    return status;
}

int cordes_schwarz_apply(cordes_context *ctx, cordes_schwarz *schwarz,
                         const double *r, double *z)
{
    int status;
    CORDES_ENTER(ctx, schwarz && r && z);
    const int threads = cordes_threads_choose(&schwarz->options);
    CORDES_TRY(build(ctx, schwarz));
    cordes_axpby(schwarz->A->nrow, 1, r, 0, schwarz->work);
    status = cordes_operator_apply(ctx, &schwarz->P.inverse, schwarz->work, z);
done:
    cordes_threads_restore(threads);
    return status;
}

int cordes_schwarz_solve(cordes_context *ctx, cordes_schwarz *schwarz,
                         const double *b, double *x)
{
    int status;
    CORDES_ENTER(ctx, schwarz && b && x);
    const cordes_keys *keys = &schwarz->options;
    const cordes_operator A = cordes_sparse_operator(schwarz->A);
    const int threads = cordes_threads_choose(keys);
    cordes_krylov_result *result = &schwarz->solved;
    CORDES_TRY(build(ctx, schwarz));
    const bool definite = schwarz->P.definite;
    const cordes_krylov_options o = {
        .rtol = cordes_option_number(keys, "rtol", 1e-8),
        .atol = cordes_option_number(keys, "atol", 0),
        .max_iterations =
            (int64_t)cordes_option_number(keys, "max-iterations", 10000),
        .restart = 100,
        .euclidean = !definite};
    cordes_axpby(A.n, 1, b, 0, schwarz->work);
    CORDES_TRY((definite ? cordes_cg : cordes_gmres)(
        ctx, &A, &schwarz->P.inverse, schwarz->work, x, &o, result));
    if (!result->converged)
        status = CORDES_FAIL(
            ctx, CORDES_ERROR_UNCONVERGED,
            "%s did not converge in %lld iterations: relative residual %.2e",
            definite ? "CG" : "GMRES", (long long)result->iterations,
            result->residual / result->initial);
done:
    cordes_threads_restore(threads);
    return status;
}

static int find_spectrum(cordes_context *ctx, cordes_schwarz *s)
{
    const cordes_operator A = cordes_sparse_operator(s->A);
    const cordes_lanczos_options o = {.tol = 1e-6, .max_iterations = 20000};
    if (!s->P.definite)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "the multiplicative preconditioner is not symmetric, "
            "so P^-1 A has no real spectrum to estimate");
    if (!s->spectrum.converged &&
        cordes_lanczos(ctx, &A, &s->P.inverse, &o, &s->spectrum))
        return ctx->status;
    if (s->spectrum.min <= 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                           "the matrix is not positive definite: P^-1 A has "
                           "the eigenvalue %.3g",
                           s->spectrum.min);
    return s->spectrum.converged
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                             "the eigenvalues did not settle");
}

int cordes_schwarz_report(cordes_context *ctx, cordes_schwarz *schwarz,
                          const char *key, double *value)
{
    int status;
    if (value)
        *value = NAN;
    CORDES_ENTER(ctx, schwarz && key && value);
    const int threads = cordes_threads_choose(&schwarz->options);
    const cordes_decomposition *parts = &schwarz->spec.decomposition;
    const cordes_krylov_result *solved = &schwarz->solved;
    const cordes_spectrum *ends = &schwarz->spectrum;
    CORDES_TRY(build(ctx, schwarz));
    if (cordes_option_word("lambda_min|lambda_max|kappa", key) >= 0)
        CORDES_TRY(find_spectrum(ctx, schwarz));
    const cordes_figure table[] = {
        {"subdomains", (double)parts->subdomains.count},
        {"coarse_dofs",
         parts->prolongation ? (double)parts->prolongation->ncol : 0},
        {"iterations", (double)solved->iterations},
        {"residual",
         solved->initial > 0 ? solved->residual / solved->initial : 0},
        {"lambda_min", ends->min},
        {"lambda_max", ends->max},
        {"kappa", ends->converged ? ends->max / ends->min : NAN},
        {0}};
    status = cordes_figure_get(ctx, table, key, value);
done:
    cordes_threads_restore(threads);
    return status;
}
