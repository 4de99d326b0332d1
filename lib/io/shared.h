/* Members that hold an entry for each unknown or cell, of which a rank has its
 * own.  Without a team these are the whole vectors. */
#ifndef CORDES_SHARED_H
#define CORDES_SHARED_H

#include "base/order.h"
#include "io/bundle.h"

/* A new array of order->n entries. */
int cordes_bundle_get_own(cordes_context *ctx, const cordes_bundle *bundle,
                          const char *name, const cordes_order *order,
                          double **x);

/* The bytes are the same on any number of ranks. */
int cordes_bundle_put_own(cordes_context *ctx, cordes_bundle *bundle,
                          const char *name, const cordes_order *order,
                          const double *x, uint64_t stamp);

/* Those bytes, on the leader; the buffer starts empty. */
int cordes_mtx_format_own(cordes_context *ctx, const cordes_order *order,
                          const double *x, uint64_t stamp,
                          cordes_buffer *bytes);

#endif
