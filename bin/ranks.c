/* Telling that there is a launcher, and loading the PETSc module. */
#define _GNU_SOURCE /* NOLINT: for dladdr */
#include "ranks.h"

#include "cordes.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef HAVE_PETSC
#include <dlfcn.h>
#endif

/* The size of the job, or 0 if there is none, from Open MPI's mpirun, from
 * MPICH's or srun --mpi=pmi2, or from srun --mpi=pmix. */
static long launched(long *rank)
{
    static const char *const name[][2] = {
        {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
        {"PMI_SIZE", "PMI_RANK"},
        {"SLURM_STEP_NUM_TASKS", "PMIX_RANK"}};
    for (int k = 0; k < CORDES_LENGTH(name); k++) {
        const char *size = getenv(name[k][0]), *own = getenv(name[k][1]);
        if (size && own) {
            *rank = strtol(own, NULL, 10);
            return strtol(size, NULL, 10);
        }
    }
    return 0;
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

int ranks_start(cordes_context *ctx, const char *program, bool busy,
                const ranks_module **module)
{
    cordes_context why = {0};
    const char *wish = getenv("CORDES_MPI");
    const bool asked = wish && !strcmp(wish, "yes");
    long rank = 0;
    const long size = launched(&rank);
    *module = NULL;
    if (wish && *wish && !asked)
        return strcmp(wish, "no") == 0
                   ? CORDES_OK
                   : CORDES_FAIL(ctx, CORDES_ERROR_USAGE,
                                 "CORDES_MPI is '%s', not yes or no", wish);
    if (size == 0 && !asked)
        return CORDES_OK;
    ranks_entry *entry = load(&why);
    if (!entry && rank > 0)
        exit(0); /* the first rank tells, and fails the job */
    if (!entry)
        return size == 1 && !asked
                   ? CORDES_OK
                   : CORDES_FAIL(ctx, why.status,
                                 "cannot run on MPI ranks, as %s; with "
                                 "CORDES_MPI=no each process works alone",
                                 why.message);
    const int status = entry(ctx, program, busy, module);
    if (status || size == 0 || (*module)->comm->size == size)
        return status;
    if (rank > 0)
        exit(0);
    return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                       "%ld ranks were launched, but MPI sees %d: use the "
                       "mpirun of the MPI that PETSc was built with",
                       size, (*module)->comm->size);
}

bool ranks_output_is_diverted(void)
{
    char path[64];
    struct stat info, nowhere;
    snprintf(path, sizeof path, "/proc/%ld/fd/1", (long)getppid());
    if (!getenv("OMPI_COMM_WORLD_SIZE") || stat(path, &info))
        return false;
    return !S_ISCHR(info.st_mode) ||
           (!stat("/dev/null", &nowhere) && nowhere.st_rdev == info.st_rdev);
}
