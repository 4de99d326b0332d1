/* Which BLAS is loaded is known only at run time.  The reference BLAS needs no
 * care; OpenBLAS needs two kinds.
 *
 * Threads.  Its OpenMP build is serial within a parallel region, and follows
 * our thread count outside.  Its pthreads build is not, and its pool spins from
 * the moment it is loaded, so that pool is stopped.  Its serial build gives
 * wrong results when two threads call it at once, so it gets only one.
 *
 * Memory.  It maps a large buffer for each of its threads when it is loaded,
 * and one for each caller later.  If the address space is limited and a mapping
 * fails, it tries again for ever.  So we see to it that they all fit, and have
 * them mapped before our own arrays take the room.  That cannot be done where
 * FlexiBLAS or libblastrampoline loads it, as they hide its symbols. */
#include "blas.h"

#include "linalg/dense.h"

#if defined(__linux__) && defined(__GNUC__)

#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

/* Each is NULL unless OpenBLAS is loaded. */
#define WEAK __attribute__((weak))
WEAK int openblas_get_parallel(void);
WEAK void openblas_set_num_threads(int threads);
WEAK int blas_thread_shutdown_(void);
WEAK void *blas_memory_alloc(int position);
WEAK void blas_memory_free(void *buffer);

/* Of the libraries that load another BLAS. */
WEAK int flexiblas_avail(void);
WEAK const void *lbt_get_config(void);

enum { PTHREADS = 1 };                      /* from openblas_get_parallel() */
enum { BUFFER_MB = 136, THREADS_MAX = 64 }; /* with a thread's stack */

/* The lower of the limits on address space and on data in MB, or 0 if there is
 * none. */
static int64_t limit_mb(void)
{
    struct rlimit space, data;
    if (getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data))
        return 0;
    const rlim_t limit = CORDES_MIN(space.rlim_cur, data.rlim_cur);
    return limit == RLIM_INFINITY ? 0 : (int64_t)(limit >> 20);
}

#ifdef __GLIBC__ /* musl does not run .preinit_array */
/* The threads that OpenBLAS will start with. */
static long threads_at_load(char **environment)
{
    static const char name[] = "OMP_NUM_THREADS=";
    cpu_set_t cpus;
    long threads = sched_getaffinity(0, sizeof cpus, &cpus) ? THREADS_MAX
                                                            : CPU_COUNT(&cpus);
    for (; *environment; environment++)
        if (!strncmp(*environment, name, sizeof name - 1)) {
            const long asked = strtol(*environment + sizeof name - 1, NULL, 10);
            threads = asked > 0 ? CORDES_MIN(asked, threads) : threads;
        }
    return CORDES_MIN(threads, THREADS_MAX);
}

/* This runs before the constructor of any library. */
static void check_room(int argc, char **argv, char **environment)
{
    if (!openblas_get_parallel || !limit_mb())
        return;
    const long threads = threads_at_load(environment);
    const long buffers = cordes_blas_is_serial() ? 1 : CORDES_MAX(threads, 2);
    const size_t size = (size_t)(buffers * BUFFER_MB) << 20;
    void *room = mmap(NULL, size, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (room != MAP_FAILED) {
        munmap(room, size);
        return;
    }
    fprintf(stderr,
            "%s: out of memory: OpenBLAS alone needs %ld MB of address space; "
            "raise ulimit -v or -d%s\n",
            argc ? argv[0] : PACKAGE_NAME, buffers * BUFFER_MB,
            buffers > 2 ? ", or lower OMP_NUM_THREADS" : "");
    _exit(1);
}

__attribute__((used, section(".preinit_array"))) static void (*const early)(
    int, char **, char **) = check_room;
#endif

int blas_setup(cordes_context *ctx, int threads)
{
    if (!openblas_get_parallel || !openblas_set_num_threads)
        return threads;

    if (cordes_blas_is_serial() && threads > 1) {
        threads = 1;
        cordes_log(ctx, CORDES_LOG_INFO,
                   "using 1 thread, as the serial build of OpenBLAS is unsafe "
                   "with more; install its OpenMP build");
    }

    /* At two buffers a thread, they get at most half of the address space. */
    const int64_t limit = limit_mb();
    const int64_t most = CORDES_MAX(limit / (4 * BUFFER_MB), 1);
    if (limit && threads > most) {
        threads = (int)most;
        cordes_log(ctx, CORDES_LOG_INFO,
                   "ulimit leaves OpenBLAS room for only %d thread%s", threads,
                   threads > 1 ? "s" : "");
    }
    const bool pool = openblas_get_parallel() == PTHREADS;
    openblas_set_num_threads(pool ? 1 : threads);
    if (pool && blas_thread_shutdown_)
        blas_thread_shutdown_();

    /* OpenBLAS keeps a freed buffer for its next caller. */
    if (blas_memory_alloc && blas_memory_free) {
        void *buffer[THREADS_MAX];
        int count = 0;
        for (; count < CORDES_MIN(threads, THREADS_MAX); count++)
            buffer[count] = blas_memory_alloc(0);
        while (count > 0)
            blas_memory_free(buffer[--count]);
    }
    return threads;
}

bool blas_bears_a_limit(void)
{
    if (flexiblas_avail || lbt_get_config)
        return false;
    return !openblas_set_num_threads ||
           (openblas_get_parallel && blas_memory_alloc && blas_memory_free);
}

#else /* with no weak symbols, users set OPENBLAS_NUM_THREADS themselves */

int blas_setup(cordes_context *ctx, int threads)
{
    (void)ctx;
    return threads;
}

bool blas_bears_a_limit(void)
{
    return false;
}

#endif
