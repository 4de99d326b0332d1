/* A thread that spins at a barrier takes a core from the one that it waits for,
 * if threads outnumber cores.  Sleeping at once instead costs an idle machine a
 * fifth of its speed.  So threads spin only briefly; and a process that has to
 * queue for cores gives threads up, and now and then tries them again. */
#include "cores.h"

#include "base/system_files.h"
#include "base/threads.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#if defined(_OPENMP) && defined(__GLIBC__)

extern char **environ;

static char *variable(const char *name)
{
    const size_t length = strlen(name);
    for (char **entry = environ; entry && *entry; entry++)
        if (!strncmp(*entry, name, length) && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

/* GCC's runtime spins for milliseconds by default.  It takes another count only
 * from the environment, as it is loaded, which is before main could set one. So
 * this stands in for the C library's function.  A user's own setting holds. */
char *getenv(const char *name)
{
    static char spins[] = "3000";
    char *value = variable(name);
    return value || strcmp(name, "GOMP_SPINCOUNT") != 0 ||
                   variable("OMP_WAIT_POLICY")
               ? value
               : spins;
}

#endif

int cores_default_threads(int ranks)
{
    if (getenv("OMP_NUM_THREADS"))
        return cordes_thread_count();
    const double cores = fmin((double)sysconf(_SC_NPROCESSORS_ONLN),
                              round(cordes_group_cpu_limit("")));
    return (int)fmax(1, fmin(cordes_thread_count(), cores / ranks));
}

/* In seconds: the least time between two looks, and the range of the time
 * before more threads are tried. */
static const double window = 0.003, patience_min = 0.03, patience_max = 2;

static struct {
    int most;
    double time, queued; /* at the last look */
    double patience, retry;
} pacer;

/* The seconds that this thread has spent queueing for a core, or 0. */
static double time_queued(void)
{
    char text[CORDES_PAGE];
    const char *second =
        strchr(cordes_file_head("/proc/thread-self/schedstat", text), ' ');
    return second ? 1e-9 * (double)strtoll(second, NULL, 10) : 0;
}

static void pace(void)
{
    const double now = cordes_seconds();
    if (now < pacer.time + window)
        return;
    const double queued = time_queued(),
                 share = (queued - pacer.queued) / (now - pacer.time);
    int threads = cordes_thread_count();
    pacer.time = now;
    pacer.queued = queued;
    if (share > 0.25 && threads > 1) {
        threads = (int)fmax(1, threads * (1 - share));
        pacer.patience = fmin(2 * pacer.patience, patience_max);
        pacer.retry = now + pacer.patience;
    } else if (now > pacer.retry) {
        if (threads == pacer.most)
            pacer.patience = fmax(pacer.patience / 2, patience_min / 2);
        threads = CORDES_MIN(2 * threads, pacer.most);
        pacer.retry = now + pacer.patience;
    }
    cordes_set_thread_count(threads);
}

void cores_use(cordes_context *ctx, int threads)
{
    cordes_set_thread_count(threads);
#ifdef _OPENMP
    omp_set_max_active_levels(1); /* CHOLMOD has parallel loops of its own */
#endif
    pacer.most = threads;
    pacer.time = cordes_seconds();
    pacer.queued = time_queued();
    pacer.patience = patience_min / 2;
    ctx->pace = threads > 1 ? pace : NULL;
}
