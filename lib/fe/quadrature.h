/* Gauss rules on cells and faces. */
#ifndef CORDES_FE_QUADRATURE_H
#define CORDES_FE_QUADRATURE_H

#include "base/base.h"

/* The Gauss-Jacobi rules on (0,1) for the weights (1-s)^a, a = 0, 1, 2. */
typedef struct {
    double *node, *weight;
} cordes_gauss;

/* Those with up to `max` points. */
int cordes_gauss_create(cordes_context *ctx, int max, cordes_gauss *gauss);
void cordes_gauss_clear(cordes_gauss *gauss);

/* A segment, polygon or polyhedron, with its vertices in Gmsh's order.  The
 * dimension and the number of vertices determine its type. */
typedef struct {
    int dim, nvertex;
    double x[8][3];
} cordes_polytope;

static inline bool cordes_polytope_is_simplex(const cordes_polytope *shape)
{
    return shape->nvertex == shape->dim + 1;
}

/* Each shape is the image of the unit cube under a multilinear map, which may
 * collapse sides.  Find the image x of s, and edge[i] = dx/ds_i. */
void cordes_polytope_map(const cordes_polytope *shape, const double s[3],
                         double x[3], double edge[3][3]);

/* Points and weights.  Start from {0}; set n to 0 to use it again. */
typedef struct {
    int64_t n;
    double (*x)[3], *w;
    int64_t x_capacity, w_capacity;
} cordes_rule;

/* Append order^dim points on the shape.  On a simplex they are exact to total
 * degree 2 order - 1, on a parallelepiped to that degree along each axis, and
 * on any other shape to total degree 2 order - dim. */
int cordes_rule_append(cordes_context *ctx, const cordes_gauss *gauss,
                       const cordes_polytope *shape, int order,
                       cordes_rule *rule);
void cordes_rule_clear(cordes_rule *rule);

#endif
