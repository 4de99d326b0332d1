/* paths.mtx.gz is an array with the rows of all the paths.  Its columns are the
 * path's number, from 1, the time, the states in the file's order, and the
 * controls. */
#include "bundle/paths.h"

#include <math.h>

/* The array's column for number j of a path's row. */
static int64_t column_of(const cordes_problem *problem, int j)
{
    return j > 0 && j <= cordes_problem_state_count(problem)
               ? 2 + cordes_problem_state(problem, j - 1)->position
               : 1 + j;
}

int cordes_bundle_put_paths(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_problem *problem,
                            const cordes_path_set *paths, int64_t most,
                            const cordes_keys *report)
{
    int status;
    int64_t n = 0;
    cordes_buffer bytes = {0};
    most = CORDES_MIN(most, paths->count);
    for (int64_t k = 0; k < most; k++)
        n += paths->item[k].count;
    double *x = CORDES_NEW(ctx, double, n *(1 + paths->columns));
    CORDES_NEED(x);
    for (int64_t k = 0, i = 0; k < most; k++)
        for (int64_t r = 0; r < paths->item[k].count; r++, i++) {
            x[i] = (double)(k + 1);
            for (int j = 0; j < paths->columns; j++) {
                const double value = paths->item[k].row[r * paths->columns + j];
                x[column_of(problem, j) * n + i] = isfinite(value) ? value : 0;
            }
        }
    cordes_bundle_remove_paths(bundle);
    if (n > 0)
        CORDES_TRY(cordes_bundle_put_formatted(
            ctx,
            cordes_mtx_format_array(ctx, n, 1 + paths->columns, x,
                                    CORDES_MTX_GZIP, 0, &bytes),
            bundle, CORDES_MEMBER_PATHS, &bytes));
    status =
        cordes_bundle_put_keys(ctx, bundle, CORDES_MEMBER_SIMULATION, report);
done:
    free(x);
    return status;
}

/* Row i of a matrix, which may have left out its zeros. */
static void expand_row(const cordes_sparse *A, int64_t i, double *row)
{
    for (int64_t j = 0; j < A->ncol; j++)
        row[j] = 0;
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
        row[A->col[k]] = A->val[k];
}

static int take_rows(cordes_context *ctx, const char *origin,
                     const cordes_sparse *A, const cordes_problem *problem,
                     cordes_path_set *paths)
{
    double stored[2 + CORDES_STATES_MAX + CORDES_WIDTH_MAX] = {0};
    int64_t count = 0;
    if (A->ncol != 1 + paths->columns)
        return CORDES_FAIL(
            ctx, CORDES_ERROR_INPUT,
            "%s does not belong with the rest: the problem needs %d columns",
            origin, 1 + paths->columns);
    for (int64_t i = 0; i < A->nrow; i++) {
        expand_row(A, i, stored);
        count += *stored != (double)count;
        if (count == 0 || *stored != (double)count)
            return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                               "%s: row %lld is out of order", origin,
                               (long long)i + 1);
        double *row = cordes_path_set_add(ctx, paths, count - 1);
        if (!row)
            return CORDES_ERROR_MEMORY;
        for (int j = 0; j < paths->columns; j++)
            row[j] = stored[column_of(problem, j)];
    }
    paths->count = count;
    return CORDES_OK;
}

int cordes_bundle_get_paths(cordes_context *ctx, const cordes_bundle *bundle,
                            const cordes_problem *problem,
                            cordes_path_set *paths)
{
    int status;
    cordes_sparse *A = NULL;
    if (!cordes_bundle_has(bundle, CORDES_MEMBER_PATHS))
        return CORDES_OK;
    CORDES_TRY(cordes_bundle_get_matrix(ctx, bundle, CORDES_MEMBER_PATHS, &A));
    CORDES_TRY(cordes_path_set_init(ctx, problem, A->nrow, paths));
    status = take_rows(ctx, cordes_bundle_origin(bundle, CORDES_MEMBER_PATHS),
                       A, problem, paths);
done:
    cordes_sparse_free(A);
    return status;
}

void cordes_bundle_remove_paths(cordes_bundle *bundle)
{
    cordes_bundle_remove(bundle, CORDES_MEMBER_PATHS);
    cordes_bundle_remove(bundle, CORDES_MEMBER_SIMULATION);
}
