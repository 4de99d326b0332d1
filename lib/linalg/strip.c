/* Rows of sparse matrices on their way between ranks. */
#include "linalg/strip.h"

#include "base/lists.h"

int64_t cordes_order_stretch(const cordes_team *team, int64_t total,
                             int64_t run, int64_t *first)
{
    const int64_t runs = (total + run - 1) / run;
    const int64_t start = runs * team->rank / team->size * run;
    if (first)
        *first = start;
    return CORDES_MIN(total, runs * (team->rank + 1) / team->size * run) -
           start;
}

int cordes_order_even(cordes_context *ctx, const cordes_team *team,
                      int64_t total, cordes_order *order)
{
    int64_t first;
    *order = (cordes_order){team, total, total, NULL};
    if (!team)
        return CORDES_OK;
    order->n = cordes_order_stretch(team, total, 1, &first);
    order->place = CORDES_NEW(ctx, int64_t, order->n);
    for (int64_t i = 0; order->place && i < order->n; i++)
        order->place[i] = first + i;
    return order->place ? CORDES_OK : CORDES_ERROR_MEMORY;
}

void cordes_order_clear(cordes_order *order)
{
    free(order->place);
    *order = (cordes_order){0};
}

static int64_t held_by_leader(const cordes_order *order)
{
    return cordes_team_leads(order->team) ? order->total : 0;
}

int cordes_order_invert(cordes_context *ctx, const cordes_order *order,
                        int64_t **index)
{
    int status;
    int64_t first, total, *own = CORDES_NEW(ctx, int64_t, order->n);
    *index = CORDES_NEW(ctx, int64_t, held_by_leader(order));
    CORDES_NEED(own && *index);
    CORDES_TRY(cordes_team_offset(ctx, order->team, order->n, &first, &total));
    for (int64_t i = 0; i < order->n; i++)
        own[i] = first + i;
    status = cordes_team_deposit(ctx, order->team, order->n, own, order->place,
                                 held_by_leader(order), *index);
done:
    free(own);
    return status;
}

int cordes_order_deal(cordes_context *ctx, const cordes_order *order,
                      double **x)
{
    if (!order->team)
        return CORDES_OK;
    double *own = CORDES_NEW(ctx, double, order->n);
    const int status =
        own ? cordes_team_fetch(ctx, order->team, held_by_leader(order), *x,
                                order->n, order->place, NULL, own)
            : CORDES_ERROR_MEMORY;
    free(*x);
    *x = own;
    return status;
}

int cordes_strip_fetch(cordes_context *ctx, const cordes_team *team,
                       const cordes_sparse *strip, int64_t ncol, int64_t n,
                       const int64_t *index, cordes_sparse **result)
{
    int status;
    const cordes_sparse none = {.start = (int64_t[]){0}};
    const cordes_sparse *A = strip ? strip : &none;
    const int64_t nrow = A->nrow, held = A->start[nrow];
    int64_t first, total, nnz = 0;
    int64_t *start = CORDES_NEW(ctx, int64_t, nrow + 1 + 2 * n);
    cordes_sparse *B = NULL;
    *result = NULL;
    CORDES_NEED(start);
    int64_t *from = start + nrow + 1, *to = from + n;
    CORDES_TRY(cordes_team_offset(ctx, team, held, &first, &total));
    for (int64_t i = 0; i <= nrow; i++)
        start[i] = first + A->start[i];
    CORDES_TRY(cordes_team_fetch(ctx, team, nrow, start, n, index, NULL, from));
    CORDES_TRY(
        cordes_team_fetch(ctx, team, nrow, start + 1, n, index, NULL, to));
    for (int64_t i = 0; i < n; i++)
        nnz += to[i] - from[i];
    CORDES_TRY(cordes_sparse_create(ctx, n, ncol, nnz, &B));
    for (int64_t i = 0; i < n; i++)
        B->start[i + 1] = B->start[i] + to[i] - from[i];
    CORDES_TRY(
        cordes_team_fetch(ctx, team, held, A->col, n, from, B->start, B->col));
    CORDES_TRY(
        cordes_team_fetch(ctx, team, held, A->val, n, from, B->start, B->val));
    *result = B;
    B = NULL;
done:
    cordes_sparse_free(B);
    free(start);
    return status;
}

/* The rows are stacked, and multiplied by a matrix of ones that adds them. */
int cordes_strip_gather(cordes_context *ctx, const cordes_team *team,
                        const cordes_sparse *strip, const int64_t *name,
                        bool wanted, cordes_sparse **result)
{
    int status;
    const int64_t size = strip->ncol;
    int64_t first, n, *index = NULL;
    double *ones = NULL;
    cordes_sparse *stack = NULL;
    cordes_lists terms = {0};
    *result = NULL;
    CORDES_TRY(cordes_team_offset(ctx, team, strip->nrow, &first, &n));
    n = wanted ? n : 0;
    index = CORDES_NEW(ctx, int64_t, 2 * n);
    ones = CORDES_NEW(ctx, double, n);
    CORDES_NEED(index && ones);
    for (int64_t i = 0; i < n; i++) {
        index[i] = i;
        ones[i] = 1;
    }
    CORDES_TRY(cordes_team_fetch(ctx, team, strip->nrow, name, n, index, NULL,
                                 index + n));
    CORDES_TRY(cordes_strip_fetch(ctx, team, strip, size, n, index, &stack));
    if (!wanted)
        goto done;
    CORDES_TRY(cordes_lists_group(ctx, n, index + n, size, &terms));
    const cordes_sparse sum = {size, n, terms.start, terms.item, ones};
    status = cordes_sparse_multiply(ctx, &sum, stack, result);
done:
    cordes_lists_clear(&terms);
    cordes_sparse_free(stack);
    free(index);
    free(ones);
    return status;
}

int cordes_strip_globalise(cordes_context *ctx, const cordes_halo *halo,
                           cordes_sparse *strip)
{
    for (int64_t k = 0; k < strip->start[strip->nrow]; k++)
        strip->col[k] = cordes_halo_index(halo, strip->col[k]);
    strip->ncol = halo->total;
    return cordes_sparse_sort(ctx, strip);
}

int cordes_strip_collect(cordes_context *ctx, const cordes_order *order,
                         const cordes_halo *halo, cordes_sparse *strip,
                         cordes_sparse **result)
{
    int status;
    int64_t *place = CORDES_NEW(ctx, int64_t, halo->count);
    *result = NULL;
    CORDES_NEED(place);
    for (int64_t i = 0; i < halo->nown; i++)
        place[i] = order->place[i];
    CORDES_TRY(cordes_halo_update(ctx, halo, place));
    for (int64_t k = 0; k < strip->start[strip->nrow]; k++)
        strip->col[k] = place[strip->col[k]];
    strip->ncol = order->total;
    CORDES_TRY(cordes_sparse_sort(ctx, strip));
    status = cordes_strip_gather(ctx, order->team, strip, place,
                                 cordes_team_leads(order->team), result);
done:
    free(place);
    return status;
}

/* Renumber a square matrix's columns from the spread array to a new halo. */
static int localise(cordes_context *ctx, const cordes_team *team,
                    cordes_sparse *strip, cordes_halo **halo)
{
    int status;
    const int64_t nown = strip->nrow, nnz = strip->start[nown];
    int64_t first, total, *ghost = NULL, capacity = 0, n = 0;
    CORDES_TRY(cordes_team_offset(ctx, team, nown, &first, &total));
    for (int64_t k = 0; k < nnz; k++)
        if (strip->col[k] < first || strip->col[k] >= first + nown) {
            CORDES_TRY(CORDES_RESERVE(ctx, ghost, capacity, n + 1));
            ghost[n++] = strip->col[k];
        }
    n = cordes_sort_distinct(n, ghost);
    for (int64_t *j = strip->col; j < strip->col + nnz; j++)
        *j = *j >= first && *j < first + nown
                 ? *j - first
                 : nown + cordes_lower_bound(ghost, 0, n, *j);
    strip->ncol = nown + n;
    CORDES_TRY(cordes_sparse_sort(ctx, strip));
    status = cordes_halo_create(ctx, team, nown, n, ghost, halo);
done:
    free(ghost);
    return status;
}

int cordes_strip_deal(cordes_context *ctx, const cordes_order *order,
                      cordes_sparse **A, cordes_halo **halo)
{
    int status = CORDES_OK;
    cordes_sparse *whole = *A;
    int64_t *index = NULL;
    *halo = NULL;
    if (!order->team)
        return status;
    *A = NULL;
    CORDES_TRY(cordes_order_invert(ctx, order, &index));
    for (int64_t k = 0; whole && k < whole->start[whole->nrow]; k++)
        whole->col[k] = index[whole->col[k]];
    CORDES_TRY(cordes_strip_fetch(ctx, order->team, whole, order->total,
                                  order->n, order->place, A));
    status = localise(ctx, order->team, *A, halo);
done:
    cordes_sparse_free(whole);
    free(index);
    return status;
}
