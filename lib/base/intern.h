/* A hash table that numbers tuples of integers 0, 1, 2, ... as they first
 * appear. */
#ifndef CORDES_BASE_INTERN_H
#define CORDES_BASE_INTERN_H

#include "base/base.h"

#include <string.h>

/* Initialise with {0}.  Tuple i is key[start[i] .. start[i+1]). */
typedef struct {
    int64_t count;
    int64_t *start, *key, *slot;
    int64_t start_capacity, key_capacity, slot_count;
} cordes_intern;

/* The tuple's number, or -1 if it has none. */
int64_t cordes_intern_find(const cordes_intern *table, const int64_t *key,
                           int64_t length);

/* Set *id to the tuple's number; a new tuple gets the old table->count. */
int cordes_intern_add(cordes_context *ctx, cordes_intern *table,
                      const int64_t *key, int64_t length, int64_t *id);

/* Release the table's memory and return to {0}. */
void cordes_intern_clear(cordes_intern *table);

/* Mix one more word into a hash.  Stored fingerprints rely on this function. */
static inline uint64_t cordes_hash(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return hash ^ (hash >> 29);
}

/* The same for a double's bits, where -0 is 0. */
static inline uint64_t cordes_hash_real(uint64_t hash, double x)
{
    uint64_t bits = 0;
    if (x != 0)
        memcpy(&bits, &x, sizeof bits);
    return cordes_hash(hash, bits);
}

static inline uint64_t cordes_hash_text(const char *text)
{
    uint64_t hash = 0;
    for (; *text; text++)
        hash = cordes_hash(hash, (unsigned char)*text);
    return hash;
}

#endif
