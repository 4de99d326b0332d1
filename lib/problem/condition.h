/* The Cordes condition, and the strength of the drift, at sample points. */
#ifndef CORDES_PROBLEM_CONDITION_H
#define CORDES_PROBLEM_CONDITION_H

#include "problem/improvement.h"

/* Over these points and all controls: the problem's lambda, or else the one
 * that maximises the Cordes epsilon, and that epsilon, at most 1.  If the
 * condition fails, lambda may be 0 all the same; without any
 * c, epsilon is that of `a` alone.  This tests `a` at all controls, where
 * policy improvement tests only the optimal ones. `reaction` is added to c.
 * Threaded inside. */
int cordes_problem_condition(cordes_context *ctx, const cordes_problem *problem,
                             int scan, double reaction,
                             const cordes_points *points, double *lambda,
                             double *epsilon);

/* The same for a given lambda. */
int cordes_problem_epsilon(cordes_context *ctx, const cordes_problem *problem,
                           int scan, double reaction,
                           const cordes_points *points, double lambda,
                           double *epsilon);

/* The largest |b| over the mean eigenvalue of a: a Peclet number per unit
 * length. */
int cordes_problem_drift(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_points *points, double *drift);

/* The worst of the coefficients, over these points and all controls. */
typedef struct {
    double epsilon; /* of the Cordes condition, for `a` alone */
    double drift;   /* as above */
    bool negative_discount;
} cordes_coefficient_extremes;

/* For a problem of expressions.  Fails unless `a` is positive definite. */
int cordes_problem_extremes(cordes_context *ctx, const cordes_problem *problem,
                            const cordes_points *points,
                            cordes_coefficient_extremes *extremes);

#endif
