/* Members that hold an entry for each unknown or cell, of which a rank has its
 * own.  On one rank these are the whole vectors. */
#ifndef CORDES_BUNDLE_DISTRIBUTED_H
#define CORDES_BUNDLE_DISTRIBUTED_H

#include "bundle/bundle.h"
#include "parallel/ordering.h"

/* A new array of order->n entries. */
int cordes_bundle_get_distributed(cordes_context *ctx,
                                  const cordes_bundle *bundle, const char *name,
                                  const cordes_ordering *ordering, double **x);

/* The bytes are the same on any number of ranks. */
int cordes_bundle_put_distributed(cordes_context *ctx, cordes_bundle *bundle,
                                  const char *name,
                                  const cordes_ordering *ordering,
                                  const double *x, uint64_t stamp);

/* Those bytes, on rank 0; the buffer starts empty. */
int cordes_mtx_format_distributed(cordes_context *ctx,
                                  const cordes_ordering *ordering,
                                  const double *x, uint64_t stamp,
                                  cordes_buffer *bytes);

#endif
