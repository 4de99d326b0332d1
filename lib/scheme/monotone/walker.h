/* A domain as simulated paths ask of it: very often, for at most CORDES_BLOCK
 * points at a time, and with one thread's own memory. */
#ifndef CORDES_SCHEME_MONOTONE_WALKER_H
#define CORDES_SCHEME_MONOTONE_WALKER_H

#include "scheme/monotone/domain.h"

typedef struct cordes_walker cordes_walker;

/* It borrows the domain. */
int cordes_walker_create(cordes_context *ctx, const cordes_domain *domain,
                         cordes_walker **result);
void cordes_walker_free(cordes_walker *walker);

/* Whether the sides of the box bound the domain apart from its walls.  All of a
 * mesh's boundary is wall, unless it fills its box. */
bool cordes_walker_has_sides(const cordes_walker *walker);

/* As cordes_domain_sides, for one point.  A side that has given one answer many
 * times is no longer asked, until the walker is made to forget. */
int cordes_walker_side(cordes_context *ctx, cordes_walker *walker, int axis,
                       int end, cordes_boundary_point *point);
void cordes_walker_forget(cordes_walker *walker);

/* As cordes_domain_values, cordes_domain_locate and cordes_domain_crossings.
 * For a `domain`, a point beyond the box counts as the nearest in it. */
int cordes_walker_value(cordes_context *ctx, cordes_walker *walker,
                        const cordes_boundary_point *point, double t,
                        double *value);
void cordes_walker_locate(cordes_walker *walker, int n,
                          const cordes_point *point, cordes_location *location);
int cordes_walker_cross(cordes_context *ctx, cordes_walker *walker, int n,
                        const cordes_point *from, const cordes_point *to,
                        double *part, cordes_boundary_point *point);

/* The tangent plane of the boundary that is nearest to a point inside. */
typedef struct {
    double distance;               /* infinite if none is known */
    double normal[CORDES_DIM_MAX]; /* outward */
} cordes_wall;

/* For a domain that does not fill its box.  A wall that is further than
 * reach[i] need not be found. */
void cordes_walker_walls(cordes_walker *walker, int n,
                         const cordes_point *const *point, const double *reach,
                         cordes_wall *wall);

#endif
