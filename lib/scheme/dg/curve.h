/* Curved boundaries in 2D, recovered from the polygon that stands for them.
 *
 * At a corner of nearly 180 degrees the solution is only just in H2, and the
 * scheme would settle on a wrong limit as a polygon tends to a curve (Babuska's
 * paradox).  So a run of such corners is taken for a curve at a distance d(s)
 * outside the polygon, and the boundary condition is moved there to first
 * order: (u - g) + d (u - g)_n = 0. */
#ifndef CORDES_SCHEME_DG_CURVE_H
#define CORDES_SCHEME_DG_CURVE_H

#include "mesh/mesh.h"

/* On one face d is a cubic, given by its Bernstein coefficients. */
typedef struct {
    double b[4];
} cordes_bulge;

static inline bool cordes_bulge_is_flat(const cordes_bulge *d)
{
    return d->b[1] == 0 && d->b[2] == 0;
}

/* d at the part s of the way from the face's first vertex to its second. */
static inline double cordes_bulge_at(const cordes_bulge *d, double s)
{
    const double r = 1 - s;
    return r * r * (r * d->b[0] + 3 * s * d->b[1]) +
           s * s * (3 * r * d->b[2] + s * d->b[3]);
}

/* A new array with an entry for each face of the mesh, or NULL if there is no
 * curve.  A curve has at least three corners in a row that turn by at most
 * `degrees`.  They are found on `outline`, which has the whole boundary. */
int cordes_boundary_curves(cordes_context *ctx, const cordes_mesh *outline,
                           const cordes_mesh *mesh, double degrees,
                           cordes_bulge **bulge);

#endif
