/* Threaded loops over a rank's own elements, in batches of one kind. */
#include "fe/cell_loop.h"

#include "base/threads.h"
#include "linalg/dense.h"

#include <string.h>

enum {
    BATCH_POINTS = 768, /* so that a batch's arrays stay in cache */
    CACHE_MIN = 12 /* a kind with this many elements has its table cached */
};

int cordes_cell_table_load(cordes_context *ctx, const cordes_space *space,
                           int64_t element, int extra, double lambda,
                           cordes_cell_table *table)
{
    int status = CORDES_OK;
    const cordes_basis *basis = cordes_space_basis(space, element);
    if (table->basis == basis)
        return status;
    table->basis = NULL;
    CORDES_TRY(cordes_space_rule(ctx, space, element, extra, &table->rule));
    const int64_t n = table->rule.n;
    CORDES_TRY(cordes_basis_tabulate(ctx, basis, n, *table->rule.x, NULL, NULL,
                                     2, &table->jets));
    CORDES_TRY(
        CORDES_RESERVE(ctx, table->test, table->capacity, n * basis->size));
    for (int64_t j = 0; j < basis->size; j++) {
        const double *jet = table->jets.value + j * table->jets.ld;
        double *test = table->test + j * n;
        for (int64_t q = 0; q < n; q++)
            test[q] = -lambda * jet[q];
        for (int i = 0; i < space->dim; i++)
            for (int64_t q = 0; q < n; q++)
                test[q] += jet[cordes_jet_hessian(space->dim, i, i) * n + q];
        for (int64_t q = 0; q < n; q++)
            test[q] *= table->rule.w[q];
    }
    table->basis = basis;
done:
    return status;
}

void cordes_cell_table_clear(cordes_cell_table *table)
{
    cordes_rule_clear(&table->rule);
    cordes_table_clear(&table->jets);
    free(table->test);
    *table = (cordes_cell_table){0};
}

void cordes_cell_table_stiffness(const cordes_cell_table *table, double *work,
                                 double *M)
{
    const int64_t n = table->rule.n, m = table->basis->size;
    for (int64_t j = 0; j < m; j++)
        for (int64_t q = 0; q < n; q++)
            work[q + j * n] = table->test[q + j * n] / table->rule.w[q];
    cordes_gemm("TN", m, m, n, 1, table->test, n, work, n, 0, M, m);
}

/* Count the quadrature points of each kind; returns the maximum. */
static int64_t count_points(const cordes_cell_loop *loop,
                            const int64_t *representative, int64_t *npoint)
{
    int64_t most = 1;
    for (int64_t k = 0; k < loop->space->nkind; k++) {
        npoint[k] =
            cordes_space_rule_size(loop->space, representative[k], loop->extra);
        most = CORDES_MAX(most, npoint[k]);
    }
    return most;
}

static int cache_tables(cordes_context *ctx, const int64_t *representative,
                        cordes_cell_loop *loop)
{
    const cordes_space *space = loop->space;
    int64_t *count = CORDES_ZEROS(ctx, int64_t, space->nkind);
    loop->cached = CORDES_ZEROS(ctx, cordes_cell_table *, space->nkind);
    if (count && loop->cached) {
        for (int64_t e = 0; e < space->nelem; e++)
            count[space->kind[e]]++;
        CORDES_OMP(parallel for schedule(dynamic, 4) if (space->nkind > 8))
        for (int64_t k = 0; k < space->nkind; k++) {
            if (count[k] < CACHE_MIN && space->nkind > 2)
                continue;
            loop->cached[k] = CORDES_ZEROS(ctx, cordes_cell_table, 1);
            if (loop->cached[k])
                cordes_cell_table_load(ctx, space, representative[k],
                                       loop->extra, loop->lambda,
                                       loop->cached[k]);
        }
    }
    free(count);
    return cordes_status(ctx);
}

/* Allocate a workspace for batches of up to `capacity` points.  That also holds
 * the unknowns, as no basis has more functions than its rule has points. */
static int allocate_batch(cordes_context *ctx, const cordes_cell_loop *loop,
                          int64_t capacity, cordes_batch *batch)
{
    const int dim = loop->space->dim, njet = cordes_jet_size(dim, 2);
    double *next = CORDES_NEW(ctx, double, (1 + dim + 2 * njet) * capacity);
    if (!next)
        return CORDES_ERROR_MEMORY;
    batch->loop = loop;
    batch->coefficients = next;
    for (int i = 0; i < dim; i++)
        batch->x[i] = next += capacity;
    for (int k = 0; k < njet; k++) {
        batch->jet[k] = next += capacity;
        batch->scratch[k] = next += capacity;
    }
    return CORDES_OK;
}

int cordes_cell_loop_create(cordes_context *ctx, const cordes_space *space,
                            int extra, double lambda, cordes_cell_loop **result)
{
    int status;
    const int64_t nkind = space->nkind;
    int64_t *representative =
        cordes_representatives(ctx, space->nelem, space->kind, nkind);
    int64_t *npoint = CORDES_NEW(ctx, int64_t, nkind);
    double *cost = CORDES_NEW(ctx, double, nkind);
    cordes_cell_loop *loop = CORDES_ZEROS(ctx, cordes_cell_loop, 1);
    *result = NULL;
    CORDES_NEED(representative && npoint && cost && loop);
    loop->space = space;
    loop->extra = extra;
    loop->lambda = lambda;
    const int64_t most = count_points(loop, representative, npoint);
    const int64_t limit = CORDES_MAX(4, BATCH_POINTS / most / 4 * 4);
    for (int64_t k = 0; k < nkind; k++)
        cost[k] = 8 * (double)(npoint[k] * space->basis[k].size);
    CORDES_TRY(cordes_batches_create(ctx, space->nown, space->kind, nkind, cost,
                                     NULL, limit, &loop->batches));
    const cordes_lists *items = &loop->batches.items;
    loop->first_point = CORDES_ZEROS(ctx, int64_t, items->count + 1);
    loop->nthread = cordes_thread_count();
    loop->batch = CORDES_ZEROS(ctx, cordes_batch, loop->nthread);
    CORDES_NEED(loop->first_point && loop->batch);
    for (int64_t b = 0; b < items->count; b++)
        loop->first_point[b + 1] =
            loop->first_point[b] +
            cordes_lists_length(items, b) *
                npoint[space->kind[items->item[items->start[b]]]];
    for (int t = 0; t < loop->nthread; t++)
        CORDES_TRY(allocate_batch(ctx, loop, limit * most, &loop->batch[t]));
    CORDES_TRY(cache_tables(ctx, representative, loop));
    *result = loop;
    loop = NULL;
done:
    cordes_cell_loop_free(loop);
    free(representative);
    free(npoint);
    free(cost);
    return status;
}

void cordes_cell_loop_free(cordes_cell_loop *loop)
{
    if (!loop)
        return;
    for (int64_t k = 0; loop->cached && k < loop->space->nkind; k++) {
        if (loop->cached[k])
            cordes_cell_table_clear(loop->cached[k]);
        free(loop->cached[k]);
    }
    for (int t = 0; loop->batch && t < loop->nthread; t++) {
        cordes_cell_table_clear(&loop->batch[t].own_table);
        free(loop->batch[t].coefficients);
    }
    cordes_batches_clear(&loop->batches);
    free(loop->first_point);
    free(loop->cached);
    free(loop->batch);
    free(loop);
}

int cordes_cell_loop_run(cordes_context *ctx, cordes_cell_loop *loop,
                         int (*visit)(cordes_context *ctx, cordes_batch *batch,
                                      void *data),
                         void *data)
{
    const cordes_lists *items = &loop->batches.items;
    CORDES_OMP(parallel for schedule(dynamic, 1 + items->count / 256)
               num_threads(loop->nthread) if (items->count > 1))
    for (int64_t b = 0; b < items->count; b++) {
        cordes_batch *batch = &loop->batch[cordes_thread_index()];
        batch->index = b;
        batch->n = cordes_lists_length(items, b);
        batch->element = items->item + items->start[b];
        batch->first_point = loop->first_point[b];
        batch->npoint = loop->first_point[b + 1] - batch->first_point;
        batch->table = loop->cached[loop->space->kind[*batch->element]];
        if (!cordes_status(ctx))
            visit(ctx, batch, data);
    }
    return cordes_status(ctx);
}

int cordes_batch_load(cordes_context *ctx, cordes_batch *batch)
{
    const cordes_cell_loop *loop = batch->loop;
    if (batch->table)
        return CORDES_OK;
    batch->table = &batch->own_table;
    return cordes_cell_table_load(ctx, loop->space, *batch->element,
                                  loop->extra, loop->lambda, &batch->own_table);
}

void cordes_batch_locate(cordes_batch *batch)
{
    const cordes_space *space = batch->loop->space;
    const cordes_rule *rule = &batch->table->rule;
    for (int64_t j = 0; j < batch->n; j++) {
        const double *origin = cordes_space_origin(space, batch->element[j]);
        for (int i = 0; i < space->dim; i++)
            for (int64_t q = 0; q < rule->n; q++)
                batch->x[i][j * rule->n + q] = origin[i] + rule->x[q][i];
    }
}

void cordes_batch_evaluate(cordes_batch *batch, const double *u, int first,
                           int last)
{
    const cordes_space *space = batch->loop->space;
    const cordes_table *jets = &batch->table->jets;
    const int64_t m = jets->size;
    for (int64_t j = 0; j < batch->n; j++)
        memcpy(batch->coefficients + j * m,
               u + space->offset[batch->element[j]], (size_t)m * sizeof *u);
    for (int k = first; k < last; k++)
        cordes_gemm("NN", jets->n, batch->n, m, 1, jets->value + k * jets->n,
                    jets->ld, batch->coefficients, m, 0, batch->jet[k],
                    jets->n);
}

void cordes_batch_test(cordes_batch *batch, const double *F, double *r)
{
    const int64_t n = batch->table->rule.n, m = batch->table->jets.size;
    cordes_gemm("TN", m, batch->n, n, 1, batch->table->test, n, F, n, 0,
                batch->coefficients, m);
    for (int64_t j = 0; j < batch->n; j++) {
        double *to = r + batch->loop->space->offset[batch->element[j]];
        for (int64_t i = 0; i < m; i++)
            to[i] += batch->coefficients[i + j * m];
    }
}

void cordes_batch_add_square(const cordes_batch *batch, double factor,
                             const double *F, double *sum)
{
    const cordes_rule *rule = &batch->table->rule;
    for (int64_t j = 0; j < batch->n; j++, F += rule->n) {
        double integral = 0;
        for (int64_t q = 0; q < rule->n; q++)
            integral += rule->w[q] * F[q] * F[q];
        sum[batch->element[j]] += factor * integral;
    }
}

void cordes_batch_add_seminorm(const cordes_batch *batch, int order,
                               double *sum)
{
    const int dim = batch->loop->space->dim;
    if (order == 0)
        cordes_batch_add_square(batch, 1, batch->jet[0], sum);
    for (int i = 0; order == 1 && i < dim; i++)
        cordes_batch_add_square(batch, 1, batch->jet[1 + i], sum);
    for (int i = 0; order == 2 && i < dim; i++)
        for (int j = i; j < dim; j++)
            cordes_batch_add_square(batch, i == j ? 1 : 2,
                                    batch->jet[cordes_jet_hessian(dim, i, j)],
                                    sum);
}
