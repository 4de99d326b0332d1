/* Batching, colouring and the scheduling of batches on threads. */
#include "base/batches.h"

#include "base/threads.h"

#include <string.h>

/* The cost of loading a batch's matrix, as a number of extra items. */
static const double overhead = 2;

int cordes_batches_create(cordes_context *ctx, int64_t n, const int64_t *kind,
                          int64_t nkind, const cordes_batch_kind *kinds,
                          const int64_t *colour, cordes_batches *batches)
{
    int status;
    cordes_lists by_colour = {0};
    int64_t ncolour = 1, count = 0;
    for (int64_t i = 0; colour && i < n; i++)
        ncolour = CORDES_MAX(ncolour, colour[i] + 1);
    *batches = (cordes_batches){.ncolour = ncolour};
    batches->colour_start = CORDES_ZEROS(ctx, int64_t, ncolour + 1);
    int64_t *batch = CORDES_ZEROS(ctx, int64_t, n);
    int64_t *open = CORDES_ZEROS(ctx, int64_t, nkind);
    int64_t *vacancies = CORDES_ZEROS(ctx, int64_t, nkind);
    CORDES_NEED(batches->colour_start && batch && open && vacancies);
    CORDES_TRY(cordes_lists_group(ctx, n, colour ? colour : batch, ncolour,
                                  &by_colour));

    /* Each kind k has one open batch, which can take vacancies[k] more
     * items. */
    for (int64_t s = 0; s < ncolour; s++) {
        for (int64_t j = by_colour.start[s]; j < by_colour.start[s + 1]; j++) {
            const int64_t i = by_colour.item[j], k = kind[i];
            batch[i] = -1;
            if (k < 0)
                continue;
            if (vacancies[k] == 0 || open[k] < batches->colour_start[s]) {
                open[k] = count++;
                vacancies[k] = kinds[k].limit;
            }
            batch[i] = open[k];
            vacancies[k]--;
        }
        batches->colour_start[s + 1] = count;
    }
    CORDES_TRY(cordes_lists_group(ctx, n, batch, count, &batches->items));
    batches->work = CORDES_ZEROS(ctx, double, count + 1);
    CORDES_NEED(batches->work);
    for (int64_t b = 0; b < count; b++) {
        const cordes_lists *items = &batches->items;
        batches->work[b + 1] =
            batches->work[b] +
            kinds[kind[items->item[items->start[b]]]].cost *
                ((double)cordes_lists_length(items, b) + overhead);
    }
done:
    if (status)
        cordes_batches_clear(batches);
    cordes_lists_clear(&by_colour);
    free(batch);
    free(open);
    free(vacancies);
    return status;
}

void cordes_batches_clear(cordes_batches *batches)
{
    cordes_lists_clear(&batches->items);
    free(batches->colour_start);
    free(batches->work);
    *batches = (cordes_batches){0};
}

/* The first batch of a colour whose midpoint lies beyond the fraction part /
 * parts of that colour's work. */
static int64_t split_point(const cordes_batches *batches, int64_t colour,
                           int part, int parts)
{
    const double *work = batches->work;
    int64_t low = batches->colour_start[colour],
            high = batches->colour_start[colour + 1];
    const double at = work[low] + (work[high] - work[low]) * part / parts;
    while (low < high && part < parts) {
        const int64_t b = low + (high - low) / 2;
        if (work[b] + work[b + 1] < 2 * at)
            low = b + 1;
        else
            high = b;
    }
    return high;
}

/* Each thread has a static range of batches, which keeps its data in its own
 * cache.  Cores do not all run at the same speed, so the last third of a long
 * range is scheduled dynamically. */
void cordes_batches_run(const cordes_batches *batches, int64_t colour,
                        void (*visit)(void *data, int64_t n,
                                      const int64_t *item),
                        void *data)
{
    enum { PARTS = 24 };
    const cordes_lists *items = &batches->items;
    const int64_t *start = batches->colour_start + colour;
    const int threads = cordes_threads_running(), parts = PARTS * threads,
              first_part = PARTS * cordes_thread_index();
    const int ndynamic =
        threads > 1 &&
                batches->work[start[1]] - batches->work[start[0]] > 1e5 * parts
            ? PARTS / 3
            : 0;
    const int64_t end =
        split_point(batches, colour, first_part + PARTS - ndynamic, parts);
    for (int64_t b = split_point(batches, colour, first_part, parts); b < end;
         b++)
        visit(data, cordes_lists_length(items, b),
              items->item + items->start[b]);
    CORDES_OMP(for schedule(dynamic))
    for (int k = 0; k < ndynamic * threads; k++) {
        const int part = k % threads * PARTS + PARTS - ndynamic + k / threads;
        const int64_t last = split_point(batches, colour, part + 1, parts);
        for (int64_t b = split_point(batches, colour, part, parts); b < last;
             b++)
            visit(data, cordes_lists_length(items, b),
                  items->item + items->start[b]);
    }
}

static uint64_t colours_on(const cordes_lists *lists, int64_t i,
                           const uint64_t *mask)
{
    uint64_t used = 0;
    for (int64_t k = lists->start[i]; k < lists->start[i + 1]; k++)
        used |= mask[lists->item[k]];
    return used;
}

static void mark_colour(const cordes_lists *lists, int64_t i, uint64_t bit,
                        uint64_t *mask)
{
    for (int64_t k = lists->start[i]; k < lists->start[i + 1]; k++)
        mask[lists->item[k]] |= bit;
}

/* Greedy colouring, 64 colours to a pass. */
int cordes_colour(cordes_context *ctx, const cordes_lists *reads,
                  const cordes_lists *writes, int64_t nresource,
                  int64_t *colour)
{
    uint64_t *read = CORDES_NEW(ctx, uint64_t, 2 * nresource);
    if (!read)
        return CORDES_ERROR_MEMORY;
    uint64_t *written = read + nresource;
    int64_t left = writes->count;
    for (int64_t i = 0; i < left; i++)
        colour[i] = -1;
    for (int64_t base = 0; left > 0; base += 64) {
        memset(read, 0, 2 * (size_t)nresource * sizeof *read);
        for (int64_t i = 0; i < writes->count; i++) {
            if (colour[i] >= 0)
                continue;
            const uint64_t used =
                colours_on(reads, i, written) | colours_on(writes, i, read);
            int c = 0;
            while (c < 64 && (used >> c & 1))
                c++;
            if (c == 64)
                continue;
            mark_colour(reads, i, UINT64_C(1) << c, read);
            mark_colour(writes, i, UINT64_C(1) << c, written);
            colour[i] = base + c;
            left--;
        }
    }
    free(read);
    return CORDES_OK;
}
