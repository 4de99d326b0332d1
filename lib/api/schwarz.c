/* The public preconditioner for a program's own matrix.  It is built when it is
 * first used after a change. */
#include "api/api.h"

#include "base/text.h"
#include "driver/report.h"
#include "krylov/lanczos.h"
#include "krylov/linear_solver.h"
#include "linalg/vector.h"
#include "schwarz/preconditioner.h"
#include "schwarz/subspaces.h"

#include <math.h>
#include <string.h>

struct cordes_schwarz {
    cordes_sparse *A;
    cordes_decomposition_options parts; /* for those that are not given */
    cordes_krylov_options krylov;
    cordes_stopping_rule rule;
    int method, threads;
    cordes_decomposition given; /* the parts that the program gave */
    cordes_preconditioner_spec spec;
    cordes_preconditioner P; /* empty until it is built */
    cordes_krylov_result solved;
    cordes_spectrum spectrum; /* of P^-1 A, once it has converged */
    double *work;
};

/* A checked copy of a program's rows, which `what` names.  Without values, the
 * entries are ones. */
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
    s->parts.coarsen = CORDES_COARSEN_DEFAULT;
    s->krylov = (cordes_krylov_options){
        .rtol = 1e-8, .max_iterations = 10000, .restart = 100};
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
    cordes_decomposition_clear(&schwarz->given);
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
    cordes_decomposition_options *parts = &schwarz->parts;
    cordes_krylov_options *krylov = &schwarz->krylov;
    enum {
        SHAPING = 4
    }; /* the first options, which change the preconditioner */
    const cordes_option table[] = {
        CORDES_CHOICE_OPTION("--method", CORDES_METHOD_NAMES, &schwarz->method,
                             NULL),
        CORDES_INT64_OPTION("--subdomains", "N", &parts->subdomains, 1, 1e15,
                            NULL),
        CORDES_INT64_OPTION("--coarsen", "R", &parts->coarsen, 0, 1e9, NULL),
        CORDES_INT64_OPTION("--overlap", "L", &parts->overlap, 0, 1e9, NULL),
        CORDES_REAL_OPTION("--rtol", "R", &krylov->rtol, 0, 1, NULL),
        CORDES_REAL_OPTION("--atol", "A", &krylov->atol, 0, HUGE_VAL, NULL),
        CORDES_INT64_OPTION("--max-iterations", "N", &krylov->max_iterations, 0,
                            1e12, NULL),
        CORDES_THREADS_OPTION(&schwarz->threads),
        {0}};
    const cordes_option *option = cordes_option_find(ctx, table, key);
    if (!option)
        return ctx->status;
    if (option < table + SHAPING)
        unbuild(schwarz);
    if (option->real == &krylov->atol)
        schwarz->rule = CORDES_STOP_BY_NORM;
    else if (option->real && schwarz->rule == CORDES_STOP_BY_ROWS)
        schwarz->rule = CORDES_STOP_GUARDED;
    return cordes_option_set(ctx, option, value);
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
    cordes_lists_clear(&schwarz->given.subdomains);
    schwarz->given.subdomains = subdomains;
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
    cordes_sparse *const old = schwarz->given.prolongation;
    schwarz->given.prolongation = P;
    P = old;
done:
    cordes_sparse_free(P);
    return status;
}

static int build(cordes_context *ctx, cordes_schwarz *s)
{
    int status = CORDES_OK;
    if (s->P.inverse.apply)
        return status;
    cordes_decomposition_options parts = s->parts;
    if (s->given.prolongation && parts.coarsen == 0)
        parts.coarsen =
            CORDES_COARSEN_DEFAULT; /* no other is made in any case */
    s->spec.method = (cordes_method)s->method;
    parts.restricted = s->spec.method == CORDES_RESTRICTED;
    if (s->spec.method != CORDES_DIRECT)
        CORDES_TRY(cordes_decompose(ctx, NULL, s->A, &parts, &s->given,
                                    &s->spec.decomposition));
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
    const int threads = cordes_threads_choose(schwarz->threads);
    CORDES_TRY(build(ctx, schwarz));
    cordes_axpby(schwarz->A->nrow, 1, r, 0, schwarz->work);
    status = cordes_operator_apply(ctx, &schwarz->P.inverse, schwarz->work, z);
done:
    cordes_set_thread_count(threads);
    return status;
}

int cordes_schwarz_solve(cordes_context *ctx, cordes_schwarz *schwarz,
                         const double *b, double *x)
{
    int status;
    CORDES_ENTER(ctx, schwarz && b && x);
    const cordes_operator A = cordes_sparse_operator(schwarz->A);
    const int threads = cordes_threads_choose(schwarz->threads);
    cordes_linear_result result;
    CORDES_TRY(build(ctx, schwarz));
    const bool definite = schwarz->P.definite;
    schwarz->krylov.euclidean = !definite;
    const cordes_linear_solver solver = {.A = &A,
                                         .P = &schwarz->P.inverse,
                                         .rows = schwarz->A,
                                         .symmetric = true,
                                         .definite = definite,
                                         .method = definite ? CORDES_CG
                                                            : CORDES_GMRES,
                                         .rule = schwarz->rule,
                                         .options = schwarz->krylov};
    cordes_axpby(A.n, 1, b, 0, schwarz->work);
    CORDES_TRY(cordes_linear_solve(ctx, &solver, schwarz->work, x, &result));
    schwarz->solved = result.krylov;
    if (!result.krylov.converged)
        status = CORDES_FAIL(ctx, CORDES_ERROR_UNCONVERGED,
                             "%s did not converge in %lld iterations: relative "
                             "residual %.2e, backward error %.2e",
                             cordes_krylov_name(result.method),
                             (long long)result.krylov.iterations,
                             result.krylov.residual / result.krylov.initial,
                             result.backward_error);
done:
    cordes_set_thread_count(threads);
    return status;
}

static int find_spectrum(cordes_context *ctx, cordes_schwarz *s)
{
    const cordes_operator A = cordes_sparse_operator(s->A);
    const cordes_lanczos_options o = {.tol = 1e-6, .max_iterations = 20000};
    if (!s->P.definite)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_USAGE,
            "the multiplicative and restricted preconditioners are not "
            "symmetric, so P^-1 A has no real spectrum to estimate");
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
    const int threads = cordes_threads_choose(schwarz->threads);
    const cordes_decomposition *parts = &schwarz->spec.decomposition;
    const cordes_krylov_result *solved = &schwarz->solved;
    const cordes_spectrum *ends = &schwarz->spectrum;
    CORDES_TRY(build(ctx, schwarz));
    if (cordes_word_index("lambda_min|lambda_max|kappa", key) >= 0)
        CORDES_TRY(find_spectrum(ctx, schwarz));
    cordes_report report = {0};
    cordes_report_count(&report, "subdomains", parts->subdomains.count);
    cordes_report_count(&report, "coarse_dofs",
                        parts->prolongation ? parts->prolongation->ncol : 0);
    cordes_report_count(&report, "iterations", solved->iterations);
    cordes_report_real(&report, "residual",
                       solved->initial > 0 ? solved->residual / solved->initial
                                           : 0);
    cordes_report_real(&report, "lambda_min", ends->min);
    cordes_report_real(&report, "lambda_max", ends->max);
    cordes_report_real(&report, "kappa",
                       ends->converged ? ends->max / ends->min : NAN);
    status = cordes_report_get(ctx, &report, key, value);
done:
    cordes_set_thread_count(threads);
    return status;
}
