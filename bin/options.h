/* The command line, for cli.c; programs need only cli.h. */
#ifndef CORDES_OPTIONS_H
#define CORDES_OPTIONS_H

#include "cli.h"

/* Set the options' variables, and move the operands to the front of argv. */
int cli_read_options(cli *app, int argc, char **argv);

/* For the spell_option of the context, whose data are the program. */
const char *cli_spell_option(void *data, const char *key, int *length);

void cli_print_help(cli *app);

#endif
