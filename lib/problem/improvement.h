/* Policy improvement: the optimal controls for given jets of u, in batches of
 * points, and the operator that they make,
 *
 *     F[u] = sup or inf of gamma (a:D^2 u + b.grad u - c u - f - source).
 */
#ifndef CORDES_PROBLEM_IMPROVEMENT_H
#define CORDES_PROBLEM_IMPROVEMENT_H

#include "base/jet.h"
#include "problem/states.h"

typedef struct {
    double lambda; /* in gamma; 0 leaves b and c out of it */
    int scan;      /* nodes of the scan along an interval; 0 for the default */
    int nfixed;    /* controls held fixed, each as NAME=VALUE */
    const char *const *fixed;
    double reaction; /* added to c */
    bool unweighted; /* gamma = 1: optimise the plain bracket */

    /* A control with an infinite end is searched from exp(-R) to exp(R) away
     * from its other end.  This is R; 0 means 12. */
    double log_range;
} cordes_improvement_options;

typedef struct {
    int64_t n;
    /* An array for each state, with the regimes last; then NULL. */
    const double *x[CORDES_STATES_MAX];
    double t;
    const double *time; /* NULL, or for a problem of expressions a t for each */
} cordes_points;

/* F frozen at the optimal controls: F[v] = sum of coef[k] jet_k(v) - rhs, so a
 * mixed derivative's coefficient is 2 gamma a_ij.  Each array has one entry a
 * point, and a NULL one is not wanted. */
typedef struct {
    double *value; /* F[u] */
    double *coef[CORDES_JET_MAX];
    double *rhs;
    double *const *control; /* cordes_problem_control_width arrays, or NULL */
} cordes_frozen;

/* It borrows the problem.  Threads may share it, and may run it at once,
 * each with a workspace of its own. */
typedef struct cordes_improvement cordes_improvement;
typedef struct cordes_improvement_work cordes_improvement_work;

int cordes_improvement_create(cordes_context *ctx,
                              const cordes_problem *problem,
                              const cordes_improvement_options *options,
                              cordes_improvement **result);
void cordes_improvement_free(cordes_improvement *improvement);
int cordes_improvement_work_create(cordes_context *ctx,
                                   const cordes_improvement *improvement,
                                   cordes_improvement_work **result);
void cordes_improvement_work_free(cordes_improvement_work *work);

/* Optimise at any number of points.  source may be NULL.  Without lower-order
 * terms, only the Hessian's part of jet is read.  A coefficient that is not
 * finite, or an `a` that is not positive definite, is an error that names the
 * point and the control. */
int cordes_improve_policy(cordes_context *ctx,
                          const cordes_improvement *improvement,
                          cordes_improvement_work *work,
                          const cordes_points *points, const double *source,
                          const double *const *jet, const cordes_frozen *out);

/* The source that makes a manufactured problem's `exact` its solution, with the
 * share of u_t if it evolves; zeros for any other problem.  Fixed controls and
 * the reaction do not apply. */
int cordes_manufactured_source(cordes_context *ctx,
                               const cordes_improvement *improvement,
                               cordes_improvement_work *work,
                               const cordes_points *points, double *source);

#endif
