/* Eigenvectors and rotations in 2D and 3D, built from graph nodes.  They have
 * no loops or branches, and can be folded, hoisted and differentiated. */
#ifndef CORDES_EXPR_ROTATION_H
#define CORDES_EXPR_ROTATION_H

#include "expr/tensor.h"

/* A = V diag(value) V' for a symmetric A, with descending eigenvalues and a
 * rotation V.  The error is a few roundings of |A|, even for repeated
 * eigenvalues. */
void cordes_rotation_eigen(cordes_dag *graph, int dim, const cordes_tensor *A,
                           int *value, cordes_tensor *V);

/* The 3D rotation about the vector w by the angle |w|, and the inverse map,
 * with |w| <= pi. */
cordes_tensor cordes_rotation_exp(cordes_dag *graph, const int *w);
void cordes_rotation_log(cordes_dag *graph, const cordes_tensor *R, int *w);

/* The 3D rotation about s by the angle 4 atan |s|.  This map is rational, has
 * no singular point, and takes the unit ball onto all rotations. */
cordes_tensor cordes_rotation_stereographic(cordes_dag *graph, const int *s);

#endif
