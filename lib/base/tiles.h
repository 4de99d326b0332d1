/* Batches for items that are all different, as on an unstructured mesh.
 *
 * Such items gain nothing from being worked on with their like, and much from
 * being worked on with their neighbours, whose data are then in cache.  A tile
 * is a run of neighbouring items, which one thread takes in turn.  Whole tiles
 * are coloured, and none of this depends on the number of threads. */
#ifndef CORDES_BASE_TILES_H
#define CORDES_BASE_TILES_H

#include "base/batches.h"

typedef struct {
    /* Items of one round are in colours of their own, as many for each round:
     * see cordes_tiles_create.  NULL puts all in round 0. */
    const int64_t *round;
    /* Each item's place in an order that keeps neighbours together, below
     * nresource; or -1 to leave it out. */
    const int64_t *place;
    const double *cost; /* of each item, in multiplications */
    /* As for cordes_colour. */
    const cordes_lists *reads, *writes;
    int64_t nresource;
} cordes_tile_items;

/* Round r gets the colours from r * *ncolour on. */
int cordes_tiles_create(cordes_context *ctx, const cordes_tile_items *items,
                        cordes_batches *tiles, int64_t *ncolour);

#endif
