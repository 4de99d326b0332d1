/* The one table of the options of a run, for the programs and the public
 * functions alike. */
#ifndef CORDES_DRIVER_OPTIONS_H
#define CORDES_DRIVER_OPTIONS_H

#include "driver/discretise.h"
#include "driver/option.h"
#include "solve/solve.h"

/* What a run does.  They are bits, so that they make sets. */
typedef enum {
    CORDES_TASK_ASSEMBLE = 1, /* no solve: the caller wants the matrices */
    CORDES_TASK_SOLVE = 2,
    CORDES_TASK_EVOLVE = 4,
    CORDES_TASK_ADAPT = 8,
    CORDES_TASK_MODEL = 16 /* any problem, to a stated accuracy */
} cordes_task;

/* The words of the option `scheme`, in the order of their values. */
#define CORDES_SCHEME_NAMES "auto|dg|monotone"
enum { CORDES_SCHEME_AUTO, CORDES_SCHEME_DG, CORDES_SCHEME_MONOTONE };

typedef struct {
    int scheme;
    double accuracy;
    cordes_strings at;       /* points, as X,Y,... */
    const char *cells;       /* of a fixed grid, as N or N,N,...; or NULL */
    int64_t steps, max_dofs; /* 0 if they are not set */
    bool verbose;
} cordes_model_options;

typedef struct {
    cordes_discretisation_options space;
    cordes_strings define;        /* overrides of params, as NAME=VALUE */
    cordes_strings first_control; /* held in the first step, likewise */
    int scan;                     /* as in cordes_improvement_options */
    bool force;                   /* as in cordes_dg_options */
    cordes_newton_options newton;
    int64_t steps, snapshots; /* in time */
    cordes_adapt_options adapt;
    cordes_model_options model;
} cordes_run_options;

cordes_run_options cordes_run_defaults(void);

enum { CORDES_RUN_OPTIONS_MAX = 40 };

/* Fill in the options that some of a set of tasks have, bound to the fields of
 * *options, and end them with {0}.  Returns their number. */
int cordes_run_option_table(cordes_run_options *options, int tasks,
                            cordes_option table[CORDES_RUN_OPTIONS_MAX]);

#endif
