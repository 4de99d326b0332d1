/* The life of an MPI job: starting PETSc, its errors, and the two ways to end.
 *
 * A rank that fails cannot know what the others are doing, so it does not wait
 * for them.  It takes a ticket from a counter on rank 0, by a one-sided
 * operation.  The first ticket prints its message and aborts the job. */
#include "../ranks.h"
#include "module.h"

#include <stdio.h>
#include <string.h>

static struct {
    cordes_comm comm;
    ranks_module module;
    MPI_Win tickets;
    /* For the barriers after success and after failure; the latter never
     * completes. */
    MPI_Comm end, never;
    char error[512]; /* PETSc's last message */
} job = {.tickets = MPI_WIN_NULL};

static PetscErrorCode keep_error(MPI_Comm comm, int line, const char *function,
                                 const char *file, PetscErrorCode code,
                                 PetscErrorType type, const char *message,
                                 void *data)
{
    (void)comm, (void)line, (void)file, (void)data;
    if (type == PETSC_ERROR_INITIAL && message && message[strspn(message, " ")])
        snprintf(job.error, sizeof job.error, "%s: %.*s", function,
                 (int)strcspn(message, "\n"), message);
    return code;
}

int module_status(cordes_context *ctx, PetscErrorCode code)
{
    const char *text = NULL;
    if (code && !job.error[0])
        (void)PetscErrorMessage(code, &text, NULL);
    if (code)
        cordes_record(ctx,
                      code == PETSC_ERR_MEM ? CORDES_ERROR_MEMORY
                                            : CORDES_ERROR_INPUT,
                      "PETSc: %s", text ? text : job.error);
    return cordes_status(ctx);
}

int module_check_count(cordes_context *ctx, int64_t n)
{
    return n <= PETSC_MAX_INT
               ? CORDES_OK
               : CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                             "%lld entries are too many for a PETSc that was "
                             "built without --with-64-bit-indices",
                             (long long)n);
}

static void claim(void)
{
    const int one = 1;
    int before = 0;
    if (job.tickets == MPI_WIN_NULL)
        return;
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, 0, 0, job.tickets);
    MPI_Fetch_and_op(&one, &before, MPI_INT, 0, 0, MPI_SUM, job.tickets);
    MPI_Win_unlock(0, job.tickets);
    if (before > 0) /* keep serving the counter until the job ends */
        MPI_Barrier(job.never);
}

/* Open MPI's mpirun ends the job when a rank exits with a failure, and says
 * less about that than about MPI_Abort. */
static void abort_job(int code)
{
    int over;
    MPI_Finalized(&over);
    if (!over && !getenv("OMPI_COMM_WORLD_SIZE") && job.comm.size > 1)
        MPI_Abort(MPI_COMM_WORLD, code);
    _Exit(code);
}

static void finish(cordes_context *ctx)
{
    MPI_Barrier(job.end);
    if (module_status(ctx, PetscFinalize()))
        return;
    fflush(stdout);
    MPI_Barrier(job.end);
    if (job.tickets != MPI_WIN_NULL)
        MPI_Win_free(&job.tickets);
    MPI_Finalize();
}

/* Create the ticket counter.  Without one-sided operations there is none, and
 * every rank that fails prints its message. */
static void open_counter(void)
{
    int *counter;
    MPI_Comm_dup(MPI_COMM_WORLD, &job.end);
    MPI_Comm_dup(MPI_COMM_WORLD, &job.never);
    MPI_Comm_set_errhandler(job.never, MPI_ERRORS_RETURN);
    if (job.comm.size == 1 ||
        MPI_Win_allocate(sizeof *counter, sizeof *counter, MPI_INFO_NULL,
                         job.never, (void *)&counter, &job.tickets)) {
        job.tickets = MPI_WIN_NULL;
        return;
    }
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, job.comm.rank, 0, job.tickets);
    *counter = 0;
    MPI_Win_unlock(job.comm.rank, job.tickets);
    MPI_Barrier(job.end);
}

static void start_mpi(void)
{
    int provided;
    MPI_Comm machine;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &job.comm.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &job.comm.size);
    job.module = (ranks_module){&job.comm, 1, finish, claim, abort_job};
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                        &machine);
    MPI_Comm_size(machine, &job.module.ranks_on_node);
    MPI_Comm_free(&machine);
    open_counter();
}

static PetscErrorCode start_petsc(const char *program, bool stdout_in_use)
{
    /* PETSc keeps pointers to these arguments.  Its options come from
     * PETSC_OPTIONS and its option files. */
    static char name[64], *words[] = {name, NULL}, **argv = words;
    static int argc = 1;
    snprintf(name, sizeof name, "%s", program);
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    if (stdout_in_use)
        PETSC_STDOUT = stderr;
    PetscCall(PetscPushErrorHandler(keep_error, NULL));
    PetscCall(PetscPopSignalHandler());
    return module_register();
}

int cordes_petsc_start(cordes_context *ctx, const char *program,
                       bool stdout_in_use, const ranks_module **module)
{
    start_mpi();
    module_scatters(&job.comm);
    job.comm.solve = module_solve;
    *module = &job.module;
    return module_status(ctx, start_petsc(program, stdout_in_use));
}
