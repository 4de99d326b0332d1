/* Settings of the whole process. */
#include "process.h"

#include "base/threads.h"

#include <dlfcn.h>
#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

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

/* Set the function pointer at `address`; false if no library has the name. */
static bool look_up(void *process, const char *name, void *address)
{
    void *symbol = dlsym(process, name);
    memcpy(address, &symbol, sizeof symbol);
    return symbol;
}

/* Which BLAS is loaded is known only now.  OpenBLAS built with OpenMP is serial
 * within a parallel region and follows our thread count outside; the serial
 * build and the reference BLAS have no threads.  That leaves OpenBLAS built
 * with pthreads, whose pool starts on loading and spins while it waits for
 * work. */
static void setup_blas(int threads)
{
    enum { OPENBLAS_PTHREADS = 1 };
    void *process = dlopen(NULL, RTLD_LAZY);
    if (!process)
        return;
    int (*flavour)(void), (*stop_pool)(void);
    void (*set_threads)(int);
    if (look_up(process, "openblas_get_parallel", &flavour) &&
        look_up(process, "openblas_set_num_threads", &set_threads)) {
        const bool pool = flavour() == OPENBLAS_PTHREADS;
        set_threads(pool ? 1 : threads);
        if (pool && look_up(process, "blas_thread_shutdown_", &stop_pool))
            stop_pool();
    }
    dlclose(process);
}

void process_setup(int threads)
{
    setup_signals();
    gsl_set_error_handler_off();
#ifdef _OPENMP
    threads = threads ? threads : omp_get_max_threads();
    setup_blas(threads);
    omp_set_num_threads(threads);
    omp_set_max_active_levels(1); /* CHOLMOD has parallel loops of its own */
#else
    setup_blas(threads ? threads : 1);
#endif
}
