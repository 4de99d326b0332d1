/* Settings of the whole process. */
#include "process.h"

#include "base/threads.h"
#include "blas.h"

#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <signal.h>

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

void process_setup(const cordes_context *ctx, int threads)
{
    setup_signals();
    gsl_set_error_handler_off();
    threads = threads ? threads : cordes_thread_count();
#ifdef _OPENMP
    omp_set_num_threads(blas_setup(ctx, threads));
    omp_set_max_active_levels(1); /* CHOLMOD has parallel loops of its own */
#else
    blas_setup(ctx, threads);
#endif
}
