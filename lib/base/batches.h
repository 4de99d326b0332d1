/* Work items grouped into batches and colours.  The items of a batch are of one
 * kind (see classifier.h), so that the batch is one matrix product.  Batches of
 * one colour never write to the same memory, so threads can run them
 * concurrently. */
#ifndef CORDES_BASE_BATCHES_H
#define CORDES_BASE_BATCHES_H

#include "base/lists.h"

typedef struct {
    cordes_lists items; /* list b holds the items of batch b */
    int64_t ncolour;
    int64_t *colour_start; /* ncolour + 1: the first batch of each colour */
    /* items.count + 1: the total cost of the batches before each one. */
    double *work;
} cordes_batches;

typedef struct {
    double cost;   /* the work of an item, in multiplications */
    int64_t limit; /* the most items in a batch */
} cordes_batch_kind;

/* Group n items into batches, keeping their order as far as possible.  Item i
 * is of kinds[kind[i]], or is left out if kind[i] is negative.  Its colour is
 * colour[i], or colour is NULL if all have the same. */
int cordes_batches_create(cordes_context *ctx, int64_t n, const int64_t *kind,
                          int64_t nkind, const cordes_batch_kind *kinds,
                          const int64_t *colour, cordes_batches *batches);
void cordes_batches_clear(cordes_batches *batches);

/* Call visit(data, n, item) for each batch of one colour.  Every thread of the
 * parallel region must call this, and may pass its own data.  It ends with a
 * barrier. */
void cordes_batches_run(const cordes_batches *batches, int64_t colour,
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
