/* Curved boundaries in 2D, reconstructed from the polygon that approximates
 * them.
 *
 * At a corner of nearly 180 degrees the solution is only just in H2, and the
 * scheme would converge to a wrong limit as a polygon tends to a curve
 * (Babuska's paradox).  So a run of such corners is treated as a curve at a
 * distance d(s) outside the polygon, and the boundary condition is transferred
 * there by a first-order Taylor expansion: (u - g) + d (u - g)_n = 0. */
#ifndef CORDES_SCHEME_DG_CURVE_H
#define CORDES_SCHEME_DG_CURVE_H

#include "mesh/mesh.h"

/* The offset d of the curve from one face: a cubic, given by its Bernstein
 * coefficients. */
typedef struct {
    double b[4];
} cordes_curve_offset;

static inline bool cordes_curve_offset_is_zero(const cordes_curve_offset *d)
{
    return d->b[1] == 0 && d->b[2] == 0;
}

/* d at the fraction s of the way from the face's first vertex to its second. */
static inline double cordes_curve_offset_at(const cordes_curve_offset *d,
                                            double s)
{
    const double r = 1 - s;
    return r * r * (r * d->b[0] + 3 * s * d->b[1]) +
           s * s * (3 * r * d->b[2] + s * d->b[3]);
}

/* Set *offset to a new array with an entry for each face of the mesh, or to
 * NULL if there is no curve.  A curve has at least three consecutive corners
 * that turn by at most `degrees`.  They are found on `outline`, a mesh that has
 * the entire boundary of the domain. */
int cordes_boundary_curves(cordes_context *ctx, const cordes_mesh *outline,
                           const cordes_mesh *mesh, double degrees,
                           cordes_curve_offset **offset);

#endif
