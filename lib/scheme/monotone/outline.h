/* Grids that all miss a thin wall, or a small hole, agree on a wrong value.  A
 * dense sample of the domain tells which grids do. */
#ifndef CORDES_SCHEME_MONOTONE_OUTLINE_H
#define CORDES_SCHEME_MONOTONE_OUTLINE_H

#include "scheme/monotone/layout.h"

/* The points of the sample that are near the boundary.  {0} is the empty one.
 */
typedef struct {
    int64_t count, capacity;
    struct cordes_outline_point {
        cordes_point at;
        bool inside;
    } * point;
} cordes_outline;

/* Sample what the layout's grids cover.  Clear it also after a failure. */
int cordes_outline_init(cordes_context *ctx, const cordes_domain *domain,
                        const cordes_layout *layout, cordes_outline *outline);
void cordes_outline_clear(cordes_outline *outline);

/* *missed is a point of the outline that has no node nearby on its own side of
 * the boundary, or NULL. */
int cordes_outline_compare(cordes_context *ctx, const cordes_outline *outline,
                           const cordes_domain *domain,
                           const cordes_tensor_grid *grid,
                           const cordes_point **missed);

#endif
