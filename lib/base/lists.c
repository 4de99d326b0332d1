/* Families of lists, built by counting sort. */
#include "base/lists.h"

int cordes_lists_create(cordes_context *ctx, int64_t count, int64_t total,
                        cordes_lists *lists)
{
    /* One spare entry lets a counting sort use start[] as its cursors. */
    *lists = (cordes_lists){count, CORDES_ZEROS(ctx, int64_t, count + 2),
                            CORDES_NEW(ctx, int64_t, total)};
    if (lists->start && lists->item)
        return CORDES_OK;
    cordes_lists_clear(lists);
    return CORDES_ERROR_MEMORY;
}

/* Size the lists by the labels; start[g + 1] is then list g's cursor. */
static int count_labels(cordes_context *ctx, int64_t n, const int64_t *label,
                        int64_t count, cordes_lists *lists)
{
    if (cordes_lists_create(ctx, count, n, lists))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < n; i++)
        if (label[i] >= 0)
            lists->start[label[i] + 2]++;
    for (int64_t g = 0; g < count; g++)
        lists->start[g + 2] += lists->start[g + 1];
    return CORDES_OK;
}

int cordes_lists_copy(cordes_context *ctx, const cordes_lists *lists,
                      cordes_lists *copy)
{
    const int64_t count = lists->count, total = lists->start[count];
    if (cordes_lists_create(ctx, count, total, copy))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i <= count; i++)
        copy->start[i] = lists->start[i];
    for (int64_t k = 0; k < total; k++)
        copy->item[k] = lists->item[k];
    return CORDES_OK;
}

int cordes_lists_group(cordes_context *ctx, int64_t n, const int64_t *label,
                       int64_t count, cordes_lists *groups)
{
    if (count_labels(ctx, n, label, count, groups))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < n; i++)
        if (label[i] >= 0)
            groups->item[groups->start[label[i] + 1]++] = i;
    return CORDES_OK;
}

int cordes_lists_transpose(cordes_context *ctx, const cordes_lists *lists,
                           int64_t count, cordes_lists *result)
{
    const int64_t total = lists->count ? lists->start[lists->count] : 0;
    if (count_labels(ctx, total, lists->item, count, result))
        return CORDES_ERROR_MEMORY;
    for (int64_t i = 0; i < lists->count; i++)
        for (int64_t k = lists->start[i]; k < lists->start[i + 1]; k++)
            result->item[result->start[lists->item[k] + 1]++] = i;
    return CORDES_OK;
}

void cordes_lists_select(cordes_lists *lists, const bool *keep)
{
    const int64_t count = lists->count;
    lists->count = 0;
    for (int64_t i = 0, from = 0, to = 0; i < count; i++) {
        const int64_t end = lists->start[i + 1];
        while (keep[i] && from < end)
            lists->item[to++] = lists->item[from++];
        from = end;
        if (keep[i])
            lists->start[++lists->count] = to;
    }
}

void cordes_lists_clear(cordes_lists *lists)
{
    free(lists->start);
    free(lists->item);
    *lists = (cordes_lists){0};
}

static int ascending(const void *a, const void *b)
{
    const int64_t i = *(const int64_t *)a, j = *(const int64_t *)b;
    return (i > j) - (i < j);
}

void cordes_sort(int64_t n, int64_t *item)
{
    if (n > 32) {
        qsort(item, (size_t)n, sizeof *item, ascending);
        return;
    }
    for (int64_t i = 1; i < n; i++) {
        const int64_t moved = item[i];
        int64_t j = i;
        for (; j > 0 && item[j - 1] > moved; j--)
            item[j] = item[j - 1];
        item[j] = moved;
    }
}

int64_t cordes_sort_distinct(int64_t n, int64_t *item)
{
    int64_t count = 0;
    cordes_sort(n, item);
    for (int64_t i = 0; i < n; i++)
        if (count == 0 || item[i] != item[count - 1])
            item[count++] = item[i];
    return count;
}

int64_t *cordes_representatives(cordes_context *ctx, int64_t n,
                                const int64_t *kind, int64_t nkind)
{
    int64_t *representative = CORDES_ZEROS(ctx, int64_t, nkind);
    for (int64_t i = n - 1; representative && i >= 0; i--)
        if (kind[i] >= 0)
            representative[kind[i]] = i;
    return representative;
}
