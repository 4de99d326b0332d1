/* Work items gathered into batches of one kind, so that a batch is one matrix
 * product, and into stages, so that threads never write to the same place. */
#ifndef CORDES_BASE_BATCHES_H
#define CORDES_BASE_BATCHES_H

#include "base/lists.h"

typedef struct {
    cordes_lists items; /* one list a batch */
    int64_t ncolour;
    int64_t *colour_start; /* nstage + 1: the first batch of each stage */
    double *work;          /* items.count + 1: the work before each batch */
} cordes_batches;

/* Batch n items, at most `limit` together, keeping to their order as far as
 * possible.  Items of negative kind are left out.  cost[k] is the work, in
 * multiplications, of an item of kind k.  stage is NULL for a single stage. */
int cordes_batches_create(cordes_context *ctx, int64_t n, const int64_t *kind,
                          int64_t nkind, const double *cost,
                          const int64_t *stage, int64_t limit,
                          cordes_batches *batches);
void cordes_batches_clear(cordes_batches *batches);

/* Call visit(data, n, item) for each batch of a stage.  Every thread of the
 * parallel region calls this, with data that may be its own, and it returns
 * when all have finished. */
void cordes_batches_run(const cordes_batches *batches, int64_t stage,
                        void (*visit)(void *data, int64_t n,
                                      const int64_t *item),
                        void *data);

/* Whether there is enough work to pay for starting threads. */
static inline bool cordes_batches_worth_threads(const cordes_batches *batches)
{
    return batches->work[batches->items.count] > 4e4 * (double)batches->ncolour;
}

/* Give each item the lowest colour such that, within a colour, no item writes
 * a resource that another reads.  Resources are numbered below nresource, and
 * an item reads whatever it writes. */
int cordes_colour(cordes_context *ctx, const cordes_lists *reads,
                  const cordes_lists *writes, int64_t nresource,
                  int64_t *colour);

#endif
