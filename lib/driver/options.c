/* The options of a run: their names, ranges, defaults and help. */
#include "driver/options.h"

#include "bundle/snapshots.h"
#include "scheme/dg/dg.h"

#include <math.h>

enum {
    SOLVERS = CORDES_TASK_SOLVE | CORDES_TASK_EVOLVE | CORDES_TASK_ADAPT,
    ALL = SOLVERS | CORDES_TASK_ASSEMBLE,
    STATIONARY = ALL & ~CORDES_TASK_EVOLVE
};

cordes_run_options cordes_run_defaults(void)
{
    cordes_run_options options = {
        .space = cordes_discretisation_defaults(),
        .newton = cordes_newton_defaults(),
        .steps = 40,
        .snapshots = 10,
        .adapt = {.target = -1, .max_cycles = 200, .bulk = 0.7},
        .model = {.accuracy = 1e-4}};
    options.space.footprint = cordes_dg_footprint();
    return options;
}

#define TOL_HELP(standard)                                     \
    "stop when the residual is at most T times the size of u " \
    "(default: " standard ", and far below the error estimate)"

int cordes_run_option_table(cordes_run_options *options, int tasks,
                            cordes_option table[CORDES_RUN_OPTIONS_MAX])
{
    cordes_discretisation_options *d = &options->space;
    cordes_newton_options *n = &options->newton;
    cordes_adapt_options *a = &options->adapt;
    const cordes_option space[] = {
        CORDES_STRING_OPTION(
            "-p, --degree", "EXPR", &d->degree,
            "the degree: a number, or an expression in the cell's centre x, "
            "y, z and diameter h (default 2)"),
        CORDES_CHOICE_OPTION(
            "--space", CORDES_SPACE_NAMES, &d->space,
            "the kind of degree (default: partial on parallelepipeds, total "
            "elsewhere)"),
        CORDES_STRING_OPTION(
            "--mu", "EXPR", &d->mu,
            "the penalty on jumps of the gradient, in p, h, w and lambda "
            "(default " CORDES_DEFAULT_MU ")"),
        CORDES_STRING_OPTION(
            "--eta", "EXPR", &d->eta,
            "the penalty on jumps of the value (default " CORDES_DEFAULT_ETA
            ")"),
        CORDES_REAL_OPTION(
            "--curve-angle", "DEGREES", &d->curve_angle, 0, 60,
            "in 2D, runs of corners that turn by no more stand for a "
            "curved boundary (default 32; 0 keeps the polygon)"),
        CORDES_REFINE_OPTION(&d->refine),
        {0}};
    const cordes_option params[] = {
        CORDES_LIST_OPTION("-D, --define", "NAME=VALUE", &options->define,
                           "override a param of the problem"),
        {0}};
    const cordes_option problem[] = {
        CORDES_INT_OPTION("--scan", "N", &options->scan, 3, 20000,
                          "nodes of the scan along each interval of controls"),
        CORDES_FLAG_OPTION(
            "--force", &options->force,
            "go on, with a warning, on a domain that is not convex"),
        {0}};
    const cordes_option first_step[] = {
        CORDES_LIST_OPTION("--first-control", "NAME=VALUE",
                           &options->first_control,
                           "hold a control fixed in the first Newton step"),
        {0}};
    const cordes_option in_time[] = {
        CORDES_INT64_OPTION("--steps", "N", &options->steps, 1, 1e9,
                            "equal time steps (default 40)"),
        CORDES_INT64_OPTION(
            "--snapshots", "K", &options->snapshots, 1, CORDES_SNAPSHOTS_MAX,
            "states to keep besides the first, evenly spread (default 10)"),
        {0}};
    const cordes_option refinement[] = {
        CORDES_REAL_OPTION(
            "--target", "E", &a->target, 0, HUGE_VAL,
            "stop when the estimate is at most E (default: 1e-4 times the "
            "size of u)"),
        CORDES_INT64_OPTION("--max-dofs", "N", &a->max_dofs, 1, 1e15,
                            "the most unknowns (default 100000)"),
        CORDES_INT64_OPTION("--max-cycles", "N", &a->max_cycles, 1, 1e6,
                            "the most solves (default 200)"),
        CORDES_INT_OPTION(
            "--max-degree", "P", &a->max_degree, 2, CORDES_DEGREE_MAX,
            "raise no degree beyond P (default 10 in 2D, 5 in 3D)"),
        CORDES_REAL_OPTION(
            "--bulk", "F", &a->bulk, 0.01, 1,
            "refine the cells that hold this part of the squared estimate "
            "(default 0.7)"),
        {0}};
    const cordes_option newton[] = {
        CORDES_REAL_OPTION("--tol", "T", &n->tol, 0, HUGE_VAL,
                           tasks == CORDES_TASK_EVOLVE ? TOL_HELP("1e-6")
                                                       : TOL_HELP("1e-8")),
        CORDES_REAL_OPTION("--step-tol", "T", &n->step_tol, 0, HUGE_VAL,
                           "stop when the L2 norm of a step is at most T"),
        CORDES_INT64_OPTION("--max-steps", "N", &n->max_steps, 0, 1e6,
                            "the most Newton steps (default 100)"),
        CORDES_REAL_OPTION(
            "--rtol", "R", &n->rtol, 0, 1,
            "GMRES's relative tolerance (default: adapted at each step)"),
        CORDES_REAL_OPTION(
            "--atol", "A", &n->atol, 0, HUGE_VAL,
            "a residual that is small enough in any case (default 0)"),
        CORDES_INT64_OPTION("--max-iterations", "N", &n->max_iterations, 1, 1e9,
                            "the most GMRES iterations a step (default 1000)"),
        CORDES_INT64_OPTION(
            "--restart", "M", &n->restart, 1, 1e4,
            "restart GMRES every M iterations (default: by the size)"),
        {0}};
    cordes_model_options *m = &options->model;
    const cordes_option model[] = {
        CORDES_REAL_OPTION(
            "--accuracy", "E", &m->accuracy, 1e-12, 0.5,
            "the relative error to reach in the value (default 1e-4)"),
        CORDES_LIST_OPTION(
            "--at", "X[,Y...]", &m->at,
            "the point at which the value is wanted, in place of the start; if "
            "it is repeated, all are accurate and the first is reported"),
        CORDES_CHOICE_OPTION(
            "--scheme", CORDES_SCHEME_NAMES, &m->scheme,
            "the discretisation (default: auto, the faster of those that can "
            "serve)"),
        CORDES_INT64_OPTION(
            "--max-dofs", "N", &m->max_dofs, 1, 1e15,
            "the most unknowns (default: as many as fit in memory)"),
        CORDES_STRING_OPTION(
            "-n, --cells", "N[,N...]", &m->cells,
            "one fixed grid, with so many cells along each state"),
        CORDES_INT64_OPTION(
            "--steps", "N", &m->steps, 1, 1e9,
            "the time steps on that grid (default: a quarter of the first "
            "state's cells)"),
        CORDES_FLAG_OPTION("--verbose", &m->verbose,
                           "print a line for each grid that is solved"),
        {0}};
    const struct {
        int tasks;
        const char *heading;
        const cordes_option *option;
    } group[] = {
        {ALL, "The space (what is not given is taken from the input)", space},
        {ALL | CORDES_TASK_MODEL, "The problem", params},
        {ALL, "The problem", problem},
        {CORDES_TASK_MODEL, "The answer", model},
        {STATIONARY, "The problem", first_step},
        {CORDES_TASK_EVOLVE, "Time", in_time},
        {CORDES_TASK_ADAPT, "Refinement", refinement},
        {SOLVERS, "Newton and GMRES", newton}};
    _Static_assert(sizeof space + sizeof params + sizeof model +
                           sizeof problem + sizeof first_step + sizeof in_time +
                           sizeof refinement + sizeof newton <=
                       CORDES_RUN_OPTIONS_MAX * sizeof *table,
                   "the table holds them all");
    int count = 0;
    for (int g = 0; g < CORDES_LENGTH(group); g++)
        for (const cordes_option *o = group[g].option;
             o->name && group[g].tasks & tasks; o++) {
            table[count] = *o;
            table[count++].heading = group[g].heading;
        }
    table[count] = (cordes_option){0};
    return count;
}
