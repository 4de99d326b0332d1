/* The states of a problem, and what ends its story: the boundary conditions and
 * the right to stop.  Expressions are nodes of the problem's graph; see
 * problem/private.h. */
#ifndef CORDES_PROBLEM_STATES_H
#define CORDES_PROBLEM_STATES_H

#include "base/jet.h"
#include "problem/problem.h"

enum {
    CORDES_REGIMES_MAX = 4, /* states that jump within a finite set */
    CORDES_STATES_MAX = CORDES_DIM_MAX + CORDES_REGIMES_MAX
};

typedef struct {
    char *name;
    int position; /* among all the states in the file's order, from 0 */
    int line;     /* of its declaration; 0 if the file declares no states */
    double start; /* NaN if there is none */

    /* A continuous state.  One without a range takes that of the mesh. */
    bool has_range;
    double end[2]; /* may be infinite */
    bool open[2];  /* true at an infinite end */
    bool periodic;

    /* A regime jumps from value[i] to value[j] at the rate of the node
     * rate[i * nvalue + j], whose diagonal is CORDES_ZERO. */
    int nvalue;
    double *value;
    int *rate;
    int rates_line;
} cordes_state;

/* The continuous states come first, and then the regimes, each in the file's
 * order.  That is the order of a point's coordinates inside the library.  A
 * file with no `state` lines has x, y, ... without ranges. */
int cordes_problem_dim(const cordes_problem *problem);
int cordes_problem_state_count(const cordes_problem *problem);
const cordes_state *cordes_problem_state(const cordes_problem *problem, int k);
bool cordes_problem_declares_states(const cordes_problem *problem);

/* The graph's variable for state k. */
int cordes_problem_state_variable(const cordes_problem *problem, int k);

/* A point of the state space; a regime's coordinate is its value. */
typedef struct {
    double x[CORDES_STATES_MAX];
} cordes_point;

typedef enum {
    CORDES_BOUNDARY_EXIT,
    CORDES_BOUNDARY_REFLECT,
    CORDES_BOUNDARY_CONSTRAINED,
    CORDES_BOUNDARY_NATURAL /* the state cannot cross it; no line has this kind
                             */
} cordes_boundary_kind;

/* A line `boundary PLACE: KIND`, other than a periodic one. */
typedef struct {
    enum {
        CORDES_PLACE_ALL,
        CORDES_PLACE_STATE, /* both ends of `state`, or the one in `end` */
        CORDES_PLACE_WHERE, /* where the node `condition` is not 0 */
        CORDES_PLACE_GROUP  /* the mesh's physical group of this `name` */
    } place;
    int state, end; /* end is 0 or 1, or -1 for both */
    int condition;
    char *name;
    cordes_boundary_kind kind;
    int value; /* the node of the exit's value, or of the normal derivative */
    int line;
} cordes_boundary_line;

/* In the file's order, so that a later one wins. */
int cordes_problem_boundary_count(const cordes_problem *problem);
const cordes_boundary_line *
cordes_problem_boundary_line(const cordes_problem *problem, int k);

/* The rest of what a model may state.  A node that is absent is -1. */
typedef struct {
    int default_exit; /* g, or else exact; 0 if there are no `state` lines */
    int start;        /* the initial or terminal value */
    int domain;       /* not 0 inside it */
    int level_set; /* positive inside it; continuous if its comparisons are */
    int stop[2];   /* the payoffs of `sup stop` and of `inf stop` */
    int ndate;     /* 0 if one may stop at any time */
    double *date;  /* ascending, in [0, T] */
    bool ergodic;
} cordes_story;

const cordes_story *cordes_problem_story(const cordes_problem *problem);

/* Whether one may stop at any time. */
static inline bool cordes_problem_may_stop(const cordes_problem *problem)
{
    const cordes_story *story = cordes_problem_story(problem);
    return (story->stop[0] >= 0 || story->stop[1] >= 0) && !story->ndate;
}

/* NULL if the DG scheme can serve the problem on a mesh.  Otherwise what stands
 * in the way, as a phrase such as "a reflecting side". */
const char *cordes_problem_dg_obstacle(const cordes_problem *problem);

#endif
