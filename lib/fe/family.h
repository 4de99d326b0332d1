/* Orthonormal polynomials in dim variables, given by a recurrence:
 *
 *     phi_0 = 1,   phi_k = scale_k (xi_axis phi_parent - sum_j h_kj phi_j).
 *
 * They are what Gram-Schmidt makes of the monomials, in this order.  Partial
 * degree: the power of xi_1 runs fastest, then that of xi_2.  Total degree: by
 * degree, then by rising power of xi_1, then of xi_2.  Stored solutions depend
 * on that order. */
#ifndef CORDES_FE_FAMILY_H
#define CORDES_FE_FAMILY_H

#include "fe/quadrature.h"

typedef struct {
    int axis, parent;
    int first, last; /* its terms are term[first .. last) */
    double scale;
} cordes_family_step;

typedef struct {
    int index;
    double h;
} cordes_family_term;

typedef struct {
    int dim, degree, size;
    cordes_family_step *step; /* size */
    cordes_family_term *term;
    int64_t capacity;
} cordes_family;

/* The dimension of the polynomials of a partial or total degree. */
int64_t cordes_family_size(int dim, int degree, bool partial);

/* Products of Legendre polynomials, on a cube with mean 0 and variance 1. */
int cordes_family_legendre(cordes_context *ctx, int dim, int degree,
                           bool partial, cordes_family **result);

/* The family of a total degree that is orthonormal for `rule`, by Arnoldi's
 * process.  The rule has total weight 1 and is exact to twice the degree.
 * `simplex` says whether it is a rule on a simplex. */
int cordes_family_arnoldi(cordes_context *ctx, int dim, int degree,
                          const cordes_rule *rule, bool simplex,
                          cordes_family **result);

void cordes_family_free(cordes_family *family);

#endif
