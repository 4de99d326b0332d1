/* Distances fall into buckets as wide as the tolerance.  A distance takes the
 * number of its own bucket or of one beside it, so that rounding never splits a
 * kind at a bucket's edge. */
#include "base/sorter.h"

#include <math.h>

void cordes_sorter_integer(cordes_context *ctx, cordes_sorter *sorter,
                           int64_t value)
{
    if (sorter->length < sorter->capacity ||
        !CORDES_RESERVE(ctx, sorter->key, sorter->capacity, sorter->length + 1))
        sorter->key[sorter->length++] = value;
}

static int64_t distance_id(cordes_context *ctx, cordes_sorter *sorter,
                           double distance, double tol)
{
    int64_t key[2] = {ilogb(tol), (int64_t)floor(distance / tol)}, id = -1;
    const int64_t bucket = key[1];
    for (int step = 0; step < 3 && id < 0; step++) {
        key[1] = bucket + (step == 2 ? -1 : step);
        id = cordes_intern_find(&sorter->distances, key, 2);
    }
    key[1] = bucket;
    if (id < 0)
        cordes_intern_add(ctx, &sorter->distances, key, 2, &id);
    return id;
}

void cordes_sorter_vector(cordes_context *ctx, cordes_sorter *sorter, int dim,
                          const double v[3], double size)
{
    /* A tiny cell near the origin is known better than the noise says.  The odd
     * factor keeps sizes that are powers of two clear of the steps. */
    double tol = sorter->noise;
    if (tol > 0x1p-31 * size)
        tol = fmin(tol, ldexp(0x1p-30, ilogb(1.2345 * size)));
    for (int i = 0; i < dim; i++) {
        const int slot = (int)(sorter->length % CORDES_LENGTH(sorter->recent));
        const bool zero = fabs(v[i]) <= tol;
        if (!zero && (sorter->recent[slot].tol != tol ||
                      fabs(sorter->recent[slot].distance - v[i]) > tol / 2)) {
            sorter->recent[slot].distance = v[i];
            sorter->recent[slot].tol = tol;
            sorter->recent[slot].id = distance_id(ctx, sorter, v[i], tol);
        }
        cordes_sorter_integer(ctx, sorter, zero ? -1 : sorter->recent[slot].id);
    }
}

int cordes_sorter_finish(cordes_context *ctx, cordes_sorter *sorter,
                         int64_t *kind)
{
    const int64_t length = sorter->length;
    const int status = cordes_status(ctx);
    sorter->length = 0;
    return status ? status
                  : cordes_intern_add(ctx, &sorter->kinds, sorter->key, length,
                                      kind);
}

void cordes_sorter_clear(cordes_sorter *sorter)
{
    cordes_intern_clear(&sorter->kinds);
    cordes_intern_clear(&sorter->distances);
    free(sorter->key);
    *sorter = (cordes_sorter){0};
}
