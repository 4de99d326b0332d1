/* A solver's bundle, checked by simulating its policy. */
#ifndef CORDES_DRIVER_SIMULATION_H
#define CORDES_DRIVER_SIMULATION_H

#include "driver/report.h"
#include "driver/solution.h"
#include "format/output.h"
#include "process/paths.h"

typedef struct {
    int64_t paths, seed;
    int64_t keep;         /* the paths that are recorded */
    const char *at;       /* the start, as X,Y,...; or NULL for the solver's */
    double horizon, step; /* 0 if they are not set */
} cordes_simulation_options;

/* Start from {0}. */
typedef struct {
    cordes_solution solution;
    cordes_path_set paths;
    cordes_report report;
} cordes_simulation_run;

/* Simulate, and warn if the mean and the value disagree.  A solution that was
 * made for other points than the start is first replaced, in the bundle. */
int cordes_simulation_solve(cordes_context *ctx, cordes_bundle *bundle,
                            const cordes_simulation_options *options,
                            cordes_simulation_run *run);

/* Write the recorded paths as a table, to the file that `output` has begun. */
int cordes_simulation_export(cordes_context *ctx,
                             const cordes_simulation_run *run,
                             cordes_output *output);
void cordes_simulation_clear(cordes_simulation_run *run);

#endif
