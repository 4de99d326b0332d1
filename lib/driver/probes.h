/* The points at which a model's answer is wanted. */
#ifndef CORDES_DRIVER_PROBES_H
#define CORDES_DRIVER_PROBES_H

#include "driver/grid_solve.h"
#include "driver/option.h"

enum { CORDES_PROBES = 256 }; /* in a sample of the domain */

/* Read numbers with commas between them.  Returns how many, or -1. */
int cordes_read_numbers(const char *text, int most, double *x);

/* Both fill probe[], which has room for CORDES_PROBES points and all of `at`,
 * and set the task's nprobe and mean_square.  The second takes the points of
 * `at`, or else the start, or else a sample. */
int cordes_probes_sample(cordes_context *ctx, cordes_grid_task *task,
                         cordes_point *probe);
int cordes_probes_choose(cordes_context *ctx, const cordes_strings *at,
                         cordes_grid_task *task, cordes_point *probe);

#endif
