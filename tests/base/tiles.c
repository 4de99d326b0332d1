/* Tiles: every item is in one, and those of a colour do not interact. */
#include "../check.h"

#include "base/tiles.h"

enum { N = 3000, RESOURCES = 2000, ROUNDS = 3 };

int main(void)
{
    cordes_context context = {0}, *ctx = &context;
    static int64_t round[N], place[N], visits[N], writer[RESOURCES];
    static double cost[N];
    uint64_t seed = 1;
    cordes_lists reads, writes;
    cordes_batches tiles;
    int64_t ncolour, clashes = 0, misplaced = 0;
    require(ctx, cordes_lists_create(ctx, N, 2 * (int64_t)N, &reads));
    require(ctx, cordes_lists_create(ctx, N, N, &writes));
    for (int64_t i = 0; i < N; i++) {
        const int64_t at = (int64_t)check_uniform(&seed, 0, RESOURCES - 40);
        writes.item[i] = reads.item[2 * i] = at;
        reads.item[2 * i + 1] = at + (int64_t)check_uniform(&seed, 1, 40);
        writes.start[i + 1] = i + 1;
        reads.start[i + 1] = 2 * (i + 1);
        place[i] = i % 10 ? at : -1;
        round[i] = i % ROUNDS;
    }
    const cordes_tile_items items = {round,  place,   cost,
                                     &reads, &writes, RESOURCES};
    require(ctx, cordes_tiles_create(ctx, &items, &tiles, &ncolour));

    /* The first pass over a colour marks what is written with 1 + the tile. */
    for (int64_t step = 0; step < 2 * tiles.ncolour; step++) {
        const int64_t *range = tiles.colour_start + step / 2;
        for (int64_t t = range[0]; t < range[1]; t++)
            for (int64_t k = tiles.items.start[t]; k < tiles.items.start[t + 1];
                 k++) {
                const int64_t i = tiles.items.item[k];
                visits[i]++;
                misplaced += round[i] != step / 2 / ncolour;
                if (step % 2 == 0)
                    writer[writes.item[i]] = 1 + t;
                for (int64_t j = 2 * i; step % 2 && j < 2 * i + 2; j++)
                    clashes += writer[reads.item[j]] > range[0] &&
                               writer[reads.item[j]] != 1 + t;
            }
    }
    for (int64_t i = 0; i < N; i++)
        misplaced += visits[i] != (place[i] < 0 ? 0 : 2);
    check(misplaced == 0, "each item with a place is in one tile of its round");
    check(clashes == 0, "no tile reads what another of its colour writes");
    check(tiles.items.count > 4 * tiles.ncolour, "%d tiles have %d colours",
          (int)tiles.items.count, (int)tiles.ncolour);
    cordes_batches_clear(&tiles);
    cordes_lists_clear(&reads);
    cordes_lists_clear(&writes);
    return check_done();
}
