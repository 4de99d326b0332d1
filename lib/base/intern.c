/* Open addressing with linear probing, at most half full. */
#include "base/intern.h"

#include <string.h>

/* The slot that holds the tuple's number plus 1, or the empty one for it. */
static int64_t *probe(const cordes_intern *table, const int64_t *key,
                      int64_t length)
{
    uint64_t hash = (uint64_t)length;
    for (int64_t k = 0; k < length; k++)
        hash = cordes_hash(hash, (uint64_t)key[k]);
    const uint64_t mask = (uint64_t)table->slot_count - 1;
    for (hash = cordes_hash(hash, 0);; hash++) {
        int64_t *slot = &table->slot[hash & mask];
        if (*slot == 0)
            return slot;
        const int64_t *range = &table->start[*slot - 1];
        int64_t same = 0;
        if (range[1] - range[0] != length)
            continue;
        while (same < length && table->key[range[0] + same] == key[same])
            same++;
        if (same == length)
            return slot;
    }
}

static int grow(cordes_context *ctx, cordes_intern *table)
{
    const int64_t slot_count = CORDES_MAX(64, 2 * table->slot_count);
    int64_t *slot = CORDES_ZEROS(ctx, int64_t, slot_count);
    if (!slot)
        return CORDES_ERROR_MEMORY;
    free(table->slot);
    table->slot = slot;
    table->slot_count = slot_count;
    for (int64_t i = 0; i < table->count; i++)
        *probe(table, table->key + table->start[i],
               table->start[i + 1] - table->start[i]) = i + 1;
    return CORDES_OK;
}

int64_t cordes_intern_find(const cordes_intern *table, const int64_t *key,
                           int64_t length)
{
    return table->count ? *probe(table, key, length) - 1 : -1;
}

int cordes_intern_add(cordes_context *ctx, cordes_intern *table,
                      const int64_t *key, int64_t length, int64_t *id)
{
    if (2 * table->count >= table->slot_count && grow(ctx, table))
        return CORDES_ERROR_MEMORY;
    int64_t *slot = probe(table, key, length);
    if (*slot == 0) {
        const int64_t used = table->count ? table->start[table->count] : 0;
        if (CORDES_RESERVE(ctx, table->start, table->start_capacity,
                           table->count + 2) ||
            CORDES_RESERVE(ctx, table->key, table->key_capacity,
                           used + length + 1))
            return CORDES_ERROR_MEMORY;
        memcpy(table->key + used, key, (size_t)length * sizeof *key);
        table->start[table->count] = used;
        table->start[table->count + 1] = used + length;
        *slot = ++table->count;
    }
    *id = *slot - 1;
    return CORDES_OK;
}

void cordes_intern_clear(cordes_intern *table)
{
    free(table->start);
    free(table->key);
    free(table->slot);
    *table = (cordes_intern){0};
}
