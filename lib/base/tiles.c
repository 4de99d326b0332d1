/* Cutting items into tiles, and colouring those. */
#include "base/tiles.h"

/* There are at least TILES tiles, so that each colour has work for several
 * threads.  One of LONGEST items has few of them on its border. */
enum { TILES = 128, LONGEST = 256 };

/* Cut the items, by round and then by place, into the lists of `runs`. */
static int cut(cordes_context *ctx, const cordes_tile_items *items,
               cordes_lists *runs)
{
    int status;
    const int64_t n = items->writes->count;
    const int64_t length = CORDES_MIN(1 + n / TILES, LONGEST);
    cordes_lists by_place = {0};
    int64_t last = 0, used = 0;
    for (int64_t i = 0; items->round && i < n; i++)
        last = CORDES_MAX(last, items->round[i]);
    CORDES_TRY(
        cordes_lists_group(ctx, n, items->place, items->nresource, &by_place));
    CORDES_TRY(cordes_lists_create(ctx, n / length + last + 1, n, runs));
    runs->count = 0;
    for (int64_t round = 0; round <= last; round++)
        for (int64_t k = 0, filled = 0; k < by_place.start[by_place.count];
             k++) {
            const int64_t i = by_place.item[k];
            if (items->round && items->round[i] != round)
                continue;
            runs->count += filled++ % length == 0;
            runs->item[used++] = i;
            runs->start[runs->count] = used;
        }
done:
    cordes_lists_clear(&by_place);
    return status;
}

/* For each run, the lists of its items end to end. */
static int join(cordes_context *ctx, const cordes_lists *runs,
                const cordes_lists *lists, cordes_lists *joined)
{
    if (cordes_lists_create(ctx, runs->count, lists->start[lists->count],
                            joined))
        return CORDES_ERROR_MEMORY;
    for (int64_t t = 0, used = 0; t < runs->count; t++) {
        for (int64_t k = runs->start[t]; k < runs->start[t + 1]; k++)
            for (int64_t j = lists->start[runs->item[k]];
                 j < lists->start[runs->item[k] + 1]; j++)
                joined->item[used++] = lists->item[j];
        joined->start[t + 1] = used;
    }
    return CORDES_OK;
}

/* Make the tiles the runs, in the order of their colours. */
static int arrange(cordes_context *ctx, const cordes_lists *runs,
                   const int64_t *colour, const double *cost,
                   cordes_batches *tiles)
{
    int status;
    cordes_lists by_colour = {0};
    for (int64_t t = 0; t < runs->count; t++)
        tiles->ncolour = CORDES_MAX(tiles->ncolour, colour[t] + 1);
    CORDES_TRY(cordes_lists_group(ctx, runs->count, colour, tiles->ncolour,
                                  &by_colour));
    CORDES_TRY(cordes_lists_create(ctx, runs->count, runs->start[runs->count],
                                   &tiles->items));
    tiles->work = CORDES_ZEROS(ctx, double, runs->count + 1);
    CORDES_NEED(tiles->work);
    for (int64_t b = 0, used = 0; b < runs->count; b++) {
        const int64_t *range = runs->start + by_colour.item[b];
        tiles->work[b + 1] = tiles->work[b];
        for (int64_t k = range[0]; k < range[1]; k++) {
            tiles->items.item[used++] = runs->item[k];
            tiles->work[b + 1] += cost[runs->item[k]];
        }
        tiles->items.start[b + 1] = used;
    }
    tiles->colour_start = by_colour.start;
    by_colour.start = NULL;
done:
    cordes_lists_clear(&by_colour);
    return status;
}

int cordes_tiles_create(cordes_context *ctx, const cordes_tile_items *items,
                        cordes_batches *tiles, int64_t *ncolour)
{
    int status;
    cordes_lists runs = {0}, reads = {0}, writes = {0};
    int64_t *colour = NULL;
    *tiles = (cordes_batches){.ncolour = 1};
    *ncolour = 0;
    CORDES_TRY(cut(ctx, items, &runs));
    CORDES_TRY(join(ctx, &runs, items->reads, &reads));
    CORDES_TRY(join(ctx, &runs, items->writes, &writes));
    colour = CORDES_NEW(ctx, int64_t, runs.count);
    CORDES_NEED(colour);
    CORDES_TRY(cordes_colour(ctx, &reads, &writes, items->nresource, colour));
    for (int64_t t = 0; t < runs.count; t++)
        *ncolour = CORDES_MAX(*ncolour, colour[t] + 1);
    for (int64_t t = 0; items->round && t < runs.count; t++)
        colour[t] += *ncolour * items->round[runs.item[runs.start[t]]];
    status = arrange(ctx, &runs, colour, items->cost, tiles);
done:
    if (status)
        cordes_batches_clear(tiles);
    cordes_lists_clear(&runs);
    cordes_lists_clear(&reads);
    cordes_lists_clear(&writes);
    free(colour);
    return status;
}
