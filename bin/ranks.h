/* Running under mpirun.  PETSc and MPI are in a module that is loaded only
 * then, so that other runs do not pay for their libraries. */
#ifndef CORDES_RANKS_H
#define CORDES_RANKS_H

#include "parallel/comm.h"

typedef struct {
    const cordes_comm *comm;
    int neighbours; /* the ranks on this machine, with this one */

    /* The end of a run that went well on this rank.  If it went wrong on
     * another, this does not return. */
    void (*finish)(cordes_context *ctx);

    /* The end of one that did not.  `claim` returns only on the first rank to
     * fail, which says why and then ends the job with an exit status. */
    void (*claim)(void);
    void (*abort)(int code);
} ranks_module;

/* The module's one entry point.  `busy`: standard output is taken, so PETSc is
 * to print on standard error.  Once MPI runs, *module is set even on failure.
 */
typedef int ranks_entry(cordes_context *ctx, const char *program, bool busy,
                        const ranks_module **module);
ranks_entry cordes_petsc_start;

/* Load and start the module if the program was launched as an MPI job, and else
 * leave *module NULL. */
ranks_entry ranks_start;

/* Open MPI gives its ranks a terminal as standard output, wherever its own
 * goes.  Whether that is known to go to a file or a pipe. */
bool ranks_output_is_diverted(void);

#endif
