/* Settings of the whole process. */
#include "process.h"

#include "base/available_memory.h"
#include "blas.h"
#include "cores.h"

#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static pthread_t main_thread;

/* The main thread holds signals back while it has a temporary file.  Leave it
 * to that thread to die of them, so that the file is gone by then. */
void process_die(int number)
{
    if (pthread_equal(pthread_self(), main_thread))
        signal(number, SIG_DFL);
    pthread_kill(main_thread, number);
}

static void setup_signals(void)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    main_thread = pthread_self();
    struct sigaction old;
    struct sigaction action = {.sa_handler = process_die,
                               .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (int k = 0; k < CORDES_LENGTH(fatal); k++)
        if (!sigaction(fatal[k], NULL, &old) && old.sa_handler == SIG_DFL)
            sigaction(fatal[k], &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* the write fails instead, with a message */
}

/* Have the kernel refuse memory that it does not have, rather than grant it and
 * kill the process later.  The ranks on a machine get equal shares.  A user's
 * own ulimit -d stands.  Threads' stacks count as data, but are hardly touched.
 */
static void limit_data(int threads, int ranks)
{
    struct rlimit limit;
    const double used = cordes_memory_used();
    if (used == 0 || !blas_bears_a_limit() || getrlimit(RLIMIT_DATA, &limit) ||
        limit.rlim_cur != RLIM_INFINITY)
        return;
    const double most =
        used + cordes_memory_available() / ranks + 0x1p23 * threads;
    if (most < (double)RLIM_INFINITY) {
        limit.rlim_cur = (rlim_t)most;
        setrlimit(RLIMIT_DATA, &limit);
    }
}

/* A tenth of a short solve can go on the first touch of small pages.  So unless
 * memory is limited, the heap starts as huge ones, and keeps what is freed. */
static void prepare_heap(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    enum {
        LARGEST_BLOCK = 1 << 24,
        HEAP = 1 << 28,
        PAD = 1 << 17,
        PAGE = 1 << 21
    };
    struct rlimit space, data;
    if (getrlimit(RLIMIT_AS, &space) || getrlimit(RLIMIT_DATA, &data) ||
        CORDES_MIN(space.rlim_cur, data.rlim_cur) != RLIM_INFINITY ||
        cordes_memory_available() < 4.0 * HEAP ||
        !mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK))
        return;
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP);
    mallopt(M_TOP_PAD, HEAP);
    char *first = malloc(PAGE);
    if (first)
        madvise(first + -(uintptr_t)first % PAGE, HEAP, MADV_HUGEPAGE);
    mallopt(M_TOP_PAD, PAD);
    free(first);
#endif
}

void process_setup(cordes_context *ctx, int threads, int ranks)
{
    setup_signals();
    gsl_set_error_handler_off();
    threads = blas_setup(ctx, threads ? threads : cores_default_threads(ranks));
    prepare_heap();
    limit_data(threads, ranks);
    cores_use(ctx, threads);
}
