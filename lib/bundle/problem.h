/* The members that hold a problem: its text, and what it takes to use it again.
 */
#ifndef CORDES_BUNDLE_PROBLEM_H
#define CORDES_BUNDLE_PROBLEM_H

#include "bundle/bundle.h"
#include "problem/problem.h"

/* A problem in text, as a solver was given it. */
typedef struct {
    cordes_span text;
    int ndefine; /* overrides of its params, each NAME=VALUE */
    const char *const *define;
    int scan;    /* as in cordes_improvement_options */
    int edition; /* of the language: see cordes_problem_edition */
} cordes_problem_source;

/* Another problem that was there is removed, as by the function below. */
int cordes_bundle_put_problem(cordes_context *ctx, cordes_bundle *bundle,
                              const cordes_problem_source *source);

/* Remove the problem, and all that was made for it but u. */
void cordes_bundle_remove_problem(cordes_bundle *bundle);

/* The stored problem's text and options.  Clear it also after a failure. */
typedef struct {
    cordes_buffer text;
    int ndefine, scan;
    const char **define; /* into the keys */
    cordes_keys keys;
} cordes_stored_problem;

int cordes_bundle_get_source(cordes_context *ctx, const cordes_bundle *bundle,
                             cordes_stored_problem *stored);
void cordes_stored_problem_clear(cordes_stored_problem *stored);

/* Parse it, for dim states and with any observables.  The warnings that its
 * solver has given are not repeated. */
int cordes_bundle_get_problem(cordes_context *ctx, const cordes_bundle *bundle,
                              int dim, cordes_observables *observables,
                              cordes_problem **problem, int *scan);

/* Record the accuracy that was asked for, and the points, each as X,Y,... */
int cordes_bundle_put_goal(cordes_context *ctx, cordes_bundle *bundle,
                           double accuracy, int64_t count,
                           const char *const *at);

/* What was recorded, or else zeros.  Clear it also after a failure. */
typedef struct {
    double accuracy;
    int64_t count;
    const char **at; /* into the keys */
    cordes_keys keys;
} cordes_goal;

int cordes_bundle_get_goal(cordes_context *ctx, const cordes_bundle *bundle,
                           cordes_goal *goal);
void cordes_goal_clear(cordes_goal *goal);

#endif
