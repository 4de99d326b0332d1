/* A numbered family of lists of integers, stored end to end. */
#ifndef CORDES_BASE_LISTS_H
#define CORDES_BASE_LISTS_H

#include "base/base.h"

/* List i is item[start[i] .. start[i+1]).  {0} is the empty family. */
typedef struct {
    int64_t count;
    int64_t *start, *item;
} cordes_lists;

/* Allocate `count` lists with `total` items in all; start[] is zeroed. */
int cordes_lists_create(cordes_context *ctx, int64_t count, int64_t total,
                        cordes_lists *lists);

int cordes_lists_copy(cordes_context *ctx, const cordes_lists *lists,
                      cordes_lists *copy);

/* List g holds, in ascending order, the i < n with label[i] == g.  Labels are
 * below `count`; negative ones are left out. */
int cordes_lists_group(cordes_context *ctx, int64_t n, const int64_t *label,
                       int64_t count, cordes_lists *groups);

/* List j of the result, j < count, holds in ascending order the i whose list
 * holds j. */
int cordes_lists_transpose(cordes_context *ctx, const cordes_lists *lists,
                           int64_t count, cordes_lists *result);

/* Release the arrays and return to {0}. */
void cordes_lists_clear(cordes_lists *lists);

static inline int64_t cordes_lists_length(const cordes_lists *lists, int64_t i)
{
    return lists->start[i + 1] - lists->start[i];
}

/* The position of an item in list i, or -1. */
static inline int64_t cordes_lists_find(const cordes_lists *lists, int64_t i,
                                        int64_t item)
{
    for (int64_t k = lists->start[i]; k < lists->start[i + 1]; k++)
        if (lists->item[k] == item)
            return k - lists->start[i];
    return -1;
}

/* Drop the lists i for which keep[i] is false. */
void cordes_lists_select(cordes_lists *lists, const bool *keep);

/* Sort n integers in ascending order. */
void cordes_sort(int64_t n, int64_t *item);

/* The same, but keep each value once.  Returns their number. */
int64_t cordes_sort_distinct(int64_t n, int64_t *item);

/* The first k in [low, high) with item[k] >= wanted, or high. */
static inline int64_t cordes_lower_bound(const int64_t *item, int64_t low,
                                         int64_t high, int64_t wanted)
{
    if (low < high && item[low] >= wanted)
        return low;
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (item[middle] < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A new array with the representative of each kind: the first i < n of that
 * kind.  Negative kinds are skipped. */
int64_t *cordes_representatives(cordes_context *ctx, int64_t n,
                                const int64_t *kind, int64_t nkind);

#endif
