/* A norm of the residual sees only the largest rows: with penalised boundary
 * values it falls by any factor while the interior is still unsolved.  So each
 * row's residual is held against the size of its own terms (Oettli and Prager),
 * and x is refined by further Krylov solves until all rows pass. */
#include "krylov/linear_solver.h"

#include "base/threads.h"
#include "linalg/equilibrate.h"
#include "linalg/vector.h"

#include <float.h>
#include <math.h>

/* Where x is below this share of its largest entry, rows count it as that
 * large. No iteration gets the tail of a decaying solution to relative
 * accuracy. */
static const double tail = 1e-3;

enum { PASSES = 16, FRUITLESS_PASSES = 3 };

typedef struct {
    const cordes_linear_solver *solver;
    cordes_linear_result *result;
    const cordes_comm *comm;
    int64_t n;
    double *row, *col;    /* the scales of cordes_equilibrate */
    cordes_sparse scaled; /* diag(row) A, once it is needed; owns only val */
    double *r, *d, *work;
} solve;

/* Maxima over the ranks.  Doubles that are not negative order as integers. */
static int maxima(cordes_context *ctx, const solve *s, int64_t n, double *x)
{
    return cordes_comm_reduce(ctx, s->comm, CORDES_MAX_INTEGERS, n, x);
}

/* Set s->r to the residual, but to 0 in rows where it is rounding error, which
 * could hide the others for ever. */
static int backward_error(cordes_context *ctx, const solve *s, const double *b,
                          const double *x, double *error)
{
    int status;
    const cordes_sparse *A = s->solver->rows;
    double largest[2] = {0, 0}, worst = 0;
    CORDES_TRY(cordes_residual_precise(ctx, s->solver->A, b, x, s->r));
    for (int64_t i = 0; i < s->n; i++) {
        largest[0] = fmax(largest[0], fabs(x[i]));
        largest[1] = fmax(largest[1], fabs(x[i]) / s->col[i]);
    }
    CORDES_TRY(maxima(ctx, s, 2, largest));
    CORDES_TRY(cordes_halo_with_ghosts(ctx, s->solver->halo, &x));
    CORDES_OMP(parallel for reduction(max : worst) if (s->n > 10000))
    for (int64_t i = 0; i < s->n; i++) {
        double terms = fabs(b[i]), sum = 0, scaled_sum = 0;
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++) {
            terms += fabs(A->val[k] * x[A->col[k]]);
            sum += fabs(A->val[k]);
            scaled_sum += fabs(A->val[k]) * s->col[A->col[k]];
        }
        const double least =
            tail * fmin(sum * largest[0], scaled_sum * largest[1]);
        if (s->r[i] != 0)
            worst = fmax(worst, fabs(s->r[i]) / fmax(terms, least));
        if (fabs(s->r[i]) <= 4 * DBL_EPSILON * terms)
            s->r[i] = 0;
    }
    *error = worst;
    status = maxima(ctx, s, 1, error);
done:
    return status;
}

/* z = P^-1 r for the equilibrated system. */
static int precondition_scaled(cordes_context *ctx, void *data, const double *r,
                               double *z)
{
    const solve *s = data;
    const cordes_operator *P = s->solver->P;
    const bool rows_scaled = s->scaled.val;
    for (int64_t i = 0; i < s->n; i++)
        if (P)
            s->work[i] = r[i] / s->row[i];
        else
            z[i] = s->col[i] * (rows_scaled ? r[i] : s->row[i] * r[i]);
    return P ? cordes_operator_apply(ctx, P, s->work, z) : CORDES_OK;
}

static int scale_rows(cordes_context *ctx, solve *s)
{
    const cordes_sparse *A = s->solver->rows;
    if (s->scaled.val)
        return CORDES_OK;
    s->scaled = *A;
    s->scaled.val = CORDES_NEW(ctx, double, A->start[s->n]);
    for (int64_t i = 0; s->scaled.val && i < s->n; i++) {
        s->row[i] = ldexp(1, ilogb(s->row[i])); /* so that nothing is rounded */
        for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
            s->scaled.val[k] = s->row[i] * A->val[k];
    }
    return s->scaled.val ? CORDES_OK : CORDES_ERROR_MEMORY;
}

/* The caller's monitor sees one sequence of iterations. */
static int monitor(cordes_context *ctx, void *data, int64_t iteration,
                   double residual)
{
    const solve *s = data;
    const cordes_krylov_options *options = &s->solver->options;
    const cordes_krylov_result *total = &s->result->krylov;
    return !options->monitor || (iteration == 0 && total->initial > 0)
               ? CORDES_OK
               : options->monitor(ctx, options->monitor_data,
                                  total->iterations + iteration, residual);
}

static int run(cordes_context *ctx, solve *s, cordes_krylov_job job,
               cordes_krylov_options options)
{
    cordes_krylov_result *total = &s->result->krylov;
    options.max_iterations -= total->iterations;
    job.method = s->result->method;
    job.options = &options;
    const int status = cordes_krylov_solve(ctx, &job);
    total->iterations += job.result->iterations;
    total->residual = job.result->residual;
    if (total->initial == 0)
        total->initial = job.result->initial;
    return status;
}

/* Solve A d = r, and overwrite r.  The norm of a definite P does not depend on
 * the scaling.  Otherwise a symmetric A is scaled through a diagonal P, and any
 * other in its rows. */
static int pass(cordes_context *ctx, solve *s, bool equilibrate,
                cordes_krylov_options options, bool *converged)
{
    int status;
    const cordes_linear_solver *solver = s->solver;
    const cordes_operator P = {
        .n = s->n, .apply = precondition_scaled, .data = s};
    cordes_operator A = *solver->A;
    cordes_krylov_result result = {0};
    cordes_krylov_job job = {
        .A = &A, .P = solver->P, .b = s->r, .x = s->d, .result = &result};
    if (equilibrate && !(solver->P && solver->definite)) {
        job.P = &P;
        options.euclidean = solver->P || !solver->symmetric;
    }
    if (job.P == &P && options.euclidean) {
        CORDES_TRY(scale_rows(ctx, s));
        A = cordes_sparse_operator(&s->scaled);
        A.halo = solver->halo;
        for (int64_t i = 0; i < s->n; i++)
            s->r[i] *= s->row[i];
    }
    options.monitor = monitor;
    options.monitor_data = s;
    options.may_be_indefinite = solver->may_change;
    CORDES_TRY(run(ctx, s, job, options));
    if (result.indefinite) {
        s->result->method =
            options.euclidean && job.P ? CORDES_GMRES : CORDES_MINRES;
        cordes_log(ctx, CORDES_LOG_INFO,
                   "the matrix is not positive definite, so %s replaces CG",
                   cordes_krylov_name(s->result->method));
        CORDES_TRY(run(ctx, s, job, options));
    }
    *converged = result.converged;
done:
    return status;
}

/* Iterative refinement, from the residual in s->r. */
static int refine(cordes_context *ctx, solve *s, const double *b, double *x)
{
    int status = CORDES_OK;
    cordes_krylov_options options = s->solver->options;
    const double tol = fmax(options.rtol, 100 * DBL_EPSILON);
    double *error = &s->result->backward_error, least = *error;
    bool converged = true;
    for (int k = 0, fruitless = 0; converged && *error > tol && k < PASSES &&
                                   fruitless < FRUITLESS_PASSES;
         k++) {
        options.rtol = fmax(0.01 * tol / *error, 1e-10);
        CORDES_TRY(pass(ctx, s, true, options, &converged));
        cordes_axpby(s->n, 1, x, 1, s->d);
        double next;
        CORDES_TRY(backward_error(ctx, s, b, s->d, &next));
        if (!converged && !(next < *error))
            break;
        cordes_axpby(s->n, 1, s->d, 0, x);
        *error = next;
        fruitless = next < least / 2 ? 0 : fruitless + 1;
        least = fmin(least, next);
    }
    s->result->krylov.converged = *error <= tol;
done:
    return status;
}

/* Whether rows of very different scales let the residual fall too early. */
static int norm_misleads(cordes_context *ctx, const solve *s, bool *misleads)
{
    double most[2] = {0, 0};
    for (int64_t i = 0; i < s->n; i++) {
        most[0] = fmax(most[0], s->row[i] * s->col[i]);
        most[1] = fmax(most[1], 1 / (s->row[i] * s->col[i]));
    }
    const int status = maxima(ctx, s, 2, most);
    *misleads = most[0] * most[1] > 1e6 &&
                s->result->backward_error >
                    sqrt(fmax(s->solver->options.rtol, DBL_EPSILON));
    return status;
}

int cordes_linear_solve(cordes_context *ctx, const cordes_linear_solver *solver,
                        const double *b, double *x,
                        cordes_linear_result *result)
{
    int status;
    const cordes_sparse *A = solver->rows;
    const int64_t n = solver->A->n;
    const bool by_rows = A && solver->rule == CORDES_STOP_BY_ROWS;
    bool misleads = false;
    solve s = {solver, result, cordes_halo_comm(solver->A->halo), n,
               .r = CORDES_NEW(ctx, double, A ? 4 * n + A->ncol : n)};
    *result =
        (cordes_linear_result){.method = solver->method, .backward_error = NAN};
    CORDES_NEED(s.r);
    if (A) {
        s.work = s.r + 2 * n;
        s.row = s.work + n;
        s.col = s.row + n;
        CORDES_TRY(cordes_equilibrate(ctx, A, solver->halo, solver->symmetric,
                                      s.row, s.col));
    }
    cordes_axpby(n, 1, b, 0, s.r);
    s.d = x;
    CORDES_TRY(
        pass(ctx, &s, by_rows, solver->options, &result->krylov.converged));
    if (!A)
        goto done;
    s.d = s.r + n;
    CORDES_TRY(backward_error(ctx, &s, b, x, &result->backward_error));
    CORDES_TRY(norm_misleads(ctx, &s, &misleads));
    if (!result->krylov.converged)
        goto done;
    if (by_rows || (misleads && solver->rule == CORDES_STOP_GUARDED))
        status = refine(ctx, &s, b, x);
    else if (misleads)
        cordes_log(ctx, CORDES_LOG_WARNING,
                   "the rows differ so much in scale that this norm misses "
                   "some, whose backward error is still %.1e; the default "
                   "stopping rule judges each row",
                   result->backward_error);
done:
    free(s.scaled.val);
    free(s.r);
    return status;
}
