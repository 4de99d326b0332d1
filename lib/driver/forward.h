/* The law of the state under a bundle's model, and its means to an accuracy. */
#ifndef CORDES_DRIVER_FORWARD_H
#define CORDES_DRIVER_FORWARD_H

#include "bundle/bundle.h"
#include "driver/option.h"
#include "driver/report.h"
#include "process/law.h"

typedef struct {
    double time;         /* 0 for the stationary law */
    const char *at;      /* the start, as X,Y,...; or NULL for the solver's */
    cordes_strings mean; /* further means, each as NAME=EXPR */
    double accuracy;     /* 0 for that of the value, as far as that is cheap */
    bool verbose;
} cordes_forward_options;

/* Start from {0}. */
typedef struct {
    cordes_problem *problem;
    cordes_law law;
    cordes_report report;
    bool converged;
} cordes_forward_run;

/* To fall short of the accuracy is no error, but gets a warning. */
int cordes_forward_solve(cordes_context *ctx, const cordes_bundle *bundle,
                         const cordes_forward_options *options,
                         cordes_forward_run *run);
void cordes_forward_clear(cordes_forward_run *run);

#endif
