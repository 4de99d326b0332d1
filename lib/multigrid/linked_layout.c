/* The tiles of the linked smoother, and the places of its rows, values and
 * links. All are stored in the order in which a forward sweep first needs them.
 */
#include "multigrid/linked_layout.h"

#include "base/threads.h"
#include "base/tiles.h"
#include "multigrid/patch_factor.h"

/* Make the tiles, and number the patches in their order. */
static int make_tiles(cordes_context *ctx, const cordes_smoother_spec *spec,
                      const cordes_lists *reads, cordes_linked_smoother *s)
{
    int status;
    const cordes_lists *patches = spec->patches;
    int64_t *place = CORDES_NEW(ctx, int64_t, patches->count);
    double *cost = CORDES_ZEROS(ctx, double, patches->count);
    CORDES_NEED(place && cost);
    for (int64_t i = 0; i < patches->count; i++) {
        place[i] = s->A->nrow;
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++) {
            const int64_t row = patches->item[k],
                          m = cordes_blocks_height(s->A, row);
            place[i] = CORDES_MIN(place[i], spec->place[row]);
            cost[i] += (double)((m * m + 100) *
                                (1 + cordes_lists_length(&s->A->col, row)));
        }
    }
    const cordes_tile_items items = {spec->round, place,   cost,
                                     reads,       patches, s->A->nrow};
    CORDES_TRY(cordes_tiles_create(ctx, &items, &s->tiles, &s->ncolour));
    CORDES_TRY(cordes_lists_create(
        ctx, patches->count, patches->start[patches->count], &s->patches));
    for (int64_t j = 0, used = 0; j < patches->count; j++) {
        const int64_t i = s->tiles.items.item[j];
        for (int64_t k = patches->start[i]; k < patches->start[i + 1]; k++)
            s->patches.item[used++] = patches->item[k];
        s->patches.start[j + 1] = used;
        s->tiles.items.item[j] = j;
    }
done:
    free(place);
    free(cost);
    return status;
}

/* Number the rows and their unknowns, and find room for their scaling. */
static void place_rows(cordes_linked_layout *plan)
{
    cordes_linked_smoother *s = plan->s;
    const cordes_lists *patches = &s->patches;
    for (int64_t row = 0; row < s->A->nrow; row++)
        s->index[row] = -1;
    for (int64_t k = 0; k < patches->start[patches->count]; k++) {
        const int64_t row = patches->item[k],
                      m = cordes_blocks_height(s->A, row);
        if (s->index[row] >= 0)
            continue;
        s->index[row] = s->nrow;
        s->row[s->nrow] = row;
        s->scaling[s->nrow] =
            (cordes_link){NULL, s->n, s->n, (int16_t)m, (int16_t)m, true, true};
        plan->scaling[s->nrow++] = plan->nvalue;
        plan->nvalue += m * m;
        s->n += m;
    }
}

static int list_round_rows(cordes_context *ctx, cordes_linked_smoother *s)
{
    const cordes_batches *tiles = &s->tiles;
    const cordes_lists *patches = &s->patches;
    const int64_t count = 1 + (tiles->ncolour - 1) / CORDES_MAX(s->ncolour, 1);
    if (cordes_lists_create(ctx, count, patches->start[patches->count],
                            &s->round_rows))
        return CORDES_ERROR_MEMORY;
    for (int64_t round = 0, k = 0; round < count; round++) {
        const int64_t colour =
            CORDES_MIN((round + 1) * s->ncolour, tiles->ncolour);
        const int64_t end =
            patches->start[tiles->items.start[tiles->colour_start[colour]]];
        int64_t *start = s->round_rows.start + round, n = 0;
        for (; k < end; k++)
            s->round_rows.item[*start + n++] = s->index[patches->item[k]];
        start[1] =
            *start + cordes_sort_distinct(n, s->round_rows.item + *start);
    }
    return CORDES_OK;
}

/* Set a patch's links_of as if they began at 0, with the values of its
 * factors alone. */
static void count_links(const cordes_linked_layout *plan, int64_t patch,
                        const cordes_patch_factor *f)
{
    const cordes_lists *col = &plan->s->A->col;
    int64_t rhs = 0, lower = 0, pivots = 0, values = 0;
    for (int64_t j = 0; j < f->count; j++) {
        const cordes_patch_node *node = &f->node[j];
        for (int64_t e = col->start[node->row]; e < col->start[node->row + 1];
             e++)
            rhs += e == col->start[node->row] ||
                   cordes_is_outer_block(plan, patch, e);
        pivots += !node->leaf;
        for (int64_t i = j; i < f->count; i++)
            if (cordes_patch_has_block(f, i, j)) {
                lower += i > j;
                values += node->leaf ? 0 : f->node[i].m * node->m;
            }
    }
    plan->s->links_of[patch] = (cordes_patch_links){
        0, rhs, rhs + lower, rhs + lower + pivots, 0, values};
}

static int count_all_links(cordes_context *ctx,
                           const cordes_linked_layout *plan)
{
    const cordes_linked_smoother *s = plan->s;
    const int64_t n = s->patches.count;
    CORDES_OMP(parallel)
    {
        cordes_patch_factor factor = {0};
        CORDES_OMP(for schedule(dynamic, 1 + n / 256) nowait)
        for (int64_t i = 0; i < n; i++)
            if (cordes_go_on(ctx, "smoother's ordering", i, n) &&
                !cordes_patch_analyse(ctx, s->A, &s->patches, i, &factor))
                count_links(plan, i, &factor);
        cordes_patch_factor_clear(&factor);
    }
    return cordes_status(ctx);
}

/* Find room for those couplings of a row that have none yet. */
static void place_couplings(cordes_linked_layout *plan, int64_t row)
{
    const cordes_blocks *A = plan->s->A;
    for (int64_t e = A->col.start[row] + 1; e < A->col.start[row + 1]; e++)
        if (plan->coupling[e] == CORDES_COUPLING_UNUSED &&
            plan->s->index[A->col.item[e]] >= 0) {
            plan->coupling[e] = plan->nvalue;
            plan->coupling[cordes_twin_block(A, row, e)] =
                CORDES_COUPLING_TRANSPOSED;
            plan->nvalue += cordes_blocks_height(A, row) *
                            cordes_blocks_height(A, A->col.item[e]);
        }
}

static void place_patches(cordes_linked_layout *plan)
{
    const cordes_linked_smoother *s = plan->s;
    for (int64_t e = 0; e < s->A->col.start[s->A->nrow]; e++)
        plan->coupling[e] = CORDES_COUPLING_UNUSED;
    for (int64_t i = 0; i < s->patches.count; i++) {
        const int64_t link = plan->nlink, value = plan->nvalue;
        cordes_patch_links *k = &s->links_of[i];
        for (int64_t r = s->patches.start[i]; r < s->patches.start[i + 1]; r++)
            place_couplings(plan, s->patches.item[r]);
        plan->factors[i] = plan->nvalue;
        plan->nvalue += k->nvalue;
        plan->nlink += k->end;
        *k = (cordes_patch_links){
            link,        link + k->lower, link + k->pivot,
            plan->nlink, value,           plan->nvalue - value};
    }
}

int cordes_linked_smoother_create(cordes_context *ctx,
                                  const cordes_smoother_spec *spec,
                                  const cordes_lists *reads,
                                  cordes_linked_smoother **result)
{
    int status;
    const cordes_blocks *A = spec->A;
    const int64_t count = spec->patches->count;
    cordes_linked_smoother *s = CORDES_NEW(ctx, cordes_linked_smoother, 1);
    cordes_linked_layout plan = {
        .s = s,
        .coupling = CORDES_NEW(ctx, int64_t, A->col.start[A->nrow]),
        .factors = CORDES_NEW(ctx, int64_t, count),
        .scaling = CORDES_NEW(ctx, int64_t, A->nrow)};
    *result = NULL;
    CORDES_NEED(s);
    *s = (cordes_linked_smoother){
        .A = A,
        .row = CORDES_NEW(ctx, int64_t, A->nrow),
        .index = CORDES_NEW(ctx, int64_t, A->nrow),
        .scaling = CORDES_NEW(ctx, cordes_link, A->nrow),
        .weight = CORDES_NEW(ctx, double, A->nrow),
        .single = spec->single_precision,
        .links_of = CORDES_NEW(ctx, cordes_patch_links, count)};
    CORDES_NEED(plan.coupling && plan.factors && plan.scaling && s->row &&
                s->index && s->scaling && s->weight && s->links_of);
    CORDES_TRY(make_tiles(ctx, spec, reads, s));
    place_rows(&plan);
    CORDES_TRY(list_round_rows(ctx, s));
    CORDES_TRY(count_all_links(ctx, &plan));
    place_patches(&plan);
    CORDES_TRY(cordes_linked_fill(ctx, &plan));
    *result = s;
    s = NULL;
done:
    cordes_linked_smoother_free(s);
    free(plan.coupling);
    free(plan.factors);
    free(plan.scaling);
    return status;
}

void cordes_linked_smoother_free(cordes_linked_smoother *smoother)
{
    if (!smoother)
        return;
    cordes_lists_clear(&smoother->patches);
    cordes_lists_clear(&smoother->round_rows);
    cordes_batches_clear(&smoother->tiles);
    free(smoother->row);
    free(smoother->index);
    free(smoother->scaling);
    free(smoother->weight);
    free(smoother->links_of);
    free(smoother->link);
    free(smoother->value);
    free(smoother->vectors);
    free(smoother->residual);
    free(smoother);
}
