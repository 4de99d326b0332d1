/* Detection of an MPI launcher, and loading of the PETSc module. */
#include "ranks.h"

#include "cordes.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef HAVE_PETSC
#include <dlfcn.h>
#endif

/* The number of ranks launched, or 0 if there is no launcher; also sets *rank.
 * It recognises Open MPI's mpirun, MPICH's mpirun or srun --mpi=pmi2, and srun
 * --mpi=pmix. */
static long launcher_size(long *rank)
{
    static const char *const name[][2] = {
        {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
        {"PMI_SIZE", "PMI_RANK"},
        {"SLURM_STEP_NUM_TASKS", "PMIX_RANK"}};
    for (int k = 0; k < CORDES_LENGTH(name); k++) {
        const char *size = getenv(name[k][0]), *rank_text = getenv(name[k][1]);
        if (size && rank_text) {
            *rank = strtol(rank_text, NULL, 10);
            return strtol(size, NULL, 10);
        }
    }
    return 0;
}

/* The tasks of an srun that starts no MPI; also sets *rank.  In the shell of
 * srun --pty only one of them runs commands. */
static long tasks_without_mpi(long *rank)
{
    const char *size = getenv("SLURM_STEP_NUM_TASKS"),
               *rank_text = getenv("SLURM_PROCID");
    if (!size || !rank_text || getenv("SLURM_PTY_PORT"))
        return 0;
    *rank = strtol(rank_text, NULL, 10);
    return strtol(size, NULL, 10);
}

/* End a rank whose fault rank 0 has too, and reports.  A launcher may kill the
 * job at the first failure, so rank 0 is given time to speak. */
static _Noreturn void fail_quietly(void)
{
    sleep(2);
    exit(1);
}

#ifdef HAVE_PETSC
/* The module is in the directory cordes beside libcordes or, in a build tree,
 * in the same one. */
static ranks_entry *load(cordes_context *why)
{
    Dl_info library;
    cordes_buffer path = {0};
    ranks_entry *entry = NULL;
    if (!dladdr(cordes_version(), &library) || !strchr(library.dli_fname, '/'))
        library.dli_fname = "./";
    const char *name = library.dli_fname;
    const int length = (int)(strrchr(name, '/') - name);
    cordes_buffer_printf(why, &path, "%.*s/cordes-petsc.so", length, name);
    if (!why->status && access(path.data, F_OK)) {
        path.size = length;
        cordes_buffer_printf(why, &path, "/" PACKAGE "/cordes-petsc.so");
    }
    /* Open MPI's own modules need its symbols to be global. */
    void *module =
        why->status ? NULL : dlopen(path.data, RTLD_LAZY | RTLD_GLOBAL);
    void *symbol = module ? dlsym(module, "cordes_petsc_start") : NULL;
    memcpy(&entry, &symbol, sizeof entry);
    if (!entry && !why->status)
        cordes_record(why, CORDES_ERROR_IO,
                      "the PETSc module cannot be loaded (%s)", dlerror());
    cordes_buffer_clear(&path);
    return entry;
}
#else
static ranks_entry *load(cordes_context *why)
{
    cordes_record(why, CORDES_ERROR_INPUT,
                  "this build was not configured --with-petsc");
    return NULL;
}
#endif

int ranks_start(cordes_context *ctx, const char *program, bool stdout_in_use,
                const ranks_module **module)
{
    cordes_context why = {0};
    const char *mpi_env = getenv("CORDES_MPI");
    const bool forced = mpi_env && !strcmp(mpi_env, "yes");
    long rank = 0;
    const long size = launcher_size(&rank);
    *module = NULL;
    if (mpi_env && *mpi_env && !forced)
        return strcmp(mpi_env, "no") == 0
                   ? CORDES_OK
                   : CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                 "CORDES_MPI is '%s', not yes or no", mpi_env);
    if (size == 0 && !forced) {
        const long tasks = tasks_without_mpi(&rank);
        if (tasks > 1 && rank > 0)
            fail_quietly();
        return tasks <= 1
                   ? CORDES_OK
                   : CORDES_FAIL(
                         ctx, CORDES_ERROR_INPUT,
                         "srun started %ld tasks without MPI, and each "
                         "would do the whole job: give srun --mpi=pmix or "
                         "--mpi=pmi2, or -n 1; with CORDES_MPI=no each "
                         "process works alone",
                         tasks);
    }
    ranks_entry *entry = load(&why);
    if (!entry && rank > 0)
        fail_quietly();
    if (!entry)
        return size == 1 && !forced
                   ? CORDES_OK
                   : CORDES_FAIL(ctx, why.status,
                                 "cannot run on MPI ranks, as %s; with "
                                 "CORDES_MPI=no each process works alone",
                                 why.message);
    const int status = entry(ctx, program, stdout_in_use, module);
    if (status || size == 0 || (*module)->comm->size == size)
        return status;
    if (rank > 0)
        fail_quietly();
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%ld ranks were launched, but MPI sees %d: use the "
                       "mpirun of the MPI that PETSc was built with",
                       size, (*module)->comm->size);
}

bool ranks_output_is_diverted(void)
{
    char path[64];
    struct stat info, dev_null;
    snprintf(path, sizeof path, "/proc/%ld/fd/1", (long)getppid());
    if (!getenv("OMPI_COMM_WORLD_SIZE") || stat(path, &info))
        return false;
    return !S_ISCHR(info.st_mode) ||
           (!stat("/dev/null", &dev_null) && dev_null.st_rdev == info.st_rdev);
}
