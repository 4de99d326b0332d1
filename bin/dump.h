/* --dump: the linear systems of a solve, as Matrix Market files. */
#ifndef CORDES_BIN_DUMP_H
#define CORDES_BIN_DUMP_H

#include "cli.h"
#include "driver/run.h"

/* Make the directory. */
int dump_start(cli *app, const char *directory);

/* Write the scheme's frozen equation, as that of a step from 1 on. */
int dump_step(cordes_context *ctx, const char *directory,
              const cordes_discretisation *discretisation, int64_t step,
              cordes_scheme *scheme);

/* Remove the steps of an earlier run beyond this one's last, which would pass
 * for its own. */
int dump_trim(cli *app, const char *directory, int64_t steps);

#endif
