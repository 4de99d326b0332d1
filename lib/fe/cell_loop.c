/* The classes and batches of a loop over elements. */
#include "fe/cell_loop.h"

#include "base/intern.h"
#include "base/threads.h"

enum {
    BATCH_POINTS = 768, /* so that a batch's arrays stay in cache */
    OWN_POINTS = 192,   /* and its own tables too */
    SHARED_MIN = 12     /* a kind with this many elements shares a table */
};

static cordes_table_source source_of(const cordes_space *space, int64_t element,
                                     int64_t translates)
{
    if (translates >= SHARED_MIN || space->nkind <= 2)
        return CORDES_TABLE_SHARED;
    return cordes_space_is_affine(space, element) ? CORDES_TABLE_MAPPED
                                                  : CORDES_TABLE_OWN;
}

/* Set loop->nclass and loop->class_of, and all of each class but its table. */
static int classify(cordes_context *ctx, cordes_cell_loop *loop)
{
    int status = CORDES_OK;
    const cordes_space *space = loop->space;
    cordes_intern classes = {0};
    int64_t capacity = 0;
    int64_t *count = CORDES_ZEROS(ctx, int64_t, 2 * space->nkind);
    loop->class_of = CORDES_NEW(ctx, int64_t, space->nown);
    CORDES_NEED(count && loop->class_of);
    int64_t *known = count + space->nkind; /* 1 + the class of a kind */
    for (int64_t e = 0; e < space->nelem; e++)
        count[space->kind[e]]++;
    for (int64_t e = 0; e < space->nown; e++) {
        const int64_t kind = space->kind[e];
        loop->class_of[e] = known[kind] - 1;
        if (known[kind])
            continue;
        const cordes_cell_class next = {
            .source = source_of(space, e, count[kind]),
            .npoint = cordes_space_rule_size(space, e, loop->extra),
            .size = space->basis[kind].size};
        const int64_t table[] = {[CORDES_TABLE_SHARED] = kind,
                                 [CORDES_TABLE_MAPPED] =
                                     (intptr_t)space->basis[kind].family,
                                 [CORDES_TABLE_OWN] = 0};
        const int64_t key[] = {next.source, next.npoint, next.size,
                               table[next.source]};
        CORDES_TRY(
            CORDES_RESERVE(ctx, loop->classes, capacity, classes.count + 1));
        CORDES_TRY(cordes_intern_add(ctx, &classes, key, CORDES_LENGTH(key),
                                     &loop->class_of[e]));
        loop->classes[loop->class_of[e]] = next;
        loop->nclass = classes.count;
        known[kind] = 1 + loop->class_of[e];
    }
done:
    cordes_intern_clear(&classes);
    free(count);
    return status;
}

static int make_tables(cordes_context *ctx, cordes_cell_loop *loop)
{
    int64_t *representative = cordes_representatives(
        ctx, loop->space->nown, loop->class_of, loop->nclass);
    if (!representative)
        return CORDES_ERROR_MEMORY;
    CORDES_OMP(parallel for schedule(dynamic, 4) if (loop->nclass > 8))
    for (int64_t k = 0; k < loop->nclass; k++) {
        cordes_cell_class *c = &loop->classes[k];
        if (c->source == CORDES_TABLE_SHARED)
            cordes_cell_table_load(ctx, loop->space, representative[k],
                                   loop->extra, loop->lambda, &c->table);
        else if (c->source == CORDES_TABLE_MAPPED)
            cordes_cell_table_reference(ctx, loop->space, representative[k],
                                        loop->extra, &c->table);
    }
    free(representative);
    return cordes_status(ctx);
}

/* Allocate a workspace for batches of up to `capacity` points or unknowns. */
static int allocate_batch(cordes_context *ctx, const cordes_cell_loop *loop,
                          int64_t capacity, cordes_batch *batch)
{
    const int dim = loop->space->dim, njet = cordes_jet_size(dim, 2);
    double *next = CORDES_NEW(ctx, double, (1 + dim + 3 * njet) * capacity);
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
    batch->reference_jets = next + capacity;
    return CORDES_OK;
}

static int make_batches(cordes_context *ctx, cordes_cell_loop *loop)
{
    int status;
    const cordes_lists *items = &loop->batches.items;
    int64_t capacity = 1;
    cordes_batch_kind *kinds = CORDES_NEW(ctx, cordes_batch_kind, loop->nclass);
    CORDES_NEED(kinds);
    for (int64_t k = 0; k < loop->nclass; k++) {
        const cordes_cell_class *c = &loop->classes[k];
        kinds[k].cost = 8 * (double)(c->npoint * c->size);
        kinds[k].limit =
            c->source == CORDES_TABLE_OWN
                ? CORDES_MIN(1 + OWN_POINTS / c->npoint, CORDES_OWN_TABLES)
                : CORDES_MAX(4, BATCH_POINTS / c->npoint / 4 * 4);
        capacity = CORDES_MAX(capacity,
                              kinds[k].limit * CORDES_MAX(c->npoint, c->size));
    }
    CORDES_TRY(cordes_batches_create(ctx, loop->space->nown, loop->class_of,
                                     loop->nclass, kinds, NULL,
                                     &loop->batches));
    loop->first_point = CORDES_ZEROS(ctx, int64_t, items->count + 1);
    loop->nthread = cordes_thread_count();
    loop->batch = CORDES_ZEROS(ctx, cordes_batch, loop->nthread);
    CORDES_NEED(loop->first_point && loop->batch);
    for (int64_t b = 0; b < items->count; b++)
        loop->first_point[b + 1] =
            loop->first_point[b] + cordes_lists_length(items, b) *
                                       cordes_cell_loop_class(loop, b)->npoint;
    for (int t = 0; t < loop->nthread; t++)
        CORDES_TRY(allocate_batch(ctx, loop, capacity, &loop->batch[t]));
done:
    free(kinds);
    return status;
}

int cordes_cell_loop_create(cordes_context *ctx, const cordes_space *space,
                            int extra, double lambda, cordes_cell_loop **result)
{
    int status;
    cordes_cell_loop *loop = CORDES_NEW(ctx, cordes_cell_loop, 1);
    *result = NULL;
    CORDES_NEED(loop);
    *loop =
        (cordes_cell_loop){.space = space, .extra = extra, .lambda = lambda};
    CORDES_TRY(classify(ctx, loop));
    CORDES_TRY(make_tables(ctx, loop));
    CORDES_TRY(make_batches(ctx, loop));
    *result = loop;
    loop = NULL;
done:
    cordes_cell_loop_free(loop);
    return status;
}

void cordes_cell_loop_free(cordes_cell_loop *loop)
{
    if (!loop)
        return;
    for (int64_t k = 0; k < loop->nclass; k++)
        cordes_cell_table_clear(&loop->classes[k].table);
    for (int t = 0; loop->batch && t < loop->nthread; t++) {
        for (int j = 0; j < CORDES_OWN_TABLES; j++)
            cordes_cell_table_clear(&loop->batch[t].own[j]);
        free(loop->batch[t].coefficients);
    }
    cordes_batches_clear(&loop->batches);
    free(loop->first_point);
    free(loop->classes);
    free(loop->class_of);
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
               num_threads(cordes_threads_up_to(loop->nthread)) if (items->count > 1))
    for (int64_t b = 0; b < items->count; b++) {
        cordes_batch *batch = &loop->batch[cordes_thread_index()];
        batch->cell_class = cordes_cell_loop_class(loop, b);
        batch->index = b;
        batch->n = cordes_lists_length(items, b);
        batch->element = items->item + items->start[b];
        batch->first_point = loop->first_point[b];
        batch->npoint = loop->first_point[b + 1] - batch->first_point;
        if (!cordes_status(ctx))
            visit(ctx, batch, data);
    }
    return cordes_status(ctx);
}
