/* A problem as nodes of an expression graph, for the files of this layer. */
#ifndef CORDES_PROBLEM_PRIVATE_H
#define CORDES_PROBLEM_PRIVATE_H

#include "base/jet.h"
#include "expr/tensor.h"
#include "problem/callbacks.h"
#include "problem/states.h"

#include <float.h>

/* The numbers of the graph's variables.  The continuous states come first, from
 * 0, and take at least three places, so that the time is variable 3 wherever
 * there can be a mesh.  A rotation has a variable for each entry of its matrix,
 * and any other control has one. */
typedef struct {
    int t;
    int jet;     /* the first component of the jet of u */
    int source;  /* added to f */
    int regime;  /* the first of the regimes, if there are any */
    int control; /* the first of the controls' variables */
} cordes_variable_layout;

/* With no regimes; each moves the controls up by one. */
static inline cordes_variable_layout cordes_variable_layout_for(int dim)
{
    const int t = CORDES_MAX(dim, 3), source = t + 1 + cordes_jet_size(t, 2);
    return (cordes_variable_layout){t, t + 1, source, source + 1, source + 1};
}

/* The controls' variables end here, as the optimiser needs the last one. */
enum { CORDES_VAR_END = CORDES_VARIABLE_MAX - 1 };

/* The coefficients, as one list of nodes; `a` is dim by dim, by rows. */
enum {
    CORDES_TERM_A = 0,
    CORDES_TERM_B = CORDES_DIM_MAX * CORDES_DIM_MAX,
    CORDES_TERM_C = CORDES_TERM_B + CORDES_DIM_MAX,
    CORDES_TERM_F,
    CORDES_TERM_SKEW, /* the sum of |a_ij - a_ji| over i < j */
    CORDES_TERMS
};

/* `a` counts as symmetric if that sum is at most this times the sum of |a_ii|.
 */
#define CORDES_SYMMETRY_TOLERANCE 1e-10

/* It counts as definite if each pivot of Gaussian elimination is above this
 * times the diagonal entry that it came from. */
#define CORDES_PIVOT_TOLERANCE (8 * DBL_EPSILON)

/* The node of the sum of |a_ii|. */
static inline int cordes_diagonal_norm(cordes_dag *g, int dim, const int *a)
{
    int sum = CORDES_ZERO;
    for (int i = 0; i < dim; i++)
        sum = CORDES_ADD(sum, CORDES_OP1(ABS, a[i * dim + i]));
    return sum;
}

enum { CORDES_NOISES_MAX = 64 };

/* A node that is positive just where a symmetric matrix of order n, at most
 * CORDES_NOISES_MAX, is positive definite: its least pivot, less the rounding.
 * The matrix is overwritten. */
int cordes_definiteness(cordes_dag *graph, int n, int *a);

/* The same for one that is positive semidefinite, to rounding. */
int cordes_semidefiniteness(cordes_dag *graph, int n, int *a);

/* What the Cordes weight gamma depends on: tr a, |a|^2, |b|^2 and c. */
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
    int dim, nregime; /* the numbers of continuous states and of regimes */
    cordes_state state[CORDES_STATES_MAX];
    bool declares_states;
    int edition;
    const char *fallback;              /* see cordes_problem_set_fallback */
    const cordes_callbacks *callbacks; /* in place of the nodes; or NULL */
    cordes_variable_layout var;
    cordes_dag graph;
    int term[CORDES_TERMS];
    int rotated_by; /* of `a`, as in a tensor */

    /* With dynamics, `a` is semidefinite wherever the noises' correlation
     * matrix is.  If that varies, the node `correlations` is positive just
     * there; otherwise it is CORDES_ZERO. */
    bool has_dynamics;
    int correlations;
    int correlation_line; /* the last `corr` */

    int nline;
    cordes_boundary_line *line;
    const char *exit_obstacle; /* from cordes_problem_join_exits */
    bool exits_differ;         /* so the boundary value may jump at a corner */
    cordes_story story;

    int ncontrol;
    cordes_control control[CORDES_CONTROL_MAX];
    int variable[CORDES_CONTROL_MAX + 1]; /* each control's first variable */
    int bound[CORDES_CONTROL_MAX][2];     /* an interval's ends */

    /* For each member of a set, the value of its variable: the member itself if
     * it is one number, and otherwise its place, from 0.  The set's value is
     * the `width` nodes from entry[offset] on. */
    double *setting[CORDES_CONTROL_MAX];
    int entry[CORDES_WIDTH_MAX];

    int solution; /* the node of `exact` */
    cordes_formula *exact, *boundary, *start;
    bool manufactured;
    double lambda; /* negative unless it is set */
    double horizon;
    cordes_evolution evolution;
};

/* Name the states x, y, z or x1, x2, ..., with no ranges and no starts. */
int cordes_problem_name_coordinates(cordes_context *ctx,
                                    cordes_problem *problem);

/* If the whole boundary is an exit, and one expression can give its value, set
 * *node to that and return NULL.  Otherwise return the obstacle, as
 * cordes_problem_dg_obstacle does.  This sets `exits_differ`. */
const char *cordes_problem_join_exits(cordes_problem *problem, int *node);

/* The variables that occur in the regimes' rates. */
uint64_t cordes_problem_rate_uses(const cordes_problem *problem);

/* The variables of all the controls. */
static inline uint64_t cordes_all_control_bits(const cordes_problem *problem)
{
    return ~UINT64_C(0) << problem->var.control;
}

/* The variables of control k. */
static inline uint64_t cordes_control_bits(const cordes_problem *problem, int k)
{
    return CORDES_BIT(problem->variable[k + 1]) -
           CORDES_BIT(problem->variable[k]);
}

#endif
