/* The communicator's reductions, broadcasts and scatters.  A scatter is a
 * PetscSF star forest, whose roots are the entries of the distributed array and
 * whose leaves are entries of a rank's local array. */
#include "module.h"

#include "base/lists.h"

#include <petscsf.h>

static MPI_Datatype type_of(cordes_reduce_op op)
{
    return op == CORDES_ADD            ? MPI_DOUBLE
           : op == CORDES_ADD_INTEGERS ? MPI_UINT64_T
                                       : MPIU_INT64;
}

static MPI_Op mpi_op_of(cordes_reduce_op op)
{
    return op == CORDES_COPY           ? MPI_REPLACE
           : op == CORDES_MAX_INTEGERS ? MPI_MAX
                                       : MPI_SUM;
}

/* MPI counts in ints. */
enum { MOST_AT_ONCE = 1 << 27 };

static PetscErrorCode reduce_all(cordes_reduce_op op, int64_t n, int64_t *x)
{
    for (int64_t i = 0; i < n; i += MOST_AT_ONCE)
        PetscCallMPI(MPI_Allreduce(
            MPI_IN_PLACE, x + i, (int)CORDES_MIN(n - i, MOST_AT_ONCE),
            type_of(op), mpi_op_of(op), PETSC_COMM_WORLD));
    return PETSC_SUCCESS;
}

static int reduce(cordes_context *ctx, cordes_reduce_op op, int64_t n, void *x)
{
    return MODULE_CALL(ctx, reduce_all(op, n, x));
}

static PetscErrorCode broadcast_all(int from, int64_t n, char *x)
{
    for (int64_t i = 0; i < n; i += MOST_AT_ONCE)
        PetscCallMPI(MPI_Bcast(x + i, (int)CORDES_MIN(n - i, MOST_AT_ONCE),
                               MPI_BYTE, from, PETSC_COMM_WORLD));
    return PETSC_SUCCESS;
}

static int broadcast(cordes_context *ctx, int from, int64_t bytes, void *x)
{
    return MODULE_CALL(ctx, broadcast_all(from, bytes, x));
}

/* Only the local counts need to fit in a PetscInt, not the global indices. */
static PetscErrorCode make_forest(int64_t nowned, PetscInt n,
                                  const int64_t *slot, const int64_t *index,
                                  PetscSF *forest)
{
    int size;
    int64_t *first;
    PetscInt *leaf = NULL;
    PetscSFNode *root;
    PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
    PetscCall(PetscCalloc1(size + 1, &first));
    PetscCallMPI(MPI_Allgather(&nowned, 1, MPIU_INT64, first + 1, 1, MPIU_INT64,
                               PETSC_COMM_WORLD));
    for (int r = 0; r < size; r++)
        first[r + 1] += first[r];
    PetscCall(PetscMalloc1(n, &root));
    if (slot)
        PetscCall(PetscMalloc1(n, &leaf));
    for (PetscInt i = 0; i < n; i++) {
        const int64_t r = cordes_lower_bound(first, 1, size, index[i] + 1) - 1;
        root[i].rank = (PetscInt)r;
        root[i].index = (PetscInt)(index[i] - first[r]);
        if (slot)
            leaf[i] = (PetscInt)slot[i];
    }
    PetscCall(PetscFree(first));
    PetscCall(PetscSFCreate(PETSC_COMM_WORLD, forest));
    PetscCall(PetscSFSetGraph(*forest, (PetscInt)nowned, n, leaf,
                              PETSC_OWN_POINTER, root, PETSC_OWN_POINTER));
    PetscCall(PetscSFSetFromOptions(*forest));
    return PetscSFSetUp(*forest);
}

static int scatter_create(cordes_context *ctx, int64_t nowned, int64_t n,
                          const int64_t *slot, const int64_t *index,
                          cordes_scatter **result)
{
    PetscSF forest = NULL;
    module_check_count(ctx, CORDES_MAX(nowned, n));
    const int status = MODULE_CALL(
        ctx, make_forest(nowned, (PetscInt)n, slot, index, &forest));
    *result = (cordes_scatter *)forest;
    return status;
}

static PetscErrorCode to_leaves(PetscSF forest, const void *owned, void *local)
{
    PetscCall(PetscSFBcastBegin(forest, MPIU_INT64, owned, local, MPI_REPLACE));
    return PetscSFBcastEnd(forest, MPIU_INT64, owned, local, MPI_REPLACE);
}

static int scatter_forward(cordes_context *ctx, cordes_scatter *scatter,
                           const void *owned, void *local)
{
    return MODULE_CALL(ctx, to_leaves((PetscSF)scatter, owned, local));
}

static PetscErrorCode to_roots(PetscSF forest, cordes_reduce_op op,
                               const void *local, void *owned)
{
    PetscCall(
        PetscSFReduceBegin(forest, type_of(op), local, owned, mpi_op_of(op)));
    return PetscSFReduceEnd(forest, type_of(op), local, owned, mpi_op_of(op));
}

static int scatter_reverse(cordes_context *ctx, cordes_scatter *scatter,
                           cordes_reduce_op op, const void *local, void *owned)
{
    return MODULE_CALL(ctx, to_roots((PetscSF)scatter, op, local, owned));
}

/* This sends nothing, so it is safe after a failure. */
static void scatter_free(cordes_scatter *scatter)
{
    PetscSF forest = (PetscSF)scatter;
    (void)PetscSFDestroy(&forest);
}

void module_scatters(cordes_comm *comm)
{
    comm->reduce = reduce;
    comm->broadcast = broadcast;
    comm->scatter_create = scatter_create;
    comm->scatter_forward = scatter_forward;
    comm->scatter_reverse = scatter_reverse;
    comm->scatter_free = scatter_free;
}
