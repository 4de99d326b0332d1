/* Settings of the whole process. */
#include "process.h"

#include "base/available_memory.h"
#include "base/threads.h"
#include "blas.h"

#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

static pthread_t main_thread;

/* The main thread holds signals back while it has a temporary file.  Leave it
 * to that thread to die of them, so that the file is gone by then. */
static void on_signal(int number)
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
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (int k = 0; k < CORDES_LENGTH(fatal); k++)
        if (!sigaction(fatal[k], NULL, &old) && old.sa_handler == SIG_DFL)
            sigaction(fatal[k], &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* the write fails instead, with a message */
}

/* Have the kernel refuse memory that it does not have, rather than grant it and
 * kill the process later.  A user's own ulimit -d stands.  Threads' stacks
 * count as data, but are hardly touched. */
static void limit_data(int threads)
{
    struct rlimit limit;
    const double used = cordes_memory_used();
    if (used == 0 || getrlimit(RLIMIT_DATA, &limit) ||
        limit.rlim_cur != RLIM_INFINITY)
        return;
    const double most = used + cordes_memory_available() + 0x1p23 * threads;
    if (most < (double)RLIM_INFINITY) {
        limit.rlim_cur = (rlim_t)most;
        setrlimit(RLIMIT_DATA, &limit);
    }
}

/* Ranks that are not bound to cores of their own share those of the machine. */
static int default_threads(int ranks)
{
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    if (ranks == 1 || getenv("OMP_NUM_THREADS"))
        return cordes_thread_count();
    return (int)CORDES_MAX(1, CORDES_MIN(cordes_thread_count(), cores / ranks));
}

void process_setup(cordes_context *ctx, int threads, int ranks)
{
    setup_signals();
    gsl_set_error_handler_off();
    threads = blas_setup(ctx, threads ? threads : default_threads(ranks));
    limit_data(threads);
    cordes_set_thread_count(threads);
#ifdef _OPENMP
    omp_set_max_active_levels(1); /* CHOLMOD has parallel loops of its own */
#endif
}
