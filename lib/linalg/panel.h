/* A dense matrix packed for repeated products with scattered vectors.  This is
 * the kernel of every block operation.  BLAS would copy both operands at each
 * call, which at these sizes costs as much as the product. */
#ifndef CORDES_LINALG_PANEL_H
#define CORDES_LINALG_PANEL_H

#include "base/base.h"

/* {0} is the empty panel. */
typedef struct {
    int64_t m, k;
    /* The panel and the vectors that it multiplies hold floats, not doubles. */
    bool single;
    bool wide;    /* it is packed for SIMD vectors of 64 bytes, not 32 */
    void *packed; /* the entries: an aligned pointer into `memory` */
    void *memory;
} cordes_panel;

/* One product y = z + alpha M x.  x is read in segments, of which segment t
 * starts at[t] entries into a longer vector.  z is NULL for zero, and may be
 * y. */
typedef struct {
    const int64_t *at;
    const void *z;
    void *y;
} cordes_product;

/* Pack the m-by-k matrix M, stored by columns. */
int cordes_panel_create(cordes_context *ctx, int64_t m, int64_t k,
                        const double *M, int64_t ld, cordes_panel *panel);

/* Pack scale * M in single precision. */
int cordes_panel_create_single(cordes_context *ctx, int64_t m, int64_t k,
                               const double *M, int64_t ld, double scale,
                               cordes_panel *panel);

/* Pack scale * M in a panel whose m, k, single and wide are set.  The two
 * functions above choose `wide` to suit the processor, but any will do. */
int cordes_panel_pack(cordes_context *ctx, const double *M, int64_t ld,
                      double scale, cordes_panel *panel);
void cordes_panel_clear(cordes_panel *panel);

/* From a panel of doubles, copy `count` columns, from `first` on, into M. */
void cordes_panel_unpack(const cordes_panel *panel, int64_t first,
                         int64_t count, double *M, int64_t ld);

double cordes_panel_entry(const cordes_panel *panel, int64_t i, int64_t j);

/* Compute n products.  The widths of the segments add up to k; a segment whose
 * width is given as negative is skipped, as if it were zero.  Each result is
 * bitwise independent of the other products in the call. */
void cordes_panel_apply(const cordes_panel *panel, double alpha, const void *x,
                        const int64_t *width, int64_t n,
                        const cordes_product *product);

#endif
