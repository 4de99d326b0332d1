/* Distribution of the subdomains and the coarse basis to the ranks. */
#include "schwarz/distributed_private.h"

#include "base/batches.h"

#include <string.h>

/* From a basis that rank 0 holds in file order, fetch the rows for this rank's
 * owned and ghost unknowns. */
static int fetch_basis(cordes_context *ctx, const cordes_distributed_matrix *A,
                       const cordes_sparse *global, int64_t ncol,
                       cordes_sparse **basis)
{
    int status;
    const cordes_halo *halo = A->halo;
    int64_t *file_index;
    *basis = NULL;
    CORDES_TRY(
        cordes_ordering_with_ghosts(ctx, A->ordering, halo, &file_index));
    status = cordes_rows_get(ctx, halo->comm, global, ncol, halo->count,
                             file_index, basis);
done:
    free(file_index);
    return status;
}

/* Form P' A P on every rank.  P loses its ghost rows, and *R becomes P'. */
static int galerkin_product(cordes_context *ctx,
                            const cordes_distributed_matrix *A,
                            cordes_sparse *P, cordes_sparse **R,
                            cordes_sparse **result)
{
    int status;
    cordes_sparse *AP = NULL, *part = NULL;
    int64_t n = 0, *global_row = CORDES_NEW(ctx, int64_t, P->ncol);
    *result = NULL;
    CORDES_NEED(global_row);
    CORDES_TRY(cordes_sparse_multiply(ctx, A->local_rows, P, &AP));
    P->nrow = A->halo->nown;
    CORDES_TRY(cordes_sparse_transpose(ctx, P, R));
    CORDES_TRY(cordes_sparse_multiply(ctx, *R, AP, &part));
    for (int64_t i = 0; i < part->nrow; i++) /* keep the nonempty rows */
        if (part->start[i + 1] > part->start[n]) {
            global_row[n++] = i;
            part->start[n] = part->start[i + 1];
        }
    part->nrow = n;
    status =
        cordes_rows_gather(ctx, A->halo->comm, part, global_row, true, result);
done:
    cordes_sparse_free(AP);
    cordes_sparse_free(part);
    free(global_row);
    return status;
}

static int set_up_coarse(cordes_context *ctx,
                         const cordes_distributed_matrix *A,
                         const cordes_sparse *global,
                         cordes_distributed_schwarz *schwarz)
{
    int status;
    cordes_sparse *A0 = NULL;
    int64_t n = global ? global->ncol : 0;
    CORDES_TRY(cordes_comm_broadcast(ctx, A->halo->comm, sizeof n, &n));
    if (n == 0)
        return status;
    schwarz->coarse = CORDES_NEW(ctx, double, n);
    CORDES_NEED(schwarz->coarse);
    CORDES_TRY(fetch_basis(ctx, A, global, n, &schwarz->prolongation));
    CORDES_TRY(galerkin_product(ctx, A, schwarz->prolongation,
                                &schwarz->restriction, &A0));
    cordes_coarse_scale(A->local_rows, schwarz->prolongation, schwarz->coarse);
    CORDES_TRY(
        cordes_comm_reduce(ctx, A->halo->comm, CORDES_ADD, n, schwarz->coarse));
    status = cordes_factor_create(ctx, A0, schwarz->known, schwarz->coarse,
                                  &schwarz->factor);
done:
    cordes_sparse_free(A0);
    return status;
}

/* Colour the subdomains, which are the rows of S on rank 0, with the same
 * result as in serial.  Two subdomains interact if S A S' has an entry for
 * them. */
static int colour_rows(cordes_context *ctx, const cordes_distributed_matrix *A,
                       const cordes_sparse *S, int64_t count, int64_t *colour)
{
    int status;
    cordes_sparse *global = NULL, *P = NULL, *R = NULL, *graph = NULL;
    cordes_lists self = {0};
    if (S)
        CORDES_TRY(cordes_sparse_transpose(ctx, S, &global));
    CORDES_TRY(fetch_basis(ctx, A, global, count, &P));
    CORDES_TRY(galerkin_product(ctx, A, P, &R, &graph));
    for (int64_t i = 0; i < count; i++)
        colour[i] = i;
    CORDES_TRY(cordes_lists_group(ctx, count, colour, count, &self));
    const cordes_lists reads = {count, graph->start, graph->col};
    status = cordes_colour(ctx, &reads, &self, count, colour);
done:
    cordes_lists_clear(&self);
    cordes_sparse_free(global);
    cordes_sparse_free(P);
    cordes_sparse_free(R);
    cordes_sparse_free(graph);
    return status;
}

/* On rank 0: renumber S's columns from file indices to those of the distributed
 * array, and assign the subdomains to ranks.  Each goes to the owner of its
 * median unknown or, if that rank already has the average load, to the least
 * loaded rank. */
static int assign_subdomains(cordes_context *ctx, int ranks,
                             const int64_t *first, const int64_t *index,
                             cordes_sparse *S, int64_t *owner_rank)
{
    int status;
    const int64_t total = S->start[S->nrow];
    int64_t *load = CORDES_ZEROS(ctx, int64_t, ranks);
    CORDES_NEED(load);
    for (int64_t k = 0; k < total; k++)
        S->col[k] = index[S->col[k]];
    CORDES_TRY(cordes_sparse_sort(ctx, S));
    for (int64_t i = 0; i < S->nrow; i++) {
        const int64_t size = S->start[i + 1] - S->start[i];
        const int64_t middle = S->col[S->start[i] + size / 2];
        int64_t r = cordes_lower_bound(first, 0, ranks, middle + 1) - 1;
        if (load[r] + size / 2 > total / ranks)
            for (int other = 0; other < ranks; other++)
                r = load[other] < load[r] ? other : r;
        owner_rank[i] = r;
        load[r] += size;
    }
done:
    free(load);
    return status;
}

static int choose_owner_ranks(cordes_context *ctx,
                              const cordes_distributed_matrix *A,
                              cordes_sparse *S, int64_t count,
                              int64_t *owner_rank)
{
    int status;
    const cordes_comm *comm = A->halo->comm;
    int64_t *index = NULL, *first = CORDES_ZEROS(ctx, int64_t, comm->size);
    CORDES_NEED(first);
    first[comm->rank] = A->halo->first;
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, comm->size, first));
    CORDES_TRY(cordes_ordering_invert(ctx, A->ordering, &index));
    if (S)
        CORDES_TRY(
            assign_subdomains(ctx, comm->size, first, index, S, owner_rank));
    status = cordes_comm_broadcast(
        ctx, comm, (size_t)count * sizeof *owner_rank, owner_rank);
done:
    free(index);
    free(first);
    return status;
}

/* The entries of the subdomains' rows. */
enum { HELD = 1, OWNED = 2 };

/* The owners within a group, whose subdomains are the rows of `assigned`. */
static int find_owners(cordes_context *ctx, const cordes_sparse *assigned,
                       cordes_colour_subdomains *group)
{
    cordes_decomposition *parts = &group->decomposition;
    parts->owner = CORDES_NEW(ctx, int64_t, group->n);
    if (!parts->owner)
        return CORDES_ERROR_MEMORY;
    for (int64_t j = 0; j < group->n; j++)
        parts->owner[j] = -1;
    for (int64_t i = 0; i < assigned->nrow; i++)
        for (int64_t k = assigned->start[i]; k < assigned->start[i + 1]; k++)
            if (assigned->val[k] == OWNED)
                parts->owner[parts->subdomains.item[k]] = i;
    return CORDES_OK;
}

/* Set up this rank's subdomains of one colour, which are the rows of
 * `assigned`.  local_rows has global column indices. */
static int set_up_colour(cordes_context *ctx,
                         const cordes_distributed_schwarz *schwarz,
                         const cordes_sparse *local_rows,
                         const cordes_sparse *assigned,
                         cordes_colour_subdomains *group)
{
    int status;
    const cordes_comm *comm = schwarz->A.halo->comm;
    const cordes_lists lists = {assigned->nrow, assigned->start, assigned->col};
    const int64_t total = assigned->start[assigned->nrow];
    cordes_sparse *rows = NULL;
    int64_t *unknown = CORDES_NEW(ctx, int64_t, total);
    CORDES_NEED(unknown);
    memcpy(unknown, assigned->col, (size_t)total * sizeof *unknown);
    const int64_t n = group->n = cordes_sort_distinct(total, unknown);
    group->work = CORDES_NEW(ctx, double, 2 * n);
    CORDES_NEED(group->work);
    CORDES_TRY(
        cordes_lists_copy(ctx, &lists, &group->decomposition.subdomains));
    for (int64_t k = 0; k < total; k++)
        group->decomposition.subdomains.item[k] =
            cordes_lower_bound(unknown, 0, n, assigned->col[k]);
    if (schwarz->method == CORDES_RESTRICTED)
        CORDES_TRY(find_owners(ctx, assigned, group));
    CORDES_TRY(comm->scatter_create(ctx, local_rows->nrow, n, NULL, unknown,
                                    &group->scatter));
    CORDES_TRY(cordes_rows_get(ctx, comm, local_rows, local_rows->ncol, n,
                               unknown, &rows));
    cordes_sparse_keep_columns(rows, n, unknown);
    if (n > 0)
        status = cordes_twolevel_create(ctx, rows, &group->decomposition,
                                        CORDES_ADDITIVE, schwarz->known,
                                        &group->solver);
done:
    cordes_sparse_free(rows);
    free(unknown);
    return status;
}

static int set_up_colours(cordes_context *ctx,
                          const cordes_distributed_matrix *A, cordes_sparse *S,
                          cordes_distributed_schwarz *schwarz)
{
    int status;
    const cordes_comm *comm = A->halo->comm;
    cordes_sparse *local_rows = NULL, *assigned = NULL;
    int64_t count = S ? S->nrow : 0, ncolour = 1, *colour = NULL;
    CORDES_TRY(cordes_comm_broadcast(ctx, comm, sizeof count, &count));
    colour = CORDES_ZEROS(ctx, int64_t, 3 * count);
    CORDES_NEED(colour);
    int64_t *owner_rank = colour + count, *wanted = owner_rank + count;
    if (cordes_method_is_coloured(schwarz->method))
        CORDES_TRY(colour_rows(ctx, A, S, count, colour));
    for (int64_t i = 0; i < count; i++)
        ncolour = CORDES_MAX(ncolour, colour[i] + 1);
    CORDES_TRY(choose_owner_ranks(ctx, A, S, count, owner_rank));
    CORDES_TRY(cordes_sparse_copy(ctx, A->local_rows, &local_rows));
    CORDES_TRY(cordes_rows_globalise(ctx, A->halo, local_rows));
    schwarz->by_colour = CORDES_ZEROS(ctx, cordes_colour_subdomains, ncolour);
    CORDES_NEED(schwarz->by_colour);
    schwarz->ncolour = ncolour;
    for (int64_t c = 0; c < ncolour; c++) {
        int64_t n = 0;
        for (int64_t i = 0; i < count; i++)
            if (colour[i] == c && owner_rank[i] == comm->rank)
                wanted[n++] = i;
        cordes_sparse_free(assigned);
        CORDES_TRY(cordes_rows_get(ctx, comm, S, A->halo->total, n, wanted,
                                   &assigned));
        CORDES_TRY(set_up_colour(ctx, schwarz, local_rows, assigned,
                                 &schwarz->by_colour[c]));
    }
done:
    cordes_sparse_free(local_rows);
    cordes_sparse_free(assigned);
    free(colour);
    return status;
}

/* The subdomains as a matrix, with a row for each.  If there are none,
 * a single row covers all n unknowns. */
static int as_rows(cordes_context *ctx, const cordes_decomposition *parts,
                   int64_t n, cordes_sparse **S)
{
    const cordes_lists *subdomains = &parts->subdomains;
    const int64_t count = subdomains->count;
    const int64_t total = count ? subdomains->start[count] : n;
    if (cordes_sparse_create(ctx, CORDES_MAX(count, 1), n, total, S))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 1; i <= (*S)->nrow; i++)
        (*S)->start[i] = count ? subdomains->start[i] : n;
    for (int64_t k = 0; k < total; k++) {
        (*S)->col[k] = count ? subdomains->item[k] : k;
        (*S)->val[k] = HELD;
    }
    for (int64_t i = 0; parts->owner && i < count; i++)
        for (int64_t k = subdomains->start[i]; k < subdomains->start[i + 1];
             k++)
            if (parts->owner[subdomains->item[k]] == i)
                (*S)->val[k] = OWNED;
    return CORDES_OK;
}

int cordes_distributed_schwarz_create(cordes_context *ctx,
                                      const cordes_distributed_matrix *A,
                                      const cordes_decomposition *decomposition,
                                      cordes_method method,
                                      cordes_matrix_class known,
                                      cordes_distributed_schwarz **result)
{
    int status;
    cordes_sparse *S = NULL;
    cordes_distributed_schwarz *schwarz =
        CORDES_NEW(ctx, cordes_distributed_schwarz, 1);
    *result = NULL;
    CORDES_NEED(schwarz);
    *schwarz = (cordes_distributed_schwarz){
        .method = method == CORDES_DIRECT ? CORDES_ADDITIVE : method,
        .known = known,
        .A = cordes_sparse_operator(A->local_rows),
        .work = CORDES_NEW(ctx, double, A->halo->nown)};
    schwarz->A.halo = A->halo;
    CORDES_NEED(schwarz->work);
    if (cordes_comm_is_root(A->halo->comm))
        CORDES_TRY(as_rows(ctx, decomposition, A->halo->total, &S));
    CORDES_TRY(set_up_colours(ctx, A, S, schwarz));
    CORDES_TRY(set_up_coarse(ctx, A, decomposition->prolongation, schwarz));
    *result = schwarz;
    schwarz = NULL;
done:
    cordes_distributed_schwarz_free(schwarz);
    cordes_sparse_free(S);
    return status;
}

void cordes_distributed_schwarz_free(cordes_distributed_schwarz *schwarz)
{
    if (!schwarz)
        return;
    for (int64_t c = 0; c < schwarz->ncolour; c++) {
        cordes_colour_subdomains *group = &schwarz->by_colour[c];
        schwarz->A.halo->comm->scatter_free(group->scatter);
        cordes_twolevel_free(group->solver);
        cordes_decomposition_clear(&group->decomposition);
        free(group->work);
    }
    cordes_factor_free(schwarz->factor);
    cordes_sparse_free(schwarz->prolongation);
    cordes_sparse_free(schwarz->restriction);
    free(schwarz->by_colour);
    free(schwarz->coarse);
    free(schwarz->work);
    free(schwarz);
}

int cordes_distributed_schwarz_flags(cordes_context *ctx,
                                     const cordes_distributed_schwarz *schwarz,
                                     int *flags)
{
    *flags = cordes_factor_flags(schwarz->factor);
    for (int64_t c = 0; c < schwarz->ncolour; c++)
        *flags |= cordes_twolevel_flags(schwarz->by_colour[c].solver);
    int64_t set[] = {*flags & CORDES_FACTOR_LU, *flags & CORDES_FACTOR_SHIFTED};
    const int status = cordes_comm_reduce(ctx, schwarz->A.halo->comm,
                                          CORDES_MAX_INTEGERS, 2, set);
    *flags = (int)(set[0] | set[1]);
    return status;
}
