/* Dealing the subdomains and the coarse basis out to the ranks. */
#include "schwarz/distributed_private.h"

#include "base/batches.h"

#include <string.h>

/* The rows of the leader's matrix that belong to a strip's columns. */
static int fetch_basis(cordes_context *ctx, const cordes_distributed_matrix *A,
                       const cordes_sparse *whole, int64_t ncol,
                       cordes_sparse **basis)
{
    int status;
    const cordes_halo *halo = A->halo;
    int64_t *place;
    *basis = NULL;
    CORDES_TRY(cordes_ordering_with_ghosts(ctx, A->order, halo, &place));
    status = cordes_rows_get(ctx, halo->comm, whole, ncol, halo->count, place,
                             basis);
done:
    free(place);
    return status;
}

/* P' A P on every rank.  P loses the rows of the ghosts, and *R becomes P'. */
static int project(cordes_context *ctx, const cordes_distributed_matrix *A,
                   cordes_sparse *P, cordes_sparse **R, cordes_sparse **result)
{
    int status;
    cordes_sparse *AP = NULL, *part = NULL;
    int64_t n = 0, *name = CORDES_NEW(ctx, int64_t, P->ncol);
    *result = NULL;
    CORDES_NEED(name);
    CORDES_TRY(cordes_sparse_multiply(ctx, A->strip, P, &AP));
    P->nrow = A->halo->nown;
    CORDES_TRY(cordes_sparse_transpose(ctx, P, R));
    CORDES_TRY(cordes_sparse_multiply(ctx, *R, AP, &part));
    for (int64_t i = 0; i < part->nrow; i++) /* only the rows with entries */
        if (part->start[i + 1] > part->start[n]) {
            name[n++] = i;
            part->start[n] = part->start[i + 1];
        }
    part->nrow = n;
    status = cordes_rows_gather(ctx, A->halo->comm, part, name, true, result);
done:
    cordes_sparse_free(AP);
    cordes_sparse_free(part);
    free(name);
    return status;
}

static int set_coarse(cordes_context *ctx, const cordes_distributed_matrix *A,
                      const cordes_sparse *whole,
                      cordes_distributed_schwarz *farm)
{
    int status;
    cordes_sparse *A0 = NULL;
    int64_t n = whole ? whole->ncol : 0;
    CORDES_TRY(cordes_comm_broadcast(ctx, A->halo->comm, sizeof n, &n));
    if (n == 0)
        return status;
    farm->coarse = CORDES_NEW(ctx, double, n);
    CORDES_NEED(farm->coarse);
    CORDES_TRY(fetch_basis(ctx, A, whole, n, &farm->prolongation));
    CORDES_TRY(project(ctx, A, farm->prolongation, &farm->restriction, &A0));
    status = cordes_cholesky_create(ctx, A0, &farm->factor);
done:
    cordes_sparse_free(A0);
    return status;
}

/* Colour the subdomains, which are the rows of the leader's S, as one process
 * does.  Two interact if S A S' has an entry for them. */
static int colour_rows(cordes_context *ctx, const cordes_distributed_matrix *A,
                       const cordes_sparse *S, int64_t count, int64_t *colour)
{
    int status;
    cordes_sparse *whole = NULL, *P = NULL, *R = NULL, *graph = NULL;
    cordes_lists self = {0};
    if (S)
        CORDES_TRY(cordes_sparse_transpose(ctx, S, &whole));
    CORDES_TRY(fetch_basis(ctx, A, whole, count, &P));
    CORDES_TRY(project(ctx, A, P, &R, &graph));
    for (int64_t i = 0; i < count; i++)
        colour[i] = i;
    CORDES_TRY(cordes_lists_group(ctx, count, colour, count, &self));
    const cordes_lists reads = {count, graph->start, graph->col};
    status = cordes_colour(ctx, &reads, &self, count, colour);
done:
    cordes_lists_clear(&self);
    cordes_sparse_free(whole);
    cordes_sparse_free(P);
    cordes_sparse_free(R);
    cordes_sparse_free(graph);
    return status;
}

/* On the leader: renumber S's columns into the spread order.  A subdomain goes
 * to the rank of its middle unknown or, if that has its share, to the rank that
 * has least. */
static int assign(cordes_context *ctx, int ranks, const int64_t *first,
                  const int64_t *index, cordes_sparse *S, int64_t *home)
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
        home[i] = r;
        load[r] += size;
    }
done:
    free(load);
    return status;
}

static int choose_homes(cordes_context *ctx, const cordes_distributed_matrix *A,
                        cordes_sparse *S, int64_t count, int64_t *home)
{
    int status;
    const cordes_comm *comm = A->halo->comm;
    int64_t *index = NULL, *first = CORDES_ZEROS(ctx, int64_t, comm->size);
    CORDES_NEED(first);
    first[comm->rank] = A->halo->first;
    CORDES_TRY(comm->reduce(ctx, CORDES_MAX_INTEGERS, comm->size, first));
    CORDES_TRY(cordes_ordering_invert(ctx, A->order, &index));
    if (S)
        CORDES_TRY(assign(ctx, comm->size, first, index, S, home));
    status =
        cordes_comm_broadcast(ctx, comm, (size_t)count * sizeof *home, home);
done:
    free(index);
    free(first);
    return status;
}

/* Set up the subdomains that are the rows of `own`.  `strip` has its columns in
 * the spread order. */
static int set_lot(cordes_context *ctx, const cordes_comm *comm,
                   const cordes_sparse *strip, const cordes_sparse *own,
                   cordes_colour_subdomains *lot)
{
    int status;
    const cordes_lists lists = {own->nrow, own->start, own->col};
    const int64_t total = own->start[own->nrow];
    cordes_sparse *rows = NULL;
    int64_t *unknown = CORDES_NEW(ctx, int64_t, total);
    CORDES_NEED(unknown);
    memcpy(unknown, own->col, (size_t)total * sizeof *unknown);
    const int64_t n = lot->n = cordes_sort_distinct(total, unknown);
    lot->work = CORDES_NEW(ctx, double, 2 * n);
    CORDES_NEED(lot->work);
    CORDES_TRY(cordes_lists_copy(ctx, &lists, &lot->parts.subdomains));
    for (int64_t k = 0; k < total; k++)
        lot->parts.subdomains.item[k] =
            cordes_lower_bound(unknown, 0, n, own->col[k]);
    CORDES_TRY(comm->scatter_create(ctx, strip->nrow, n, NULL, unknown,
                                    &lot->scatter));
    CORDES_TRY(
        cordes_rows_get(ctx, comm, strip, strip->ncol, n, unknown, &rows));
    cordes_sparse_keep_columns(rows, n, unknown);
    if (n > 0)
        status = cordes_twolevel_create(ctx, rows, &lot->parts, CORDES_ADDITIVE,
                                        &lot->solves);
done:
    cordes_sparse_free(rows);
    free(unknown);
    return status;
}

static int set_lots(cordes_context *ctx, const cordes_distributed_matrix *A,
                    cordes_sparse *S, cordes_distributed_schwarz *farm)
{
    int status;
    const cordes_comm *comm = A->halo->comm;
    cordes_sparse *strip = NULL, *own = NULL;
    int64_t count = S ? S->nrow : 0, ncolour = 1, *colour = NULL;
    CORDES_TRY(cordes_comm_broadcast(ctx, comm, sizeof count, &count));
    colour = CORDES_ZEROS(ctx, int64_t, 3 * count);
    CORDES_NEED(colour);
    int64_t *home = colour + count, *wanted = home + count;
    if (farm->method == CORDES_MULTIPLICATIVE ||
        farm->method == CORDES_SYMMETRIC)
        CORDES_TRY(colour_rows(ctx, A, S, count, colour));
    for (int64_t i = 0; i < count; i++)
        ncolour = CORDES_MAX(ncolour, colour[i] + 1);
    CORDES_TRY(choose_homes(ctx, A, S, count, home));
    CORDES_TRY(cordes_sparse_copy(ctx, A->strip, &strip));
    CORDES_TRY(cordes_rows_globalise(ctx, A->halo, strip));
    farm->lot = CORDES_ZEROS(ctx, cordes_colour_subdomains, ncolour);
    CORDES_NEED(farm->lot);
    farm->ncolour = ncolour;
    for (int64_t c = 0; c < ncolour; c++) {
        int64_t n = 0;
        for (int64_t i = 0; i < count; i++)
            if (colour[i] == c && home[i] == comm->rank)
                wanted[n++] = i;
        cordes_sparse_free(own);
        CORDES_TRY(
            cordes_rows_get(ctx, comm, S, A->halo->total, n, wanted, &own));
        CORDES_TRY(set_lot(ctx, comm, strip, own, &farm->lot[c]));
    }
done:
    cordes_sparse_free(strip);
    cordes_sparse_free(own);
    free(colour);
    return status;
}

/* A row of ones for each subdomain, or for all n unknowns if there are none. */
static int as_rows(cordes_context *ctx, const cordes_lists *subdomains,
                   int64_t n, cordes_sparse **S)
{
    const int64_t count = subdomains->count;
    const int64_t total = count ? subdomains->start[count] : n;
    if (cordes_sparse_create(ctx, CORDES_MAX(count, 1), n, total, S))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 1; i <= (*S)->nrow; i++)
        (*S)->start[i] = count ? subdomains->start[i] : n;
    for (int64_t k = 0; k < total; k++) {
        (*S)->col[k] = count ? subdomains->item[k] : k;
        (*S)->val[k] = 1;
    }
    return CORDES_OK;
}

int cordes_distributed_schwarz_create(cordes_context *ctx,
                                      const cordes_distributed_matrix *A,
                                      const cordes_decomposition *decomposition,
                                      cordes_method method,
                                      cordes_distributed_schwarz **result)
{
    int status;
    cordes_sparse *S = NULL;
    cordes_distributed_schwarz *farm =
        CORDES_NEW(ctx, cordes_distributed_schwarz, 1);
    *result = NULL;
    CORDES_NEED(farm);
    *farm = (cordes_distributed_schwarz){
        .method = method == CORDES_DIRECT ? CORDES_ADDITIVE : method,
        .A = cordes_sparse_operator(A->strip),
        .work = CORDES_NEW(ctx, double, A->halo->nown)};
    farm->A.halo = A->halo;
    CORDES_NEED(farm->work);
    if (cordes_comm_is_root(A->halo->comm))
        CORDES_TRY(
            as_rows(ctx, &decomposition->subdomains, A->halo->total, &S));
    CORDES_TRY(set_lots(ctx, A, S, farm));
    CORDES_TRY(set_coarse(ctx, A, decomposition->prolongation, farm));
    *result = farm;
    farm = NULL;
done:
    cordes_distributed_schwarz_free(farm);
    cordes_sparse_free(S);
    return status;
}

void cordes_distributed_schwarz_free(cordes_distributed_schwarz *farm)
{
    if (!farm)
        return;
    for (int64_t c = 0; c < farm->ncolour; c++) {
        cordes_colour_subdomains *lot = &farm->lot[c];
        farm->A.halo->comm->scatter_free(lot->scatter);
        cordes_twolevel_free(lot->solves);
        cordes_decomposition_clear(&lot->parts);
        free(lot->work);
    }
    cordes_cholesky_free(farm->factor);
    cordes_sparse_free(farm->prolongation);
    cordes_sparse_free(farm->restriction);
    free(farm->lot);
    free(farm->coarse);
    free(farm->work);
    free(farm);
}
