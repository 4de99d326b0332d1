/* What the programs that discretise an equation share: options, the problem
 * file, and the report of a solution. */
#ifndef CORDES_EQUATION_H
#define CORDES_EQUATION_H

#include "cli.h"
#include "hjb/solver.h"
#include "io/recipe.h"

/* Start from {0}. */
typedef struct {
    cordes_choices choices;
    cli_list define, pin;
    cordes_solver_options options;
    cordes_newton_options newton;
    bool timed; /* the problem is to have a horizon */

    cordes_buffer text; /* of the problem file */
    cordes_bundle *bundle;
    cordes_setting setting;
    cordes_problem *problem;
    cordes_recipe recipe;
    cordes_solver *solver;
    double *u;
    bool guess; /* u came from the input */
} equation;

/* -p, --space, --mu, --eta */
void equation_space_options(cli *app, equation *eq);

/* -D, --scan, --first-control, --force */
void equation_problem_options(cli *app, equation *eq);

/* The tolerances and limits of Newton and GMRES. */
void equation_newton_options(cli *app, equation *eq);

/* Read the inputs from operand `first` on and choose the space.  Unless `path`
 * is NULL, also read the problem, which goes into the bundle, and u. */
int equation_read(cli *app, equation *eq, const char *path, int first);

/* Set up the solver, with the input's preconditioner if there is one. */
int equation_prepare(cli *app, equation *eq);

/* Put the solution into the bundle, and its keys into the report. */
int equation_store(cli *app, equation *eq, const cordes_newton_result *result,
                   cordes_keys *report);

void equation_clear(equation *eq);

#endif
