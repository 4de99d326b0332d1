/* Solving to a stated accuracy by the DG scheme: the spaces and the time steps
 * are chosen here, and so is the bound on the error. */
#ifndef CORDES_DRIVER_DG_ACCURACY_H
#define CORDES_DRIVER_DG_ACCURACY_H

#include "driver/accuracy.h"
#include "driver/run.h"

typedef struct {
    const cordes_accuracy_options *limits;

    /* Points that are spread evenly over the domain. */
    int64_t nsample;
    const cordes_point *sample;

    /* The monotone scheme stands by.  Give way to it as soon as it is likely to
     * be the faster, and leave the run as it is. */
    bool on_trial;
} cordes_dg_accuracy_options;

/* As cordes_solve_to_accuracy, for a problem that the scheme can serve on the
 * run's mesh or, if it has none, on the states' box.  The finest solution
 * becomes the run's, and the result has no field. */
int cordes_dg_solve_to_accuracy(cordes_context *ctx, cordes_grid_task *task,
                                const cordes_dg_accuracy_options *options,
                                cordes_run *run,
                                cordes_accuracy_result *result);

#endif
