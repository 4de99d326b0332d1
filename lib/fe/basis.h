/* The L2-orthonormal basis of one element: polynomials in physical coordinates,
 *
 *     scale phi_k(xi),   xi = frame (x - centre).
 *
 * Points are given relative to the element's first vertex, so that translates
 * share a basis and a distant origin costs no digits. */
#ifndef CORDES_FE_BASIS_H
#define CORDES_FE_BASIS_H

#include "base/jet.h"
#include "fe/family.h"

typedef struct {
    int degree, size;
    bool box;     /* the element is a parallelepiped */
    bool partial; /* the degree is partial, not total */
    /* The map to xi, and the normalisation, in the formula above. */
    double centre[3], frame[3][3], scale;
    const cordes_family *family;
    cordes_family *own_family; /* `family` if this basis owns it, else NULL */
} cordes_basis;

/* Jets of all basis functions at n points: component k of function j at point q
 * is value[q + k n + j ld].  Start from {0}. */
typedef struct {
    int64_t n, ld, size;
    double *value; /* within `memory`, aligned for SIMD */
    double *memory;
    int64_t capacity;
} cordes_table;

/* Tabulate up to the given order.  `shift`, unless NULL, is added to each
 * point. */
int cordes_basis_tabulate(cordes_context *ctx, const cordes_basis *basis,
                          int64_t n, const double *x, const double shift[3],
                          int order, cordes_table *table);

/* The same for face jets (base/jet.h).  The orthonormal rows of `axes`, a
 * 3-by-3 matrix, are the normal and then the tangents. */
int cordes_basis_tabulate_on_face(cordes_context *ctx,
                                  const cordes_basis *basis, int64_t n,
                                  const double *x, const double shift[3],
                                  const double *axes, cordes_table *table);
void cordes_table_clear(cordes_table *table);

/* Set centre, frame, scale and box for the element made of these cells, whose
 * coordinates have rounding errors up to `noise`.  Unless the element is a box,
 * `rule` receives the points xi and the weights for cordes_family_arnoldi. */
int cordes_basis_fit_frame(cordes_context *ctx, const cordes_gauss *gauss,
                           int64_t ncell, const cordes_polytope *cell,
                           double noise, int degree, cordes_basis *basis,
                           cordes_rule *rule);

/* The inverse of the frame: x = centre + the sum of xi_a edge[a].  In 2D,
 * edge[2] is zero. */
void cordes_basis_edges(const cordes_basis *basis, double edge[3][3]);

/* Whether a vector lies along one of the axes of the basis's frame. */
bool cordes_basis_is_axis(const cordes_basis *basis, const double v[3],
                          double noise);

#endif
