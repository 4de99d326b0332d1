/* Functions of the states on a grid, and what their kinks need.
 *
 * A kink or a jump between nodes makes an error that depends on where it falls
 * in its cell, which defeats extrapolation.  So in such a cell the difference
 * between the function and its interpolant is integrated, and given to the
 * corners with the weights of their hat functions. */
#ifndef CORDES_SCHEME_MONOTONE_PAYOFF_H
#define CORDES_SCHEME_MONOTONE_PAYOFF_H

#include "expr/formula.h"
#include "scheme/monotone/nodes.h"

typedef struct {
    const cordes_problem *problem;
    const char *name;      /* in messages */
    cordes_formula *value; /* NULL if there is no such function */
    cordes_formula
        *branch; /* changes where a kink is crossed; NULL if none is */
    bool varies_in_time;
} cordes_payoff;

/* For a node of the problem's graph, or -1.  Clear it also after a failure. */
int cordes_payoff_init(cordes_context *ctx, const cordes_problem *problem,
                       int root, const char *name, cordes_payoff *payoff);
void cordes_payoff_clear(cordes_payoff *payoff);

/* Its values at the nodes.  Fails if one is not finite where the equation
 * holds. */
int cordes_payoff_sample(cordes_context *ctx, const cordes_payoff *payoff,
                         const cordes_grid_nodes *nodes, double t, double *u);

/* Correct those values in the cells that hold a kink. */
int cordes_payoff_smooth(cordes_context *ctx, const cordes_payoff *payoff,
                         const cordes_grid_nodes *nodes, double t, double *u);

/* u = max(u, g) for sense 1, and min(u, g) for -1.  With `smooth`, correct it
 * for the kink that this makes. */
int cordes_payoff_exercise(cordes_context *ctx, const cordes_grid_nodes *nodes,
                           int sense, const double *g, bool smooth, double *u);

#endif
