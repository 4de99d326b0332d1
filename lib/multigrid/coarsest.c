/* A level of a few elements is factorised as one patch of the linked smoother,
 * by blocks, which takes half of CHOLMOD's time or less.  CHOLMOD takes the
 * others; a distributed level is solved redundantly, on every rank. */
#include "multigrid/coarsest.h"

#include "linalg/cholesky.h"
#include "linalg/local_rows.h"
#include "linalg/vector.h"
#include "multigrid/linked_smoother.h"

/* The largest patch.  The work of ordering it is cubic in its elements. */
enum { PATCH_ELEMENTS = 64, PATCH_DOFS = 1000 };

struct cordes_coarsest {
    /* One of the two is NULL. */
    cordes_linked_smoother *patch;
    cordes_cholesky *factor;
    const cordes_halo *halo; /* NULL unless the level is distributed */
    double *global;          /* if it is, a vector of all ranks' rows */
};

static int factorise_patch(cordes_context *ctx, const cordes_level *level,
                           bool single_precision, cordes_coarsest *solver)
{
    int64_t element[PATCH_ELEMENTS], start[] = {0, level->space->nelem};
    for (int64_t e = 0; e < level->space->nelem; e++)
        element[e] = e;
    const cordes_lists all = {.count = 1, .start = start, .item = element};
    const cordes_smoother_spec spec = {level->A, &all, NULL,
                                       level->space->place, single_precision};
    return cordes_linked_smoother_create(ctx, &spec, &all, &solver->patch);
}

/* Gather the matrix on every rank, so that a solve takes a single reduction. */
static int gather(cordes_context *ctx, const cordes_halo *halo,
                  cordes_sparse **A)
{
    int status;
    cordes_sparse *local_rows = *A;
    int64_t *global_row = CORDES_NEW(ctx, int64_t, halo->nown);
    *A = NULL;
    CORDES_NEED(global_row);
    for (int64_t i = 0; i < halo->nown; i++)
        global_row[i] = halo->first + i;
    CORDES_TRY(cordes_rows_globalise(ctx, halo, local_rows));
    status =
        cordes_rows_gather(ctx, halo->comm, local_rows, global_row, true, A);
done:
    cordes_sparse_free(local_rows);
    free(global_row);
    return status;
}

static int factorise_sparse(cordes_context *ctx, const cordes_level *level,
                            cordes_coarsest *solver)
{
    int status;
    const cordes_operator matrix = cordes_level_operator(level);
    cordes_sparse *A;
    CORDES_TRY(matrix.rows(ctx, matrix.data, &A));
    if (solver->halo) {
        solver->global = CORDES_NEW(ctx, double, solver->halo->total);
        CORDES_NEED(solver->global);
        CORDES_TRY(gather(ctx, solver->halo, &A));
    }
    status = cordes_cholesky_create(ctx, A, &solver->factor);
done:
    cordes_sparse_free(A);
    return status;
}

int cordes_coarsest_create(cordes_context *ctx, const cordes_level *level,
                           bool single_precision, cordes_coarsest **result)
{
    int status;
    const cordes_space *space = level->space;
    cordes_coarsest *solver = CORDES_ZEROS(ctx, cordes_coarsest, 1);
    *result = NULL;
    CORDES_NEED(solver);
    solver->halo = space->halo;
    CORDES_TRY(!space->halo && space->nelem <= PATCH_ELEMENTS &&
                       space->ndof <= PATCH_DOFS
                   ? factorise_patch(ctx, level, single_precision, solver)
                   : factorise_sparse(ctx, level, solver));
    *result = solver;
    solver = NULL;
done:
    cordes_coarsest_free(solver);
    return status;
}

void cordes_coarsest_free(cordes_coarsest *solver)
{
    if (!solver)
        return;
    cordes_linked_smoother_free(solver->patch);
    cordes_cholesky_free(solver->factor);
    free(solver->global);
    free(solver);
}

int cordes_coarsest_solve(cordes_context *ctx, const cordes_coarsest *solver,
                          const double *b, double *x)
{
    int status;
    const cordes_halo *halo = solver->halo;
    double *global = solver->global;
    if (solver->patch) {
        cordes_linked_smoother_sweep(solver->patch, true, 1, b, x);
        return CORDES_OK;
    }
    if (!halo)
        return cordes_cholesky_solve(ctx, solver->factor, b, x);
    cordes_zero(halo->total, global);
    cordes_axpby(halo->nown, 1, b, 0, global + halo->first);
    CORDES_TRY(
        cordes_comm_reduce(ctx, halo->comm, CORDES_ADD, halo->total, global));
    CORDES_TRY(cordes_cholesky_solve(ctx, solver->factor, global, global));
    cordes_axpby(halo->nown, 1, global + halo->first, 0, x);
done:
    return status;
}
