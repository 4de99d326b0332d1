/* A run of the task CORDES_TASK_MODEL: a problem as its paper states it, solved
 * to an accuracy at the points where its value is wanted. */
#ifndef CORDES_DRIVER_MODEL_H
#define CORDES_DRIVER_MODEL_H

#include "driver/run.h"

/* The two steps of cordes_run_open and cordes_run_solve, for that task. */
int cordes_model_open(cordes_context *ctx, cordes_run *run);
int cordes_model_solve(cordes_context *ctx, cordes_run *run);

#endif
