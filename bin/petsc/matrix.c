/* An operator's entries as one of PETSc's sparse matrices. */
#include "module.h"

#include "linalg/local_rows.h"

static PetscErrorCode copy_strip(const cordes_sparse *strip, Mat *A)
{
    const PetscInt n = (PetscInt)strip->nrow, nnz = (PetscInt)strip->start[n];
    PetscInt *start, *col;
    PetscCall(PetscMalloc2(n + 1, &start, nnz + 1, &col));
    for (PetscInt i = 0; i <= n; i++)
        start[i] = (PetscInt)strip->start[i];
    for (PetscInt k = 0; k < nnz; k++)
        col[k] = (PetscInt)strip->col[k];
    PetscCall(MatCreate(PETSC_COMM_WORLD, A));
    PetscCall(MatSetSizes(*A, n, n, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*A, MATAIJ));
    /* The one for the other type does nothing. */
    PetscCall(MatSeqAIJSetPreallocationCSR(*A, start, col, strip->val));
    PetscCall(MatMPIAIJSetPreallocationCSR(*A, start, col, strip->val));
    return PetscFree2(start, col);
}

int module_assemble(cordes_context *ctx, const cordes_operator *A, Mat *result)
{
    int status;
    cordes_sparse *strip = NULL;
    CORDES_TRY(A->rows(ctx, A->data, &strip));
    CORDES_TRY(cordes_rows_globalise(ctx, A->halo, strip));
    CORDES_TRY(module_check_count(ctx, strip->start[strip->nrow] + 1));
    status = MODULE_CALL(ctx, copy_strip(strip, result));
done:
    cordes_sparse_free(strip);
    return status;
}
