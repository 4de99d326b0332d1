/* For each patch P in turn, x_P += A_PP^-1 (b - A x)_P.
 *
 * Patches whose rows are of the same kinds and are joined in the same way share
 * one explicit inverse.  Patches of one colour do not interact, so those of one
 * kind and colour are relaxed together, by matrix products. */
#include "schwarz/smoother.h"

#include "base/threads.h"
#include "dg/congruence.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

#include <string.h>

enum { BATCH = 16 };

struct cordes_smoother {
    const cordes_blocks *A;
    cordes_lists patches;
    int64_t nkind, *kind;
    cordes_panel *inverse; /* nkind */
    cordes_batches batches;
    int nthread;
    int64_t room; /* of each thread in `work` */
    double *work;
};

/* The place of a row in a patch, or -1. */
static int64_t slot_of(const cordes_lists *patches, int64_t patch, int64_t row)
{
    for (int64_t k = patches->start[patch]; k < patches->start[patch + 1]; k++)
        if (patches->item[k] == row)
            return k - patches->start[patch];
    return -1;
}

/* Set each patch's kind, and list the rows whose unknowns it reads. */
static int sort_patches(cordes_context *ctx, cordes_smoother *s,
                        cordes_lists *reads)
{
    int status;
    const cordes_lists *patches = &s->patches, *col = &s->A->col;
    cordes_sorter sorter = {0};
    int64_t total = 0;
    for (int64_t k = 0; k < patches->start[patches->count]; k++)
        total += cordes_lists_length(col, patches->item[k]);
    CORDES_TRY(cordes_lists_create(ctx, patches->count, total, reads));
    total = 0;
    for (int64_t i = 0; i < patches->count; i++) {
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++) {
            const int64_t row = patches->item[k];
            cordes_sorter_integer(ctx, &sorter, s->A->kind[row]);
            reads->item[total++] = row;
            for (int64_t e = col->start[row] + 1; e < col->start[row + 1];
                 e++) {
                const int64_t slot = slot_of(patches, i, col->item[e]);
                cordes_sorter_integer(ctx, &sorter, slot);
                if (slot < 0)
                    reads->item[total++] = col->item[e];
            }
        }
        reads->start[i + 1] = total;
        CORDES_TRY(cordes_sorter_finish(ctx, &sorter, &s->kind[i]));
    }
    s->nkind = sorter.kinds.count;
done:
    cordes_sorter_clear(&sorter);
    return status;
}

/* The unknowns in the first `count` rows of a patch. */
static int64_t size_before(const cordes_smoother *s, int64_t patch,
                           int64_t count)
{
    const int64_t *row = s->patches.item + s->patches.start[patch];
    int64_t size = 0;
    while (count-- > 0)
        size += s->A->panel[s->A->kind[row[count]]].m;
    return size;
}

static int invert(cordes_context *ctx, const cordes_smoother *s, int64_t patch)
{
    int status;
    const cordes_lists *col = &s->A->col;
    const int64_t count = cordes_lists_length(&s->patches, patch);
    const int64_t n = size_before(s, patch, count);
    double *M = CORDES_ZEROS(ctx, double, n *n);
    CORDES_NEED(M);
    for (int64_t i = 0; i < count; i++) {
        const int64_t row = s->patches.item[s->patches.start[patch] + i];
        for (int64_t t = 0; t < cordes_lists_length(col, row); t++) {
            const int64_t j =
                slot_of(&s->patches, patch, col->item[col->start[row] + t]);
            if (j >= 0 && j <= i)
                cordes_blocks_get(s->A, row, t,
                                  M + size_before(s, patch, i) +
                                      n * size_before(s, patch, j),
                                  n);
        }
    }
    if (!cordes_dense_invert(n, M))
        CORDES_TRY(CORDES_FAIL(ctx, CORDES_ERROR_INDEFINITE,
                               "the matrix is not positive definite"));
    status = cordes_panel_create(ctx, n, n, M, n, &s->inverse[s->kind[patch]]);
done:
    free(M);
    return status;
}

/* Make the inverses, and find the cost of each kind and the largest patch. */
static int invert_all(cordes_context *ctx, cordes_smoother *s, double *cost)
{
    const cordes_lists *patches = &s->patches;
    int64_t *example = cordes_examples(ctx, patches->count, s->kind, s->nkind);
    s->inverse = CORDES_ZEROS(ctx, cordes_panel, s->nkind);
    if (example && s->inverse) {
        CORDES_OMP(parallel for schedule(dynamic))
        for (int64_t k = 0; k < s->nkind; k++)
            if (!cordes_status(ctx))
                invert(ctx, s, example[k]);
        for (int64_t k = 0; k < s->nkind; k++) {
            const int64_t n = s->inverse[k].m, i = example[k];
            s->room = CORDES_MAX(s->room, 2 * n * BATCH + 16);
            cost[k] = (double)(n * n);
            for (int64_t j = patches->start[i]; j < patches->start[i + 1];
                 j++) {
                const cordes_panel *row =
                    &s->A->panel[s->A->kind[patches->item[j]]];
                cost[k] += (double)(row->m * row->k);
            }
        }
    }
    free(example);
    return cordes_status(ctx);
}

int cordes_smoother_create(cordes_context *ctx, const cordes_blocks *A,
                           cordes_lists *patches, cordes_smoother **result)
{
    int status;
    const int64_t count = patches->count;
    cordes_lists reads = {0};
    int64_t *colour = CORDES_NEW(ctx, int64_t, count);
    double *cost = CORDES_NEW(ctx, double, count);
    cordes_smoother *s = CORDES_NEW(ctx, cordes_smoother, 1);
    *result = NULL;
    CORDES_NEED(s);
    *s = (cordes_smoother){.A = A,
                           .patches = *patches,
                           .kind = CORDES_NEW(ctx, int64_t, count),
                           .nthread = cordes_thread_count()};
    *patches = (cordes_lists){0};
    CORDES_NEED(colour && cost && s->kind);
    CORDES_TRY(sort_patches(ctx, s, &reads));
    CORDES_TRY(cordes_colour(ctx, &reads, &s->patches, A->nrow, colour));
    CORDES_TRY(invert_all(ctx, s, cost));
    CORDES_TRY(cordes_batches_create(ctx, count, s->kind, s->nkind, cost,
                                     colour, BATCH, &s->batches));
    s->work = CORDES_NEW(ctx, double, s->nthread * s->room);
    CORDES_NEED(s->work);
    *result = s;
    s = NULL;
done:
    cordes_smoother_free(s);
    cordes_lists_clear(patches);
    cordes_lists_clear(&reads);
    free(colour);
    free(cost);
    return status;
}

void cordes_smoother_free(cordes_smoother *smoother)
{
    if (!smoother)
        return;
    for (int64_t k = 0; smoother->inverse && k < smoother->nkind; k++)
        cordes_panel_clear(&smoother->inverse[k]);
    cordes_lists_clear(&smoother->patches);
    cordes_batches_clear(&smoother->batches);
    free(smoother->kind);
    free(smoother->inverse);
    free(smoother->work);
    free(smoother);
}

CORDES_SIMD
static void add_to(int64_t n, const double *restrict from, double *restrict to)
{
    for (int64_t i = 0; i < n; i++)
        to[i] += from[i];
}

/* Relax n patches of one kind.  If `fresh`, x is zero around them. */
static void relax(const cordes_smoother *s, int64_t n, const int64_t *patch,
                  bool fresh, const double *b, double *x, double *r)
{
    const cordes_blocks *A = s->A;
    const cordes_panel *inverse = &s->inverse[s->kind[*patch]];
    const int64_t size = inverse->m;
    const int64_t count = cordes_lists_length(&s->patches, *patch);
    const int64_t *row[BATCH];
    int64_t at[BATCH];
    cordes_product product[BATCH] = {{0}};
    double *change = r + n * size;
    for (int64_t j = 0; j < n; j++) {
        row[j] = s->patches.item + s->patches.start[patch[j]];
        at[j] = j * size;
    }
    for (int64_t i = 0, first = 0; i < count; i++) {
        const int64_t k =
            A->kind[s->patches.item[s->patches.start[*patch] + i]];
        for (int64_t j = 0; j < n; j++) {
            product[j] = (cordes_product){A->at + A->col.start[row[j][i]],
                                          b + A->row_offset[row[j][i]],
                                          r + at[j] + first};
            if (fresh)
                memcpy(product[j].y, product[j].z,
                       (size_t)A->panel[k].m * sizeof *b);
        }
        if (!fresh)
            cordes_panel_apply(&A->panel[k], -1, x,
                               A->width.item + A->width.start[k], n, product);
        first += A->panel[k].m;
    }
    for (int64_t j = 0; j < n; j++)
        product[j] = (cordes_product){at + j, NULL, change + at[j]};
    cordes_panel_apply(inverse, 1, r, &size, n, product);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < count; i++) {
            const int64_t *range = A->row_offset + row[j][i];
            add_to(range[1] - range[0], change, x + range[0]);
            change += range[1] - range[0];
        }
}

void cordes_smoother_sweep(const cordes_smoother *smoother,
                           cordes_direction direction, const double *b,
                           double *x)
{
    const cordes_batches *batches = &smoother->batches;
    const cordes_lists *items = &batches->items;
    if (direction == CORDES_FROM_ZERO)
        cordes_zero(smoother->A->row_offset[smoother->A->nrow], x);
    CORDES_OMP(parallel num_threads(
        smoother->nthread) if (cordes_batches_worth_threads(batches)))
    for (int64_t step = 0; step < batches->nstage; step++) {
        int64_t range[2];
        cordes_batches_share(
            batches,
            direction == CORDES_BACKWARD ? batches->nstage - 1 - step : step,
            range);
        for (int64_t i = range[0]; i < range[1]; i++)
            relax(smoother, cordes_lists_length(items, i),
                  items->item + items->start[i],
                  direction == CORDES_FROM_ZERO && step == 0, b, x,
                  smoother->work + cordes_thread_index() * smoother->room);
        CORDES_OMP(barrier)
    }
}

double cordes_smoother_work(const cordes_smoother *smoother)
{
    return smoother->batches.work[smoother->batches.items.count];
}
