/* Running under mpirun.  PETSc and MPI are in a module that is loaded only
 * then, so that other runs do not pay for their libraries. */
#ifndef CORDES_RANKS_H
#define CORDES_RANKS_H

#include "parallel/comm.h"

typedef struct {
    const cordes_comm *comm;
    /* The number of ranks on this machine, including this one. */
    int ranks_on_node;

    /* End a run that succeeded on this rank.  If another rank failed, this does
     * not return. */
    void (*finish)(cordes_context *ctx);

    /* End a run that failed.  `claim` returns only on the first rank to fail,
     * which prints its message and then calls `abort` to end the job with an
     * exit status. */
    void (*claim)(void);
    void (*abort)(int code);
} ranks_module;

/* The module's only entry point.  stdout_in_use says that standard output
 * carries data, so PETSc must print on standard error.  Once MPI is
 * initialised, *module is set even on failure. */
typedef int ranks_entry(cordes_context *ctx, const char *program,
                        bool stdout_in_use, const ranks_module **module);
ranks_entry cordes_petsc_start;

/* Load and start the module if the program was launched as an MPI job, and else
 * leave *module NULL. */
ranks_entry ranks_start;

/* Whether mpirun's standard output is known to be a file or a pipe.  isatty()
 * cannot decide that, as Open MPI always gives its ranks a terminal. */
bool ranks_output_is_diverted(void);

#endif
