/* Whether a run's time steps are short enough to see its data. */
#ifndef CORDES_DRIVER_TIME_DATA_H
#define CORDES_DRIVER_TIME_DATA_H

#include "driver/solution.h"

/* Warn, with the time, the place and a better number of steps, if `steps` equal
 * steps pass over much of what the coefficients or g do in time.  The solution
 * is one of the DG scheme, on a single process. */
int cordes_check_time_data(cordes_context *ctx, const cordes_solution *solution,
                           int64_t steps);

#endif
