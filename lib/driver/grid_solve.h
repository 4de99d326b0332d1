/* One solve by the monotone scheme, on one grid: the unit from which a solution
 * to a stated accuracy is made. */
#ifndef CORDES_DRIVER_GRID_SOLVE_H
#define CORDES_DRIVER_GRID_SOLVE_H

#include "scheme/monotone/field.h"
#include "scheme/monotone/layout.h"
#include "scheme/monotone/monotone.h"
#include "solve/howard.h"

/* What all the solves of a problem share.  Start from {0}, with the borrowed
 * fields and the accuracy. */
typedef struct {
    const cordes_problem *problem;
    const cordes_domain *domain;
    const volatile sig_atomic_t *interrupt; /* as in cordes_howard */

    /* Where the value is wanted.  With `mean_square`, these points only sample
     * the domain, and their errors count by their root mean square. */
    int64_t nprobe;
    const cordes_point *probe;
    bool mean_square;
    double accuracy;
    bool verbose; /* log each solve */

    double scale, ceiling; /* as in cordes_monotone_options */
    double spread;   /* of u over the states that are likely to be reached */
    double *spreads; /* NULL, or that from each probe */
    double relaxation, pace; /* as in cordes_monotone_options */
    cordes_periods periods;
    bool trapped;   /* a solve was refused, as its grid had no way out */
    bool staircase; /* a grid has met a side that it can only follow in steps */
    bool rough;     /* the data jump in space */
    cordes_policy *policy;
    double overflow; /* 0, or the most log_range at which the data are finite */
    double log_range;          /* that it was made for */
    int64_t steps, iterations; /* of policy iteration and of GCR, in all */
} cordes_grid_task;

/* Complete it.  Clear it also after a failure. */
int cordes_grid_task_init(cordes_context *ctx, cordes_grid_task *task);
void cordes_grid_task_clear(cordes_grid_task *task);

/* {0} is the empty one. */
typedef struct {
    cordes_grid_field
        field; /* owns the grid; has snapshots if they were wanted */
    cordes_grid_field
        dates; /* as in cordes_policy_table, if they were wanted */
    const cordes_tensor_grid *grid;
    double *u; /* the scheme's last vector, but NaN outside the domain */
    cordes_scheme *scheme;           /* if it was to be kept */
    cordes_monotone_options options; /* of the scheme */
    int64_t time_steps;
    uint64_t
        lines; /* a bit for each of the first `boundary` lines that applied */
    bool converged;
    bool monotone; /* the last policy has no negative weight */
    double defect; /* as in cordes_generator */
    double noise;  /* what the iterations may have left, over a value and its
                      spread */
    double *value; /* at the probes */
    double control[CORDES_WIDTH_MAX]; /* at the first of them */
    bool stops;                       /* likewise */
} cordes_grid_solution;

void cordes_grid_solution_clear(cordes_grid_solution *solution);

typedef struct {
    const cordes_layout *layout;
    int64_t level;
    int doubled; /* 1 + the state that has twice the level; -1 for time; or 0 */
    const int64_t
        *cells;    /* NULL, or those of each state in place of the level's */
    int64_t steps; /* with `cells`: the steps in time */
    double shift;  /* as in cordes_layout_grid */
    bool second_order, keep_scheme;
    int snapshots; /* to keep besides the data of a horizon; 0 for none at all
                    */
    const cordes_grid_solution *guess; /* or NULL */

    /* NULL, or called with the chain after each time step of this length. */
    int (*stepped)(cordes_context *ctx, void *data,
                   const cordes_generator *generator, const double *u,
                   double length);
    void *data;

    const cordes_tensor_grid
        *grid;     /* with `cells`: NULL, or their very nodes */
    bool unsolved; /* only set the scheme up, and leave u at 0 */
    bool dates;    /* keep what one gets on them by going on */
} cordes_grid_request;

/* *solution must be empty, and is left so on failure. */
int cordes_grid_solve(cordes_context *ctx, cordes_grid_task *task,
                      const cordes_grid_request *request,
                      cordes_grid_solution *solution);

static inline double cordes_grid_spread(const cordes_grid_task *task, int64_t p)
{
    return task->spreads ? task->spreads[p] : task->spread;
}

/* The error that the accuracy allows in the value of probe p. */
double cordes_grid_allowance(const cordes_grid_task *task, const double *value,
                             int64_t p, double error);

/* The distance between two sets of values, over what the accuracy allows. */
double cordes_grid_distance(const cordes_grid_task *task, const double *value,
                            const double *other);

#endif
