/* What the programs that discretise an equation share: they take the options
 * and the operands of a run from the command line, and write what it makes. */
#ifndef CORDES_EQUATION_H
#define CORDES_EQUATION_H

#include "cli.h"
#include "driver/run.h"

/* Start a run for the task, and add its options to the program's. */
void equation_init(cli *app, cordes_task task, cordes_run *run);

/* Read the inputs from operand `first` on and, unless `path` is NULL, the
 * problem; and open the run. */
int equation_read(cli *app, cordes_run *run, const char *path, int first);

/* The same for the operands PROBLEM [INPUT...]. */
int equation_open(cli *app, cordes_run *run);

/* Write the bundle and the report of a run that has been solved. */
int equation_write(cli *app, cordes_run *run);

/* A solver's whole main(), once cli_init has been called. */
int equation_main(cli *app, cordes_task task, int argc, char **argv);

#endif
