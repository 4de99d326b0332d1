/* A test of whether A is positive definite.
 *
 * It is if the penalties are at least their defaults.  With smaller ones, the
 * test is a Cholesky factorisation: of all of A if that is small, else of
 * principal submatrices that between them hold every kind of row.  That works
 * because penalties that are too small lose coercivity on functions of small
 * support. */
#include "scheme/dg/form.h"

#include "linalg/cholesky.h"

int cordes_explain_indefinite(cordes_context *ctx, int status)
{
    if (status != CORDES_ERROR_INDEFINITE)
        return status;
    cordes_clear(ctx);
    return CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                       "the penalties are too small: A is not positive "
                       "definite; raise %s and %s (the defaults are '%s' "
                       "and '%s')",
                       cordes_name_option(ctx, "mu").text,
                       cordes_name_option(ctx, "eta").text, CORDES_DEFAULT_MU,
                       CORDES_DEFAULT_ETA);
}

/* Collect block rows by breadth-first search from `centre`, among the first
 * nrow, until they hold `limit` unknowns.  Sets mark to centre + 1 for those
 * rows, and `seen` for the kinds of the rows whose neighbours were all
 * visited. */
static int64_t grow_ball(const cordes_blocks *A, int64_t nrow, int64_t centre,
                         int64_t limit, int64_t *mark, bool *seen,
                         int64_t *ball)
{
    int64_t count = 1, size = 0;
    ball[0] = centre;
    mark[centre] = centre + 1;
    for (int64_t head = 0; head < count && size < limit; head++) {
        const int64_t row = ball[head];
        seen[A->kind[row]] = true;
        for (int64_t k = A->col.start[row]; k < A->col.start[row + 1]; k++) {
            const int64_t next = A->col.item[k];
            if (next >= nrow || mark[next] == centre + 1)
                continue;
            mark[next] = centre + 1;
            ball[count++] = next;
            size += A->row_offset[next + 1] - A->row_offset[next];
        }
    }
    cordes_sort(count, ball);
    return count;
}

static int factorise(cordes_context *ctx, const cordes_blocks *A, int64_t n,
                     const int64_t *rows)
{
    cordes_sparse *part;
    cordes_cholesky *factor = NULL;
    int status = cordes_blocks_to_sparse(ctx, A, n, rows, &part);
    if (!status)
        status = cordes_cholesky_create(ctx, part, &factor);
    cordes_cholesky_free(factor);
    cordes_sparse_free(part);
    return status;
}

int cordes_check_definite(cordes_context *ctx, const cordes_space *space,
                          const cordes_blocks *A)
{
    int status;
    const int64_t nrow = space->local_mesh ? space->local_mesh->nnear : A->nrow;
    int64_t limit = space->dim == 2 ? 6000 : 3000;
    const bool small = space->ndof <= 4 * limit;
    limit *= small ? 4 : 1;
    if (small && !space->local_mesh)
        return cordes_explain_indefinite(ctx, factorise(ctx, A, 0, NULL));
    int64_t *mark = CORDES_ZEROS(ctx, int64_t, 2 * A->nrow);
    bool *seen = CORDES_ZEROS(ctx, bool, A->nkind);
    CORDES_NEED(mark && seen);
    for (int64_t k = 0, *ball = mark + A->nrow; k < A->nkind; k++)
        if (!seen[k] && A->representative[k] < nrow) {
            const int64_t n = grow_ball(A, nrow, A->representative[k], limit,
                                        mark, seen, ball);
            CORDES_TRY(factorise(ctx, A, n, ball));
        }
done:
    free(mark);
    free(seen);
    return cordes_explain_indefinite(ctx, status);
}
