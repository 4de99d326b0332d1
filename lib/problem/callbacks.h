/* Problems whose coefficients, or whose maximiser, are a program's functions.
 * They are stationary, and are searched point by point. */
#ifndef CORDES_PROBLEM_CALLBACKS_H
#define CORDES_PROBLEM_CALLBACKS_H

#include "problem/improvement.h"

/* One of the two functions is NULL. */
typedef struct {
    cordes_coefficients *coefficients;
    cordes_maximiser *maximiser;
    void *data;
    int sense; /* 1 for sup, -1 for inf */
    int width; /* the numbers in a control */
    struct {   /* for `coefficients`: an interval if nvalue is 0 */
        double low, high;
        int nvalue;
        double *value;
    } axis[CORDES_CONTROL_MAX];
    cordes_function *boundary; /* or NULL */
    void *boundary_data;
    double lambda; /* negative to have it chosen */
} cordes_callbacks;

/* The problem borrows the callbacks. */
int cordes_problem_wrap(cordes_context *ctx, int dim,
                        const cordes_callbacks *callbacks,
                        cordes_problem **result);

/* The coefficients for one control at one point. */
typedef struct {
    double control[CORDES_CONTROL_MAX];
    double a[9], b[3], c, f;
} cordes_case;

/* A point, with the jet of u there. */
typedef struct {
    double x[3], u, gradient[3], hessian[9];
} cordes_place;

/* Fill in the case: for its control or, with a maximiser, for the place's jet.
 * Fails, naming both, unless the coefficients are sound. */
int cordes_case_fill(cordes_context *ctx, const cordes_problem *problem,
                     const cordes_place *place, cordes_case *k);

/* tr a, |a|^2, |b|^2 and c. */
void cordes_case_invariants(int dim, const cordes_case *k, double invariant[4]);

/* The weight gamma of the options, and gamma times the bracket. */
int cordes_case_weigh(cordes_context *ctx, int dim,
                      const cordes_improvement_options *options,
                      const cordes_place *place, const cordes_case *k,
                      double *gamma, double *value);

/* The controls that a search tries first: a grid, with axis 0 fastest. */
typedef struct {
    int64_t count;
    int size[CORDES_CONTROL_MAX];
} cordes_scan;

/* With `nodes` along each interval or, if that is 0, as many as keep the grid
 * near `budget`. */
int cordes_scan_plan(cordes_context *ctx, const cordes_callbacks *callbacks,
                     int nodes, double budget, cordes_scan *scan);
void cordes_scan_control(const cordes_callbacks *callbacks,
                         const cordes_scan *scan, int64_t node,
                         double *control);

/* The optimal case among the controls.  `work` has scan->count entries. */
int cordes_case_optimise(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_improvement_options *options,
                         const cordes_scan *scan, const cordes_place *place,
                         double *work, cordes_case *best);

/* cordes_improve_policy for such a problem. */
int cordes_callbacks_run(cordes_context *ctx, const cordes_problem *problem,
                         const cordes_improvement_options *options,
                         const cordes_scan *scan, double *work,
                         const cordes_points *points, const double *const *jet,
                         const cordes_frozen *out);

/* A new array with the invariants of *count cases that stand for all: a grid of
 * controls, or the maximiser's answers to assorted jets, at some points. */
int cordes_callbacks_survey(cordes_context *ctx, const cordes_problem *problem,
                            const cordes_points *points, int64_t *count,
                            double (**invariant)[4]);

#endif
