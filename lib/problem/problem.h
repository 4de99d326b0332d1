/* A problem file, parsed for a number of states, dim:
 *
 *     sup or inf [ a:D^2 u + b.grad u - c u - f ] = 0,  u = g on the boundary.
 *
 * It does not change once built, so threads may share it. */
#ifndef CORDES_PROBLEM_H
#define CORDES_PROBLEM_H

#include "expr/formula.h"

typedef struct cordes_problem cordes_problem;

/* `name` is the file's name, for messages.  Each of the ndefine strings
 * NAME=VALUE overrides a param.  dim is that of the mesh, or 0 if there is
 * none; then the file must have `state` lines.  Without those, the states are
 * x, y, z or, if there are more than three, x1, x2, ... */
int cordes_problem_parse(cordes_context *ctx, const char *name,
                         const char *bytes, int64_t size, int dim, int ndefine,
                         const char *const *define, cordes_problem **result);
void cordes_problem_free(cordes_problem *problem);

/* Scalar expressions in a file's names, which may use its controls and t. */
enum { CORDES_OBSERVABLES_MAX = 24 };
typedef struct {
    const char *origin; /* in messages */
    int count;
    const char *text[CORDES_OBSERVABLES_MAX];
    int root[CORDES_OBSERVABLES_MAX]; /* set to their nodes in the problem's
                                         graph */
} cordes_observables;

/* Parse a problem as above, and then the observables, unless that is NULL. */
int cordes_problem_parse_with(cordes_context *ctx, const char *name,
                              const char *bytes, int64_t size, int dim,
                              int ndefine, const char *const *define,
                              cordes_observables *observables,
                              cordes_problem **result);

/* The parts of a string NAME=VALUE, without the blanks around the name. */
typedef struct {
    const char *name, *value; /* value is NULL if there is no = */
    int length;               /* of name */
} cordes_assignment;

cordes_assignment cordes_assignment_split(const char *text);

/* Jets of order 2 in the states, owned by the problem.  The time is variable
 * max(dim, 3), and a regime's is cordes_problem_state_variable.  NULL where
 * there is no exact solution, or the boundary value is zero.  That value is g,
 * or the one with which the `boundary` lines exit as far as they can be joined.
 */
const cordes_formula *cordes_problem_exact(const cordes_problem *problem);
const cordes_formula *cordes_problem_boundary(const cordes_problem *problem);

/* 1 if release 0.1.0 could parse the text and its overrides, and else 2. */
int cordes_problem_edition(const cordes_problem *problem);

/* Name what the user should turn to where the DG scheme is at its limits, such
 * as "hjb-solve".  The name is borrowed.  At first there is none. */
void cordes_problem_set_fallback(cordes_problem *problem, const char *name);

/* The end of a message about such a limit: "; NAME PREDICATE", or nothing. */
typedef struct {
    char text[160];
} cordes_advice;

cordes_advice cordes_problem_advise(const cordes_problem *problem,
                                    const char *predicate);

/* No controls. */
bool cordes_problem_is_linear(const cordes_problem *problem);

/* A callback finds the optimal control, which it does for the bracket without
 * the Cordes weight. */
bool cordes_problem_has_maximiser(const cordes_problem *problem);

/* b or c may not be identically zero. */
bool cordes_problem_has_lower_order(const cordes_problem *problem);

bool cordes_problem_is_manufactured(const cordes_problem *problem);

typedef enum {
    CORDES_STATIONARY,
    CORDES_INITIAL, /* u_t = sup [...], from t = 0 */
    CORDES_TERMINAL /* u_t + sup [...] = 0, backwards from t = T */
} cordes_evolution;

cordes_evolution cordes_problem_evolution(const cordes_problem *problem);

/* T, and the jet of the initial or terminal value, as for `exact`; 0 and NULL
 * for a stationary problem. */
double cordes_problem_horizon(const cordes_problem *problem);
const cordes_formula *cordes_problem_start(const cordes_problem *problem);

/* a, b, c or a rate may depend on t; and the same, or f. */
bool cordes_problem_varies_in_time(const cordes_problem *problem);
bool cordes_problem_bracket_varies_in_time(const cordes_problem *problem);

/* The most controls, and the most numbers in all their values. */
enum { CORDES_CONTROL_MAX = 16, CORDES_WIDTH_MAX = 3 * CORDES_CONTROL_MAX };

typedef enum {
    CORDES_CONTROL_INTERVAL,
    CORDES_CONTROL_FINITE,
    CORDES_CONTROL_ROTATION
} cordes_control_kind;

typedef struct {
    char *name;
    cordes_control_kind kind;
    int sense; /* 1 for sup, -1 for inf */

    /* Its value is `width` numbers, from `offset` on among those of all the
     * controls.  A rotation is an angle in 2D and a rotation vector in 3D.  A
     * vector or a matrix from a set is its entries, by rows. */
    int offset, width;
    int columns; /* of the matrices in a set; else 0 */

    int nvalue;    /* the members of a finite set, in the file's order */
    double *value; /* `width` numbers for each */

    bool infinite[2], open[2]; /* an interval's ends; an infinite one is open */
} cordes_control;

/* The controls, outermost first, owned by the problem. */
int cordes_problem_control_count(const cordes_problem *problem);
const cordes_control *cordes_problem_control(const cordes_problem *problem,
                                             int k);

/* Whether the range of some control has an infinite end. */
bool cordes_problem_has_infinite_control(const cordes_problem *problem);

/* The sum of their widths. */
int cordes_problem_control_width(const cordes_problem *problem);

/* If control k is an angle whose two ends are the same control, set range[] to
 * those ends; else to {0, 0}.  A rotation that turns only `a` has period pi. */
int cordes_control_period(cordes_context *ctx, const cordes_problem *problem,
                          int k, double range[2]);

#endif
