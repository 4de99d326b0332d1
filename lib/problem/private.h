/* A problem as graph nodes, for the parser and the search. */
#ifndef CORDES_PROBLEM_PRIVATE_H
#define CORDES_PROBLEM_PRIVATE_H

#include "base/jet.h"
#include "expr/tensor.h"
#include "problem/callbacks.h"

/* The graph's variables.  A rotation has one for each entry of its matrix, and
 * any other control has one.  The last is left to the optimiser. */
enum {
    CORDES_VAR_T = 3, /* after x, y, z */
    CORDES_VAR_JET,
    CORDES_VAR_SOURCE = CORDES_VAR_JET + CORDES_JET_MAX,
    CORDES_VAR_CONTROL,
    CORDES_VAR_END = CORDES_VARIABLE_MAX - 1
};

#define CORDES_CONTROL_BITS (~UINT64_C(0) << CORDES_VAR_CONTROL)

/* The coefficients, as one list of nodes; `a` is dim by dim, by rows. */
enum {
    CORDES_TERM_A = 0,
    CORDES_TERM_B = 9,
    CORDES_TERM_C = 12,
    CORDES_TERM_F,
    CORDES_TERM_SKEW, /* the sum of |a_ij - a_ji|, which should vanish */
    CORDES_TERMS
};

/* What the weight depends on: tr a, |a|^2, |b|^2 and c. */
enum {
    CORDES_TRACE,
    CORDES_NORM_A,
    CORDES_NORM_B,
    CORDES_REACTION,
    CORDES_INVARIANTS
};

/* t and N in gamma = t / N, given 1 / lambda, or 0 to leave b and c out. */
static inline void cordes_weights(const double *invariant, double inverse,
                                  double *t, double *N)
{
    const double c = inverse * invariant[CORDES_REACTION];
    *t = invariant[CORDES_TRACE] + c;
    *N = invariant[CORDES_NORM_A] + c * c +
         inverse * invariant[CORDES_NORM_B] / 2;
}

struct cordes_problem {
    char *name;
    int dim;
    const cordes_callbacks *callbacks; /* in place of the nodes; or NULL */
    cordes_dag graph;
    int term[CORDES_TERMS];
    int turned_by; /* of `a`, as in a tensor */

    int ncontrol;
    cordes_control control[CORDES_CONTROL_MAX];
    int variable[CORDES_CONTROL_MAX + 1]; /* each control's first */
    int bound[CORDES_CONTROL_MAX][2];     /* an interval's ends */

    int solution; /* the node of `exact` */
    cordes_formula *exact, *boundary, *start;
    bool manufactured;
    double lambda; /* negative unless it is set */
    double horizon;
    cordes_evolution evolution;
};

/* The variables of control k. */
static inline uint64_t cordes_control_bits(const cordes_problem *problem, int k)
{
    return CORDES_BIT(problem->variable[k + 1]) -
           CORDES_BIT(problem->variable[k]);
}

/* The parts of NAME=VALUE: NAME, without blanks around it, and VALUE. */
typedef struct {
    const char *name, *value; /* value is NULL if there is no = */
    int length;               /* of name */
} cordes_assignment;

cordes_assignment cordes_assignment_split(const char *text);

#endif
