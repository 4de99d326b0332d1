/* What simulate.c and the path_*.c files share.
 *
 * A block of paths advances together, so that the coefficients are evaluated
 * for all of them at once.  But each has its own time and its own steps. */
#ifndef CORDES_PROCESS_PATH_H
#define CORDES_PROCESS_PATH_H

#include "process/motion.h"
#include "process/simulate.h"
#include "scheme/monotone/walker.h"

#include <gsl/gsl_rng.h>

/* A time on which the steps land, counted from the start. */
typedef struct {
    double time;
    enum {
        CORDES_EVENT_BREAK, /* the data jump */
        CORDES_EVENT_DATE,
        CORDES_EVENT_AVERAGE, /* an ergodic model's average begins */
        CORDES_EVENT_CUT,     /* at the simulation's horizon */
        CORDES_EVENT_END      /* at the model's */
    } kind;
    const double *going_on; /* on a date: its value at the table's nodes */
} cordes_event;

/* What all paths share. */
typedef struct {
    const cordes_problem *problem;
    const cordes_domain_box *box;
    const cordes_policy_table *table;
    const cordes_simulation *options;
    const cordes_path_set *kept;
    cordes_motion motion;
    int dim, nstate, width;
    int setting_variable[CORDES_WIDTH_MAX];
    cordes_event *event;      /* ascending, to one at infinity */
    bool stops_at_end;        /* one may stop at the model's horizon */
    bool may_stop;            /* at any time */
    bool may_exit, unbounded; /* the second: some control is */
    bool roulette;  /* nothing else need end a path that is discounted */
    double stride;  /* the part of a length of change that a step covers */
    double strides; /* its reciprocal */
    double longest; /* step */
    double size;    /* of u at the start */
} cordes_walk;

/* One path. */
typedef struct {
    int64_t number, steps;
    cordes_point at;
    int64_t regimes;             /* their part of a node's number */
    int64_t snapshot;            /* of the table, which is nearest in time */
    const cordes_event *event;   /* the next */
    double time, weight, payoff; /* the weight is the discount so far */
    double remainder;            /* as in cordes_simulation_result */
    double threshold; /* the weight at which it next plays roulette */
    double growth;    /* of its steps, as the weight falls */
    double
        caution; /* at most 1: shortens them after a start or a singular move */
    double clock;    /* the hazard that is left before a regime jumps */
    int64_t spacing; /* the steps from one recorded row to the next */
    bool ended;

    /* A displacement that the next step owes. */
    double owed[CORDES_DIM_MAX];

    /* The step in hand, with the coefficients and the weight at its start. */
    double dt, drift[CORDES_DIM_MAX], discount, reward, hazard, first_weight;
    double move[CORDES_DIM_MAX]; /* in the variables of cordes_motion */
    cordes_point to;
    bool rough;  /* it gets no correction */
    double rate; /* at which the drift changed in the last one */
} cordes_lane;

/* One thread's block of paths. */
typedef struct {
    const cordes_walk *walk;
    cordes_context *ctx;
    gsl_rng rng;
    int n;
    cordes_lane lane[CORDES_BLOCK];
    cordes_walker *walker;
    cordes_column *work, *rare_work, *source_work;

    /* At the lanes' present points: */
    cordes_table_places places;
    int64_t nearest[CORDES_BLOCK];
    double t[CORDES_BLOCK];
    cordes_column *out;  /* of the motion's `step` */
    cordes_column *rare; /* of its `rare`; NULL until they are asked for */
    cordes_wall wall[CORDES_BLOCK];

    /* One over the distance in which things change, in the motion's variables.
     */
    double inverse_length[CORDES_DIM_MAX][CORDES_BLOCK];
    bool moves[CORDES_BLOCK]; /* the lane takes a step of positive length */
} cordes_swarm;

/* The problem's t at a time from the start.  With an initial value, t runs down
 * from T. */
static inline double cordes_walk_t(const cordes_walk *walk, double time)
{
    return walk->problem->evolution == CORDES_INITIAL
               ? walk->problem->horizon - time
               : time;
}

/* path_story.c */

/* Start path `number` in a lane. */
void cordes_lane_begin(cordes_swarm *swarm, int64_t number, cordes_lane *lane);

/* Take each lane one step further, or end it. */
int cordes_swarm_advance(cordes_swarm *swarm);

/* End lane i where it now is, with this further payoff before its discount. */
int cordes_lane_end(cordes_swarm *swarm, int i, double payoff);

/* Fail with what has happened to a lane.  Any advice ends before the name of
 * the horizon's option. */
int cordes_lane_fail(const cordes_swarm *swarm, const cordes_lane *lane,
                     const char *what, const char *advice);

/* path_step.c */

/* Set the inverse lengths, and complete the last steps by the coefficients at
 * their ends. */
void cordes_swarm_correct(cordes_swarm *swarm);

/* Choose dt and `to` for the lanes that move. */
int cordes_swarm_propose(cordes_swarm *swarm);

/* path_boundary.c */

/* Find the nearest curved wall of each lane, if the steps may reach one. */
void cordes_swarm_find_walls(cordes_swarm *swarm);

/* Make the lanes' steps from `at` to `to` meet the boundary conditions. */
int cordes_swarm_meet_boundary(cordes_swarm *swarm);

#endif
