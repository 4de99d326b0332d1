/* An operator's entries as one of PETSc's sparse matrices. */
#include "module.h"

#include "linalg/local_rows.h"

static PetscErrorCode create_aij(const cordes_sparse *local_rows, Mat *A)
{
    const PetscInt n = (PetscInt)local_rows->nrow,
                   nnz = (PetscInt)local_rows->start[n];
    PetscInt *start, *col;
    PetscCall(PetscMalloc2(n + 1, &start, nnz + 1, &col));
    for (PetscInt i = 0; i <= n; i++)
        start[i] = (PetscInt)local_rows->start[i];
    for (PetscInt k = 0; k < nnz; k++)
        col[k] = (PetscInt)local_rows->col[k];
    PetscCall(MatCreate(PETSC_COMM_WORLD, A));
    PetscCall(MatSetSizes(*A, n, n, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*A, MATAIJ));
    /* The call that does not match the matrix type does nothing. */
    PetscCall(MatSeqAIJSetPreallocationCSR(*A, start, col, local_rows->val));
    PetscCall(MatMPIAIJSetPreallocationCSR(*A, start, col, local_rows->val));
    return PetscFree2(start, col);
}

int module_assemble(cordes_context *ctx, const cordes_operator *A, Mat *result)
{
    int status;
    cordes_sparse *local_rows = NULL;
    CORDES_TRY(A->rows(ctx, A->data, &local_rows));
    CORDES_TRY(cordes_rows_globalise(ctx, A->halo, local_rows));
    CORDES_TRY(
        module_check_count(ctx, local_rows->start[local_rows->nrow] + 1));
    status = MODULE_CALL(ctx, create_aij(local_rows, result));
done:
    cordes_sparse_free(local_rows);
    return status;
}
