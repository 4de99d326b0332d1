/* What the files of the PETSc module share. */
#ifndef CORDES_MODULE_H
#define CORDES_MODULE_H

#include "krylov/krylov.h"

#include <petscksp.h>

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif

/* The status of a PETSc call.  A failure is recorded, unless it only passes on
 * one of ours. */
int module_status(cordes_context *ctx, PetscErrorCode code);

/* Make a PETSc call for the communicator, unless this rank has already failed:
 * after a failure it must send nothing more. */
#define MODULE_CALL(ctx, call) \
    ((ctx)->status ? (ctx)->status : module_status(ctx, call))

/* Refuse a count that PETSc's integers cannot hold. */
int module_check_count(cordes_context *ctx, int64_t n);

/* Set all the function pointers of a communicator except `solve`. */
void module_scatters(cordes_comm *comm);

/* Register the KSP type "cordes". */
PetscErrorCode module_register(void);
int module_solve(cordes_context *ctx, const cordes_krylov_job *job);

/* Assemble A as an AIJ matrix, for PETSc's preconditioners. */
int module_assemble(cordes_context *ctx, const cordes_operator *A, Mat *result);

#endif
