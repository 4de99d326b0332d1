/* Problems whose coefficients, or whose maximiser, are a program's functions.
 * They have two or three states, and are optimised point by point. */
#ifndef CORDES_PROBLEM_CALLBACKS_H
#define CORDES_PROBLEM_CALLBACKS_H

#include "optimise/pattern_search.h"
#include "problem/improvement.h"

typedef struct {
    cordes_coefficients *coefficients; /* one of these two is NULL */
    cordes_maximiser *maximiser;
    void *data;
    int sense;                            /* 1 for sup, -1 for inf */
    int width;                            /* the numbers in a control */
    cordes_axis axis[CORDES_CONTROL_MAX]; /* their ranges, for `coefficients` */
    double lambda;                        /* negative to have it chosen */

    cordes_function *boundary; /* g, or NULL for 0 */
    void *boundary_data;

    cordes_evolution evolution;
    double horizon;
    cordes_function *start; /* the initial or terminal value, if it evolves */
    void *start_data;
} cordes_callbacks;

/* The problem borrows the callbacks. */
int cordes_problem_wrap(cordes_context *ctx, int dim,
                        const cordes_callbacks *callbacks,
                        cordes_problem **result);

/* Policy improvement for such a problem. */
typedef struct {
    const cordes_problem *problem;
    cordes_improvement_options options;
    cordes_scan_grid grid; /* of controls; empty for a maximiser */
} cordes_callback_search;

int cordes_callback_search_plan(cordes_context *ctx,
                                const cordes_problem *problem,
                                const cordes_improvement_options *options,
                                cordes_callback_search *search);

/* As cordes_improve_policy.  `work` has search->grid.count entries. */
int cordes_callbacks_improve(cordes_context *ctx,
                             const cordes_callback_search *search, double *work,
                             const cordes_points *points, const double *source,
                             const double *const *jet,
                             const cordes_frozen *out);

/* A new array with tr a, |a|^2, |b|^2 and c + reaction in *count cases that
 * stand for all: at some of the points, a grid of controls or the maximiser's
 * answers to assorted jets. */
int cordes_callbacks_sample(cordes_context *ctx, const cordes_problem *problem,
                            double reaction, const cordes_points *points,
                            int64_t *count, double (**invariant)[4]);

#endif
