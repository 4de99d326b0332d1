/* The public HJB object. */
#ifndef CORDES_API_HJB_H
#define CORDES_API_HJB_H

#include "api/api.h"
#include "bundle/space.h"
#include "problem/callbacks.h"
#include "solve/newton.h"

/* What a solve leaves.  {0} is none. */
typedef struct {
    cordes_problem *problem;
    cordes_discretisation setting; /* whose mesh is borrowed */
    cordes_newton_result result;
    double *u, *estimate; /* the latter for each cell */
    double epsilon, error[3], seconds_setup, seconds_solve;
} cordes_answer;

struct cordes_hjb {
    const cordes_mesh *mesh;
    cordes_keys options;
    char *text;                 /* the equation is this, */
    cordes_callbacks callbacks; /* or has one of these functions */
    cordes_answer answer;       /* which any change of the above forgets */
};

void cordes_answer_clear(cordes_answer *answer);

#endif
