/* What the programs that discretise an equation share: options, the problem
 * file, and the report of a solution. */
#ifndef CORDES_EQUATION_H
#define CORDES_EQUATION_H

#include "bundle/preconditioner.h"
#include "cli.h"
#include "solve/solver.h"

/* Start from {0}. */
typedef struct {
    cordes_choices choices;
    cli_list define, pin;
    cordes_solver_options options;
    cordes_newton_options newton;
    bool silent; /* Newton steps are not logged */
    bool timed;  /* the problem is to have a horizon */

    cordes_buffer text; /* of the problem file */
    cordes_bundle *bundle;
    cordes_discretisation setting;
    cordes_problem *problem;
    cordes_preconditioner_spec spec;
    cordes_solver *solver;
    double *u;
    bool guess;  /* u is a first guess */
    double time; /* of u */
    double seconds_setup, seconds_solve;
} equation;

/* -p, --space, --mu, --eta */
void equation_space_options(cli *app, equation *eq);

/* -D, --scan, --first-control, --force */
void equation_problem_options(cli *app, equation *eq);

/* All of those, and the tolerances and limits of Newton and GMRES. */
void equation_solver_options(cli *app, equation *eq);

/* Read the inputs from operand `first` on and choose the space.  Unless `path`
 * is NULL, also read the problem, and u. */
int equation_read(cli *app, equation *eq, const char *path, int first);

/* The same for the operands PROBLEM [INPUT...]. */
int equation_open(cli *app, equation *eq);

/* Set up the solver, with the input's preconditioner if there is one. */
int equation_prepare(cli *app, equation *eq);

/* Find u. */
int equation_solve(cli *app, equation *eq, cordes_newton_result *result);

/* Remove the bundle's problem, and all that was made for it but u. */
void equation_forget_problem(equation *eq);

/* Say so if Newton's method failed. */
void equation_warn_unconverged(cli *app, const equation *eq,
                               const cordes_newton_result *result);

/* Put the problem into the bundle, with what it takes to use it again.  Another
 * one that was there is forgotten. */
int equation_store_problem(cordes_context *ctx, equation *eq);

/* Put the problem and the solution into the bundle, and its keys into the
 * report. */
int equation_store(cli *app, equation *eq, const cordes_newton_result *result,
                   cordes_keys *report);

void equation_clear(equation *eq);

#endif
